"""For each drive, the share of requests that ended within a time: measured, and simulated."""

from functools import partial
from statistics import median

import numpy as np
from matplotlib.axes import Axes

from machinesim.support.errors import counted
from machinesim.validation.drives.comparison import LIMITS, MEANING, Comparison
from machinesim.views.figures.axes import Key, dress, number_ticks
from machinesim.views.figures.chart import Chart, Panel
from machinesim.views.figures.palette import BLUE, MUTED, tint

_PERCENTS = np.linspace(0, 100, 501)
_LOOKS = {"measured": ("measured_s", tint(MUTED, 0.45), 4.5), "simulated": ("service_s", BLUE, 1.3)}


def drives_chart(comparisons: list[Comparison]) -> Chart:
    typical = median(each.demerit for each in comparisons)
    return Chart(
        f"Simulated against measured times of {counted(len(comparisons), 'drive')}: "
        f"the median demerit is {typical:.1%}",
        "Each curve gives the share of requests that took at most so long. A steep rise at the left is "
        "made of requests that the drive's cache answered. Each panel has its own time scale.",
        [Panel(partial(_draw, each), 1.5, f"{each.drive.name}: {each.demerit:.1%}") for each in comparisons],
        columns=3,
        footnote=f"{MEANING} {LIMITS} The drives were measured by the authors of DiskSim "
        "at Carnegie Mellon University.",
    )


def _draw(comparison: Comparison, ax: Axes) -> Key:
    key: Key = {}
    for label, (column, colour, width) in _LOOKS.items():
        times_ms = 1000 * np.percentile(comparison.served[column], _PERCENTS)
        (key[label],) = ax.plot(times_ms, _PERCENTS, color=colour, linewidth=width)
    ax.set(xlim=(0, None), ylim=(0, 103))
    dress(ax, "service time (ms)", "requests", grid="y")
    number_ticks(ax.xaxis)
    number_ticks(ax.yaxis, (0, 50, 100), unit="%")
    return key
