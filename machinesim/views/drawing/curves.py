"""The one way to draw points and the lines through them."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any, Literal, NamedTuple, TypeAlias

from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from machinesim.views.drawing.axes import Key, Scale, dress, swatch
from machinesim.views.drawing.palette import Style

Look: TypeAlias = dict[str, Any]  # matplotlib's keywords
_MOST_MARKERS = 30


class Curve(NamedTuple):
    label: str  # in the legend, if it is not empty. Several curves may share one.
    xs: Any
    ys: Any  # NaN leaves a gap
    look: Look
    own: Look | None = None  # more of its look, which its sample in the legend does not take
    down_to: Any = None  # with this, it is no line but the shaded area between these heights and `ys`
    aloft: bool = False  # whether heights are shares of the Axes' height
    rival: bool = False  # one that a later rival would hide is drawn wider, and shows on both sides of it


def marked_line(style: Style, points: int, thickness: float = 2, size: float = 5.5) -> Look:
    look = {"color": style.colour, "lw": thickness, "zorder": 3, "mec": "white", "mew": 0.5}
    return look | {"marker": style.marker, "ms": size, "markevery": -(-points // _MOST_MARKERS)}


def draw_curves(
    ax: Axes, curves: Sequence[Curve], x: Scale, y: Scale, grid: Literal["y"] | None = "y"
) -> Key:
    """The legend has each label once, in the order of the curves."""
    samples: dict[str, dict[type, Any]] = {}
    rivals: dict[Line2D, Curve] = {}
    for curve in curves:
        frame = ax.get_xaxis_transform() if curve.aloft else ax.transData
        look: Look = curve.look | (curve.own or {}) | {"transform": frame}
        if curve.down_to is None:
            (line,) = ax.plot(curve.xs, curve.ys, label=curve.label * (curve.label not in samples), **look)
            rivals |= {line: curve} if curve.rival else {}
            sample: Any = Line2D([], [], **curve.look)
        else:
            ax.fill_between(curve.xs, curve.down_to, curve.ys, linewidth=0, **look)
            sample = swatch(curve.look["color"], alpha=curve.look.get("alpha"))
        samples.setdefault(curve.label, {})[type(sample)] = sample
    dress(ax, x, y, grid)
    _widen_hidden(ax, rivals)
    return {label: tuple(layers.values()) for label, layers in samples.items() if label}


def _widen_hidden(ax: Axes, rivals: dict[Line2D, Curve]) -> None:
    shares = (ax.transScale + ax.transLimits).transform
    heights = [dict(zip(c.xs, shares(line.get_xydata())[:, 1], strict=True)) for line, c in rivals.items()]
    for place, line in enumerate(rivals):
        wider = 2.6 * min(2, sum(_hides(later, heights[place]) for later in heights[place + 1 :]))
        line.set(linewidth=line.get_linewidth() + wider, markersize=line.get_markersize() + wider)


def _hides(upper: dict[float, float], lower: dict[float, float]) -> bool:
    """Whether two lines run together for a good part of their length."""
    close = [abs(upper.get(at, math.inf) - height) < 0.03 for at, height in lower.items()]
    return sum(map(all, pairwise(close))) >= max(1, 0.3 * len(lower))
