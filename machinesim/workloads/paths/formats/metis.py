"""METIS files: a line of counts, and then a line of neighbours for each node."""

import re

import numpy as np

from machinesim.reading.cells import Column

from .arcs import Arcs
from .lengths import read_lengths
from .network_source import NetworkSource
from .node_ids import Nodes, declared_ends

METIS_HEADER = r"(?m)(?: *(?:%.*)?\n)*+\s*(\d+)[ \t]+(\d+)(?:[ \t]+([01]{1,3})(?:[ \t]+(\d{1,3}))?)?[ \t]*$"


def read_metis(source: NetworkSource, text: str) -> Arcs:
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
    arcs = Arcs(Nodes(nodes), tails, heads := declared_ends(source, ends, nodes))
    lone = ~np.isin(heads * nodes + tails, tails * nodes + heads) | (tails == heads)
    source.note_any(ends, lone, "the edge to {} is a loop, or is not listed from both ends, as METIS asks.")
    source.facts.update(ways="two-way", ignored="ignored the nodes' weights" if skipped else "")
    if not has_lengths or source.unit_lengths:
        return arcs
    weights = Column.of([cell for _, cells in rows for cell in cells[skipped + 1 :: step]], lines)
    return arcs._replace(lengths=read_lengths(source, weights))
