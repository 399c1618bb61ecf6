"""Simulated against published times, on logarithmic axes."""

from functools import partial

import pandas as pd
from matplotlib.axes import Axes

from machinesim.validation.comparison import ALL, CHOICES, FITTED_NUMBERS, KI10, PAGING, scores
from machinesim.validation.published import FAMILIES
from machinesim.views.figures.axes import Key, dress, number_ticks, swatch
from machinesim.views.figures.chart import Chart, Panel
from machinesim.views.figures.palette import BLUE, GREEN, INK, MUTED, ORANGE, RED, RULE, tint

_FAMILIES = {"C2": (RED, "s"), "C5": (GREEN, "D"), "S1": (BLUE, "o"), "S2": (ORANGE, "^")}
_BAND = 0.25


def comparison_chart(comparison: pd.DataFrame, seed: int) -> Chart:
    timed = comparison[(comparison["published_status"] == "ok") & (comparison["status"] == "ok")]
    scored = scores(comparison)
    cdc, hard = scored[ALL], scored[PAGING]
    tm_title = f"TM: median error {cdc.tm_error:.1%}; paging cells {hard.tm_error:.1%}"
    return Chart(
        "Simulated against published times",
        f"A point for each time in Tables II to IV of the 1978 report; seed {seed}",
        [
            Panel(partial(_draw, timed, "tm"), 4.0, tm_title),
            Panel(partial(_draw, timed, "cp"), 4.0, f"CP: median error {cdc.cp_error:.1%}"),
        ],
        columns=2,
        footnote=f"The errors are those of the CDC's {cdc.cells} times. The {hard.cells} paging cells are "
        "those whose bills turn on what a code chooses to read. On the KI10 the median error of TM is "
        f"{scored[KI10].tm_error:.1%}. The model has {FITTED_NUMBERS} numbers and {CHOICES} choices that "
        "were fitted to these same times.",
        first_in_legend=tuple(f"{family} codes" for family in _FAMILIES),
    )


def _draw(cells: pd.DataFrame, time: str, ax: Axes) -> Key:
    x, y = f"published_{time}_s", f"{time}_s"
    cells = cells.dropna(subset=[x])
    low, high = cells[[x, y]].min().min() / 1.4, cells[[x, y]].max().max() * 1.4
    ends = pd.Series([low, high])
    ax.fill_between(ends, ends * (1 - _BAND), ends * (1 + _BAND), color=tint(RULE, 0.5), linewidth=0)
    key: Key = {
        "equal": ax.plot(ends, ends, color=MUTED, linewidth=0.8)[0],
        f"within {_BAND:.0%}": swatch(tint(RULE, 0.5)),
    }
    for family, (colour, marker) in _FAMILIES.items():
        some = cells[cells["code"].isin(FAMILIES[family])]
        key[f"{family} codes"] = ax.scatter(
            some[x], some[y], 20, colour, marker=marker, alpha=0.8, linewidths=0
        )
    rings = {
        "on the KI10": (cells["machine"] == "ki10", "o"),
        "published figure looks misread": (cells["suspect"] == time, "s"),
    }
    for label, (chosen, marker) in rings.items():
        some = cells[chosen]
        key[label] = ax.scatter(some[x], some[y], 80, "none", marker=marker, edgecolors=INK, linewidths=0.7)
    ax.set(xscale="log", yscale="log", xlim=(low, high), ylim=(low, high))
    dress(ax, f"published {time.upper()} (s)", f"simulated {time.upper()} (s)")
    number_ticks(ax.xaxis)
    number_ticks(ax.yaxis)
    return key
