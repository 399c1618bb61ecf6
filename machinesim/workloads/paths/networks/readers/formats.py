"""The formats, and how a file shows which it has: by its opening, its name, or the shape of its rows."""

import re
import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

from machinesim.errors import InputError
from machinesim.workloads.paths.networks.readers import (
    delimiter,
    edges,
    graphs,
    lists,
    matrices,
    numbered,
    objects,
    pajek,
    tntp,
)
from machinesim.workloads.paths.networks.readers.arcs import Arcs
from machinesim.workloads.paths.networks.readers.rows import SAMPLE_ROWS, sample_rows
from machinesim.workloads.paths.networks.readers.source import OPENING, Source

_FILE = "format encoding decimal_mark"
_ATTRIBUTES = "cost two_way_if backward_if reverse_cost"
_COLUMNS = f"from_column to_column {_ATTRIBUTES}"


class Format(NamedTuple):
    title: str
    read: Callable[[Source, Any], Arcs]
    options: str = _FILE  # besides those that every format takes
    suffixes: str = ""
    signature: str = "(?!)"

    def apply(self, source: Source, content: Any) -> Arcs:
        source.take_only(self.title, f"two_way decimals {self.options}")
        source.facts["format"] = self.title
        return self.read(source, content)


FORMATS = {
    "mtx": Format("a Matrix Market file", numbered.read_mtx, _FILE, ".mtx", r"^ *%+ *MatrixMarket"),
    "graphml": Format("a GraphML file", graphs.read_graphml, f"{_FILE} {_ATTRIBUTES}", ".graphml", r"\A\s*(?=<)(?s:.*)<graphml\b"),
    "tntp": Format("a TNTP file", tntp.read_tntp, f"{_FILE} from_column to_column cost", ".tntp", tntp.SIGNATURE),
    "dimacs": Format("a DIMACS file", numbered.read_dimacs, _FILE, ".gr .dimacs", r"^[ \t]*p[ \t]+(aux[ \t]+sp\b|(sp|min|max|asn|edge|col)[ \t]+\S+[ \t]+\d)"),
    "gml": Format("a GML file", graphs.read_gml, f"{_FILE} {_ATTRIBUTES}", ".gml", r"^[ \t]*graph\s*\["),
    "pajek": Format("a Pajek file", pajek.read_pajek, _FILE, ".paj", r"^[ \t]*\*vertices\b"),
    "multiline": Format("a multiline adjacency list", graphs.read_multiline, f"{_FILE} {_ATTRIBUTES}", "", r"\A(#.*\n|\S+ 0\n)*+\S+ \d+\n\S+ \{"),
    "dictionaries": Format("NetworkX's edge list", graphs.read_dictionaries, f"{_FILE} {_ATTRIBUTES}", "", f"^(?!#){graphs.DICTIONARY_ROW}$"),
    "adjlist": Format("an adjacency list", lists.read_adjlist, f"{_FILE} delimiter", ".adjlist", r"\A#.*\n# GMT |\A(#.*\n)*+(\w+:( .*)?\s*(\n|\Z)){2}(\w+:( .*)?\s*(\n|\Z))*+(\w*\Z)"),
    "metis": Format("a METIS file", lists.read_metis, _FILE, ".metis"),
    "matrix": Format("an adjacency matrix", matrices.read_matrix, f"{_FILE} delimiter"),
    "edges": Format("an edge list", edges.read_edges, f"{_FILE} {_COLUMNS} header delimiter"),
}  # fmt: skip
_FOREIGN = {
    r"<(\?xml|gexf|osm)\b": "XML",
    r"<(!doctype|html)\b": "a web page",
    r'\{\s*"|\[\s*[\[{]': "JSON",
    r"(strict )?(di)?graph\b.*\{": "a Graphviz file",
}


