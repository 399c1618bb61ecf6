"""One code's bill against a swept number, with its charge for I/O stacked on its computing."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes

from machinesim.views import wording
from machinesim.views.drawing.axes import Key, Scale, nudged
from machinesim.views.drawing.chart import Chart, Panel
from machinesim.views.drawing.curves import Curve, draw_curves
from machinesim.views.drawing.lettering import SIZE, literal
from machinesim.views.drawing.palette import INK, IO
from machinesim.views.figures import common
from machinesim.views.figures.curve_notes import lane_share, mark_failures, mark_measured, measured_bills
from machinesim.views.figures.measure_lines import x_scale
from machinesim.views.result_set import ResultSet

_INCHES = 3.7
_ALIKE = 10  # the most that the panels may differ in height, as a ratio
_LABEL_AT = 0.04  # of the width, where the names of the two parts start
_LABEL_SPAN = 0.45  # of the width, which they may cover
_ROOMY = 0.33  # of the height. A thinner band of I/O has no room for the names, which then go in a legend.


def suits(results: ResultSet, x: str) -> bool:
    """Whether there is one code, and each of its lines has an area that can be seen on a shared scale."""
    lines = results.groups(x)
    if len(results.values("code")) > 1 or len(lines) > common.MOST_PANELS:
        return False
    if any(len(line.done) < 2 for line in lines):
        return False
    tops = [max(line.done.numbers("tm_s")) for line in lines]
    return max(tops) < _ALIKE * min(tops)


def chart(results: ResultSet, x: str) -> Chart:
    """A panel for each line. They share a scale, so that their heights can be compared."""
    lines = [line.sorted_by(x) for line in results.groups(x)]
    firsts = results.holding(line.first for line in lines)
    measured = [bill.tm_s for bill in measured_bills(results, x, "tm_s")]
    top = max(results.done.numbers("tm_s") + measured)
    lane = lane_share(results)
    up = Scale(
        "Bill (a price, counted in seconds)", 0, 1.04 * top / (1 - lane), last_tick=1.04 * top, unit="s"
    )
    panels = [
        Panel(partial(_draw, line=line, x=x, up=up, lane=lane), _INCHES, common.place(line, firsts, x))
        for line in lines
    ]
    notes = [text for _, text in results.descriptions()]
    if not (notes and results.presentation.footnote):  # which then says what the figure rests on
        notes.append(common.provenance(results))
    return Chart(
        f"The bill against {wording.name(x)}",
        " ".join(notes),
        panels,
        "The top edge is the whole bill, and the colours show what it is for.",
        results.caveats(),
        columns=2,
        codes=[],
    )


def _draw(ax: Axes, line: ResultSet, x: str, up: Scale, lane: float) -> Key:
    across, xs = x_scale(line, x), line.values(x)
    if not line.failed:  # whose marks need the margins
        across = across._replace(low=xs[0], high=xs[-1])
    bills = np.array(line.numbers("tm_s"))
    rest = bills - line.numbers("tm_io_s")
    io_name, rest_name = common.bill_parts(line)
    curves = [
        Curve(io_name, xs, bills, {"color": IO, "gid": "io"}, down_to=rest),
        Curve(rest_name, xs, rest, {"color": INK, "gid": "rest"}, down_to=0),
    ]
    key = draw_curves(ax, curves + mark_failures(ax, common.lines_of(line, x), x, across, lane), across, up)
    mark_measured(ax, line, x, "tm_s", across)

    shares = [across.share(each) for each in xs]
    under_labels = np.interp(np.linspace(_LABEL_AT, _LABEL_AT + _LABEL_SPAN), shares, bills - rest)
    if not up.share(under_labels.min()) >= _ROOMY or any(each.pays_for_memory for each in line.done):
        return key
    _name_parts(ax, line, left=np.interp(_LABEL_AT, shares, xs), floor=np.interp(_LABEL_AT, shares, rest))
    return {label: mark for label, mark in key.items() if label not in (io_name, rest_name)}


def _name_parts(ax: Axes, line: ResultSet, left: float, floor: float) -> None:
    """Both stand in the band of I/O, and that of the computing points down at its own."""
    shares = wording.span((each.io_share for each in line.done), wording.percent)
    computing = wording.amount("cp_s", max(line.done.numbers("cp_s")))
    look = literal(SIZE + 0.5, "white", weight="bold", va="bottom", gid="part")
    ax.text(
        left, floor, f"Using the disk (I/O):\n{shares} of the bill", transform=nudged(ax, 0, 0.72), **look
    )
    look["bbox"] = {"color": INK, "pad": 3}
    ax.text(left, floor, f"Computing: at most {computing}", transform=nudged(ax, 0.04, 0.26), **look)
    arrow = {"arrowstyle": "-|>", "color": INK, "lw": 1.2, "shrinkA": 0, "shrinkB": 0}
    ax.annotate("", (left, floor), (0, 16), nudged(ax, 0.3, 0), "offset points", arrowprops=arrow)
