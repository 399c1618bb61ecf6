"""python -m benchmarks [PART ...], which by default runs all of PARTS."""

import sys
from concurrent.futures import ProcessPoolExecutor

from benchmarks import (
    commands,
    curve,
    reading,
    recording,
    regions,
    replay,
    scaling,
    solve,
    sorting,
    whole_curves,
)

PARTS = {
    "solve": solve.main,
    "commands": commands.main,
    "scaling": scaling.main,
    "reading": reading.main,
    "sorting": sorting.main,
    "replay": replay.main,
    "curve": curve.main,
    "recording": recording.main,
    "whole-curves": whole_curves.main,
    "regions": regions.main,
}

if unknown := set(sys.argv[1:]) - set(PARTS):
    sys.exit(f"There is no benchmark {min(unknown)!r}. Choose from: {', '.join(PARTS)}.")
# Each part gets a fresh Python. After a part that used much memory, a baseline ran three times slower.
with ProcessPoolExecutor(max_workers=1, max_tasks_per_child=1) as pool:
    for name in sys.argv[1:] or PARTS:
        pool.submit(PARTS[name]).result()
