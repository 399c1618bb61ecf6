"""The arrow from CP up to TM that says what the gap between them is."""

import math

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from machinesim.views import wording
from machinesim.views.figures.lettering import SMALL, height, literal, width
from machinesim.views.figures.palette import styles
from machinesim.views.result_set import ResultSet

_OFFSET_INCHES = 0.07


def point_out_io(ax: Axes, results: ResultSet, x: str) -> None:
    """On the dearest result that leaves room for the words between the curves."""
    candidates = results.where(
        lambda result: result.ok and math.isclose(result["tm_s"], result["cp_s"] + result["tm_io_s"])
    )
    dpi = ax.figure.dpi
    lines = [
        ax.transData.transform(line.get_xydata()) / dpi
        for line in ax.lines
        if line.get_transform() is ax.transData
    ]
    for result in sorted(candidates, key=lambda result: -result["tm_s"])[:8]:
        text = f"I/O: {wording.percent(result.share('tm_io_s', 'tm_s'))}\nof the bill"
        (left, bottom), (_, top) = (
            ax.transData.transform([(result[x], result["cp_s"]), (result[x], result["tm_s"])]) / dpi
        )
        right = left + 3 * _OFFSET_INCHES + 1.15 * width(text, SMALL)
        low, high = _widest_gap(lines, left, right, bottom, top)
        if right < ax.bbox.x1 / dpi and high - low > height(text, SMALL) + 0.1:
            colour = styles(results.codes)[result["code"]].colour
            arrow = {"arrowstyle": "<|-|>", "color": colour, "linewidth": 1, "shrinkA": 1, "shrinkB": 4}
            ax.annotate(
                "",
                (result[x], result["tm_s"]),
                (result[x], result["cp_s"]),
                arrowprops=arrow,
                size=SMALL,
                zorder=2,
            )
            at = ax.transData.inverted().transform(((left + _OFFSET_INCHES) * dpi, (low + high) / 2 * dpi))
            ax.text(at[0], at[1], text, va="center", weight="bold", gid="callout", **literal(SMALL, colour))
            return


def _widest_gap(
    lines: list[NDArray[np.float64]], left: float, right: float, bottom: float, top: float
) -> tuple[float, float]:
    """The tallest band between `bottom` and `top` that no line enters from `left` to `right`."""
    blocked = [(top, top)]
    for line in lines:
        xs, ys = line[np.isfinite(line).all(axis=1)].T
        if len(xs) and xs[0] <= right and xs[-1] >= left:
            heights = np.interp(np.linspace(left, right, 16), xs, ys)
            blocked.append((heights.min(), heights.max()))
    gaps, reached = [], bottom
    for low, high in sorted(blocked):
        gaps.append((reached, min(low, top)))
        reached = max(reached, high)
    return max(gaps, key=lambda gap: gap[1] - gap[0])
