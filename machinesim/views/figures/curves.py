"""A measure against a swept number, with a line for each code."""

import math
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patheffects import Normal, SimpleLineShadow

from machinesim.views import wording
from machinesim.views.figures.axes import Key, dress, line_sample, number_ticks, swatch
from machinesim.views.figures.failures import lane_share, mark_failures
from machinesim.views.figures.io_model import draw_bound, label_passes
from machinesim.views.figures.palette import INK, MUTED, Style, series_styles, tint
from machinesim.views.result_set import Result, ResultSet

# The part of a measure that is drawn dashed beneath it.
_PARTS = {
    "tm_s": ("cp_s", "TM, the bill", "CP, processor time"),
    "turnaround_s": ("elapsed_s", "turnaround", "without the wait for memory"),
}
CHARGES = ("tm_s", "tm_io_s")
_MOST_DASHED = 8
_MOST_MARKERS = 30
_DASHES = (0, (3.5, 2))
_DOTS = (0, (1, 2))
_GROUND = "#e3e7eb"

Series = tuple[str, Style, list[Result]]


def draw_curves(ax: Axes, results: ResultSet, x: str, y: str, scale_with: ResultSet | None = None) -> Key:
    """`scale_with` holds the results of all the panels that should share this one's scale."""
    scale_x(ax, results, x)
    _scale_y(ax, scale_with or results, y)
    series = series_of(results, x)
    dashed = _PARTS.get(y) if len(series) <= _MOST_DASHED else None
    marks = draw_lines(ax, series, results, x, y)
    for _, style, line in series:
        xs = [result[x] for result in line]
        if dashed:
            part = [result.number(dashed[0]) for result in line]
            lone: dict[str, Any] = {"marker": "_"} if np.isfinite(part).sum() == 1 else {}
            ax.plot(xs, part, color=style.colour, linewidth=1.2, linestyle=_DASHES, gid=dashed[0], **lone)
            marks[dashed[1]] = Line2D([], [], color=INK, linewidth=2)
            marks[dashed[2]] = Line2D([], [], color=INK, linewidth=1.2, linestyle=_DASHES)
        low, high = np.array([result.spread(y) for result in line]).T
        if (high > low).any():
            ax.fill_between(xs, low, high, color=style.colour, alpha=0.2, linewidth=0, gid="spread")
            marks["range over start nodes"] = swatch(tint(INK, 0.2))
    if y == "tm_s":
        marks |= _draw_floor(ax, results, x)
    if y in CHARGES:
        marks |= draw_bound(ax, results, x)
        lines = [replace(results, items=line) for _, _, line in series]
        label_passes(ax, lines, x, y, [style.colour for _, style, _ in series])
    failed = [(style, result) for _, style, line in series for result in line if not result.ok]
    marks |= mark_failures(ax, failed, x, lane_share(scale_with or results))
    y_label = "Bill and processor time (seconds)" if dashed and y == "tm_s" else wording.heading(y)
    if ax.get_yscale() == "log":
        y_label = f"{y_label[:-1]}, log scale)" if y_label.endswith(")") else f"{y_label} (log scale)"
    dress(ax, wording.heading(x), y_label, grid="y")
    return {label: line_sample(style, linewidth=2) for label, style, _ in series} | marks


def draw_lines(ax: Axes, series: list[Series], results: ResultSet, x: str, y: str) -> Key:
    """A line that a later one would hide is drawn wider, and shows on both sides of it."""
    marks = Key()
    heights = [{result[x]: _height(ax, result.number(y)) for result in line} for _, _, line in series]
    for place, (label, style, line) in enumerate(series):
        over = sum(_hides(later, heights[place]) for later in heights[place + 1 :])
        xs, wider = [result[x] for result in line], 2.6 * min(2, over)
        look: dict[str, Any] = _look(style, xs, 5.5 + wider) | {"linewidth": 2 + wider, "zorder": 3}
        ax.plot(xs, [result.number(y) for result in line], label=label, **look)
        if doubted := [result for result in line if results.is_doubted(result)]:
            marks["in doubt: see the note below"] = _draw_hollow(ax, doubted, x, y, style)
    if landmark := results.landmark(x):
        ax.axvline(landmark[0], color=MUTED, linewidth=0.9, linestyle=_DOTS, gid="landmark")
        marks[landmark[1]] = Line2D([], [], color=MUTED, linewidth=0.9, linestyle=_DOTS)
    return marks


def _height(ax: Axes, value: float) -> float:
    """As a share of the Axes' height."""
    return float((ax.transScale + ax.transLimits).transform((1, value))[1])


def _hides(upper: dict[float, float], lower: dict[float, float]) -> bool:
    """Whether two lines run together for a good part of their length."""
    close = [abs(upper.get(at, math.inf) - height) < 0.03 for at, height in lower.items()]
    return sum(map(all, pairwise(close))) >= max(1, 0.3 * len(lower))


