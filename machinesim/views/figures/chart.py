"""Lay panels out under one title and legend.

Margins are worked out from the widths of the labels. A layout engine would draw everything twice more.
"""

import io
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from machinesim.views.figures.axes import Key, add_legend, inches_from, legend_label
from machinesim.views.figures.lettering import SIZE, SMALL, height, literal, width, wrap
from machinesim.views.figures.palette import INK, MUTED

WIDE, NARROW = 10.0, 4.6  # every length here is in inches
_MARGIN, _GAP, _STRIP, _STRIP_GAP = 0.25, 0.3, 0.8, 0.24
_TITLE_SIZE, _PANEL_SIZE = 15.0, 11.0
_LEGEND_ROW, _LEGEND_SAMPLE = 0.21, 0.54


@dataclass(frozen=True)
class Panel:
    draw: Callable[[Axes], Key]
    height: float
    title: str = ""
    strip: Callable[[Axes], None] | None = None  # a shallow plot beneath, on the same x axis
    room: tuple[float, float] = (0, 0)  # kept free on its left and its right, for what it writes there


@dataclass(frozen=True)
class Chart:
    title: str
    subtitle: str
    panels: list[Panel]
    columns: int = 1
    footnote: str = ""
    first_in_legend: tuple[str, ...] = ()  # these get a legend line of their own, above the other marks
    folds: bool = True  # whether it also reads well NARROW, in one column
    caveats: Sequence[str] = ()
    codes: Sequence[tuple[str, str]] = ()  # each name with what it does, at the very foot


class ShownFigure(Figure):
    """A figure that a notebook shows, though pyplot does not know of it."""

    foot = 0.0  # the share of its height that the list of codes takes

    def _repr_png_(self) -> bytes:
        image = io.BytesIO()
        self.savefig(image, format="png", dpi=self.dpi)
        return image.getvalue()


def draw_chart(chart: Chart, inches: float = WIDE) -> ShownFigure:
    figure = ShownFigure(figsize=(inches, 1), dpi=100, facecolor="white")
    columns = min(chart.columns, len(chart.panels)) if inches == WIDE else 1
    key: Key = {}
    stacks: list[list[Axes]] = []
    for index, panel in enumerate(chart.panels):
        # A first guess, for the choice of ticks.
        across = ((inches - 0.5) / columns - (sum(panel.room) or 0.9)) / inches
        stack = [figure.add_axes((0, 0, across, panel.height))]
        key |= panel.draw(stack[0])
        if panel.strip:
            stack.append(figure.add_axes((0, 0, across, _STRIP)))
            panel.strip(stack[1])
            stack[0].set_xlabel("")
            stack[0].tick_params(labelbottom=False)
        for ax, first in zip(stack, stacks[index - index % columns] if index % columns else (), strict=False):
            if ax.get_ylabel() == first.get_ylabel():
                ax.set_ylabel("")
        stacks.append(stack)
    page = _Page(figure)
    page.write(chart.title, _TITLE_SIZE if inches == WIDE else _PANEL_SIZE + 1, weight="bold", most=5)
    page.write(chart.subtitle, SIZE, MUTED)
    page.add_key({label: key.pop(label) for label in chart.first_in_legend if label in key})
    page.add_key(key)
    page.add_panels(chart.panels, stacks, columns)
    page.write(" ".join(chart.caveats), SMALL, INK)
    page.write(chart.footnote, SMALL, MUTED)
    foot = page.list_codes(chart.codes if inches == WIDE else ())
    page.finish()
    figure.foot = foot / figure.get_figheight()
    return figure


