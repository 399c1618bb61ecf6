"""The look of an Axes: its rules, scales, labels and legend."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any, Literal, TypeAlias

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis, XAxis
from matplotlib.figure import Figure, SubFigure
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, Locator, MaxNLocator, NullLocator
from matplotlib.transforms import ScaledTranslation, Transform

from machinesim.views.figures.lettering import SIZE, SMALL, fit, literal, width, wrap
from machinesim.views.figures.palette import MUTED, RULE, Style

Key: TypeAlias = dict[str, Artist]  # what a drawing needs explained: a label, and a sample of its mark
CLOCK = "Simulated clock (seconds)"
_NAME_INCHES = 2.8
_LABEL_INCHES = 3.4


def dress(ax: Axes, x: str = "", y: str = "", grid: Literal["x", "y"] | None = None) -> None:
    for side, spine in ax.spines.items():
        spine.set(visible=side in ("left", "bottom"), color=RULE)
    ax.tick_params(
        labelsize=SMALL, color=RULE, labelcolor=MUTED, length=3, left=grid is None, bottom=grid != "x"
    )
    ax.set_xlabel(fit(x, _LABEL_INCHES), **literal(SIZE, MUTED))
    ax.set_ylabel("\n".join(fit(line, _LABEL_INCHES) for line in y.split("\n")), **literal(SIZE, MUTED))
    ax.set_axisbelow(True)
    if grid:
        ax.grid(axis=grid, color=RULE, alpha=0.4, linewidth=0.8)


def name_inches(ax: Axes) -> float:
    """The most that the names of rows may take. In a narrow figure they go on two lines."""
    return _NAME_INCHES if ax.figure.bbox.width / ax.figure.dpi > 5 else 1.4


def name_rows(ax: Axes, names: Sequence[str]) -> None:
    """A row for each name at y = 0, 1, 2 and so on, from the top."""
    inches = name_inches(ax)
    texts = [fit(name, inches) if inches == _NAME_INCHES else wrap(name, inches, SMALL, 2) for name in names]
    ax.set_yticks(range(len(names)), texts, **literal(SIZE if inches == _NAME_INCHES else SMALL))
    ax.tick_params(left=False)
    ax.set_ylim(len(names) - 0.5, -0.5)


def number_ticks(axis: Axis, values: Sequence[float] = (), up_to: float = math.inf, unit: str = "") -> None:
    """Round numbers in plain figures. `values` are used instead if there is room for them all."""
    short = isinstance(axis, XAxis) and axis.get_scale() == "log"
    axis.set_major_locator(_RoomyTicks(values, up_to))
    axis.set_minor_locator(NullLocator())
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{_tick_text(value, short)} {unit}".strip()))


def line_sample(style: Style, **look: Any) -> Line2D:
    return Line2D([], [], color=style.colour, marker=style.marker, markersize=5.5, **look)


def swatch(colour: str) -> Patch:
    return Patch(facecolor=colour, linewidth=0)


def add_legend(parent: Axes | Figure, key: Key, **place: Any) -> Legend:
    # The labels go in afterwards, because matplotlib drops any that start with an underscore.
    legend = parent.legend(
        list(key.values()), ["-"] * len(key), frameon=False, fontsize=SMALL, borderaxespad=0, borderpad=0,
        handlelength=2, handletextpad=0.6, columnspacing=1.6, labelspacing=0.5, **place,
    )  # fmt: skip
    for text, label in zip(legend.get_texts(), key, strict=True):
        text.set(text=legend_label(label), **literal(SMALL))
    return legend


def legend_label(label: str) -> str:
    return fit(label, 3.2, SMALL)


def inches_from(figure: Figure | SubFigure, x: float, y: float, frame: Any) -> Transform:
    """Inches, counted from a point that is given in `frame`."""
    return figure.dpi_scale_trans + ScaledTranslation(x, y, frame)


def _tick_text(value: float, short: bool) -> str:
    if short and 1e3 <= value < 1e6 and value % 1e3 == 0:
        return f"{value / 1e3:g}k"
    if 1e6 <= abs(value) < 1e12 and value % 1e4 == 0:
        return f"{value / 1e6:,g}M"
    if 1e-7 <= abs(value) < 1e-3:
        return f"{value:.14f}".rstrip("0")
    return f"{round(value, 14) + 0:,.10g}"


class _RoomyTicks(Locator):
    """The densest ticks whose labels do not touch, at the size that the axis is drawn."""

    def __init__(self, preferred: Sequence[float], up_to: float) -> None:
        self._preferred, self._up_to = sorted(preferred), up_to
        self._known: dict[object, Sequence[float]] = {}

    def __call__(self) -> Sequence[float]:
        axis = self.axis
        assert isinstance(axis, Axis)
        low, high = sorted(axis.get_view_interval())
        across, box = isinstance(axis, XAxis), axis.axes.bbox
        inches = round((box.width if across else box.height) / axis.axes.figure.dpi, 3)
        state = (low, high, inches, axis.get_scale() == "log", across)
        if state not in self._known:
            self._known[state] = self._choose(*state)
        return self._known[state]

    def _choose(self, low: float, high: float, inches: float, log: bool, across: bool) -> Sequence[float]:
        place = math.log10 if log else float
        scale = inches / (place(high) - place(low))
        candidates: list[Sequence[float]] = [self._preferred]
        if log:
            decades = range(math.floor(place(low)), math.ceil(place(high)) + 1)
            candidates += [[m * 10.0**d for d in decades for m in steps] for steps in ((1, 2, 5), (1, 3))]
            candidates += [[10.0**d for d in decades[::stride]] for stride in (1, 2, 3, 5, 10)]
        candidates += [MaxNLocator(n, steps=[1, 2, 5, 10]).tick_values(low, high) for n in (7, 5, 3, 2)]
        for candidate in candidates:
            ticks = [tick for tick in candidate if low <= tick <= min(high, self._up_to)]
            sizes = [width(_tick_text(tick, log), SMALL) + 0.1 if across else 0.3 for tick in ticks]
            gaps = [(place(b) - place(a)) * scale for a, b in pairwise(ticks)]
            if gaps and all(2 * gap >= a + b for gap, (a, b) in zip(gaps, pairwise(sizes), strict=True)):
                break
        return ticks
