"""Charge each request of a run to a line of the user's source.

A read goes to the line whose touch missed, and a write to the line that last changed the page.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from machinesim.support.errors import counted, shown
from machinesim.workloads.programs.record import Ints, Record
from machinesim.workloads.programs.touches import WRITE, Ranges, lines_of, split
from machinesim.workloads.programs.word_use import TransferTable


class LineCost(NamedTuple):
    """A line of a function that touched an array. The line itself may have touched none."""

    path: str
    file: str
    line: int
    text: str
    touches: int
    reads: int
    writes: int
    reason: str  # only for the costliest


def line_costs(record: Record, page_words: int, transfers: TransferTable, used: Ints) -> list[LineCost]:
    """In the order of the source. `used` has the words used of each transfer."""
    is_write = transfers.is_write
    lines = np.empty(len(is_write), dtype=np.intp)
    lines[~is_write] = _lines_at(record, transfers.touches_before[~is_write])
    lines[is_write] = _last_writers(
        record, page_words, transfers.first_page[is_write], transfers.touches_before[is_write]
    )
    reads, writes = (np.bincount(lines[kind], minlength=len(record.lines)) for kind in (~is_write, is_write))
    touches = record.touches_by_line()
    files = list(dict.fromkeys(line.path for line in record.lines))
    order = sorted(
        range(len(record.lines)), key=lambda i: (files.index(record.lines[i].path), record.lines[i].number)
    )
    costliest = max(order, key=(reads + writes).__getitem__)
    reason = _reason(record, page_words, transfers, used, lines == costliest) if len(lines) else ""
    return [
        LineCost(
            *record.lines[i], int(touches[i]), int(reads[i]), int(writes[i]), reason if i == costliest else ""
        )
        for i in order
    ]


def _reason(
    record: Record, page_words: int, transfers: TransferTable, used: Ints, chosen: NDArray[np.bool_]
) -> str:
    """What the chosen transfers did, from counts alone.

    It speaks of the array that most of them were for, as a mean over several would be true of none.
    """
    arrays = record.arrays_at(transfers.first_page, page_words)
    array = int(np.bincount(arrays[chosen]).argmax())
    reads, writes = (chosen & (arrays == array) & (transfers.is_write == kind) for kind in (False, True))
    read_count, write_count = int(reads.sum()), int(writes.sum())
    name, changed = shown(record.arrays[array].name), int(used[writes].sum())
    if write_count > read_count:
        moved = _mean(int(transfers.pages[writes].sum()) * page_words, write_count)
        return (
            f"On average, each of its writes of the array {name} moves {moved} words, "
            f"of which {_mean(changed, write_count)} were changed."
        )
    looked_at, pages = int(used[reads].sum()), len(np.unique(transfers.first_page[reads]))
    use = (
        f"changes {_mean(changed, read_count)}"
        if changed > looked_at
        else f"uses {_mean(looked_at, read_count)}"
    )
    again = f"each page {_mean(read_count, pages)} times" if read_count > pages else "no page twice"
    return (
        f"On average, each of its reads of the array {name} brings {counted(page_words, 'word')} "
        f"and {use}, and it reads {again}."
    )


def _mean(total: int, count: int) -> str:
    mean = total / count
    return f"{mean:,.0f}" if mean >= 10 else f"{mean:.{3 if 1 < mean < 1.05 else 2}g}"


def _lines_at(record: Record, times: Ints) -> Ints:
    """The lines of the touches that have so many before them. `times` never falls."""
    lines, start = np.zeros(len(times), dtype=np.int64), 0
    for batch in record.touches:
        ends = start + batch.counts.cumsum(dtype=np.int64)
        rows = slice(*np.searchsorted(times, [start, ends[-1]]))
        lines[rows] = lines_of(batch.firsts[np.searchsorted(ends, times[rows], side="right")])
        start = int(ends[-1])
    return lines


def _last_writers(record: Record, page_words: int, pages: Ints, times: Ints) -> Ints:
    """The line that had last changed each of these pages, after so many touches. `times` never falls."""
    first_pages = record.first_pages(page_words)
    writers = np.zeros(len(times), dtype=np.int64)
    latest = np.zeros(first_pages[-1], dtype=np.int64)  # by page, before this batch
    end = 0
    for batch in record.touches:
        start, end = end, end + int(batch.counts.sum())
        rows = slice(*np.searchsorted(times, [start, end], side="right"))
        writers[rows] = latest[pages[rows]]
        if not (batch.firsts & WRITE).any():
            continue
        changed, when, lines = _writes_in(batch, first_pages, page_words)
        period = end - start + 1
        before = np.searchsorted(changed * period + when, pages[rows] * period + times[rows] - start) - 1
        is_in_batch = (before >= 0) & (changed[before] == pages[rows])
        writers[rows] = np.where(is_in_batch, lines[before], writers[rows])
        is_last = np.diff(changed, append=-1) != 0
        latest[changed[is_last]] = lines[is_last]
    return writers


def _writes_in(batch: Ranges, first_pages: Ints, page_words: int) -> tuple[Ints, Ints, Ints]:
    """The page, the time and the line of each write, ordered by page and then by time."""
    touches = batch.expanded()
    when = np.flatnonzero(touches & WRITE)
    arrays, _, places = split(touches[when])
    pages = first_pages[arrays] + places // page_words
    order = np.argsort(pages, kind="stable")
    return pages[order], when[order].astype(np.int64), lines_of(touches[when[order]])
