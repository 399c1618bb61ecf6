"""Runs that did not finish have no height, so they are marked in a lane above the scale."""

from collections import Counter
from itertools import pairwise
from typing import Any

from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle

from machinesim.views.figures.axes import Key
from machinesim.views.figures.lettering import SMALL, BoxedText, literal
from machinesim.views.figures.palette import MUTED, Style
from machinesim.views.result_set import Result, ResultSet
from machinesim.views.wording import FAILURES

_MARKERS = {"cnr": "x", "limit": "+"}
_SIGNS = {"cnr": "\N{MULTIPLICATION SIGN}", "limit": "+"}
_COLOUR = "#faf5ea"
_MARK_SHARE = 0.036  # of the height
_PADDING = 0.7  # in marks


def lane_share(results: ResultSet) -> float:
    """The share of the height to keep: enough for the most failures in any one setting."""
    deepest = max(map(len, results.where(lambda result: not result.ok).split(results.keys[1:])), default=0)
    return min(0.25, _MARK_SHARE * (deepest + _PADDING)) if deepest else 0


def mark_failures(ax: Axes, failed: list[tuple[Style, Result]], x: str, lane: float) -> Key:
    if not failed:
        return {}
    step = lane / (max(Counter(result[x] for _, result in failed).values()) + _PADDING)
    crosses: dict[tuple[Style, str], list[tuple[float, float]]] = {}
    above: Counter[float] = Counter()
    for style, result in failed:
        y = 1 - step * (above[result[x]] + (1 + _PADDING) / 2)
        crosses.setdefault((style, result["status"]), []).append((result[x], y))
        above[result[x]] += 1
    key: Key = {}
    for (style, status), points in crosses.items():
        look: dict[str, Any] = {"marker": _MARKERS[status], "ms": 5.5, "mew": 1.7, "linestyle": ""}
        xs, ys = zip(*points, strict=True)
        ax.plot(xs, ys, transform=ax.get_xaxis_transform(), color=style.colour, gid=status, **look)
        key[FAILURES[status]] = Line2D([], [], color=MUTED, **look)
    ax.add_artist(Rectangle((0, 1 - lane), 1, lane, transform=ax.transAxes, color=_COLOUR, lw=0, zorder=0))
    statuses = dict.fromkeys(status for _, status in crosses)
    _name_lane(ax, ", ".join(f"{_SIGNS[s]} = {FAILURES[s]}" for s in statuses), list(above), lane)
    return key


def _name_lane(ax: Axes, text: str, marked: list[float], lane: float) -> None:
    """In the widest space between the marks."""
    across = (ax.transScale + ax.transLimits).transform([(x, 1) for x in marked])[:, 0]
    left, right = max(pairwise([0, *sorted(across), 1]), key=lambda gap: gap[1] - gap[0])
    centre, box = ((left + right) / 2, 1 - lane / 2), (right - left - 0.06, lane)
    if box[0] > 0:
        BoxedText(ax, text, centre, box, transform=ax.transAxes, **literal(SMALL, MUTED))
