"""Fit two figures of each measured drive: python -m machinesim.validation.drives.fitting FOLDER

It starts from the published figures, and sees only the first requests of each trace.
"""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import pandas as pd
import typer

from machinesim.scenario.machines import dotted_figures, preset
from machinesim.support.errors import InputError
from machinesim.validation.drives.measured import (
    HIT_OVERHEAD,
    READ_AHEAD,
    READ_OVERHEAD,
    WRITE_OVERHEAD,
    Drive,
    Figures,
    traces_in,
)
from machinesim.views.console import print_table
from machinesim.workloads.traces.trace import RecordedTrace
from machinesim.workloads.traces.workload import demerit

Replay = Callable[[Figures], pd.DataFrame]
_ROUNDS = 4  # a longer overhead also makes some requests miss a turn, so one correction is not enough


def fit(replay: Replay, published: Figures) -> Figures:
    """Try a few changes, each with the read overhead that then gives the right mean, and keep the best."""
    served = replay(published)
    error_ms = 1000 * (served["service_s"] - served["measured_s"])
    writes = served["op"] == "W"
    kinds = {WRITE_OVERHEAD: writes, HIT_OVERHEAD: ~writes & (served["cached"] == 1)}
    changes = [
        {key: _less(published[key], typical)}
        for key, kind in kinds.items()
        for typical in (error_ms[kind].median(), error_ms[kind].mean())
    ]
    changes.append({READ_AHEAD: 0})
    tried = [_with_right_mean(replay, published | change) for change in changes]
    return min(tried, key=lambda figures: _demerit(replay(figures)))


def _with_right_mean(replay: Replay, figures: Figures) -> Figures:
    for _ in range(_ROUNDS):
        served = replay(figures)
        misses = ((served["op"] == "R") & (served["cached"] == 0)).sum()
        error_ms = 1000 * (served["service_s"] - served["measured_s"]).sum() / misses
        figures = figures | {READ_OVERHEAD: _less(figures[READ_OVERHEAD], error_ms)}
    return figures


def _less(overhead_ms: float, error_ms: float) -> float:
    return max(0.0, round(float(overhead_ms - error_ms), 2))


def _demerit(served: pd.DataFrame) -> float:
    return demerit(served["service_s"], served["measured_s"])


def _replay_opening(drive: Drive, trace: RecordedTrace, figures: Figures) -> pd.DataFrame:
    return drive.replay(trace, figures)[: drive.fitted_requests]


def main(folder: Path) -> None:
    rows = []
    for drive, trace in traces_in(folder):
        if drive.fitted_in(trace) < drive.fitted_requests:
            raise InputError(
                f"{trace.file} lacks the first {drive.fitted_requests:,} requests. Give all of it."
            )
        fitted = fit(partial(_replay_opening, drive, trace), drive.as_published)
        in_file = dotted_figures(preset(drive.machine))
        rows += [
            (
                drive.machine,
                key.removeprefix("machine."),
                *(f"{x:g}" for x in (was, fitted[key], in_file[key])),
            )
            for key, was in drive.as_published.items()
            if not was == fitted[key] == in_file[key]
        ]
    print_table("", ("machine", "figure", "published", "fitted", "in its file"), rows, left=2)


if __name__ == "__main__":
    typer.run(main)
