"""The formats, and how a file shows which it has: by its opening, its name, or the shape of its rows."""

import re
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

from machinesim.support.errors import InputError

from . import edges, graphs, layout, lists, matrices, numbered, objects, tntp, words
from .arcs import Arcs
from .options import ReadOptions
from .source import OPENING, Source
from .table import SAMPLE_ROWS

_FILE = "format encoding decimal_mark"
_ATTRIBUTES = "cost two_way_if backward_if reverse_cost"
_COLUMNS = f"from_column to_column {_ATTRIBUTES}"


class Format(NamedTuple):
    title: str
    read: Callable[[Source, Any], Arcs]
    options: str = _FILE  # besides those that every format takes

    def apply(self, source: Source, content: Any) -> Arcs:
        source.take_only(self.title, f"two_way decimals {self.options}" + " cost" * source.unit_lengths)
        source.facts["format"] = self.title
        return self.read(source, content)


_FORMATS = {
    "edges": Format("an edge list", edges.read_edges, f"{_FILE} {_COLUMNS} header delimiter"),
    "dictionaries": Format("NetworkX's edge list", graphs.read_dictionaries, f"{_FILE} {_COLUMNS} header"),
    "multiline": Format("a multiline adjacency list", graphs.read_multiline, f"{_FILE} {_ATTRIBUTES}"),
    "dimacs": Format("a DIMACS file", numbered.read_dimacs),
    "tntp": Format("a TNTP file", tntp.read_tntp, f"{_FILE} from_column to_column cost"),
    "mtx": Format("a Matrix Market file", numbered.read_mtx),
    "graphml": Format("a GraphML file", graphs.read_graphml, f"{_FILE} {_ATTRIBUTES}"),
    "gml": Format("a GML file", graphs.read_gml, f"{_FILE} {_ATTRIBUTES}"),
    "pajek": Format("a Pajek file", lists.read_pajek),
    "metis": Format("a METIS file", lists.read_metis),
    "adjlist": Format("an adjacency list", lists.read_adjlist, f"{_FILE} delimiter"),
    "matrix": Format("an adjacency matrix", matrices.read_matrix, f"{_FILE} delimiter"),
}
_FRAME = Format("a table", objects.read_frame, f"decimal_mark {_COLUMNS}")
_GRAPH = Format("a NetworkX graph", graphs.read_graph, f"decimal_mark {_ATTRIBUTES}")
_SUFFIXES = {f".{name}": name for name in ("dimacs", "tntp", "mtx", "graphml", "gml", "metis", "adjlist")}
_SUFFIXES |= {".gr": "dimacs", ".paj": "pajek"}
_SIGNATURES = {  # the last four are not read
    "mtx": r"^ *%+ *MatrixMarket",
    "graphml": r"\A\s*(?=<)(?s:.*)<graphml\b",
    "tntp": rf"^[ \t]*<(NUMBER OF|END OF METADATA|FIRST THRU)|{tntp.TRIPS}",
    "dimacs": r"^[ \t]*p[ \t]+(aux[ \t]+sp\b|(sp|min|max|asn|edge|col)[ \t]+\S+[ \t]+\d)",
    "gml": r"^[ \t]*graph\s*\[",
    "pajek": r"^[ \t]*\*vertices\b",
    "multiline": graphs.MULTILINE,
    "dictionaries": f"^(?!#){graphs.DICTIONARY_ROW}$",
    "adjlist": r"\A#.*\n# GMT |\A(#.*\n)*+(\w[\w ]*:( .*)?(\n+|\Z)){2,}+.*\Z",  # NetworkX's, or A: B, C
    "XML": r"\A\s*<(\?xml|gexf|osm)\b",
    "a web page": r"\A\s*<(!doctype|html)\b",
    "JSON": r'\A\s*(\{\s*"|\[\s*[\[{])',
    "a Graphviz file": r"\A\s*(strict )?(di)?graph\b.*\{",
}


