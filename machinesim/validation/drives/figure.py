"""For each drive, the share of requests that ended within a time: measured, and simulated."""

from functools import partial
from statistics import median

import numpy as np

from machinesim.support.errors import counted
from machinesim.validation.drives.comparison import LIMITS, MEANING, Comparison
from machinesim.views.drawing.axes import Scale
from machinesim.views.drawing.chart import Chart, Panel
from machinesim.views.drawing.curves import Curve, draw_curves
from machinesim.views.drawing.palette import BLUE, MUTED, tint

_PERCENTS = np.linspace(0, 100, 501)
_LOOKS = {"measured": ("measured_s", tint(MUTED, 0.45), 4.5), "simulated": ("service_s", BLUE, 1.3)}


def drives_chart(comparisons: list[Comparison]) -> Chart:
    typical = median(each.demerit for each in comparisons)
    return Chart(
        f"Simulated against measured times of {counted(len(comparisons), 'drive')}: "
        f"the median demerit is {typical:.1%}",
        "Each curve gives the share of requests that took at most so long. A steep rise at the left is "
        "made of requests that the drive's cache answered. Each panel has its own time scale.",
        list(map(_panel, comparisons)),
        columns=3,
        footnote=f"{MEANING} {LIMITS} The drives were measured by the authors of DiskSim "
        "at Carnegie Mellon University.",
    )


def _panel(comparison: Comparison) -> Panel:
    curves = [
        Curve(
            label,
            1000 * np.percentile(comparison.served[column], _PERCENTS),
            _PERCENTS,
            {"c": c, "lw": width},
        )
        for label, (column, c, width) in _LOOKS.items()
    ]
    x, y = Scale("service time (ms)"), Scale("requests", 0, 103, ticks=(0, 50, 100), unit="%")
    title = f"{comparison.drive.name}: {comparison.demerit:.1%}"
    return Panel(partial(draw_curves, curves=curves, x=x, y=y), 1.5, title)
