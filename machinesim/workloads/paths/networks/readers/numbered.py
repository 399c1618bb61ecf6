"""DIMACS and Matrix Market files, which declare a number of nodes, and then list an arc a line.

SciPy's reader of matrices is not used, because it keeps neither the lines of entries nor their exact digits.
"""

import re
from dataclasses import replace

import numpy as np

from machinesim.errors import shown
from machinesim.workloads.paths.networks.readers import ids, matrices
from machinesim.workloads.paths.networks.readers.arcs import Arcs
from machinesim.workloads.paths.networks.readers.lengths import read_lengths
from machinesim.workloads.paths.networks.readers.rows import Row, Syntax, sample_rows
from machinesim.workloads.paths.networks.readers.source import OPENING, Source
from machinesim.workloads.paths.networks.readers.table import Table

# Lines that start with n give supplies and demands, which no path depends on.
_DIMACS = Syntax(comments=("c", "C", "n", "N", "#", "%", "```"))
_PROBLEMS = {
    **dict.fromkeys(("sp", "asn"), "a TAIL HEAD LENGTH"),
    **dict.fromkeys(("edge", "col"), "e TAIL HEAD"),  # these are undirected
    "min": "a TAIL HEAD LOW CAPACITY LENGTH",
    "max": "a TAIL HEAD CAPACITY",
}
_MARKET = Syntax(comments=("%", "```"))
_ENTRIES = {
    "pattern": "",
    "complex": "REAL IMAGINARY",
    **dict.fromkeys(("integer", "real", "double"), "LENGTH"),
}
_BANNER = re.compile(
    rf"^ *%+ *matrixmarket\s+matrix\s+(coordinate|array)\s+(?:unsigned-)?({'|'.join(_ENTRIES)})"
    r"\s+(general|symmetric|skew-symmetric|hermitian)\b",
    re.IGNORECASE | re.MULTILINE,
)
_SIZE_IN_A_COMMENT = re.compile(r"% *(\d+) +(\d+) +(\d+)\s*\Z")


def read_dimacs(source: Source, text: str) -> Arcs:
    top, *below = sample_rows(source, text, _DIMACS, count=2) or [Row(1, 0, [])]
    words = [cell.lower() for cell in top.cells]
    if words[:2] == ["p", "aux"]:
        raise source.error("this is a DIMACS file of coordinates or queries. The network is in the .gr file.")
    if len(words) != 4 or words[0] != "p" or words[1] not in _PROBLEMS:
        problem = f"a DIMACS file starts with `p sp NODES ARCS`, not {shown(' '.join(top.cells))}."
        raise source.error(f"{problem} For a plain list of arcs, give --format edges.", top.line)
    nodes, count = (
        source.declared_count(words[2], "nodes", top.line),
        source.declared_count(words[3], "arcs", top.line),
    )
    form = _PROBLEMS[words[1]]
    form += " LENGTH" * (form[0] == "e" and bool(below) and len(below[0].cells) == 4)
    if words[1] == "max" and not source.unit_lengths:
        raise source.error("a maximum-flow problem has capacities, not lengths. Give --cost none.")
    arcs = _listed_arcs(source, text, _DIMACS, below, form, nodes, f"Write each arc as `{form}`.")
    source.compare_counts(count, len(arcs.tails))
    return replace(arcs, two_way=form[0] == "e")