def find_format(source: Source, suffix: str, text: str) -> Format:
    options, opening = source.options, text[:OPENING]
    signed = [name for name, signature in _SIGNATURES.items() if re.search(signature, opening, re.I | re.M)]
    if signed == ["dictionaries"] and options.format in (None, "edges"):
        return _FORMATS["edges" if options.delimiter else "dictionaries"]
    if options.format:
        return _FORMATS[options.format]
    if signed and signed[0] not in _FORMATS:
        mend = "Export it as an edge list or GraphML. If it is an edge list, give --format edges."
        raise source.error(f"this looks like {signed[0]}, which is not read. {mend}")
    if name := signed[0] if signed else _SUFFIXES.get(suffix):
        return _FORMATS[name]
    names_a_column = any(getattr(options, key) not in (None, "none") for key in ["header", *_COLUMNS.split()])
    name, other = ("edges", None) if names_a_column else _by_shape(source, suffix, text)
    if other:
        source.facts["doubt"] = f"If it is {_FORMATS[other].title}, give --format {other}."
        source.note(f"it was read as {_FORMATS[name].title}. {source.facts['doubt']}")
    return _FORMATS[name]


def _by_shape(source: Source, suffix: str, text: str) -> tuple[str, str | None]:
    """Rows of bare numbers can be several things: the likeliest format, and any other that is in doubt."""
    rows = (table := layout.find_table(source, text)).sample()
    if (header := re.match(lists.METIS_HEADER, text)) and _is_sound_metis(text, header[1]):
        return "metis", None if suffix == ".graph" else "edges"
    if header and suffix == ".graph":
        return ("edges", "metis") if {len(row.cells) for row in rows[1:]} in ({2}, {3}) else ("metis", None)
    if len(rows) == SAMPLE_ROWS < 2 * len(rows[-1].cells):
        rows = table.sample(len(rows[-1].cells) + SAMPLE_ROWS)
    if (square := matrices.find_square(rows)) and (likeness := square.likeness()):
        plain = len(rows) > 4 or square.beside
        return ("edges", "matrix") if likeness < 2 else ("matrix", None if plain else "edges")
    firsts, widths = {row.cells[0] for row in rows}, {row.filled for row in rows}
    closed = firsts >= {cell for row in rows for cell in row.cells if cell}
    bare = all(all(row.cells[: row.filled]) and not any(map(words.means, row.cells[2:4])) for row in rows)
    if len(firsts) == len(rows) and max(widths, default=0) > 2 and (closed or (len(widths) > 2 and bare)):
        ragged = len(widths) > 1 and widths != {2, 3} and (closed or len(rows) == SAMPLE_ROWS)
        return ("adjlist", "edges") if ragged and table.delimiter == " " else ("edges", "adjlist")
    return "edges", None


def _is_sound_metis(text: str, nodes: str) -> bool:
    lines = text.count("\n")  # there is one for each node, and others that are comments or empty
    if len(nodes) < 10 and 1 < int(nodes) <= lines <= int(nodes) + text.count("%") + 100:
        with suppress(InputError):
            lists.read_metis(trial := Source("", ReadOptions()), text)
            return not trial.notices
    return False


def kind_of_object(value: object, options: ReadOptions) -> tuple[Source, Format]:
    """Whoever made the object has imported its library, so there is no need to load one here."""
    if "pandas" in sys.modules and isinstance(value, sys.modules["pandas"].DataFrame):
        return Source("the DataFrame", options, "row"), _FRAME
    if "scipy.sparse" in sys.modules and sys.modules["scipy.sparse"].issparse(value):
        return Source("the matrix", options, "entry"), Format("a sparse matrix", objects.read_sparse, "")
    if not isinstance(value, type) and {"nodes", "edges", "is_directed"} <= set(dir(value)):
        return Source("the graph", options), _GRAPH
    kinds = "a name, a path, a DataFrame, a SciPy sparse matrix or a NetworkX graph"
    raise InputError(f"A network is {kinds}, not an object of type {type(value).__name__}.")
