"""Pajek files. NetworkX's reader is not used: it takes `*Arcs` and `*Edges` in one file as all of one kind."""

import numpy as np

from machinesim.errors import shown
from machinesim.workloads.paths.networks.readers import ids
from machinesim.workloads.paths.networks.readers.arcs import Arcs
from machinesim.workloads.paths.networks.readers.cells import is_missing
from machinesim.workloads.paths.networks.readers.lengths import read_lengths
from machinesim.workloads.paths.networks.readers.rows import Syntax, sample_rows
from machinesim.workloads.paths.networks.readers.source import Column, Source

_SECTIONS = ("*vertices", "*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix")


def read_pajek(source: Source, text: str) -> Arcs:
    section, count, top = "", None, 0
    labels: dict[str, str] = {}
    found: list[tuple[str, str, str, int, bool]] = []  # tail, head, length, line, and whether it is two-way
    for place, (line, _, cells) in enumerate(sample_rows(source, text, Syntax(comments=("%",)), count=None)):
        if cells[0].startswith("*"):
            section, top = cells[0].lower(), place
            if count is not None and section not in _SECTIONS[1:]:
                source.note(f"only the first network was read, and nothing from {shown(cells[0])} on.", line)
                break
            if section == "*vertices":
                count = source.declared_count("".join(cells[1:2]), "nodes", line)
        elif count is None or (len(cells) < 2 and section in ("*arcs", "*edges")):
            raise source.error(
                f"{shown(' '.join(cells))} should be {'`*Vertices N`' if count is None else 'two nodes'}.",
                line,
            )
        elif section == "*vertices":
            labels[cells[0]] = (cells[1:] or cells)[0]
        elif section == "*matrix":
            found += [
                (str(place - top), str(head), cell, line, False)
                for head, cell in enumerate(cells, 1)
                if cell.strip("0.")
            ]
        else:  # a word after the ends starts the drawing's details, such as `c Blue`
            length = [
                cell
                for cell in cells[2:3]
                if "list" not in section and (not cell.isalpha() or is_missing(cell))
            ]
            heads = cells[1 : None if "list" in section else 2]
            found += [(cells[0], head, "".join(length) or "1", line, "edges" in section) for head in heads]
    source.check_size(arcs=len(found))
    *fields, lines, two_way = ([arc[field] for arc in found] for field in range(5))
    tails, heads, lengths = (Column.of(list(map(str, cells)), np.array(lines)) for cells in fields)
    nodes, both = ids.Nodes(count or 0), np.array(two_way, dtype=bool)
    ends = [ids.declared_ends(source, column, nodes.count) for column in (tails, heads)]
    if len(set(labels.values())) == nodes.count and labels.keys() == {
        str(node + 1) for node in range(nodes.count)
    }:
        nodes, numbers = ids.named_nodes(source, [labels[str(node + 1)] for node in range(nodes.count)])
        ends = [numbers[end] for end in ends]
    elif labels:
        source.note(
            f"its {nodes.count:,} nodes do not each have a name of their own, so their numbers are their ids."
        )
    source.facts["ways"] = f"{both.sum():,} two-way under *Edges, and {(~both).sum():,} one-way"
    return Arcs(nodes, ends[0], ends[1], None if source.unit_lengths else read_lengths(source, lengths), both)
