"""The lines of a measure against a swept number, and their x-axis: what every form of that figure has."""

from typing import Any

import numpy as np

from machinesim.views import wording
from machinesim.views.drawing.axes import Scale, round_ticks, sweep_scale
from machinesim.views.drawing.curves import Curve, Look, marked_line
from machinesim.views.drawing.palette import MUTED
from machinesim.views.figures.common import Line
from machinesim.views.result_set import ResultSet

NO_BUFFER = "no buffer"
_NO_BUFFER_LOOK: Look = {"color": MUTED, "lw": 1.4, "ls": (0, (5, 2.5)), "gid": "no buffer"}
_MOST_CORNERS = 1000  # of an exact line; more would only make the file larger
_OF_MISSES = {  # the measures that follow from the misses and the touches
    "misses": lambda misses, touches: misses,
    "hits": lambda misses, touches: touches - misses,
    "hit_rate": lambda misses, touches: 1 - misses / touches,
    "miss_ratio": lambda misses, touches: 100 * misses / touches,
}


def x_scale(results: ResultSet, x: str) -> Scale:
    """In the unit that the sizes were given in. Its values stay those of the tables wherever they can."""
    has_steps = x == "buffer_words" and any(each.miss_curve for each in results)  # sizes crowd at each step
    scale = sweep_scale(wording.heading(x), results.values(x), prefer_log=has_steps)
    if not (largest := results.largest_quantity(x)):
        return scale
    label = wording.capital(wording.name(x))
    label += {"pages": " (pages)", "%": " (% of the data)"}.get(largest.unit, "")
    ticks = round_ticks([value.amount for value in results.values(x)])
    per_unit = largest / largest.amount
    return scale._replace(label=label, ticks=ticks, per_unit=per_unit, in_bytes=largest.unit == "bytes")


def line_curves(lines: list[Line], x: str, y: str) -> list[Curve]:
    """Each has a mark at every simulated point."""
    curves = []
    for label, style, line in lines:
        xs, ys, look = line.values(x), line.numbers(y), marked_line(style, len(line))
        if x == "buffer_words" and y in _OF_MISSES and (exact := _exact_line(line, y)):
            xs, ys, look["markevery"] = exact
        curves.append(Curve(label, xs, ys, look, rival=True))
    return curves


def no_buffer_levels(results: ResultSet, x: str, y: str) -> list[float]:
    """The measure with no buffer at all. Lines that differ in their pages may differ in it."""
    levels = {each.without_buffer(y) for each in results} if x == "buffer_words" else set()
    return sorted(level for level in levels if level >= 0)


def no_buffer_curves(results: ResultSet, x: str, y: str) -> list[Curve]:
    ends = [min(results.values(x)), max(results.values(x))]
    return [Curve(NO_BUFFER, ends, [level] * 2, _NO_BUFFER_LOOK) for level in no_buffer_levels(results, x, y)]


def _exact_line(line: ResultSet, y: str) -> tuple[Any, Any, list[int]] | None:
    """For LRU, the measure at every size between the simulated ones, and where in it those are."""
    first = line.first
    if not (first.miss_curve and line.policy_of(first) == "lru" and len(line.done) == len(line) > 1):
        return None
    simulated = np.array([each.buffer_pages for each in line])
    corners = np.concatenate([first.miss_curve.pages - 1, first.miss_curve.pages])
    corners = corners[(simulated[0] < corners) & (corners < simulated[-1])]
    if len(corners) > _MOST_CORNERS:
        corners = np.geomspace(simulated[0], simulated[-1], _MOST_CORNERS).round().astype(np.int64)
    between = np.setdiff1d(corners, simulated)
    pages = np.concatenate([simulated, between])
    places = np.array(line.values("buffer_words"), dtype=float)
    xs = np.concatenate([places, np.interp(between, simulated, places)])
    order = np.argsort(xs, kind="stable")
    ys = _OF_MISSES[y](first.miss_curve.misses_with(pages[order]), first["hits"] + first["misses"] or 1)
    return xs[order], ys, np.flatnonzero(order < len(simulated)).tolist()