def find_format(source: Source, suffix: str, text: str) -> Format:
    given, opening = source.options.format, text[:OPENING]
    kinds = {"edges": ["dictionaries"] * (not source.options.delimiter), "adjlist": ["multiline"]}.get(
        given or "", []
    )
    for name in kinds if given else FORMATS:
        if re.search(FORMATS[name].signature, opening, re.IGNORECASE | re.MULTILINE):
            return FORMATS[name]
    if given:
        return FORMATS[given]
    for signature, kind in _FOREIGN.items():
        if re.match(signature, opening.lstrip(), re.IGNORECASE):
            mend = "Export it as an edge list or GraphML. If it is an edge list, give --format edges."
            raise source.error(f"this looks like {kind}, which is not read. {mend}")
    by_suffix = [kind for kind in FORMATS.values() if suffix in kind.suffixes.split()]
    names_a_column = any(
        getattr(source.options, key) not in (None, "none") for key in ["header", *_COLUMNS.split()]
    )
    return (
        by_suffix[0] if by_suffix else FORMATS["edges" if names_a_column else _by_shape(source, suffix, text)]
    )


def _by_shape(source: Source, suffix: str, text: str) -> str:
    """Rows of bare numbers can be several things. What else they may be is said in a notice."""
    table, syntax = delimiter.find_syntax(source, text)
    rows = sample_rows(source, table, syntax)
    if header := lists.METIS_HEADER.match(text):
        if _is_sound_metis(source, text, header[1]):
            return "metis" if suffix == ".graph" else _doubt(source, "metis", "edges")
        if suffix == ".graph":
            like_edges = {len(row.cells) for row in rows[1:]} in ({2}, {3})
            return _doubt(source, "edges", "metis") if like_edges else "metis"
    if len(rows) == SAMPLE_ROWS < 2 * len(rows[-1].cells):
        rows = sample_rows(source, table, syntax, count=len(rows[-1].cells) + SAMPLE_ROWS)
    if square := matrices.find_square(rows):
        if matrices.is_surely_matrix(square):
            return "matrix" if square.beside or len(square.rows) > 4 else _doubt(source, "matrix", "edges")
        if (
            len(square.rows) > 3
            or square.has_no_loops
            or {cell for row in square.rows for cell in row.cells} == {"0", "1"}
        ):
            return _doubt(source, "edges", "matrix")
    firsts, widths = {row.cells[0] for row in rows}, {row.filled for row in rows}
    others = {cell for row in rows for cell in row.cells[1:] if cell}
    if (
        len(firsts) == len(rows)
        and max(widths, default=0) > 2
        and (others <= firsts or (len(rows) == SAMPLE_ROWS and len(widths) > 2))
    ):
        return (
            _doubt(source, "edges", "adjlist")
            if widths <= {2, 3} or len(widths) == 1
            else _doubt(source, "adjlist", "edges")
        )
    return "edges"


def _is_sound_metis(source: Source, text: str, nodes: str) -> bool:
    lines = text.count("\n")
    if len(nodes) < 10 and int(nodes) <= lines and text.rstrip().count("\n") - text.count("%") <= int(nodes):
        with suppress(InputError):
            lists.read_metis(trial := replace(source, notices=[], facts={}), text)
            return not trial.notices
    return False


def _doubt(source: Source, taken: str, other: str) -> str:
    source.facts["doubt"] = f"If it is {FORMATS[other].title}, give --format {other}."
    source.note(f"it was read as {FORMATS[taken].title}. {source.facts['doubt']}")
    return taken


def kind_of_object(value: object) -> tuple[str, str, Format]:
    """What to call it, what to call its parts, and how to read it. Whoever made it has imported its library."""
    if "pandas" in sys.modules and isinstance(value, sys.modules["pandas"].DataFrame):
        return "the DataFrame", "row", Format("an edge list", objects.read_frame, f"decimal_mark {_COLUMNS}")
    if "scipy.sparse" in sys.modules and sys.modules["scipy.sparse"].issparse(value):
        return "the matrix", "entry", Format("a sparse matrix", objects.read_sparse, "")
    if not isinstance(value, type) and all(
        hasattr(value, name) for name in ("nodes", "edges", "is_directed")
    ):
        return (
            "the graph",
            "edge",
            Format("a NetworkX graph", graphs.read_graph, f"decimal_mark {_ATTRIBUTES}"),
        )
    kinds = "a name, a path, a DataFrame, a SciPy sparse matrix or a NetworkX graph"
    raise InputError(f"A network is {kinds}, not an object of type {type(value).__name__}.")
