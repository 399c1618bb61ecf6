"""Adjacency lists, in which each line has a node and then its neighbours."""

import re

import numpy as np

from machinesim.reading.cells import Column
from machinesim.reading.rows import SplitText
from machinesim.reading.tables import COMMENTS, stated_delimiter

from .arcs import Arcs
from .network_source import NetworkSource
from .node_ids import number_ends

ADJACENCY_SIGNATURE = (
    r"\A#.*\n# GMT |\A(#.*\n)*+(\w[\w ]*:([ \t].*)?(\n|\Z)){2,}+.*\Z"  # NetworkX's, or A: B, C
)
_LEADING_NODE = re.compile(r"(?m)^[ \t]*([^:\n#]+?)(:| ->)(?!\S)")  # A: B, C


def read_adjacency_list(source: NetworkSource, text: str) -> Arcs:
    text, stated = stated_delimiter(source, text)
    plain = " ".join(" ".join(row.cells) for row in SplitText(source, text, comments=COMMENTS).sample())
    delimiter = stated or next((mark for mark in ",;|" if mark in plain), " ")
    text = _LEADING_NODE.sub(lambda node: f'"{node[1]}"{delimiter}', text)
    rows = list(SplitText(source, text, delimiter, COMMENTS).rows())
    found = [(row.cells[0], head, row.line) for row in rows for head in row.cells[1:] if head]
    tails, heads = (Column.of([str(arc[end]) for arc in found], [arc[2] for arc in found]) for end in (0, 1))
    odd = np.array([bool(re.search(r"[(){}\[\]]|:[-\d.]+$", arc[1])) for arc in found])
    source.refuse_any(heads, odd, "{} seems to be more than a node. Write an arc a row: tail, head, length.")
    pairs = {(tail, head) for tail, head, _ in found if tail != head}
    if source.options.two_way is None and not any((head, tail) in pairs for tail, head in pairs):
        source.note("no edge is listed from both ends, so each is one-way. If not, give --two-way.")
    listed = Column.of([row.cells[0] for row in rows]).cells
    return Arcs(*number_ends(source, tails.cells, heads.cells, listed))
