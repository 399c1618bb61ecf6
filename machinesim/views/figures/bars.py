"""Figures with a row for each result: a measure, where the time went, and the words."""

import math
from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.lines import Line2D
from matplotlib.transforms import ScaledTranslation

from machinesim.views import wording
from machinesim.views.figures.axes import CLOCK, Key, dress, name_inches, name_rows, number_ticks, swatch
from machinesim.views.figures.lettering import SMALL, literal, width
from machinesim.views.figures.palette import INK, IO, MUTED, PHASES, RULE, styles, tint
from machinesim.views.result_set import Record, Result, ResultSet

_THICKNESS = 0.66
_IO = "I/O (using the disk)"
# The solid part of a bar, the share to quote, and the words for the solid part, the rest and the share.
_SPLITS = {
    "tm_s": ("tm_io_s", "", _IO, "I/O"),
    "turnaround_s": ("wait_s", "being served", "waiting in queues", "waiting"),
}
_WORDS = {"words_used": INK, "words_moved": "#44aa99", "words_billed": "#ddcc77"}

Box = tuple[float, float, float]  # left, length, and the row's centre


def draw_boxes(ax: Axes, boxes: Sequence[Box], thickness: float, gid: str, **look: Any) -> None:
    """Many bars as one artist, which is many times quicker than `barh`."""
    half = thickness / 2
    corners = [[(x, y - half), (x + w, y - half), (x + w, y + half), (x, y + half)] for x, w, y in boxes]
    look.setdefault("linewidth", 0)
    ax.add_collection(PolyCollection(corners, gid=gid, **look), autolim=False)


def draw_measure(ax: Axes, results: ResultSet, y: str) -> Key:
    palette, key = styles(results.codes), Key()
    rows = [(row, result) for row, result in enumerate(results) if not math.isnan(result.number(y))]
    colours = [palette[result["code"]].colour for _, result in rows]
    texts = {row: wording.amount(y, result.number(y)) for row, result in rows}
    whole = [(0, result.number(y), row) for row, result in rows]
    draw_boxes(ax, whole, _THICKNESS, y, facecolor=colours)
    if y in _SPLITS and rows:
        part, solid, pale, word = _SPLITS[y]
        boxes = [(result[y] - result[part], result[part], row) for row, result in rows]
        draw_boxes(ax, boxes, _THICKNESS, part, facecolor=[tint(colour, 0.4) for colour in colours])
        texts = {
            row: f"{texts[row]}, {wording.percent(result.share(part, y))} {word}" for row, result in rows
        }
        key = {solid or _rest_of_bill(results): swatch(MUTED), pale: swatch(tint(MUTED, 0.4))}
    ends = {row: result.spread(y) for row, result in rows}
    if spreads := [(row, low, high) for row, (low, high) in ends.items() if high > low]:
        ax.hlines(*zip(*spreads, strict=True), color=INK, linewidth=1.2, gid="spread")
        key["range over start nodes"] = Line2D([], [], color=INK, linewidth=1.2)
    _finish_rows(ax, results, {row: (ends[row][1], text) for row, text in texts.items()}, wording.heading(y))
    return key


def draw_io_shares(ax: Axes, results: ResultSet) -> Key:
    """Each bar is one whole bill, so that machines of very different speeds can share a scale."""
    rows = [(row, result) for row, result in enumerate(results) if result.ok]
    draw_boxes(ax, [(0, 100, row) for row, _ in rows], _THICKNESS, "tm_s", facecolor=INK)
    draw_boxes(
        ax, [(0, 100 * result.io_share, row) for row, result in rows], _THICKNESS, "io_share", facecolor=IO
    )
    notes = {
        row: (100.0, f"{wording.percent(result.io_share)} of {wording.amount('tm_s', result['tm_s'])}")
        for row, result in rows
    }
    _finish_rows(ax, results, notes, "", longest="over 99% of 0.000000 s")
    ax.set_xticks([])
    ax.spines[:].set_visible(False)
    return share_key(results)


def share_key(results: ResultSet) -> Key:
    return {_IO: swatch(IO), _rest_of_bill(results): swatch(INK)}


def _rest_of_bill(results: ResultSet) -> str:
    plain = all(
        math.isclose(result["tm_s"], result["cp_s"] + result["tm_io_s"]) for result in results if result.ok
    )
    return "processor (CP)" if plain else "the rest: processor and memory"


