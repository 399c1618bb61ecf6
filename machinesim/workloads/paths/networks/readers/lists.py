"""Files with a line for each node, which lists its neighbours: adjacency lists and METIS."""

import re

import numpy as np

from machinesim.errors import shown
from machinesim.workloads.paths.networks.readers import delimiter, ids
from machinesim.workloads.paths.networks.readers.arcs import Arcs
from machinesim.workloads.paths.networks.readers.lengths import read_lengths
from machinesim.workloads.paths.networks.readers.rows import Syntax, sample_rows
from machinesim.workloads.paths.networks.readers.source import Column, Source

METIS_HEADER = re.compile(
    r"(?:[ \t]*(?:%.*)?\n)*+[ \t]*(\d+)[ \t]+(\d+)(?:[ \t]+([01]{1,3})(?:[ \t]+(\d{1,3}))?)?[ \t]*(?:\n|\Z)"
)
_AFTER_THE_NODE = re.compile(r"^([^:\n#]+?)(?::| ->)(?!\S)(.*)", re.MULTILINE)  # A: B, C


def read_adjlist(source: Source, text: str) -> Arcs:
    if _AFTER_THE_NODE.search(text):
        text = _AFTER_THE_NODE.sub(
            lambda row: f'"{row[1]}",' + (row[2] if "," in row[2] else ",".join(row[2].split())), text
        )
    text, syntax = delimiter.find_syntax(source, text)
    if not source.options.delimiter:  # rows of many widths defeat the usual guess
        plain = " ".join(
            " ".join(row.cells) for row in sample_rows(source, text, Syntax(comments=syntax.comments))
        )
        syntax = Syntax(next((mark for mark in ",;|" if mark in plain), " "), syntax.comments)
    rows = sample_rows(source, text, syntax, count=None)
    pairs = [(row.cells[0], head, row.line) for row in rows for head in row.cells[1:] if head]
    source.check_size(arcs=len(pairs))
    for _, head, line in pairs:
        if re.search(r"[(){}\[\]]|:[-\d.]+$", head):
            raise source.error(
                f"{shown(head)} seems to hold more than a node. Write an arc a row: tail, head, length.", line
            )
    listed, tails, heads = (
        Column.of(cells).cells
        for cells in (
            [row.cells[0] for row in rows],
            [pair[0] for pair in pairs],
            [pair[1] for pair in pairs],
        )
    )
    if source.options.two_way is None and not {pair[:2] for pair in pairs if pair[0] != pair[1]} & {
        (head, tail) for tail, head, _ in pairs
    }:
        source.note(
            "no edge is listed from both its ends, and each was taken as one-way. If not, give --two-way."
        )
    return Arcs(*ids.number_ends(source, tails, heads, listed), None)


def read_metis(source: Source, text: str) -> Arcs:
    """Line i lists node i's neighbours, so an empty line counts. Every edge is listed from both its ends."""
    if not (header := METIS_HEADER.match(text)):
        raise source.error("a METIS file starts with `NODES EDGES`. For a list of arcs, give --format edges.")
    top = header[0].rstrip().count("\n") + 1
    nodes, edges = (
        source.declared_count(header[1], "nodes", top),
        source.declared_count(header[2], "arcs", top),
    )
    sized, weighted_nodes, weighted = map(int, (header[3] or "").zfill(3))
    skipped, step = sized + weighted_nodes * int(header[4] or 1), 1 + weighted
    numbered = enumerate(text[header.end() :].split("\n"), top + 1)
    rows = [(line, row.split()) for line, row in numbered if not row.lstrip().startswith("%")]
    for node, (line, cells) in enumerate(rows):
        if cells and node >= nodes:
            raise source.error(f"it declares {nodes:,} nodes, and has lines for more. Mend the count.", line)
        if cells and (len(cells) < skipped or (len(cells) - skipped) % step):
            raise source.error(
                f"a weight is missing, as the first line ends in {header[3]}. Mend the one or the other.",
                line,
            )
    source.compare_counts(nodes, min(len(rows), nodes), "node")
    tails = np.array(
        [node for node, (_, cells) in enumerate(rows) for _ in cells[skipped::step]], dtype=np.int64
    )
    source.check_size(arcs=len(tails))
    source.compare_counts(2 * edges, len(tails))
    neighbours, weights = (
        Column.of(
            [cell for _, cells in rows for cell in cells[start::step]],
            np.array([line for line, _ in rows])[tails],
        )
        for start in (skipped, skipped + weighted)
    )
    heads = ids.declared_ends(source, neighbours, nodes)
    if (lone := ~np.isin(heads * nodes + tails, tails * nodes + heads) | (tails == heads)).any():
        value, line = neighbours.first(lone)
        source.note(
            f"the edge to {value} is a loop, or is not listed from its other end, as METIS asks.", line
        )
    source.facts |= {
        "ways": "two-way, each edge listed from both ends",
        "ignored": "ignored the nodes' weights" * bool(skipped),
    }
    return Arcs(
        ids.Nodes(nodes),
        tails,
        heads,
        read_lengths(source, weights) if weighted and not source.unit_lengths else None,
    )
