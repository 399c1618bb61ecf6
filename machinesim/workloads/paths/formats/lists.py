"""Files whose lines differ in length, as each may list a node's neighbours: adjacency lists, METIS, Pajek.

NetworkX's reader of Pajek files is not used: it takes `*Arcs` and `*Edges` in one file as all of one kind.
"""

import re

import numpy as np

from machinesim.support.errors import shown

from . import ids, layout, words
from .arcs import Arcs
from .lengths import read_lengths
from .source import Column, Source
from .table import Table

METIS_HEADER = r"(?m)(?: *(?:%.*)?\n)*+\s*(\d+)[ \t]+(\d+)(?:[ \t]+([01]{1,3})(?:[ \t]+(\d{1,3}))?)?[ \t]*$"
_PAJEK_ARCS = ("*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix")


def read_adjlist(source: Source, text: str) -> Arcs:
    text, stated = layout.stated_delimiter(source, text)
    plain = " ".join(" ".join(row.cells) for row in Table(source, text, comments=layout.COMMENTS).sample())
    delimiter = stated or next((mark for mark in ",;|" if mark in plain), " ")
    text = re.sub(r"(?m)^([^:\n#]+?)(:| ->)(?!\S)", lambda node: f'"{node[1]}"{delimiter}', text)  # A: B, C
    rows = list(Table(source, text, delimiter, layout.COMMENTS).rows())
    found = [(row.cells[0], head, row.line) for row in rows for head in row.cells[1:] if head]
    tails, heads = (Column.of([str(arc[end]) for arc in found], [arc[2] for arc in found]) for end in (0, 1))
    odd = np.array([bool(re.search(r"[(){}\[\]]|:[-\d.]+$", arc[1])) for arc in found])
    source.refuse_any(heads, odd, "{} seems to be more than a node. Write an arc a row: tail, head, length.")
    pairs = {(tail, head) for tail, head, _ in found if tail != head}
    if source.options.two_way is None and not any((head, tail) in pairs for tail, head in pairs):
        source.note("no edge is listed from both ends, so each is one-way. If not, give --two-way.")
    listed = Column.of([row.cells[0] for row in rows]).cells
    return Arcs(*ids.number_ends(source, tails.cells, heads.cells, listed))


def read_metis(source: Source, text: str) -> Arcs:
    """Line i lists node i's neighbours, so an empty line counts. Every edge is listed from both its ends."""
    if not (header := re.match(METIS_HEADER, text)):
        raise source.error("a METIS file starts with `NODES EDGES`. For a list of arcs, give --format edges.")
    top = header[0].count("\n") + 1
    nodes = source.declared_count(header[1], "nodes", top)
    has_sizes, has_node_weights, has_lengths = map(int, (header[3] or "").zfill(3))
    skipped, step = has_sizes + has_node_weights * int(header[4] or 1), 1 + has_lengths
    numbered = enumerate(text[header.end() + 1 :].split("\n"), top + 1)
    rows = [(line, row.split()) for line, row in numbered if not row.lstrip().startswith("%")]
    for node, (line, cells) in enumerate(rows):
        if cells and (node >= nodes or len(cells) < skipped or (len(cells) - skipped) % step):
            problem = "is one node too many" if node >= nodes else "lacks a weight"
            raise source.error(f"by what line {top} declares, this line {problem}. Mend one of them.", line)
    tails = np.array([node for node, (_, cells) in enumerate(rows) for _ in cells[skipped::step]], np.int64)
    source.compare_counts(nodes, min(len(rows), nodes), "node")
    source.compare_counts(2 * source.declared_count(header[2], "arcs", top), len(tails))
    lines = np.array([line for line, _ in rows])[tails]
    ends = Column.of([cell for _, cells in rows for cell in cells[skipped::step]], lines)
    arcs = Arcs(ids.Nodes(nodes), tails, heads := ids.declared_ends(source, ends, nodes))
    lone = ~np.isin(heads * nodes + tails, tails * nodes + heads) | (tails == heads)
    source.note_any(ends, lone, "the edge to {} is a loop, or is not listed from both ends, as METIS asks.")
    source.facts.update(ways="two-way", ignored="ignored the nodes' weights" if skipped else "")
    if not has_lengths or source.unit_lengths:
        return arcs
    weights = Column.of([cell for _, cells in rows for cell in cells[skipped + 1 :: step]], lines)
    return arcs._replace(lengths=read_lengths(source, weights))


def read_pajek(source: Source, text: str) -> Arcs:
    section, top, count, labels = "", 0, 0, {}
    found: list[tuple[str, str, str, int, bool]] = []  # tail, head, length, line, and whether it is two-way
    for place, (line, _, cells) in enumerate(Table(source, text, comments=("%",)).rows()):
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
    nodes, (tails, heads) = ids.Nodes(count), (ids.declared_ends(source, column, count) for column in ends)
    if len(set(labels.values())) == count and all(str(node + 1) in labels for node in range(count)):
        nodes, numbers = ids.named_nodes(source, [labels[str(node + 1)] for node in range(count)])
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
    length = [cell for cell in cells[2:3] if not (cell.isalpha() and words.is_word(cell))]  # as in `c Blue`
    return [(cells[0], "".join(cells[1:2]), "".join(length) or "1")]