def draw_breakdown(ax: Axes, results: ResultSet) -> Key:
    key: Key = {}
    ends = {row: 0.0 for row, result in enumerate(results) if result.ok}
    for phase, (label, colour) in PHASES.items():
        column = "cp_s" if phase == "compute" else f"{phase}_s"
        boxes = [(left, results.items[row].number(column), row) for row, left in ends.items()]
        if any(length for _, length, _ in boxes):
            draw_boxes(ax, boxes, _THICKNESS, column, facecolor=colour)
            ends = {row: left + length for left, length, row in boxes}
            key[label] = swatch(colour)
    notes = {
        row: (
            end,
            f"{wording.rounded(end)} s, {wording.percent(results.items[row]['io_s'] / (end or 1))} disk",
        )
        for row, end in ends.items()
    }
    _finish_rows(ax, results, notes, "Processor and disk time (seconds)")
    return key


def draw_words(ax: Axes, results: ResultSet) -> Key:
    rows = [(row, result) for row, result in enumerate(results) if result.ok]
    for shift, (column, colour) in enumerate(_WORDS.items(), start=-1):
        boxes = [(0, result[column], row + 0.25 * shift) for row, result in rows]
        draw_boxes(ax, boxes, 0.25, column, facecolor=colour)
    notes = {row: (max(result[column] for column in _WORDS), _overcharge(result)) for row, result in rows}
    _finish_rows(ax, results, notes, "Words")
    return {wording.name(column): swatch(colour) for column, colour in _WORDS.items()}


def draw_jobs(ax: Axes, jobs: list[Record], colour: str, end_s: float) -> Key:
    """The jobs of one run on a shared machine, in order of arrival. The run's own is in colour."""
    ordered = sorted(
        (job for job in jobs if job["status"] == "ok"), key=lambda j: (j["arrive_s"], not j["job"])
    )
    waits = [(job["arrive_s"], job["memory_wait_s"], row) for row, job in enumerate(ordered)]
    stays = [
        (left + wait, job["elapsed_s"], row) for (left, wait, row), job in zip(waits, ordered, strict=True)
    ]
    draw_boxes(ax, waits, 0.25, "memory_wait_s", facecolor=RULE)
    draw_boxes(
        ax, stays, _THICKNESS, "elapsed_s", facecolor=[MUTED if job["job"] else colour for job in ordered]
    )
    ax.set_xlim(0, 1.03 * end_s or 1)
    number_ticks(ax.xaxis)
    dress(ax, CLOCK, grid="x")
    name_rows(ax, [f"{job['job_code']} in {job['job_memory_words']:,} words" for job in ordered])
    return {
        "waiting for memory": swatch(RULE),
        "another job, in memory": swatch(MUTED),
        "this job": swatch(colour),
    }


def _finish_rows(
    ax: Axes, results: ResultSet, notes: dict[int, tuple[float, str]], x_label: str, longest: str = ""
) -> None:
    """Name the rows, write each note past the end of its bar, and say why a row has none.

    With `longest`, room is left for that note, so that panels with different notes end alike.
    """
    beside = ax.transData + ScaledTranslation(0.06, 0, ax.figure.dpi_scale_trans)
    for row, result in enumerate(results):
        end, text = notes.get(row, (0, wording.FAILURES.get(result["status"], "not measured")))
        colour = INK if row in notes else MUTED
        ax.text(end, row, text, transform=beside, va="center", **literal(SMALL, colour))
    labels = results.labels()
    # Long names have yet to take their part of the width.
    names = min(name_inches(ax), max(map(width, labels)))
    inches = max(1.5, ax.bbox.width / ax.figure.dpi - max(0.2, names - 0.5))
    reach = [
        end / max(0.3, 1 - (width(longest or text, SMALL) + 0.06) / inches) for end, text in notes.values()
    ]
    ax.set_xlim(0, max(reach, default=0) or 1)
    number_ticks(ax.xaxis)
    dress(ax, x_label, grid="x")
    name_rows(ax, labels)


def _overcharge(result: Result) -> str:
    if not result["words_used"]:
        return "none used" if result["words_billed"] else "nothing read"
    return f"{wording.rounded(result['words_billed'] / result['words_used'])} billed for 1 used"