def draw_shares(ax: Axes, results: ResultSet, x: str, part: str, whole: str, label: str) -> None:
    for _, style, line in series_of(results, x):
        xs, shares = [result[x] for result in line], [100 * result.share(part, whole) for result in line]
        ax.plot(xs, shares, linewidth=1.5, clip_on=False, zorder=3, gid="share", **_look(style, xs, 4))
    scale_x(ax, results, x)
    ax.set_ylim(0, 100)
    ax.set_yticks([0, 50, 100], ["0%", "50%", "100%"])
    dress(ax, wording.heading(x), label, grid="y")


def y_range(results: ResultSet, y: str) -> tuple[float, float]:
    """The least and the most that `draw_curves` shows."""
    values = [end for result in results for end in result.spread(y)]
    if y in _PARTS:
        values += [result.number(_PARTS[y][0]) for result in results]
    if y == "tm_s":
        values += [result["floor_tm_s"] for result in results if result["floor_tm_s"] > 0]
    if y in CHARGES and results.has("bound_tm_s"):
        values += [result.number("bound_tm_s") for result in results]
    finite = [value for value in values if math.isfinite(value)]
    return min(finite, default=0), max(finite, default=0)


def series_of(results: ResultSet, x: str) -> list[Series]:
    lines = results.split(results.varying(x))
    firsts = [replace(line.items[0], means=line.items[0].means | {x: None}) for line in lines]
    labels = replace(results, items=firsts).labels()
    styles = series_styles(
        results.codes, [(c["code"], label) for c, label in zip(firsts, labels, strict=True)]
    )
    ordered = [sorted(line, key=lambda result: result[x]) for line in lines]
    return list(zip(labels, styles, ordered, strict=True))


def _look(style: Style, xs: list[float], size: float) -> dict[str, Any]:
    marker = {"marker": style.marker, "markersize": size, "markevery": -(-len(xs) // _MOST_MARKERS)}
    return marker | {"color": style.colour, "markeredgecolor": "white", "markeredgewidth": 0.5}


def _draw_hollow(ax: Axes, results: list[Result], x: str, y: str, style: Style) -> Line2D:
    look: dict[str, Any] = {"linestyle": "", "markersize": 5.5, "markerfacecolor": "white"}
    xs, ys = [result[x] for result in results], [result.number(y) for result in results]
    ax.plot(xs, ys, color=style.colour, marker=style.marker, zorder=4, gid="doubted", **look)
    return Line2D([], [], color=INK, marker="o", **look)


def _draw_floor(ax: Axes, results: ResultSet, x: str) -> Key:
    """As the ground under the curves. Where several networks or machines share the Axes, the lowest."""
    points = sorted((point.items[0][x], min(point.values("floor_tm_s"))) for point in results.split([x]))
    if not all(floor > 0 for _, floor in points):
        return {}
    xs, floors = zip(*points, strict=True)
    left, right = ax.get_xlim()
    xs, floors = (left, *xs, right), (floors[0], *floors, floors[-1])
    ax.fill_between(xs, ax.get_ylim()[0], floors, color=_GROUND, alpha=0.7, linewidth=0, zorder=0)
    ax.plot(xs, floors, color=MUTED, linewidth=0.7, zorder=1, gid="floor")
    sample = Line2D(
        [],
        [],
        color=MUTED,
        linewidth=0.7,
        path_effects=[SimpleLineShadow((0, -2.5), _GROUND, 1, linewidth=5), Normal()],
    )
    return {"floor: the charge for reading the input once": sample}


def _scale_y(ax: Axes, results: ResultSet, y: str) -> None:
    low, high = y_range(results, y)
    room = 1.05 / (1 - lane_share(results))
    measured = [result.number(y) for result in results if result.number(y) >= 0]
    if low > 0 and max(measured, default=0) > 12 * min(measured, default=0):
        ax.set_yscale("log")
        low /= (high / low) ** 0.05
        ax.set_ylim(low, low * (high / low) ** room)
        number_ticks(ax.yaxis, up_to=low * (high / low) ** 1.05)
    else:
        ax.set_ylim(0, (high or 1) * room)
        number_ticks(ax.yaxis, up_to=(high or 1) * 1.05)


def scale_x(ax: Axes, results: ResultSet, x: str) -> None:
    values = sorted(results.values(x))
    low, high = values[0], values[-1]
    if low > 0 and high >= 8 * low and np.median(values) < low + 0.35 * (high - low):
        ax.set_xscale("log")
        ax.set_xlim(low / (high / low) ** 0.04, high * (high / low) ** 0.04)
    else:
        margin = 0.04 * (high - low) or 0.5
        ax.set_xlim(low - margin, high + margin)
    number_ticks(ax.xaxis, values if all(float(f"{value:.3g}") == value for value in values) else ())
