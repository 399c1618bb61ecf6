"""Adjacency matrices, in which row i and column j hold the length of the arc from node i to node j."""

from itertools import dropwhile, pairwise
from typing import NamedTuple

import numpy as np

from machinesim.reading.cells import Column, are_numbers, is_missing, is_word, is_zero
from machinesim.reading.rows import Row
from machinesim.reading.tables import split_text, usual_width

from .arc_table_names import end_pairs, means
from .arcs import Arcs
from .edge_list_header import table_kind
from .lengths import read_lengths
from .network_source import NetworkSource
from .node_ids import Nodes, named_nodes, whole_number


class Square(NamedTuple):
    entries: list[list[str]]
    lines: list[int]
    above: list[str]  # the nodes' names, if it has them
    beside: list[str]

    def likeness(self) -> int:
        """2 if it is surely a matrix, and 1 if it may be. A small square of numbers is an edge list too."""
        (entries, _, above, beside), count = self, len(self.lines)
        diagonal = [row[place] for place, row in enumerate(entries)]
        no_loops = all(is_missing(cell) or is_zero(cell) for cell in diagonal)
        if beside and sorted(above) == sorted(beside) and above[0] != "0":
            return 2
        if any(map(is_word, above)):  # an edge list's ends are seldom called A, B or V1, V2
            ends = {above[column] for pair in end_pairs(above) for column in pair}
            if any(map(means, above)) or not all(len(end) == 1 or end[-1].isdigit() for end in ends):
                return 0
            return 2 if no_loops else not ends
        mirrored = entries == list(map(list, zip(*entries, strict=True))) and set(entries[0]) != {"0"}
        no_ids = any(whole_number(cell) is None for row in entries for cell in row[:2])
        if count > 4 or (no_loops and (count > 3 or above or no_ids or (mirrored and count > 2))):
            return 2
        return no_loops or count > 3 or {cell for row in entries for cell in row} == {"0", "1"}

    def may_start_with_names(self) -> bool:
        """Whether its first row and column, which were taken as lengths, count upwards as ids would."""
        top, side = self.entries[0][1:], [row[0] for row in self.entries[1:]]
        if self.above or self.beside or top != side or not all(map(str.isdecimal, top)):
            return False
        steps = {int(later) - int(earlier) for earlier, later in pairwise(top)}
        return steps == {1} or (len(top) > 3 and min(steps) > 0)


def find_square(rows: list[Row], header: bool | None = None) -> Square | None:
    """The matrix that these rows make, below any title, with or without names above and beside it."""
    rows = list(dropwhile(lambda r: r.filled < 2 and (is_word(r.cells[0]) or not r.cells[1:]), rows))
    for top, side in ((1, 1), (1, 0), (0, 0), (0, 1)):
        body, end = rows[top:], len(rows) - top + side
        if (
            header == (not top)
            or len(body) < 2
            or any(len(row.cells) < end or any(row.cells[end:]) for row in body)
        ):
            continue
        corner = rows[0].cells[:1] * (top * side * (len(rows[0].cells) > len(body)))  # R leaves it out
        above, beside = rows[0].cells[len(corner) :][: top * len(body)], [row.cells[0] for row in body] * side
        named = all(map(is_word, above or beside)) or above == list(map(str, range(len(body))))
        if top and side:  # a symmetric matrix has the same first row and column too
            alike = sorted(above) == sorted(set(beside)) and "" not in above
            named = (alike and all(map(is_word, filter(None, corner)))) or (named and not any(corner))
        entries = [row.cells[side:end] for row in body]
        if (
            (named or header)
            and len(above) == top * len(body)
            and not any(map(is_word, entries[0] + entries[1]))
        ):
            return Square(entries, [row.line for row in body], above, beside)
    return None


def read_adjacency_matrix(source: NetworkSource, text: str) -> Arcs:
    rows = list(split_text(source, text, table_kind(source, text)).rows())
    if not (square := find_square(rows, source.options.header)):
        form = "A matrix is a square of numbers, with the same names above it and beside it if it has any."
        raise source.error(f"it has {len(rows):,} rows of about {usual_width(rows):,} fields. {form}")
    (entries, lines, above, beside), count = square, len(square.lines)
    labels = beside or above
    nodes, tails = named_nodes(source, labels) if labels else (Nodes(count), np.arange(count))
    heads = tails[[labels.index(name) for name in above]] if sorted(above) == sorted(labels) != [] else tails
    if above and sorted(above) != sorted(labels):  # R rewrites the names above
        source.note("the names above it are not those beside it, and were taken to be in the same order.")
    elif source.options.header is None:
        _note_doubtful_names(source, square)
    column = Column.of([cell for row in entries for cell in row], np.repeat(lines, count))
    arcs = dense_arcs(source, Arcs(nodes, tails.repeat(count), np.tile(heads, count)), column)
    steps = np.sign(np.argsort(tails)[arcs.tails] - np.argsort(heads)[arcs.heads])
    if source.options.two_way is None and count > 2 and len(set(steps) - {0}) == 1:
        source.note("only one triangle holds arcs. If each stands for both ways, give --two-way.")
    return arcs


def _note_doubtful_names(source: NetworkSource, square: Square) -> None:
    taken = "the first row and column were taken as {}. If they are {}, give --format matrix and --{}."
    if square.above and square.beside and square.entries[0][0] == "" and are_numbers(square.beside):
        source.note(taken.format("names", "lengths", "no-header"))
    elif square.may_start_with_names():
        source.note(taken.format("lengths", "the nodes' names", "header"))


def dense_arcs(source: NetworkSource, pairs: Arcs, entries: Column) -> Arcs:
    """A matrix lists every pair of nodes, so it needs a mark for no arc: inf or a gap, or else zero."""
    lengths = read_lengths(source, entries)
    absent, zero, apart = np.isnan(lengths.values), lengths.values == 0, pairs.tails != pairs.heads
    source.facts["columns"] = "arcs from row to column"
    if source.unit_lengths:
        return pairs.only(~absent & ~zero)
    if (zeros_are_arcs := (absent & apart).any()) or not (zero | (lengths.values == 1)).all():
        notice = f"a zero was taken as {'an arc' if zeros_are_arcs else 'no arc'}."
        source.note_any(entries, zero & apart, f"{notice} Zeros are arcs only where inf stands for no arc.")
    source.note_any(entries, lengths.values == -1, "-1 was kept as a length. If it means no arc, write inf.")
    return pairs._replace(lengths=lengths).only(~absent & (~zero | (apart & zeros_are_arcs)))
