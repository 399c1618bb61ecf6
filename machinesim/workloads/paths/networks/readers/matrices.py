"""Adjacency matrices, in which row i and column j hold the length of the arc from node i to node j."""

from itertools import dropwhile
from typing import NamedTuple

import numpy as np

from . import ids, layout, words
from .arcs import Arcs
from .lengths import read_lengths
from .source import Column, Source
from .table import Row


class Square(NamedTuple):
    entries: list[list[str]]
    lines: list[int]
    above: list[str]  # the nodes' names, if it has them
    beside: list[str]

    def likeness(self) -> int:
        """2 if it is surely a matrix, and 1 if it may be. A small square of numbers is an edge list too."""
        entries, _, above, beside = self
        diagonal = [row[place] for place, row in enumerate(entries)]
        no_loops = all(words.is_missing(cell) or not cell.partition("e")[0].strip("0.,") for cell in diagonal)
        if above and words.is_word(above[0]) and not beside:
            ends = [above[column] for pair in words.end_pairs(above) for column in pair]
            return 2 * (no_loops and all(len(end) == 1 for end in ends) and not any(map(words.means, above)))
        symmetric = (
            len(entries) > 2
            and entries == list(map(list, zip(*entries, strict=True)))
            and set(entries[0]) != {"0"}
        )
        no_ids = any(ids.whole_number(cell) is None for row in entries for cell in row[:2])
        if (
            len(entries) > 4
            or above[:1] not in ([], ["0"])
            or (no_loops and (len(entries) > 3 or above or no_ids or symmetric))
        ):
            return 2
        return no_loops or len(entries) > 3 or {cell for row in entries for cell in row} == {"0", "1"}


def find_square(rows: list[Row]) -> Square | None:
    """The matrix that these rows make, below any title, with or without names above and beside it."""
    rows = list(
        dropwhile(lambda row: len(row.cells) < 2 or (row.filled < 2 and words.is_word(row.cells[0])), rows)
    )
    for top, side in ((1, 1), (1, 0), (0, 0), (0, 1)):
        body, end = rows[top:], len(rows) - top + side
        if len(body) < 2 or any(len(row.cells) < end or any(row.cells[end:]) for row in body):
            continue
        corner = rows[0].cells[:1] * (top * side * (len(rows[0].cells) > len(body)))  # R leaves it out
        above, beside = rows[0].cells[len(corner) :][: top * len(body)], [row.cells[0] for row in body] * side
        named = all(map(words.is_word, above + beside)) or above == list(map(str, range(len(body))))
        if top and side:  # a symmetric matrix has the same first row and column too
            plain_corner = all(cell == "" or words.is_word(cell) for cell in corner)
            named = plain_corner and sorted(above) == sorted(set(beside)) and "" not in above
        entries = [row.cells[side:end] for row in body]
        if named and len(above) == top * len(body) and not any(map(words.is_word, entries[0] + entries[1])):
            return Square(entries, [row.line for row in body], above, beside)
    return None


def read_matrix(source: Source, text: str) -> Arcs:
    if not (square := find_square(rows := list(layout.find_table(source, text).rows()))):
        shape = f"{len(rows):,} rows, mostly of {layout.usual_width(rows):,} fields"
        raise source.error(
            f"it has {shape}. A matrix is a square of numbers: mend it, or give --format edges."
        )
    count, labels = len(square.lines), square.beside or square.above
    nodes, tails = ids.named_nodes(source, labels) if labels else (ids.Nodes(count), np.arange(count))
    heads = tails[[labels.index(name) for name in square.above]] if square.above else tails
    if square.above and square.beside and square.entries[0][0] == "" and words.are_numbers(labels):
        source.note("the first row and column were taken as names. If they are not, write 0 in the corner.")
    entries = Column.of([cell for row in square.entries for cell in row], np.repeat(square.lines, count))
    return dense_arcs(source, Arcs(nodes, tails.repeat(count), np.tile(heads, count)), entries)


def dense_arcs(source: Source, pairs: Arcs, entries: Column) -> Arcs:
    """A matrix lists every pair of nodes, so it needs a mark for no arc: inf or a gap, or else zero."""
    lengths, apart, weighted = (
        read_lengths(source, entries),
        pairs.tails != pairs.heads,
        not source.unit_lengths,
    )
    absent, zero = np.isnan(lengths.values), lengths.values == 0
    zeros_are_arcs = weighted and (absent & apart).any()
    if zeros_are_arcs or (weighted and not (zero | (lengths.values == 1)).all()):
        notice = f"a zero was taken as {'an arc' if zeros_are_arcs else 'no arc'}."
        source.note_any(entries, zero & apart, f"{notice} Zeros are arcs only where inf stands for no arc.")
    source.facts["columns"] = "arcs from row to column"
    return pairs._replace(lengths=lengths if weighted else None).only(
        ~absent & (~zero | (apart & zeros_are_arcs))
    )
