"""What replaying a trace costs, against SimPy's own queue, and how that grows with the trace."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np

import machinesim as ms
from benchmarks.measure import growth, paired, resource_cycles, show
from machinesim.scenario.machines import preset

SMALL, LARGE = 20_000, 200_000
DRIVE = "drive-cheetah9lp"
PAIRS = 7


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for what, gap_s, scheduling in (("cached drive", 0.01, "fcfs"), ("overloaded, sstf", 0.001, "sstf")):
            traces = {count: _trace(Path(folder, "trace.csv"), count, gap_s) for count in (SMALL, LARGE)}
            replay = partial(_replay, traces, scheduling)
            replay(SMALL)
            pair = paired(partial(replay, LARGE), partial(resource_cycles, LARGE), PAIRS)
            each = f"{1e6 * pair.first_s / LARGE:.1f} us / {1e6 * pair.second_s / LARGE:.1f} us"
            show(f"replay, {what} / Resource cycle", f"{pair.ratio:.1f} ({each})")
            show(f"  {LARGE:,} / {SMALL:,} requests", growth(replay, SMALL, LARGE, PAIRS))


def _trace(path: Path, count: int, gap_s: float) -> object:
    """A third of the requests are writes, and a third go on where the one before ended."""
    rng = np.random.default_rng(1)
    sectors = rng.integers(preset(DRIVE).disk.sectors - 1000, size=count)
    for row in np.flatnonzero(rng.random(count) < 1 / 3):
        sectors[row] = sectors[row - 1] + 8
    ops = rng.choice(["R", "R", "W"], count)
    rows = zip(rng.exponential(gap_s, count).cumsum(), ops, sectors, strict=True)
    path.write_text("time_s,op,sector,sectors\n" + "".join(f"{t:.6f},{op},{at},8\n" for t, op, at in rows))
    return ms.load_network({"trace": path})


def _replay(traces: dict[int, object], scheduling: str, count: int) -> None:
    machine = {"extends": DRIVE, "disk": {"scheduling": scheduling}}
    assert ms.solve(traces[count], "replay", machine=machine).requests == count
