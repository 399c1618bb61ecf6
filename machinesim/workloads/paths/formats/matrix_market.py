"""Matrix Market files, sparse or dense.

SciPy's reader of matrices is not used, because it keeps neither the lines of entries nor their exact digits.
"""

import re

import numpy as np

from machinesim.reading.rows import OPENING, Row, SplitText
from machinesim.support.errors import shown

from .adjacency_matrix import dense_arcs
from .arcs import Arcs
from .dimacs import listed_arcs
from .network_source import NetworkSource
from .node_ids import Nodes

_ENTRIES = {"pattern": "TAIL HEAD", "complex": "TAIL HEAD REAL IMAGINARY"}
_BANNER = (
    r"(?im)^ *%+ *matrixmarket\s+matrix\s+(coordinate|array)\s+(?:unsigned-)?"
    r"(pattern|complex|integer|real|double)\s+(general|symmetric|skew-symmetric|hermitian)\b"
)
_SIZE_IN_A_COMMENT = r"% *(\d+ +\d+ +\d+)\s*\Z"


def read_matrix_market(source: NetworkSource, text: str) -> Arcs:
    """The entry in row i and column j is an arc from node i to node j."""
    if not (banner := re.search(_BANNER, text)):
        raise source.error("it needs a first line like `%%MatrixMarket matrix coordinate real general`.")
    storage, field, symmetry = map(str.lower, banner.groups())
    if field == "complex" and not (source.unit_lengths and storage == "coordinate"):
        raise source.error("complex entries are not lengths. For a sparse matrix, give --cost none.")
    table = SplitText(source, text, comments=("%", "```"))
    nodes, entries, top = _read_size(source, table, "ROWS COLUMNS" + " ENTRIES" * (storage == "coordinate"))
    if storage == "coordinate":
        mend = f"The first line says that entries are {field}: mend it, or this entry."
        arcs = listed_arcs(source, table, top, _ENTRIES.get(field, "TAIL HEAD LENGTH"), nodes, entries, mend)
    else:  # entries run down each column in turn, and a symmetric matrix lists only its lower triangle
        (column,) = table.columns(top, 1, "Write one a line.", [0])
        side = nodes - (symmetry == "skew-symmetric")
        if len(column.cells) != (due := entries if symmetry == "general" else side * (side + 1) // 2):
            raise source.error(f"its size means {due:,} entries, but it lists {len(column.cells):,}.")
        heads, tails = np.triu_indices(nodes, -nodes if symmetry == "general" else nodes - side)
        arcs = dense_arcs(source, Arcs(Nodes(nodes), tails, heads), column)
    sign = -1 if symmetry == "skew-symmetric" and arcs.lengths else 1
    return arcs._replace(two_way=symmetry != "general", reverse_sign=sign)


def _read_size(source: NetworkSource, table: SplitText, form: str) -> tuple[int, int, list[Row]]:
    """The numbers of nodes and of entries, and the first rows below them."""
    rows = table.sample(2)
    (line, start, cells), *below = rows or [Row(1, len(table.text), [])]
    if "ENTRIES" in form and (comment := re.search(_SIZE_IN_A_COMMENT, table.text[:start][-OPENING:])):
        size = comment[1].split()
        size = size if size[0] == size[1] else [*size[1:], size[0]]  # some put the entries first
        counts_all_rows = size[2] == str(table.text[start:].strip().count("\n") + 1)
        if len(cells) != 3 or cells[0] != cells[1] or counts_all_rows:
            line, cells, below = line - 1, size, rows
    if len(cells) != len(form.split()):
        raise source.error(f"its size should follow as `{form}`, not {shown(' '.join(cells))}.", line)
    height, width = (source.declared_count(cell, "nodes", line) for cell in cells[:2])
    if height != width:
        raise source.error(f"the matrix is {height:,} by {width:,}. Only a square one is a network.", line)
    return height, source.declared_count("".join(cells[2:]) or str(height * width), "arcs", line), below
