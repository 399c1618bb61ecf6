"""The command `curve` on the clock and on every core, against the last release, and how it grows."""

import tempfile
from collections.abc import Callable
from inspect import getsource
from pathlib import Path

import numpy as np

from benchmarks.curve import by_rows, by_tiles
from benchmarks.measure import LAST_RELEASE, last_release, paired, peak_memory, python, show

SMALL, LARGE = 100_000, 1_000_000
PAIRS = 3
_PAGE = 4096


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, last_release() as release:
        codes = _transposing_codes(Path(folder))
        small, large = (str(write_trace(Path(folder, f"{count}.csv"), count)) for count in (SMALL, LARGE))
        cases = {
            "two ways to transpose": codes,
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


def _transposing_codes(folder: Path) -> list[str]:
    sources = ["from typing import Any\nimport numpy as np", getsource(by_rows), getsource(by_tiles)]
    (file := folder / "transpose.py").write_text("\n".join(sources), encoding="utf-8")
    return [f"--code={file}:by_rows", f"--code={file}:by_tiles"]


def _curve(arguments: list[str], path: str = "") -> Callable[[], str]:
    return lambda: python("-m", "machinesim", "curve", *arguments, path=path)
