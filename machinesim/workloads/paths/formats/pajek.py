"""Pajek files.

NetworkX's reader of Pajek files is not used: it takes `*Arcs` and `*Edges` in one file as all of one kind.
"""

import numpy as np

from machinesim.reading.cells import Column, is_word
from machinesim.reading.rows import SplitText
from machinesim.support.errors import shown

from .arcs import Arcs
from .lengths import read_lengths
from .network_source import NetworkSource
from .node_ids import Nodes, declared_ends, named_nodes

_PAJEK_ARCS = ("*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix")


def read_pajek(source: NetworkSource, text: str) -> Arcs:
    section, top, count, labels = "", 0, 0, {}
    found: list[tuple[str, str, str, int, bool]] = []  # tail, head, length, line, and whether it is two-way
    for place, (line, _, cells) in enumerate(SplitText(source, text, comments=("%",)).rows()):
        if cells[0].startswith("*"):
            section, top = cells[0].lower(), place
            if count and section not in _PAJEK_ARCS:
                source.note(f"only the first network was read, and nothing from {shown(cells[0])} on.", line)
                break
            if section == "*vertices":
                count = source.declared_count("".join(cells[1:2]), "nodes", line)
        elif section == "*vertices":
            labels[cells[0]] = (cells[1:] or cells)[0]
        else:
            found += [(*arc, line, "edges" in section) for arc in _pajek_arcs(section, cells, place - top)]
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


def _pajek_arcs(section: str, cells: list[str], row: int) -> list[tuple[str, str, str]]:
    if section == "*matrix":
        return [(str(row), str(head), cell) for head, cell in enumerate(cells, 1) if cell.strip("0.")]
    if section.endswith("list"):
        return [(cells[0], head, "1") for head in cells[1:]]
    length = [cell for cell in cells[2:3] if not (cell.isalpha() and is_word(cell))]  # as in `c Blue`
    return [(cells[0], "".join(cells[1:2]), "".join(length) or "1")]
