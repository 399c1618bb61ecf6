"""Count how many of the words that each of a function's requests moved were used.

A read is credited with the words that are looked at before its page is read again, and a write with those
that were changed since the last one. So each page has two *sheets* of marks, one for reads and one for
writes. A touch marks a word, and a transfer *collects* the sheet: it counts the marks and clears them.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from machinesim.workloads.programs.record import Ints, Record


class TransferTable(NamedTuple):
    """All the transfers of a run, in order."""

    is_write: NDArray[np.bool_]
    first_page: Ints
    pages: NDArray[np.intc]
    touches_before: Ints


def words_used(record: Record, page_words: int, transfers: TransferTable) -> Ints:
    """For each transfer."""
    file_pages = int(record.first_pages(page_words)[-1])
    # A row for each page of each transfer:
    transfer = np.repeat(np.arange(len(transfers.pages)), transfers.pages.astype(np.intp))
    page = transfers.first_page[transfer] + np.arange(len(transfer)) - np.searchsorted(transfer, transfer)
    is_write, times = transfers.is_write[transfer], transfers.touches_before[transfer]
    sheets = page + is_write * file_pages

    marks = np.zeros((2 * file_pages, page_words), dtype=bool)
    collected = np.zeros(len(sheets), dtype=np.int64)
    start = 0
    for words, writes in record.addresses(page_words):
        rows = slice(*np.searchsorted(times, [start, start + len(words)], side="right"))
        places = words + writes * (file_pages * page_words)
        collected[rows] = _mark_and_collect(marks, places, sheets[rows], times[rows] - start)
        start += len(words)

    # A read is due what the next read of its page collects, or else what is left at the end.
    reads = np.flatnonzero(~is_write)
    reads = reads[np.argsort(sheets[reads], kind="stable")]
    last_reads = reads[np.diff(sheets[reads], append=-1) != 0]
    collected[reads[:-1]] = collected[reads[1:]]
    collected[last_reads] = marks[:file_pages].sum(axis=1)[sheets[last_reads]]
    return np.bincount(transfer, collected, len(transfers.pages)).astype(np.int64)


def _mark_and_collect(marks: NDArray[np.bool_], places: Ints, sheets: Ints, times: Ints) -> Ints:
    """Mark a batch of places in turn, and collect each of `sheets` after so many of them.

    Returns the marks that each collection found.
    """
    if not len(sheets):
        marks.reshape(-1)[places] = True
        return np.zeros(0, dtype=np.int64)
    page_words, period = marks.shape[1], len(places) + 1
    order = np.argsort(sheets, kind="stable")
    sheets, times = sheets[order], times[order]
    touched_sheets = places // page_words
    collector = np.searchsorted(
        sheets * period + times, touched_sheets * period + np.arange(len(places)), side="right"
    )
    is_collected = np.append(sheets, -1)[collector] == touched_sheets

    # The first collection of a sheet also finds the marks of earlier batches.
    is_first = np.diff(sheets, prepend=-1) != 0
    pairs = np.sort(collector[is_collected].astype(np.int64) * page_words + places[is_collected] % page_words)
    collection, word = np.divmod(pairs[np.diff(pairs, prepend=-1) != 0], page_words)
    is_new = ~(is_first[collection] & marks[sheets[collection], word])
    found = np.bincount(collection[is_new].astype(np.intp), minlength=len(sheets))
    found[is_first] += marks[sheets[is_first]].sum(axis=1)

    marks[sheets[is_first]] = False
    marks.reshape(-1)[places[~is_collected]] = True
    in_given_order = np.empty(len(sheets), dtype=np.int64)
    in_given_order[order] = found
    return in_given_order
