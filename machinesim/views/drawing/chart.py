"""A chart is panels under one title and legend. It is drawn once, and can be laid out at any width.

Margins are worked out from the widths of the labels. A layout engine would draw everything twice more.
"""

import io
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from machinesim.views.drawing.axes import Key, PanelAxes, add_legend, inches_from, legend_label, tick_labels
from machinesim.views.drawing.lettering import SIZE, SMALL, height, literal, width, wrap
from machinesim.views.drawing.palette import INK, MUTED

WIDE, NARROW = 10.0, 4.6  # every length here is in inches
_MARGIN, _GAP, _STRIP, _STRIP_GAP = 0.25, 0.3, 0.8, 0.24
_TITLE_SIZE, _PANEL_SIZE = 15.0, 11.0
_LEGEND_ROW, _LEGEND_SAMPLE = 0.21, 0.56


class Panel(NamedTuple):
    draw: Callable[[Axes], Key]
    height: float
    title: str = ""
    strip: Callable[[Axes], Key] | None = None  # a shallow plot beneath, on the same x axis
    room: tuple[float, float] = (0, 0)  # kept free on its left and its right, for what it writes there


class Chart(NamedTuple):
    title: str
    subtitle: str
    panels: list[Panel]
    caption: str = ""  # for the results page
    caveats: Sequence[str] = ()
    columns: int = 1
    footnote: str = ""
    first_in_legend: Sequence[str] = ()  # these get a legend line of their own, above the other marks
    folds: bool = True  # whether it also reads well NARROW, in one column
    codes: Sequence[tuple[str, str]] | None = None  # each name with what it does, at the very foot

    def with_codes(self, codes: Sequence[tuple[str, str]]) -> "Chart":
        """Unless it has its own list, as one does that says elsewhere what its code is."""
        return self if self.codes is not None else self._replace(codes=codes)


class NotebookFigure(Figure):
    def _repr_png_(self) -> bytes:
        """A notebook shows the figure, though pyplot does not know of it."""
        image = io.BytesIO()
        self.savefig(image, format="png", dpi=self.dpi)
        return image.getvalue()


