"""The one way to draw boxes in named rows: bars, lanes of events, and the cells of a table."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, Literal, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from machinesim.views.drawing.axes import Key, Scale, dress, name_rows, name_ticks, nudged, swatch, when_sized
from machinesim.views.drawing.lettering import SMALL, BoxedText, fit, literal, width
from machinesim.views.drawing.palette import INK, MUTED

_MOST_COLUMNS = 24  # that are named


class Kind(NamedTuple):
    label: str  # in the legend, if it is not empty
    colour: str
    thickness: float = 0.66  # as a share of a row
    shift: float = 0  # down from the row's middle
    look: Mapping[str, Any] = {}  # more of matplotlib's keywords, for the box
    lettering: Mapping[str, Any] = {}  # and for its text


class Box(NamedTuple):
    kind: str
    left: float
    length: float
    text: str = ""
    colour: str = ""  # in place of its kind's, which the legend keeps


class Row(NamedTuple):
    name: str
    boxes: Sequence[Box] = ()
    note: str = ""  # written past its last box


def draw_rows(
    ax: Axes,
    rows: Sequence[Row],
    kinds: Mapping[str, Kind],
    x: Scale,
    grid: Literal["x"] | None = "x",
    y_label: str = "",
    most_named: int = 1000,
) -> Key:
    """The kinds are drawn in their order. If `x` has no high end, it leaves room for the notes."""
    corners: dict[str, dict[str, list[Any]]] = {name: {} for name in kinds}
    ends = [max((box.left + box.length for box in row.boxes), default=0) for row in rows]
    for place, row in enumerate(rows):
        for name, left, length, text, colour in (box for box in row.boxes if box.length):
            kind, right = kinds[name], left + length
            top, bottom = (place + kind.shift + side * kind.thickness / 2 for side in (-1, 1))
            outline = [(left, top), (right, top), (right, bottom), (left, bottom)]
            corners[name].setdefault(colour or kind.colour, []).append(outline)
            if text:
                centre, size = (left + length / 2, place), (length, kind.thickness)
                ax.add_artist(BoxedText(text, centre, size, **kind.lettering))
        if row.note:
            look = literal(SMALL, INK if row.boxes else MUTED, va="center")
            ax.text(ends[place], place, row.note, transform=nudged(ax, 0.06, 0), **look)
    for name, kind in kinds.items():
        for colour, outlines in corners[name].items():  # one path is many times quicker than `barh`
            path = Path.make_compound_path_from_polys(np.array(outlines))
            ax.add_artist(PathPatch(path, facecolor=colour, gid=name, **{"lw": 0, **kind.look}))
    dress(ax, x, Scale(y_label, len(rows) - 0.5, -0.5), grid)
    when_sized(ax, lambda _: name_rows(ax, [row.name for row in rows], most_named))
    if x.high is None:
        when_sized(ax, partial(_make_room, ax, ends, [row.note for row in rows]))
    return {kind.label: _sample(kind) for name, kind in kinds.items() if kind.label and corners[name]}


def draw_cells(
    ax: Axes,
    rows: Sequence[Row],
    kinds: Mapping[str, Kind],
    columns: list[str],
    labels: Sequence[str] = ("", ""),
) -> Key:
    """A table. The box of column n starts at n - 0.5. `labels` are those of the x axis and the y axis."""
    x = Scale(labels[0], -0.5, len(columns) - 0.5)
    key = draw_rows(ax, rows, kinds, x, None, labels[1], 2 * _MOST_COLUMNS)
    ax.spines[:].set_visible(False)
    names = [fit(name, 1.8, SMALL) for name in columns]
    needed = (max(width(name, SMALL) for name in names) + 0.06) * min(len(names), _MOST_COLUMNS)
    when_sized(ax, lambda inches: name_ticks(ax.xaxis, names, _MOST_COLUMNS, SMALL, 90 * (needed > inches)))
    return key


def _sample(kind: Kind) -> Artist:
    if kind.thickness < 0.1:
        return Line2D([], [], color=kind.colour, linewidth=1.2)
    return swatch(kind.colour, edgecolor="white", hatch=kind.look.get("hatch"))


def _make_room(ax: Axes, ends: list[float], notes: list[str], inches: float) -> None:
    shares = [max(0.3, 1 - (width(note, SMALL) + 0.08) / inches) for note in notes]
    ax.set_xlim(0, max(np.divide(ends, shares)) or 1)
