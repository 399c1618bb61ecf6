"""DIMACS and Matrix Market files, which declare a number of nodes, and then list an arc a line.

SciPy's reader of matrices is not used, because it keeps neither the lines of entries nor their exact digits.
"""

import re

import numpy as np

from machinesim.errors import shown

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
_OR_EDGES = "For a plain list of arcs, give --format edges."


def read_dimacs(source: Source, text: str) -> Arcs:
    table = Table(
        source, text, comments=("c", "C", "n", "N", "#", "%", "```")
    )  # n gives a supply or a demand
    (line, _, cells), *below = table.sample(2) or [Row(1, 0, [])]
    if (words := [cell.lower() for cell in cells])[:2] == ["p", "aux"]:
        raise source.error("this is a DIMACS file of coordinates or queries. The network is in the .gr file.")
    if len(words) != 4 or words[0] != "p" or not (form := _PROBLEMS.get(words[1])):
        raise source.error(f"{shown(' '.join(cells))} should be `p sp NODES ARCS`. {_OR_EDGES}", line)
    nodes, count = (
        source.declared_count(words[2], "nodes", line),
        source.declared_count(words[3], "arcs", line),
    )
    if words[1] == "max" and not source.unit_lengths:
        raise source.error("a maximum-flow problem has capacities, not lengths. Give --cost none.")
    form += " LENGTH" * (form[0] == "e" and [len(row.cells) for row in below] == [4])
    return _listed(table, below, form, nodes, count, f"Write each as `{form}`.")._replace(
        two_way=form[0] == "e"
    )


def _listed(table: Table, top: list[Row], form: str, nodes: int, count: int, mend: str) -> Arcs:
    """`form` names the fields of a line. A small letter stands for itself."""
    source, fields = table.source, form.split()
    used = [
        field for field in fields if field in ("a", "e", "TAIL", "HEAD", "LENGTH" * (not source.unit_lengths))
    ]
    read = dict(zip(used, table.columns(top, len(fields), mend, list(map(fields.index, used))), strict=True))
    if (letters := read.get(form[0])) and (odd := ~letters.equals(form[0])).any():
        source.refuse_any(
            letters, odd & ~letters.equals(form[0].upper()), f"a line with {{}} is not an arc. {mend}"
        )
    if "LENGTH" not in fields and not source.unit_lengths:
        source.note("it has no lengths, so every arc is 1.")
    unused = ", ".join(field for field in fields if field not in used)
    source.facts.update(columns=f"each line `{form}`", ignored=unused and f"ignored {unused}")
    tails, heads = (ids.declared_ends(source, read[end], nodes) for end in ("TAIL", "HEAD"))
    source.compare_counts(count, len(tails))
    return Arcs(
        ids.Nodes(nodes), tails, heads, read_lengths(source, read["LENGTH"]) if "LENGTH" in read else None
    )


def read_mtx(source: Source, text: str) -> Arcs:
    """The entry in row i and column j is an arc from node i to node j."""
    if not (banner := re.search(_BANNER, text)):
        raise source.error(
            f"it lacks a line like `%%MatrixMarket matrix coordinate real general`. {_OR_EDGES}"
        )
    (layout, field, symmetry), table = (
        map(str.lower, banner.groups()),
        Table(source, text, comments=("%", "```")),
    )
    if field == "complex" and not (source.unit_lengths and layout == "coordinate"):
        raise source.error(
            "complex entries are not lengths. In a sparse matrix --cost none makes each arc 1."
        )
    nodes, entries, top = _read_size(table, "ROWS COLUMNS" + " ENTRIES" * (layout == "coordinate"))
    if layout == "coordinate":
        mend = f"The first line says that entries are {field}: mend it, or this entry."
        arcs = _listed(table, top, _ENTRIES.get(field, "TAIL HEAD LENGTH"), nodes, entries, mend)
    else:  # entries run down each column in turn, and a symmetric matrix lists only its lower triangle
        (column,), side = (
            table.columns(top, 1, "Write one a line.", [0]),
            nodes - (symmetry == "skew-symmetric"),
        )
        if (found := len(column.cells)) != (
            due := entries if symmetry == "general" else side * (side + 1) // 2
        ):
            raise source.error(f"a dense matrix of this size has {due:,} entries, but it lists {found:,}.")
        heads, tails = np.triu_indices(nodes, -nodes if symmetry == "general" else nodes - side)
        arcs = matrices.dense_arcs(source, Arcs(ids.Nodes(nodes), tails, heads), column)
    sign = -1 if symmetry == "skew-symmetric" and arcs.lengths else 1
    return arcs._replace(two_way=symmetry != "general", reverse_sign=sign)


def _read_size(table: Table, form: str) -> tuple[int, int, list[Row]]:
    """The numbers of nodes and of entries, and the first rows below them."""
    source, rows = table.source, table.sample(2)
    (line, start, cells), *below = rows or [Row(1, len(table.text), [])]
    if "ENTRIES" in form and (
        comment := re.search(r"% *(\d+ +\d+ +\d+)\s*\Z", table.text[:start][-OPENING:])
    ):
        size = (
            size if (size := comment[1].split())[0] == size[1] else [*size[1:], size[0]]
        )  # entries may be first
        if (
            len(cells) != 3
            or cells[0] != cells[1]
            or size[2] == str(table.text[start:].strip().count("\n") + 1)
        ):
            line, cells, below = line - 1, size, rows
    if len(cells) != len(form.split()):
        raise source.error(
            f"the matrix's size should follow as `{form}`, not {shown(' '.join(cells))}.", line
        )
    height, width = (source.declared_count(cell, "nodes", line) for cell in cells[:2])
    if height != width:
        raise source.error(f"the matrix is {height:,} by {width:,}. Only a square one is a network.", line)
    return height, source.declared_count("".join(cells[2:]) or str(height * width), "arcs", line), below
