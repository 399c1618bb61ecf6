"""Figures made of cells: the map of the cheapest code, and the table of bills."""

import math
from typing import Any

from matplotlib.axes import Axes
from matplotlib.patches import Patch

from machinesim.support.errors import InputError
from machinesim.views import wording
from machinesim.views.figures.axes import Key, dress, name_rows, swatch
from machinesim.views.figures.bars import Box, draw_boxes
from machinesim.views.figures.lettering import SMALL, BoxedText, clean, fit, literal, width
from machinesim.views.figures.palette import INK, MUTED, RULE, WASH, styles, tint
from machinesim.views.result_set import ResultSet

_HATCH = "///"
_MOST_TICKS = 24
_MOST_LABELLED = 400
_MARGINS = 1.2  # inches of a page's width that hold neither the cells nor the rows' names
_BANDS = {
    "least": (1, "#7fcbb9"),
    "up to 2 times the least": (2, "#d9efe6"),
    "2 to 10 times": (10, "#fbeccb"),
    "over 10 times": (math.inf, "#efb98f"),
}


def map_keys(results: ResultSet, x: str | None = None, y: str | None = None) -> tuple[str, str]:
    """The two keys of a map of the cheapest code: those given, then swept ones, then any others."""
    main = results.main_key()
    spare = sorted(results.varying("code", x, y), key=lambda key: (key != main, key not in results.swept))
    across, down = (key or (spare.pop(0) if spare else "code") for key in (x, y))
    if "code" in (across, down) or across == down:
        raise InputError(
            "a map of the cheapest code needs two different keys. "
            "Sweep two, or sweep one over several machines or networks."
        )
    return across, down


def map_height(results: ResultSet, y: str) -> float:
    """In inches: enough for the rows, and for the label that stands beside them."""
    return min(8, max(0.3 + 0.4 * len(results.values(y)), width(_row_heading(results, y))))


def _row_heading(results: ResultSet, y: str) -> str:
    return clean(wording.heading(y)) if y in results.swept else ""


def draw_cheapest(ax: Axes, results: ResultSet, x: str, y: str) -> Key:
    columns, rows = _places(results, x), _places(results, y)
    winners = [(group, [result["code"] for result in group.least("tm_s")]) for group in results.split([x, y])]
    colours = _colours(results.codes, {best[0] for _, best in winners if len(best) == 1})
    cells: dict[tuple[str, str], list[Box]] = {}
    walkovers: list[Box] = []
    roomy = len(columns) * len(rows) <= _MOST_LABELLED
    for group, best in winners:
        column, row = columns[group.items[0][x]], rows[group.items[0][y]]
        if len(best) == 1:
            text, meaning = best[0], (best[0], colours[best[0]])
        else:
            text, meaning = (
                ("tie", ("tie: equally cheap", RULE)) if best else ("none", ("none: no code ran", WASH))
            )
        cells.setdefault(meaning, []).append((column - 0.5, 1, row))
        if group.is_walkover():
            walkovers.append((column - 0.5, 1, row))
            text += "*"
        if roomy:
            BoxedText(ax, clean(text), (column, row), (1, 1), **literal(SMALL))
    for (label, colour), boxes in cells.items():
        draw_boxes(ax, boxes, 1, label, facecolor=colour, edgecolor="white", linewidth=1.5 if roomy else 0)
    _frame(ax, [wording.exact(value) for value in columns], [wording.exact(value) for value in rows])
    ax.set_xlabel(clean(wording.heading(x)))
    ax.set_ylabel(_row_heading(results, y))
    key: Key = {label: swatch(colour) for label, colour in cells}
    if walkovers:
        draw_boxes(ax, walkovers, 1, "walkover", facecolor="none", edgecolor="white", hatch=_HATCH)
        key["* won only because no other could run"] = Patch(facecolor=RULE, edgecolor="white", hatch=_HATCH)
    return key


def _colours(codes: list[str], winners: set[str]) -> dict[str, str]:
    """A cell has no marker, so where many codes share colours, the winners are given them first."""
    looks = styles(codes)
    if len({looks[code].colour for code in winners}) < len(winners):
        looks = styles(code for code in codes if code in winners)
    return {code: tint(looks[code].colour, 0.55) for code in winners}


def draw_table(ax: Axes, results: ResultSet, measure: str) -> Key:
    """A column for each code and a row for each setting, shaded by how far a cell is from its row's best."""
    columns, keys = _places(results, "code"), results.varying("code")
    groups = results.split(keys)
    cells: dict[str, list[Box]] = {band: [] for band in _BANDS}
    rows = {result: row for row, group in enumerate(groups) for result in group}
    for group in (group for task in results.by_task() for group in task.split(keys)):
        row, best = rows[group.items[0]], group.least(measure)
        for result in group:
            column, value = columns[result["code"]], result.number(measure)
            if result.ok:
                times = 1 if result in best else value / best[0][measure] if best[0][measure] else math.inf
                band = next(band for band, (most, _) in _BANDS.items() if times <= most)
                cells[band].append((column - 0.5, 1, row))
            look = literal(SMALL, INK if result.ok else MUTED) | {
                "weight": "bold" if result in best else "normal"
            }
            BoxedText(
                ax, wording.rounded(value) if result.ok else result["status"], (column, row), (1, 1), **look
            )
    for band, (_, colour) in _BANDS.items():
        draw_boxes(ax, cells[band], 1, band, facecolor=colour, edgecolor="white", linewidth=1.5)
    _frame(ax, list(columns), [group.describe(keys) for group in groups])
    ax.xaxis.tick_top()
    return {band: swatch(colour) for band, (_, colour) in _BANDS.items() if cells[band]}


def _places(results: ResultSet, key: str) -> dict[Any, int]:
    values = sorted(results.values(key)) if results.is_numeric(key) else results.values(key)
    return {value: place for place, value in enumerate(values)}


def _frame(ax: Axes, columns: list[str], rows: list[str]) -> None:
    dress(ax)
    ax.spines[:].set_visible(False)
    name_rows(ax, rows)
    if (step := -(-len(rows) // (2 * _MOST_TICKS))) > 1:
        ax.set_yticks(range(0, len(rows), step), [fit(row, 2) for row in rows[::step]])
    step = -(-len(columns) // _MOST_TICKS)
    names = [fit(name, 1.8, SMALL) for name in columns[::step]]
    page, guess = (box.width / ax.figure.dpi for box in (ax.figure.bbox, ax.bbox))
    beside = max(width(label.get_text()) for label in ax.get_yticklabels()) + _MARGINS
    room = min(0.88 * guess, page - beside) / len(names)
    upright = max(width(name, SMALL) for name in names) > room
    ax.set_xticks(range(0, len(columns), step), names, rotation=90 if upright else 0, **literal(SMALL))
    ax.tick_params(length=0)
    ax.set_xlim(-0.5, len(columns) - 0.5)