class ChartFigure(NotebookFigure):
    def __init__(self, chart: Chart) -> None:
        super().__init__(dpi=100, facecolor="white")
        self._chart, self._key = chart, Key()
        self._stacks: list[dict[PanelAxes, float]] = []  # a panel's Axes and its strip's, with their heights
        for panel in chart.panels:
            self._key |= panel.draw(ax := self._new_axes())
            self._stacks.append({ax: panel.height})
            if panel.strip:
                panel.strip(strip := self._new_axes())
                self._stacks[-1][strip] = _STRIP
                ax.set_xlabel("")
                ax.tick_params(labelbottom=False)
        self.lay_out(WIDE)

    def lay_out(self, inches: float) -> None:
        """From the top down. Until the end the figure is an inch high, so that heights are in inches."""
        chart, wide = self._chart, inches == WIDE
        for old in (*self.texts, *self.legends):
            old.remove()
        self.set_size_inches(inches, 1)
        self._depth, self._room = _MARGIN, inches - 2 * _MARGIN
        self._write([chart.title], _TITLE_SIZE if wide else _PANEL_SIZE + 1, INK, "bold")
        self._write([chart.subtitle], SIZE, MUTED)
        first = {label: self._key[label] for label in chart.first_in_legend if label in self._key}
        for key in filter(None, (first, {label: m for label, m in self._key.items() if label not in first})):
            self._add_key(key)
        self._add_panels(min(chart.columns, len(chart.panels)) if wide else 1, wide)
        self._write([chart.footnote], SMALL, MUTED)
        # A results page cuts the rest off, and gives it once for all its figures.
        self.inches_above_notes = self._depth + 0.04
        self._depth += 0.06
        self._write([" ".join(chart.caveats)], SMALL, INK)
        self._write(
            [f"{name}: {text}" for name, text in chart.codes or () if wide], SMALL, MUTED, spacing=1.3
        )
        deep = round(self._depth + _MARGIN - 0.12, 2)
        self.set_size_inches(inches, deep)
        for ax in self.axes:
            left, bottom, across, down = ax.get_position().bounds
            ax.set_position((left, 1 + bottom / deep, across, down / deep))

    def _new_axes(self) -> PanelAxes:
        self.add_axes(ax := PanelAxes(self, (0, 0, 1, 1)))
        return ax

    def _write(
        self, paragraphs: list[str], size: float, colour: str, weight: str = "normal", spacing: float = 1.2
    ) -> None:
        if lines := "\n".join(wrap(text, 0.98 * self._room, size, weight, most=8) for text in paragraphs):
            look = literal(size, colour, weight=weight, linespacing=spacing, va="top")
            self.text(_MARGIN, -self._depth, lines, transform=inches_from(self, 0, 1), **look)
            self._depth += height(lines, size) * spacing / 1.2 + 0.1

    def _add_key(self, key: Key) -> None:
        widths = [width(legend_label(label), SMALL) + _LEGEND_SAMPLE for label in key]
        for rows in range(1, len(key) + 1):
            parts = np.array_split(widths, -(-len(key) // rows))  # as matplotlib fills the columns
            if sum(part.max() for part in parts) <= self._room + 0.2:
                break
        corner = (_MARGIN, -self._depth - 0.03)
        add_legend(self, key, ncols=len(parts), bbox_to_anchor=corner, bbox_transform=inches_from(self, 0, 1))
        self._depth += rows * _LEGEND_ROW + 0.04

    def _add_panels(self, columns: int, wide: bool) -> None:
        panels, stacks = self._chart.panels, self._stacks
        before, after = np.max([panel.room for panel in panels], axis=0)
        for index, stack in enumerate(stacks):
            for (ax, deep), first in zip(stack.items(), stacks[index - index % columns], strict=True):
                self._resize(ax, self._room / columns, deep)  # a first guess, for the names and the ticks
                ax.yaxis.label.set_visible(ax is first or ax.get_ylabel() != first.get_ylabel())
        margins = [before + max(_left(ax) for s in stacks[c::columns] for ax in s) for c in range(columns)]
        across = (self._room - 0.1 - sum(margins) - _GAP * (columns - 1)) / columns - after
        lead = before if wide else margins[0]  # how far a title starts before its Axes
        for start in range(0, len(panels), columns):
            row = stacks[start : start + columns]
            for stack in row:
                for ax, deep in stack.items():
                    self._resize(ax, across, deep)
            mains = [next(iter(stack)) for stack in row]
            for ax, panel in zip(mains, panels[start:], strict=False):
                title = wrap(panel.title, lead + across + after - 0.1, _PANEL_SIZE, "bold")
                ax.set_title(title, loc="left", **literal(_PANEL_SIZE, weight="bold", x=-lead / across, y=1))
            top = self._depth + 0.16 + max(height(ax.get_title("left"), _PANEL_SIZE) for ax in mains)
            top, left = top + max(map(_above, mains)), _MARGIN
            for stack, margin in zip(row, margins, strict=False):
                self._depth = max(self._depth, self._place(stack, left + margin, top, margin) + 0.1)
                left += margin + across + after + _GAP

    def _resize(self, ax: PanelAxes, across: float, deep: float) -> None:
        ax.set_position((0, 0, across / self.get_figwidth(), deep))
        for adjust in ax.fittings:
            adjust(across)

    def _place(self, stack: dict[PanelAxes, float], left: float, top: float, margin: float) -> float:
        """Returns the depth that the stack reaches."""
        for ax, deep in stack.items():
            ax.set_position(ax.get_position().translated(left / self.get_figwidth(), -top - deep))
            # Left alone, matplotlib measures every tick again at each drawing to place these.
            on_right = ax.yaxis.get_ticks_position() == "right"
            offset = _tick_width(ax) if on_right else height(ax.get_ylabel()) - margin
            ax.yaxis.set_label_coords(offset, 0, inches_from(ax, int(on_right), 0.5))
            ax.xaxis.set_label_coords(0, -_tick_depth(ax), inches_from(ax, 0.5, 0))
            top += deep + _STRIP_GAP
        return top - _STRIP_GAP + (0 if _above(ax) else _tick_depth(ax) + height(ax.get_xlabel()))


def _left(ax: Axes) -> float:
    if ax.yaxis.get_ticks_position() == "right":
        return 0
    labelled = ax.get_ylabel() and ax.yaxis.label.get_visible()
    return _tick_width(ax) + (height(ax.get_ylabel()) + 0.08 if labelled else 0)


def _tick_width(ax: Axes) -> float:
    size = float(ax.yaxis.majorTicks[0].label1.get_fontsize())
    return max((width(text, size) for text in tick_labels(ax.yaxis).values()), default=0) + 0.14


def _tick_depth(ax: Axes) -> float:
    upright = tick_labels(ax.xaxis).values() if ax.xaxis.majorTicks[0].label1.get_rotation() else ()
    return max((width(text, SMALL) for text in upright), default=0.15) + 0.14


def _above(ax: Axes) -> float:
    return _tick_depth(ax) - 0.14 if ax.xaxis.get_ticks_position() == "top" else 0
