"""Adjacency matrices, in which row i and column j hold the length of the arc from node i to node j."""

from dataclasses import dataclass
from itertools import dropwhile

import numpy as np

from machinesim.errors import shown
from machinesim.workloads.paths.networks.network import Ints
from machinesim.workloads.paths.networks.readers import delimiter, ids, names
from machinesim.workloads.paths.networks.readers.arcs import Arcs
from machinesim.workloads.paths.networks.readers.cells import is_missing, is_word
from machinesim.workloads.paths.networks.readers.lengths import read_lengths
from machinesim.workloads.paths.networks.readers.rows import Row, sample_rows
from machinesim.workloads.paths.networks.readers.source import Column, Source


@dataclass(frozen=True)
class Square:
    """The entries of a table, without the names above and beside them."""

    rows: list[Row]
    above: list[str]
    beside: list[str]

    @property
    def has_no_loops(self) -> bool:
        diagonal = (row.cells[place] for place, row in enumerate(self.rows))
        return all(is_missing(cell) or not cell.partition("e")[0].strip("0.,") for cell in diagonal)


def find_square(rows: list[Row]) -> Square | None:
    """The matrix that these rows make, if they are square."""
    rows = list(
        dropwhile(lambda row: len(row.cells) == 1 or (row.filled == 1 and is_word(row.cells[0])), rows)
    )
    for top, side in ((1, 1), (1, 0), (0, 0), (0, 1)):
        if (count := len(rows) - top) < 2:
            continue
        body, heading = rows[top:], rows[0].cells * top
        if any(len(row.cells) < side + count or any(row.cells[side + count :]) for row in body):
            continue
        corner = side if len(heading) > count else 0  # R leaves the corner out
        above, beside = heading[corner : corner + count], [row.cells[0] for row in body] * side
        if top and side:
            named = sorted(above) == sorted(beside) and (not corner or is_word(heading[0]) or not heading[0])
        else:
            named = all(map(is_word, above + beside)) or (top and above == list(map(str, range(count))))
        body = [row._replace(cells=row.cells[side : side + count]) for row in body]
        if (
            named
            and len(above) == count * top
            and not any(is_word(cell) for row in body[:3] for cell in row.cells)
        ):
            return Square(body, above, beside)
    return None


def is_surely_matrix(square: Square) -> bool:
    """A small square of numbers is an edge list too, so it must look like a network's matrix."""
    count, cells = len(square.rows), [row.cells for row in square.rows]
    if square.above and is_word(square.above[0]) and not square.beside:
        ends = [square.above[column] for pair in names.end_pairs(square.above) for column in pair]
        return (
            square.has_no_loops
            and all(len(end) == 1 for end in ends)
            and not any(map(names.is_length, square.above))
        )
    if square.above and square.above[0] != "0":
        return True
    symmetric = cells == list(map(list, zip(*cells, strict=True))) and any(
        cell.strip("0") for cell in cells[0]
    )
    no_ids = any(ids.whole_number(cell) is None for row in cells for cell in row[:2])
    return count > 4 or (
        square.has_no_loops and (count > 3 or bool(square.above) or no_ids or (count == 3 and symmetric))
    )


def read_matrix(source: Source, text: str) -> Arcs:
    text, syntax = delimiter.find_syntax(source, text)
    rows = sample_rows(source, text, syntax, count=None)
    if not (square := find_square(rows)):
        widths = sorted({len(row.cells) for row in rows})
        raise source.error(
            f"a matrix is a square of numbers, and it has {len(rows):,} rows of {shown(widths)} fields. Mend it, or give --format edges."
        )
    count = len(square.rows)
    source.check_size(arcs=count * count)
    nodes, tails, heads = ids.Nodes(count), np.arange(count), np.arange(count)
    if labels := square.beside or square.above:
        nodes, tails = ids.named_nodes(source, labels)
        heads = tails[[labels.index(name) for name in square.above]] if square.above else tails
    lines = np.array([row.line for row in square.rows]).repeat(count)
    entries = Column.of([cell for row in square.rows for cell in row.cells], lines)
    return dense_arcs(
        source, nodes, tails.repeat(count), np.tile(heads, count), entries, syntax.delimiter == ";"
    )


def dense_arcs(
    source: Source, nodes: ids.Nodes, tails: Ints, heads: Ints, entries: Column, comma_likely: bool = False
) -> Arcs:
    """A matrix lists every pair of nodes, so it needs a mark for no arc: `inf` or a gap, and failing those, zero."""
    lengths = read_lengths(source, entries, comma_likely)
    absent, zero, off_diagonal = np.isnan(lengths.values), lengths.values == 0, tails != heads
    zeros_are_arcs = bool((absent & off_diagonal).any()) and not source.unit_lengths
    if (zero & off_diagonal).any() and not source.unit_lengths and not (zero | (lengths.values == 1)).all():
        meaning = "an arc of length zero" if zeros_are_arcs else "no arc"
        source.note(
            f"a zero was taken as {meaning}. Zeros are arcs only where inf stands for no arc.",
            entries.first(zero & off_diagonal)[1],
        )
    source.facts["columns"] = "arcs from row to column, " + (
        "every length 1" if source.unit_lengths else "the entries as lengths"
    )
    kept = ~absent & (~zero | (off_diagonal & zeros_are_arcs))
    return Arcs(nodes, tails, heads, None if source.unit_lengths else lengths).only(kept)