class _Page:
    """Places things from the top down. The figure's height is known only at the end."""

    def __init__(self, figure: Figure) -> None:
        self._figure, self._width = figure, figure.get_figwidth()
        self._depth = _MARGIN
        self._boxes: list[tuple[Axes, float, float, float, float]] = []
        self._from_top = inches_from(figure, 0, 1, figure.transFigure)

    def write(self, text: str, size: float, colour: str = INK, weight: str = "normal", most: int = 8) -> None:
        room = (self._width - 2 * _MARGIN) / (1.15 if weight == "bold" else 1)
        if lines := wrap(text, room, size, most):
            self._place(lines, weight=weight, **literal(size, colour))
            self._depth += height(lines, size) + 0.1

    def list_codes(self, codes: Sequence[tuple[str, str]]) -> float:
        """Returns the depth that this adds."""
        room, top = self._width - 2 * _MARGIN, self._depth
        if lines := "\n".join(wrap(f"{name}: {text}", room, SMALL) for name, text in codes):
            self._depth += 0.06
            self._place(lines, linespacing=1.3, **literal(SMALL, MUTED))
            self._depth += 1.08 * height(lines, SMALL) + 0.1
        return self._depth - top + 0.11 if lines else 0

    def _place(self, lines: str, **look: Any) -> None:
        self._figure.text(_MARGIN, -self._depth, lines, va="top", transform=self._from_top, **look)

    def add_key(self, key: Key) -> None:
        if not key:
            return
        widths = [width(legend_label(label), SMALL) + _LEGEND_SAMPLE for label in key]
        for rows in range(1, len(key) + 1):
            parts = np.array_split(widths, -(-len(key) // rows))  # as matplotlib fills the columns
            if sum(part.max() for part in parts) <= self._width - 2 * _MARGIN + 0.2:
                break
        place = {"bbox_to_anchor": (_MARGIN, -self._depth - 0.03), "bbox_transform": self._from_top}
        add_legend(self._figure, key, loc="upper left", ncols=len(parts), **place)
        self._depth += rows * _LEGEND_ROW + 0.04

    def add_panels(self, panels: list[Panel], stacks: list[list[Axes]], columns: int) -> None:
        lefts = [max(_left(ax) for stack in stacks[c::columns] for ax in stack) for c in range(columns)]
        before, after = (max(panel.room[side] for panel in panels) for side in (0, 1))
        lefts = [left + before for left in lefts]
        across = (self._width - 2 * _MARGIN - 0.1 - sum(lefts) - _GAP * (columns - 1)) / columns - after
        for first in range(0, len(panels), columns):
            row = list(zip(panels, stacks, strict=True))[first : first + columns]
            lead = before if self._width == WIDE else lefts[0]  # how far a title starts before its Axes
            titles = [wrap(panel.title, (lead + across + after) / 1.15, _PANEL_SIZE) for panel, _ in row]
            self._depth += (
                0.16
                + max(height(title, _PANEL_SIZE) for title in titles)
                + max(_above(stack[0]) for _, stack in row)
            )
            left, bottoms = _MARGIN, []
            for (panel, stack), title, margin in zip(row, titles, lefts, strict=False):
                place: dict[str, Any] = {"x": -lead / across, "y": 1, "weight": "bold"}
                stack[0].set_title(title, loc="left", **place, **literal(_PANEL_SIZE))
                left, top = left + margin, self._depth
                for ax, deep in zip(stack, (panel.height, _STRIP), strict=False):
                    self._boxes.append((ax, left, top, across, deep))
                    _pin_labels(ax, margin)
                    top += deep + _STRIP_GAP
                bottoms.append(top - _STRIP_GAP + _below(stack[-1]))
                left += across + after + _GAP
            self._depth = max(bottoms) + 0.1

    def finish(self) -> None:
        deep = round(self._depth + _MARGIN - 0.1, 2)
        self._figure.set_size_inches(self._width, deep)
        for ax, left, top, across, down in self._boxes:
            ax.set_position((left / self._width, 1 - (top + down) / deep, across / self._width, down / deep))


def _left(ax: Axes) -> float:
    if str(ax.yaxis.get_label_position()) == "right":
        return 0
    ticks = [width(label.get_text(), float(label.get_fontsize())) for label in ax.get_yticklabels()]
    return max(ticks, default=0) + 0.12 + (height(ax.get_ylabel()) + 0.08 if ax.get_ylabel() else 0)


def _tick_depth(ax: Axes) -> float:
    upright = [width(label.get_text(), SMALL) for label in ax.get_xticklabels() if label.get_rotation()]
    return max(upright, default=0.15) + 0.14


def _above(ax: Axes) -> float:
    return _tick_depth(ax) - 0.14 if ax.xaxis.get_ticks_position() == "top" else 0


def _below(ax: Axes) -> float:
    return 0 if _above(ax) else _tick_depth(ax) + height(ax.get_xlabel())


def _pin_labels(ax: Axes, margin: float) -> None:
    """Left alone, matplotlib measures every tick again at each drawing to place these."""
    ax.yaxis.set_label_coords(
        height(ax.get_ylabel()) - margin, 0, inches_from(ax.figure, 0, 0.5, ax.transAxes)
    )
    ax.xaxis.set_label_coords(0, -_tick_depth(ax), inches_from(ax.figure, 0.5, 0, ax.transAxes))