def _listed_arcs(
    source: Source, text: str, syntax: Syntax, rows: list[Row], form: str, nodes: int, mend: str
) -> Arcs:
    """`form` names the fields of a line. One in small letters stands for itself."""
    fields = form.split()
    weighted = "LENGTH" in fields and not source.unit_lengths
    used = [
        field for field in fields if field in ("a", "e", "TAIL", "HEAD") or (field == "LENGTH" and weighted)
    ]
    table = Table(source, text, syntax, rows[0] if rows else None, len(fields), mend=mend)
    read = dict(zip(used, table.columns(list(map(fields.index, used))), strict=True))
    if (
        form[0] in read
        and not (right := read[form[0]].equals(form[0])).all()
        and (odd := ~right & ~read[form[0]].equals(form[0].upper())).any()
    ):
        value, line = read[form[0]].first(odd)
        raise source.error(f"a line that starts with {value} is not an arc. {mend}", line)
    if not weighted and not source.unit_lengths:
        source.note("it has no lengths, so every arc is 1.")
    source.facts["columns"] = f"each line `{form}`" + ", every length 1" * (not weighted)
    if unused := [field for field in fields if field not in used]:
        source.facts["ignored"] = f"ignored {', '.join(unused)}"
    tails, heads = (ids.declared_ends(source, read[end], nodes) for end in ("TAIL", "HEAD"))
    return Arcs(ids.Nodes(nodes), tails, heads, read_lengths(source, read["LENGTH"]) if weighted else None)


def read_mtx(source: Source, text: str) -> Arcs:
    """The entry in row i and column j is an arc from node i to node j."""
    if not (banner := _BANNER.search(text)):
        problem = (
            "a Matrix Market file starts with a line like `%%MatrixMarket matrix coordinate real general`."
        )
        raise source.error(f"{problem} Mend that line, or for a plain list of arcs give --format edges.")
    layout, field, symmetry = map(str.lower, banner.groups())
    if field == "complex" and not (source.unit_lengths and layout == "coordinate"):
        raise source.error(
            "complex entries are not lengths. In a sparse matrix --cost none makes every arc 1."
        )
    nodes, entries, rows = _read_size(source, text, "ROWS COLUMNS" + " ENTRIES" * (layout == "coordinate"))
    if layout == "coordinate":
        mend = f"The first line says that entries are {field}: mend it, or this entry."
        arcs = _listed_arcs(source, text, _MARKET, rows, f"TAIL HEAD {_ENTRIES[field]}".strip(), nodes, mend)
        source.compare_counts(entries, len(arcs.tails))
    else:  # entries run down each column in turn, and a symmetric matrix lists only its lower triangle
        (column,) = Table(
            source, text, _MARKET, rows[0] if rows else None, 1, mend="Write one a line."
        ).columns([0])
        side = nodes - (symmetry == "skew-symmetric")
        if len(column.cells) != (expected := entries if symmetry == "general" else side * (side + 1) // 2):
            raise source.error(
                f"a dense matrix of this size has {expected:,} entries, but it lists {len(column.cells):,}."
            )
        heads, tails = np.triu_indices(nodes, -nodes if symmetry == "general" else nodes - side)
        arcs = matrices.dense_arcs(source, ids.Nodes(nodes), tails, heads, column)
    sign = -1 if symmetry == "skew-symmetric" and arcs.lengths else 1
    return replace(arcs, two_way=symmetry != "general", reverse_sign=sign)


def _read_size(source: Source, text: str, form: str) -> tuple[int, int, list[Row]]:
    """The numbers of nodes and of entries, and the first rows below them."""
    rows = sample_rows(source, text, _MARKET, count=2) or [Row(1, len(text), [])]
    (line, start, cells), below = rows[0], rows[1:]
    if (comment := _SIZE_IN_A_COMMENT.search(text[:start][-OPENING:])) and form.endswith("ENTRIES"):
        size = list(comment.groups())
        size = size if size[0] == size[1] else [*size[1:], size[0]]  # some put the entries first
        if len(cells) != 3 or cells[0] != cells[1] or size[2] == str(text[start:].strip().count("\n") + 1):
            line, cells, below = line - 1, size, rows
    if len(cells) != len(form.split()):
        raise source.error(f"{shown(' '.join(cells))} should be the matrix's size: `{form}`.", line)
    height, width = (source.declared_count(cell, "nodes", line) for cell in cells[:2])
    if height != width:
        raise source.error(
            f"the matrix is {height:,} by {width:,}, and only a square one is a network.", line
        )
    return height, source.declared_count("".join(cells[2:]) or str(height * width), "arcs", line), below
