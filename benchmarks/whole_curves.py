"""The command `curve` on the clock and on every core, against the last release, and how it grows."""

import re
import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np

from benchmarks.measure import LAST_RELEASE, ROOT, last_release, paired, peak_memory, python, show

SMALL, LARGE = 100_000, 1_000_000
PAIRS = 3
_PAGE = 4096


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, last_release() as release:
        codes = _readme_codes(Path(folder))
        small, large = (str(write_trace(Path(folder, f"{count}.csv"), count)) for count in (SMALL, LARGE))
        cases = {
            "the README's curve": codes,
            "the same with n=640": [*codes, "--set", "n=640"],
            f"a trace of {SMALL:,} requests": [small],
        }
        for what, arguments in cases.items():
            show(
                f"{what} / at {LAST_RELEASE}",
                str(paired(_curve(arguments), _curve(arguments, release), PAIRS)),
            )
        show(f"{LARGE:,} / {SMALL:,} requests", str(paired(_curve([large]), _curve([small]), 1)))
        program = f"import machinesim as ms; ms.curve({large!r}, out='curve')"
        show("  peak memory of a process", peak_memory(program))


def write_trace(path: Path, count: int) -> Path:
    """Requests of 4 to 128 KiB, of which 55% are writes, in a span of about 10 KiB for each.

    Half go to popular places, and 40% go on where the one before ended.
    """
    rng = np.random.default_rng(1)
    sizes = _PAGE * rng.choice([1, 2, 4, 16, 32], count, p=[0.3, 0.1, 0.1, 0.45, 0.05])
    span = count * 5 // 2
    pages = np.where(
        rng.random(count) < 0.5, rng.zipf(1.2, count) % span * 113 % span, rng.integers(span, size=count)
    )
    offsets = _PAGE * pages
    for row in np.flatnonzero(rng.random(count) < 0.4):
        offsets[row] = offsets[row - 1] + sizes[row - 1]
    rows = zip(rng.choice(["R", "W"], count, p=[0.45, 0.55]), offsets.tolist(), sizes.tolist(), strict=True)
    lines = (f"{20 * number},{op},{offset},{size}\n" for number, (op, offset, size) in enumerate(rows))
    path.write_text("time_ms,op,offset_bytes,size_bytes\n" + "".join(lines))
    return path


def _readme_codes(folder: Path) -> list[str]:
    readme = Path(ROOT, "README.md").read_text(encoding="utf-8")
    source = re.findall(r"<!-- file: transpose.py -->\n```python\n(.*?)```", readme, re.DOTALL)[0]
    (file := folder / "transpose.py").write_text(source, encoding="utf-8")
    return [f"--code={file}:{name}" for name in re.findall(r"^def (\w+)", source, re.MULTILINE)]


def _curve(arguments: list[str], path: str = "") -> Callable[[], str]:
    return lambda: python("-m", "machinesim", "curve", *arguments, path=path)
