"""A measure as a table: a column for each code and a row for each setting."""

import math

from matplotlib.axes import Axes

from machinesim.views import wording
from machinesim.views.drawing.axes import Key
from machinesim.views.drawing.chart import Chart, Panel
from machinesim.views.drawing.palette import MUTED
from machinesim.views.drawing.rows import Box, Kind, Row, draw_cells
from machinesim.views.figures.common import MOST_SETTINGS, at_most, places, subtitle
from machinesim.views.result_set import ResultSet

_EDGES = {"ec": "white", "lw": 1.5}
_BANDS = {  # by the most that a cell may be, as a multiple of the least in its row
    1: Kind("least", "#7fcbb9", 1, look=_EDGES, lettering={"weight": "bold"}),
    2: Kind("up to 2 times the least", "#d9efe6", 1, look=_EDGES),
    10: Kind("2 to 10 times", "#fbeccb", 1, look=_EDGES),
    math.inf: Kind("over 10 times", "#efb98f", 1, look=_EDGES),
}
_KINDS = {kind.label: kind for kind in _BANDS.values()} | {
    "": Kind("", "none", 1, lettering={"colour": MUTED})
}


def chart(results: ResultSet, measure: str, title: str) -> Chart:
    shown, left_out = at_most(results, MOST_SETTINGS)
    columns, keys = places(shown, "code"), shown.varying("code")
    least = {
        each: contest.ranked.least(measure)
        for task in shown.by_task()
        for contest in task.split(keys)
        for each in contest
    }
    rows = []
    for group in shown.split(keys):
        cells = []
        for each in group:
            kind, text, best = "", each["status"], least[each]
            if (value := each.number(measure)) >= 0 and shown.why_unranked(each):
                text = f"({wording.rounded(value)})"
            elif value >= 0:
                times = 1 if each in best else value / best[0][measure] if best[0][measure] else math.inf
                kind, text = (
                    next(_BANDS[most].label for most in _BANDS if times <= most),
                    wording.rounded(value),
                )
            cells.append(Box(kind, columns[each["code"]] - 0.5, 1, text))
        rows.append(Row(group.describe(keys), cells))

    def draw(ax: Axes) -> Key:
        key = draw_cells(ax, rows, _KINDS, shown.values("code"))
        ax.xaxis.tick_top()
        return key

    signs = [
        f"{sign}: {meaning}" for sign, meaning in wording.FAILURES.items() if sign in shown.values("status")
    ]
    if len(shown.ranked) < len(shown):
        signs.append("in brackets: not ranked")
    signs += ["blank: not in the scenario"] * (len(shown) < len(rows) * len(columns))
    notes = f"{wording.heading(measure)}, shaded against the least in its row; {subtitle(shown, left_out)}"
    panels = [Panel(draw, 0.2 + 0.33 * len(rows))]
    return Chart(
        title, notes.rstrip("; "), panels, "", shown.caveats(), 1, "; ".join(signs), folds=len(columns) <= 5
    )
