"""python -m benchmarks [solve] [commands] [scaling] [reading] [sorting] [replay]"""

import sys

from benchmarks import commands, reading, replay, scaling, solve, sorting

PARTS = {
    "solve": solve.main,
    "commands": commands.main,
    "scaling": scaling.main,
    "reading": reading.main,
    "sorting": sorting.main,
    "replay": replay.main,
}

if unknown := set(sys.argv[1:]) - set(PARTS):
    sys.exit(f"There is no benchmark {min(unknown)!r}. Choose from: {', '.join(PARTS)}.")
for name in sys.argv[1:] or PARTS:
    PARTS[name]()
