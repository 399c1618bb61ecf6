"""Name each of a few curves at the side, in place of a legend."""

from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.patches import Rectangle
from matplotlib.transforms import Affine2D

from machinesim.views.drawing.axes import Scale, inches_from
from machinesim.views.drawing.lettering import SIZE, SMALL, fit, height, literal, wrap
from machinesim.views.drawing.palette import INK, IO, RULE

_LEAST_HEIGHT = 3.1  # of the Axes. Lengths are in inches.
_LABEL, _LEADER, _TICKS, _AXIS_NAME = 1.6, 0.2, 0.5, 0.45
_BAR_WIDTH, _BAR_HEIGHT = 1.5, 0.11


class End(NamedTuple):
    y: float
    x: float | None  # None for a name that is not joined to its line
    name: str
    colour: str
    figure: str  # written beneath the name
    part: float | None = None  # with this, a bar shows `y` and this part of it


def room(on_left: bool, axis_is_named: bool) -> tuple[float, float]:
    return (_LABEL + _LEADER, _TICKS + _AXIS_NAME * axis_is_named) if on_left else (0, _LABEL + _LEADER)


def height_for(names: list[str], has_bars: bool) -> float:
    """That of an Axes with room at its side for all these names."""
    return max(_LEAST_HEIGHT, sum(_depth(_wrapped(name), has_bars) for name in names) - 0.3)


def label_ends(ax: Axes, ends: list[End], up: Scale, on_left: bool, inches: float) -> None:
    """The Axes is `inches` high."""
    ax.spines[:].set_visible(False)
    if on_left:
        ax.yaxis.tick_right()
        ax.yaxis.set_label_position("right")
        ax.tick_params(axis="y", length=0, pad=6.5)
    ends = sorted(ends, key=lambda end: end.y)
    names, has_bars = [_wrapped(end.name) for end in ends], any(end.part is not None for end in ends)
    depths = [_depth(name, has_bars) for name in names]
    tops = _tops([inches * up.share(end.y) + 0.14 for end in ends], depths, inches)
    frame = inches_from(ax, int(not on_left), 0)
    for end, name, top in zip(ends, names, tops, strict=True):
        corner = Affine2D().translate(-_LABEL - _LEADER if on_left else _LEADER, top - 0.06) + frame
        ax.text(
            0, 0, name, transform=corner, gid="name", **literal(SIZE, end.colour, va="top", weight="bold")
        )
        down = height(name) + 0.02
        if end.part is not None:
            for value, colour, gid in ((end.y, INK, "whole"), (end.part, IO, "share")):
                bar = Rectangle((0, -down), _BAR_WIDTH * value / (ends[-1].y or 1), -_BAR_HEIGHT, gid=gid)
                bar.set(facecolor=colour, linewidth=0, transform=corner, clip_on=False)
                ax.add_artist(bar)
            down += _BAR_HEIGHT + 0.04
        figure = fit(end.figure, _LABEL, SMALL)
        ax.text(0, -down, figure, transform=corner, gid="figure", **literal(SMALL, va="top"))
        if end.x is None:
            continue
        leader = {"arrowstyle": "-", "color": RULE, "linewidth": 0.8, "shrinkA": 0, "shrinkB": 4}
        start = (-_LEADER if on_left else _LEADER - 0.04, top - 0.14)
        ax.annotate(
            "", (end.x, end.y), start, textcoords=frame, arrowprops=leader | {"patchA": None}, zorder=1
        )


def _wrapped(name: str) -> str:
    return wrap(name, _LABEL - 0.1, SIZE, "bold", most=2)


def _depth(name: str, has_bar: bool) -> float:
    return height(name) + 0.3 + (_BAR_HEIGHT if has_bar else 0)


def _tops(wanted: list[float], depths: list[float], ceiling: float) -> list[float]:
    """As near to those wanted as labels of these depths allow, from the bottom up."""
    tops = [-0.3]
    for top, depth in zip(wanted, depths, strict=True):
        tops.append(max(top, tops[-1] + depth))
    tops = tops[1:]
    for place in reversed(range(len(tops))):
        tops[place] = min(tops[place], ceiling)
        ceiling = tops[place] - depths[place]
    return tops
