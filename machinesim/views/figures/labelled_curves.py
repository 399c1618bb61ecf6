"""A few curves with no legend: each is named at its end, beside a bar that shows its share of I/O."""

import math
from itertools import pairwise

from matplotlib.axes import Axes
from matplotlib.patches import Rectangle
from matplotlib.transforms import Affine2D, Transform

from machinesim.views import wording
from machinesim.views.figures import curves
from machinesim.views.figures.axes import Key, dress, inches_from, number_ticks
from machinesim.views.figures.bars import share_key
from machinesim.views.figures.failures import lane_share, mark_failures
from machinesim.views.figures.lettering import SIZE, SMALL, fit, height, literal, wrap
from machinesim.views.figures.palette import INK, IO, RULE, Style
from machinesim.views.result_set import Result, ResultSet

MOST_CURVES = 4
HEIGHT = 3.1  # lengths are in inches

_LABEL, _LEADER, _TICKS = 1.6, 0.2, 0.5
_BAR_WIDTH, _BAR_HEIGHT = 1.5, 0.11


def labels_on_left(results: ResultSet, x: str, y: str) -> bool:
    """The labels go at the end that the scenario asks about, or else where the lines lie further apart."""
    asked = results.presentation.compare.only.get(x) if results.presentation.compare else None
    if asked in ([min(results.values(x))], [max(results.values(x))]):
        return bool(asked == [min(results.values(x))])

    def apart(end: int) -> float:
        gaps = []
        for group in results.split(results.varying("code", x)):
            ends = sorted(result[y] for _, _, result in _ends(group, x, end))
            gaps += [upper - lower for lower, upper in pairwise(ends)]
        return sum(map(math.sqrt, gaps))

    return apart(0) > apart(-1)


def labelled_at(results: ResultSet, x: str, on_left: bool) -> str:
    """The value of `x` that the labels' numbers belong to, if they share one."""
    places = results.split(results.varying("code", x))
    values = {result[x] for place in places for _, _, result in _ends(place, x, 0 if on_left else -1)}
    return wording.setting(x, values.pop()) if len(values) == 1 else "that end of each line"


def room(on_left: bool) -> tuple[float, float]:
    return (_LABEL + _LEADER, _TICKS) if on_left else (0, _LABEL + _LEADER)


def draw_labelled(ax: Axes, results: ResultSet, x: str, y: str, on_left: bool) -> Key:
    curves.scale_x(ax, results, x)
    top = max((result[y] for result in results if result.ok), default=0) or 1
    lane = lane_share(results)
    ax.set_ylim(-0.02 * top, 1.06 * top / (1 - lane))
    number_ticks(ax.yaxis, up_to=1.06 * top, unit=wording.unit(y))
    series = curves.series_of(results, x)
    key = curves.draw_lines(ax, series, results, x, y)
    key |= mark_failures(ax, [(style, c) for _, style, line in series for c in line if not c.ok], x, lane)
    dress(ax, wording.heading(x), grid="y")
    ax.spines[:].set_visible(False)
    if on_left:
        ax.yaxis.tick_right()
        ax.yaxis.set_label_position("right")
        ax.tick_params(right=False)
    ends = sorted(_ends(results, x, 0 if on_left else -1), key=lambda end: end[2][y])
    names = [wrap(label, _LABEL / 1.15, SIZE, 2) for label, _, _ in ends]
    low, high = ax.get_ylim()
    wanted = [HEIGHT * (result[y] - low) / (high - low) for _, _, result in ends]
    depths = [height(name) + 0.3 + _BAR_HEIGHT * (y == "tm_s") for name in names]
    for name, (_, style, result), centre, depth in zip(
        names, ends, _spread(wanted, depths), depths, strict=True
    ):
        frame = inches_from(ax.figure, int(not on_left), 0, ax.transAxes)
        corner = Affine2D().translate(-_LABEL - _LEADER if on_left else _LEADER, centre + depth / 2 - 0.06)
        _label(ax, corner + frame, name, style, result, y, most=ends[-1][2][y])
        leader = {"arrowstyle": "-", "color": RULE, "linewidth": 0.8, "shrinkA": 0, "shrinkB": 4}
        start = (-_LEADER if on_left else _LEADER - 0.04, centre + depth / 2 - 0.14)
        ax.annotate("", (result[x], result[y]), start, textcoords=frame, arrowprops=leader)
    return (share_key(results) if y == "tm_s" else {}) | key


def _ends(results: ResultSet, x: str, end: int) -> list[tuple[str, Style, Result]]:
    """Each line's first or last result that finished."""
    lines = [(label, style, [c for c in line if c.ok]) for label, style, line in curves.series_of(results, x)]
    return [(label, style, done[end]) for label, style, done in lines if done]


def _spread(wanted: list[float], depths: list[float]) -> list[float]:
    """Centres as near to those wanted as labels of these depths allow, from the bottom up."""
    centres, floor = [], -0.3
    for centre, depth in zip(wanted, depths, strict=True):
        centres.append(max(centre - depth / 2 + 0.14, floor + depth / 2))
        floor = centres[-1] + depth / 2
    ceiling = HEIGHT
    for place in reversed(range(len(centres))):
        centres[place] = min(centres[place], ceiling - depths[place] / 2)
        ceiling = centres[place] - depths[place] / 2
    return centres


def _label(ax: Axes, frame: Transform, name: str, style: Style, result: Result, y: str, most: float) -> None:
    """`frame` counts inches from the label's top left corner. The longest bar stands for `most`."""
    ax.text(0, 0, name, transform=frame, va="top", weight="bold", gid="name", **literal(SIZE, style.colour))
    figure, down = wording.amount(y, result[y]), height(name) + 0.02
    if y == "tm_s":
        figure += f", {wording.percent(result.io_share) if result.io_share else 'no'} I/O"
        for part, colour, gid in ((result[y], INK, "whole"), (result["tm_io_s"], IO, "share")):
            length = _BAR_WIDTH * part / (most or 1)
            bar = Rectangle((0, -down - _BAR_HEIGHT), length, _BAR_HEIGHT, linewidth=0, gid=gid)
            bar.set(facecolor=colour, transform=frame, clip_on=False)
            ax.add_artist(bar)
        down += _BAR_HEIGHT + 0.04
    ax.text(0, -down, fit(figure, _LABEL, SMALL), transform=frame, va="top", gid="figure", **literal(SMALL))
