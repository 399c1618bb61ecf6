"""Pajek files.

NetworkX's reader of Pajek files is not used: it takes `*Arcs` and `*Edges` in one file as all of one kind.
"""

import numpy as np

from machinesim.reading.cells import Column, is_missing, is_word, is_zero
from machinesim.reading.rows import Row, SplitText
from machinesim.support.errors import shown

from .arcs import Arcs
from .lengths import read_lengths
from .network_source import NetworkSource
from .node_ids import Nodes, declared_ends, named_nodes, whole_number

_PAJEK_ARCS = ("*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix")

_Arc = tuple[str, str, str, int, bool]  # tail, head, length, line, and whether it is two-way


def read_pajek(source: NetworkSource, text: str) -> Arcs:
    count, first_mode, labels = 0, 0, {}
    found: list[_Arc] = []
    for (line, _, heading), rows in _sections(SplitText(source, text, comments=("%",))):
        section = heading[0].lower()
        if count and section not in _PAJEK_ARCS:
            source.note(f"only the first network was read, and nothing from {shown(heading[0])} on.", line)
            break
        if section == "*vertices":
            count = source.declared_count("".join(heading[1:2]), "nodes", line)
            first_mode = whole_number("".join(heading[2:3])) or 0
            labels = {cells[0]: (cells[1:] or cells)[0] for _, _, cells in rows}
        elif section == "*matrix":
            found += _matrix_arcs(source, rows, count, first_mode, line)
        else:
            found += [
                (*arc, row.line, "edges" in section)
                for row in rows
                for arc in _listed_arcs(section, row.cells)
            ]
    *ends, lengths = (Column.of([str(arc[n]) for arc in found], [arc[3] for arc in found]) for n in range(3))
    nodes, (tails, heads) = Nodes(count), (declared_ends(source, column, count) for column in ends)
    if len(set(labels.values())) == count and all(str(node + 1) in labels for node in range(count)):
        nodes, numbers = named_nodes(source, [labels[str(node + 1)] for node in range(count)])
        tails, heads = numbers[tails], numbers[heads]
    elif labels:
        source.note(f"its {count:,} nodes do not each have a name of their own, so numbers are their ids.")
    both = np.array([arc[4] for arc in found], dtype=bool)
    source.facts["ways"] = "two-way under *Edges only" if both.any() != both.all() else ""
    return Arcs(nodes, tails, heads, None if source.unit_lengths else read_lengths(source, lengths), both)


def _sections(split: SplitText) -> list[tuple[Row, list[Row]]]:
    """Each heading, with the rows under it."""
    sections: list[tuple[Row, list[Row]]] = []
    for row in split.rows():
        if row.cells[0].startswith("*"):
            sections.append((row, []))
        elif sections:
            sections[-1][1].append(row)
        else:
            raise split.source.error(
                f"{row.quoted} is above `*Vertices`. Remove it, or put % before it.", row.line
            )
    return sections


def _matrix_arcs(
    source: NetworkSource, rows: list[Row], count: int, first_mode: int, line: int
) -> list[_Arc]:
    """Of a network with two modes (kinds of node), it has a row for the first and a column for the second."""
    entries = [(cell, row.line) for row in rows for cell in row.cells]  # a row may run over several lines
    skipped = first_mode if 0 < first_mode < count and len(entries) != count**2 else 0
    height, width = skipped or count, count - skipped
    if len(entries) != height * width:
        problem = (
            f"the matrix should have {height:,} rows of {width:,} numbers, but has {len(entries):,} numbers"
        )
        raise source.error(f"{problem} in all. Mend it, or the line `*Vertices`.", line)
    return [
        (str(place // width + 1), str(skipped + place % width + 1), cell, line, skipped > 0)
        for place, (cell, line) in enumerate(entries)
        if not is_zero(cell) and not is_missing(cell)
    ]


def _listed_arcs(section: str, cells: list[str]) -> list[tuple[str, str, str]]:
    if section.endswith("list"):
        return [(cells[0], head, "1") for head in cells[1:]]
    length = [cell for cell in cells[2:3] if not (cell.isalpha() and is_word(cell))]  # as in `c Blue`
    return [(cells[0], "".join(cells[1:2]), "".join(length) or "1")]
