"""Simulated against published times, on logarithmic axes."""

from functools import partial

import pandas as pd

from machinesim.validation.comparison import ALL, CHOICES, FITTED_NUMBERS, KI10, PAGING, scores
from machinesim.validation.published import FAMILIES
from machinesim.views.drawing.axes import Scale
from machinesim.views.drawing.chart import Chart, Panel
from machinesim.views.drawing.curves import Curve, Look, draw_curves
from machinesim.views.drawing.palette import BLUE, GREEN, INK, MUTED, ORANGE, RED, RULE, tint

_LOOKS = {"C2": (RED, "s"), "C5": (GREEN, "D"), "S1": (BLUE, "o"), "S2": (ORANGE, "^")}
_BAND = 0.25


def comparison_chart(comparison: pd.DataFrame, seed: int) -> Chart:
    timed = comparison[(comparison["published_status"] == "ok") & (comparison["status"] == "ok")]
    scored = scores(comparison)
    cdc, hard = scored[ALL], scored[PAGING]
    tm_title = f"TM: median error {cdc.tm_error:.1%}; paging cells {hard.tm_error:.1%}"
    return Chart(
        "Simulated against published times",
        f"A point for each time in Tables II to IV of the 1978 report; seed {seed}",
        [_panel(timed, "tm", tm_title), _panel(timed, "cp", f"CP: median error {cdc.cp_error:.1%}")],
        columns=2,
        footnote=f"The errors are those of the CDC's {cdc.cells} times. The {hard.cells} paging cells are "
        "those whose bills turn on what a code chooses to read. On the KI10 the median error of TM is "
        f"{scored[KI10].tm_error:.1%}. The model has {FITTED_NUMBERS} numbers and {CHOICES} choices that "
        "were fitted to these same times.",
        first_in_legend=[f"{family} codes" for family in _LOOKS],
    )


def _panel(cells: pd.DataFrame, time: str, title: str) -> Panel:
    x, y = f"published_{time}_s", f"{time}_s"
    cells = cells.dropna(subset=[x])
    ends = pd.Series([cells[[x, y]].min().min() / 1.4, cells[[x, y]].max().max() * 1.4])
    band = {"color": tint(RULE, 0.5)}
    curves = [
        Curve("equal", ends, ends, {"color": MUTED, "lw": 0.8, "zorder": 3}),
        Curve(f"within {_BAND:.0%}", ends, ends * (1 + _BAND), band, down_to=ends * (1 - _BAND)),
    ]
    ring: Look = {"ms": 9, "mfc": "none", "mec": INK, "mew": 0.7}
    dot: Look = {"ms": 4.5, "alpha": 0.8, "mew": 0}
    marks = {
        f"{family} codes": (cells["code"].isin(FAMILIES[family]), marker, dot | {"color": colour})
        for family, (colour, marker) in _LOOKS.items()
    }
    marks["on the KI10"] = (cells["machine"] == "ki10", "o", ring)
    marks["published figure looks misread"] = (cells["suspect"] == time, "s", ring)
    for label, (chosen, marker, look) in marks.items():
        curves.append(Curve(label, cells[x][chosen], cells[y][chosen], look | {"marker": marker, "ls": ""}))
    across, up = (
        Scale(f"{how} {time.upper()} (s)", ends[0], ends[1], True) for how in ("published", "simulated")
    )
    return Panel(partial(draw_curves, curves=curves, x=across, y=up, grid=None), 4.0, title)
