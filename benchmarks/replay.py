"""What reading and replaying a trace costs, against SimPy's own queue, and how that grows with the trace."""

import logging
import tempfile
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import machinesim as ms
from benchmarks.measure import growth, paired, peak_memory, resource_cycles, show
from machinesim.scenario.machines import preset

SMALL, LARGE = 100_000, 1_000_000
DRIVE = "drive-cheetah9lp"
PAIRS = 3
# The format, the mean gap between requests, and the settings.
CASES: dict[str, tuple[str, float, dict[str, Any]]] = {
    "own table, on a drive with a cache": ("csv", 0.01, {"machine": DRIVE}),
    "MSR, on hdd": ("msr", 0.02, {}),
    "MSR, on nvme": ("msr", 0.02, {"machine": "nvme"}),
    "MSR, on hdd through a buffer": ("msr", 0.02, {"buffer_words": "10%"}),
    "overloaded, sstf": ("csv", 0.001, {"machine": DRIVE, "disk.scheduling": "sstf"}),
}


def main() -> None:
    logging.disable(logging.WARNING)
    with tempfile.TemporaryDirectory() as folder:
        for what, (form, gap_s, settings) in CASES.items():
            files = {
                count: write_trace(Path(folder, f"{count}.csv"), count, form, gap_s)
                for count in (SMALL, LARGE)
            }
            replay = partial(_replay, files, settings)
            replay(SMALL)
            pair = paired(partial(replay, LARGE), partial(resource_cycles, LARGE), PAIRS)
            show(f"{what} / Resource cycle", str(pair))
            show(f"  {LARGE:,} / {SMALL:,} requests", growth(replay, SMALL, LARGE, PAIRS))
            call = f"ms.solve({{'trace': {str(files[LARGE])!r}}}, 'replay', **{settings})"
            quietly = f"import logging, machinesim as ms; logging.disable(); {call}"
            show("  peak memory", peak_memory(quietly))


def write_trace(path: Path, count: int, form: str, gap_s: float) -> Path:
    """A third of the requests are writes, and a third go on where the one before ended."""
    rng = np.random.default_rng(1)
    sectors = rng.integers(preset(DRIVE).disk.sectors // 8 - 1000, size=count) * 8
    for row in np.flatnonzero(rng.random(count) < 1 / 3):
        sectors[row] = sectors[row - 1] + 8
    ops = rng.choice(["Read", "Read", "Write"], count)
    rows = zip(rng.exponential(gap_s, count).cumsum().tolist(), ops.tolist(), sectors.tolist(), strict=True)
    if form == "msr":
        lines = (f"{128 * 10**15 + round(t * 1e7)},web,0,{op},{512 * at},4096,410\n" for t, op, at in rows)
        path.write_text("".join(lines))
    else:
        path.write_text(
            "time_s,op,sector,sectors\n" + "".join(f"{t:.6f},{op[0]},{at},8\n" for t, op, at in rows)
        )
    return path


def _replay(files: dict[int, Path], settings: dict[str, Any], count: int) -> None:
    assert ms.solve({"trace": files[count]}, "replay", **settings).status == "ok"
