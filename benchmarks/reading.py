"""What reading a large network file costs: against the last release, and as the file grows."""

import logging
import tempfile
from functools import partial
from pathlib import Path
from statistics import median

import numpy as np
from numpy.typing import NDArray

import machinesim as ms
from benchmarks.measure import LAST_RELEASE, growth, last_release, python, show

SMALL, LARGE = 500_000, 5_000_000
PAIRS = 5

# A header, and the form of a row.
_FILES = {
    "plain.csv": ("from,to,cost", "%d,%d,%d"),
    "dimacs.gr": ("p sp {nodes} {arcs}", "a %d %d %d"),
    "quoted.csv": ("from,to,cost,geometry", '%d,%d,%d,"LINESTRING (1 2, 3 4)"'),
}
_TIME_TWO_READS = """
import sys, timeit
from machinesim import load_network
print(*timeit.repeat(lambda: load_network(sys.argv[1]), number=1, repeat=2), file=open(sys.argv[2], "w"))
"""


def main() -> None:
    logging.getLogger("machinesim").setLevel(logging.ERROR)
    with tempfile.TemporaryDirectory() as folder, last_release() as release:
        for name, (header, row) in _FILES.items():
            paths = {
                arcs: _write(Path(folder, f"{arcs}-{name}"), arcs, header, row) for arcs in (SMALL, LARGE)
            }
            size = paths[LARGE].stat().st_size / paths[SMALL].stat().st_size
            grown = growth(partial(_read, paths), SMALL, LARGE, PAIRS)
            show(f"read {name}, {LARGE:,} / {SMALL:,} arcs", f"{grown}, for {size:.1f} times the bytes")
            for arcs in (SMALL, LARGE):
                ratios = [
                    _two_reads(paths[arcs], "") / _two_reads(paths[arcs], release) for _ in range(PAIRS)
                ]
                first, second = map(median, zip(*ratios, strict=True))
                show(f"  {arcs:,} arcs / {LAST_RELEASE}", f"{first:.2f} at first, then {second:.2f}")


def _write(path: Path, arcs: int, header: str, row: str) -> Path:
    network = ms.load_network({"random": {"nodes": arcs // 50, "arcs": arcs}})
    rows = np.column_stack((network.tails() + 1, network.heads + 1, network.lengths))
    np.savetxt(path, rows, row, header=header.format(nodes=network.nodes, arcs=arcs), comments="")
    return path


def _read(paths: dict[int, Path], arcs: int) -> None:
    assert ms.load_network(paths[arcs]).arcs == arcs


def _two_reads(path: Path, packages: str) -> NDArray[np.float64]:
    """In a fresh interpreter, where the first read also imports whatever it needs."""
    python("-c", _TIME_TWO_READS, str(path), str(times := path.with_suffix(".times")), path=packages)
    return np.loadtxt(times)
