"""DIMACS and Matrix Market files, which declare a number of nodes, and then list an arc a line.

SciPy's reader of matrices is not used, because it keeps neither the lines of entries nor their exact digits.
"""

import re

import numpy as np

from machinesim.support.errors import shown

from . import ids, matrices
from .arcs import Arcs
from .lengths import read_lengths
from .source import OPENING, Source
from .table import Row, Table

_PROBLEMS = {"sp": "a TAIL HEAD LENGTH", "asn": "a TAIL HEAD LENGTH", "max": "a TAIL HEAD CAPACITY"}
_PROBLEMS |= {"min": "a TAIL HEAD LOW CAPACITY LENGTH", "edge": "e TAIL HEAD", "col": "e TAIL HEAD"}
_ENTRIES = {"pattern": "TAIL HEAD", "complex": "TAIL HEAD REAL IMAGINARY"}
_BANNER = (
    r"(?im)^ *%+ *matrixmarket\s+matrix\s+(coordinate|array)\s+(?:unsigned-)?"
    r"(pattern|complex|integer|real|double)\s+(general|symmetric|skew-symmetric|hermitian)\b"
)
_SIZE_IN_A_COMMENT = r"% *(\d+ +\d+ +\d+)\s*\Z"


def read_dimacs(source: Source, text: str) -> Arcs:
    table = Table(source, text, comments=(*"cCnN#%", "```"))  # n gives a supply or a demand
    (line, _, cells), *below = table.sample(2) or [Row(1, 0, [])]
    if (words := [cell.lower() for cell in cells])[:2] == ["p", "aux"]:
        raise source.error("this is a DIMACS file of coordinates or queries. The network is in the .gr file.")
    if len(words) != 4 or words[0] != "p" or not (form := _PROBLEMS.get(words[1])):
        problem = f"{shown(' '.join(cells))} should be `p sp NODES ARCS`."
        raise source.error(f"{problem} For a plain list of arcs, give --format edges.", line)
    nodes = source.declared_count(words[2], "nodes", line)
    count = source.declared_count(words[3], "arcs", line)
    if words[1] == "max" and not source.unit_lengths:
        raise source.error("a maximum-flow problem has capacities, not lengths. Give --cost none.")
    form += " LENGTH" * (form[0] == "e" and [len(row.cells) for row in below] == [4])
    return _listed(table, below, form, nodes, count)._replace(two_way=form[0] == "e")


def _listed(table: Table, top: list[Row], form: str, nodes: int, count: int, mend: str = "") -> Arcs:
    """`form` names the fields of a line. A small letter stands for itself."""
    source, fields, mend = table.source, form.split(), mend or f"Write each as `{form}`."
    used = [field for field in fields if field in ("a", "e", "TAIL", "HEAD")]
    used += ["LENGTH"] if "LENGTH" in fields and not source.unit_lengths else []
    read = dict(zip(used, table.columns(top, len(fields), mend, list(map(fields.index, used))), strict=True))
    if (letters := read.get(form[0])) and (odd := ~letters.equals(form[0])).any():
        source.refuse_any(letters, odd & ~letters.equals(form[0].upper()), f"{{}} is not an arc. {mend}")
    if "LENGTH" not in fields and not source.unit_lengths:
        source.note("it has no lengths, so every arc is 1.")
    unused = ", ".join(field for field in fields if field not in used)
    source.facts.update(columns=f"each line `{form}`", ignored=unused and f"ignored {unused}")
    tails, heads = (ids.declared_ends(source, read[end], nodes) for end in ("TAIL", "HEAD"))
    source.compare_counts(count, len(tails))
    lengths = read_lengths(source, read["LENGTH"]) if "LENGTH" in read else None
    return Arcs(ids.Nodes(nodes), tails, heads, lengths)


def read_mtx(source: Source, text: str) -> Arcs:
    """The entry in row i and column j is an arc from node i to node j."""
    if not (banner := re.search(_BANNER, text)):
        raise source.error("it needs a first line like `%%MatrixMarket matrix coordinate real general`.")
    layout, field, symmetry = map(str.lower, banner.groups())
    if field == "complex" and not (source.unit_lengths and layout == "coordinate"):
        raise source.error("complex entries are not lengths. For a sparse matrix, give --cost none.")
    table = Table(source, text, comments=("%", "```"))
    nodes, entries, top = _read_size(table, "ROWS COLUMNS" + " ENTRIES" * (layout == "coordinate"))
    if layout == "coordinate":
        mend = f"The first line says that entries are {field}: mend it, or this entry."
        arcs = _listed(table, top, _ENTRIES.get(field, "TAIL HEAD LENGTH"), nodes, entries, mend)
    else:  # entries run down each column in turn, and a symmetric matrix lists only its lower triangle
        (column,) = table.columns(top, 1, "Write one a line.", [0])
        side = nodes - (symmetry == "skew-symmetric")
        if len(column.cells) != (due := entries if symmetry == "general" else side * (side + 1) // 2):
            raise source.error(f"its size means {due:,} entries, but it lists {len(column.cells):,}.")
        heads, tails = np.triu_indices(nodes, -nodes if symmetry == "general" else nodes - side)
        arcs = matrices.dense_arcs(source, Arcs(ids.Nodes(nodes), tails, heads), column)
    sign = -1 if symmetry == "skew-symmetric" and arcs.lengths else 1
    return arcs._replace(two_way=symmetry != "general", reverse_sign=sign)


def _read_size(table: Table, form: str) -> tuple[int, int, list[Row]]:
    """The numbers of nodes and of entries, and the first rows below them."""
    source, rows = table.source, table.sample(2)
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
