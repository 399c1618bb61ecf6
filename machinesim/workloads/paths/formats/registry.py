"""The formats, and how a file shows which it has: by its opening, its name, or the shape of its rows."""

import re
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

from machinesim.reading.rows import OPENING, SAMPLE_ROWS
from machinesim.reading.tables import split_text
from machinesim.support.errors import InputError

from . import dimacs, tntp
from . import networkx_graphs as graphs
from .adjacency_list import ADJACENCY_SIGNATURE, read_adjacency_list
from .adjacency_matrix import find_square, read_adjacency_matrix
from .arc_table_names import means
from .arcs import Arcs
from .edge_list import read_edge_list
from .edge_list_header import table_kind
from .frames_and_sparse import read_frame, read_sparse
from .graphml import read_graphml
from .matrix_market import read_matrix_market
from .metis import METIS_HEADER, read_metis
from .network_source import NetworkSource
from .options import NetworkOptions
from .pajek import read_pajek
from .weighted_list import read_weighted_list, weigh

_FILE = "format encoding decimal_mark"
_ATTRIBUTES = "cost two_way_if backward_if reverse_cost"
_COLUMNS = f"from_column to_column {_ATTRIBUTES}"
_GRAPHS, _EDGES, _SPLIT = f"{_FILE} {_ATTRIBUTES}", f"{_FILE} {_COLUMNS} header", f"{_FILE} delimiter"

Choice = tuple[str, str | None]  # the likeliest format, and any other that fits too


class Format(NamedTuple):
    title: str
    read: Callable[[NetworkSource, Any], Arcs]
    options: str = _FILE  # besides those that every format takes
    suffixes: str = ""
    signature: str = ""  # what its opening has, in any letter case

    def apply(self, source: NetworkSource, content: Any) -> Arcs:
        source.take_only(self.title, f"two_way decimals {self.options}" + " cost" * source.unit_lengths)
        source.facts["format"] = self.title
        return self.read(source, content)


# If several signatures fit, the earlier wins. A name that `--format` takes is in `FormatName` too.
_FORMATS = {
    "mtx": Format("a Matrix Market file", read_matrix_market, _FILE, ".mtx", r"^ *%+ *MatrixMarket"),
    "graphml": Format("a GraphML file", read_graphml, _GRAPHS, ".graphml", r"\A\s*(?=<)(?s:.*)<graphml\b"),
    "tntp": Format(
        "a TNTP file", tntp.read_tntp, f"{_FILE} from_column to_column cost", ".tntp", tntp.SIGNATURE
    ),
    "dimacs": Format("a DIMACS file", dimacs.read_dimacs, _FILE, ".dimacs .gr", dimacs.SIGNATURE),
    "gml": Format("a GML file", graphs.read_gml, _GRAPHS, ".gml", r"^[ \t]*graph\s*\["),
    "pajek": Format("a Pajek file", read_pajek, _FILE, ".paj", r"^[ \t]*\*vertices\b"),
    "multiline": Format("a multiline adjacency list", graphs.read_multiline, _GRAPHS, "", graphs.MULTILINE),
    "dictionaries": Format("NetworkX's edge list", graphs.read_dictionaries, _EDGES, "", graphs.DICTIONARIES),
    "adjlist": Format(
        "an adjacency list without lengths", read_adjacency_list, _SPLIT, ".adjlist", ADJACENCY_SIGNATURE
    ),
    "weighted-adjlist": Format("an adjacency list with lengths", read_weighted_list, _SPLIT),
    "metis": Format("a METIS file", read_metis, _FILE, ".metis"),
    "edges": Format("an edge list", read_edge_list, f"{_EDGES} delimiter"),
    "matrix": Format("an adjacency matrix", read_adjacency_matrix, f"{_SPLIT} header"),
}
_FRAME = Format("a table", read_frame, f"decimal_mark {_COLUMNS}")
_SPARSE = Format("a sparse matrix", read_sparse, "")
_GRAPH = Format("a NetworkX graph", graphs.read_graph, f"decimal_mark {_ATTRIBUTES}")
_SUFFIXES = {suffix: name for name, each in _FORMATS.items() for suffix in each.suffixes.split()}
_NOT_READ = {
    "XML": r"\A\s*<(\?xml|gexf|osm)\b",
    "a web page": r"\A\s*<(!doctype|html)\b",
    "JSON": r'\A\s*(\{\s*"|\[\s*[\[{])',
    "a Graphviz file": r"\A\s*(strict )?(di)?graph\b.*\{",
}
_SIGNATURES = {name: each.signature for name, each in _FORMATS.items() if each.signature} | _NOT_READ


def find_format(source: NetworkSource, suffix: str, text: str) -> Format:
    options, opening = source.options, "\n".join(filter(None, map(str.strip, text[:OPENING].split("\n"))))
    signed = [name for name, signature in _SIGNATURES.items() if re.search(signature, opening, re.I | re.M)]
    if signed == ["dictionaries"] and options.format in (None, "edges"):
        return _FORMATS["edges" if options.delimiter else "dictionaries"]
    if signed and signed[0] in _NOT_READ and not options.format:
        mend = "Export it as an edge list or GraphML. If it is an edge list, give --format edges."
        raise source.error(f"this looks like {signed[0]}, which is not read. {mend}")
    names_a_column = any(getattr(options, key) not in (None, "none") for key in ["header", *_COLUMNS.split()])
    stated = options.format or (signed[0] if signed else _SUFFIXES.get(suffix)) or "edges" * names_a_column
    name, other = (stated, None) if stated else _by_shape(source, suffix, text)
    if name == "adjlist":
        name, other = _with_or_without_lengths(source, text) or (name, other)
    if other:
        source.facts["doubt"] = f"If it is {_FORMATS[other].title}, give --format {other}."
        source.note(f"it was read as {_FORMATS[name].title}. {source.facts['doubt']}")
    return _FORMATS[name]


def _with_or_without_lengths(source: NetworkSource, text: str) -> Choice | None:
    if not (evidence := weigh(source, text)):
        return None
    if evidence.paired:
        return "weighted-adjlist", None
    if evidence.is_sure and not source.options.format:
        return "weighted-adjlist", "adjlist"
    return ("adjlist", "weighted-adjlist") if evidence.strangers or not source.options.format else None


def _by_shape(source: NetworkSource, suffix: str, text: str) -> Choice:
    """Rows of bare numbers can be several things."""
    rows = (table := split_text(source, text, table_kind(source, text))).sample()
    if (header := re.match(METIS_HEADER, text)) and _is_sound_metis(text, header[1]):
        return "metis", None if suffix == ".graph" else "edges"
    if header and suffix == ".graph":
        return ("edges", "metis") if {len(row.cells) for row in rows[1:]} in ({2}, {3}) else ("metis", None)
    if form := dimacs.bare_form(source, text):  # with three fields, the letter could be a node
        return ("dimacs", None) if len(form.split()) > 3 else ("edges", "dimacs" if rows[1:] else None)
    if len(rows) == SAMPLE_ROWS < 2 * len(rows[-1].cells):
        rows = table.sample(len(rows[-1].cells) + SAMPLE_ROWS)
    if (square := find_square(rows)) and (likeness := square.likeness()):
        plain = len(rows) > 4 or square.beside or (len(rows) > 3 and square.may_start_with_names())
        return ("edges", "matrix") if likeness < 2 else ("matrix", None if plain else "edges")
    if (lengths := weigh(source, text)) and (lengths.paired or (lengths.ragged and lengths.strangers)):
        return ("adjlist", None) if lengths.is_sure else ("edges", "weighted-adjlist")
    firsts, widths = {row.cells[0] for row in rows}, {row.filled for row in rows}
    closed = firsts >= {cell for row in rows for cell in row.cells if cell}
    bare = all(all(row.cells[: row.filled]) and not any(map(means, row.cells[2:4])) for row in rows)
    if len(firsts) == len(rows) and max(widths, default=0) > 2 and (closed or (len(widths) > 2 and bare)):
        ragged = len(widths) > 1 and widths != {2, 3} and (closed or len(rows) == SAMPLE_ROWS)
        return ("adjlist", "edges") if ragged and table.delimiter == " " else ("edges", "adjlist")
    return "edges", None


def _is_sound_metis(text: str, nodes: str) -> bool:
    lines = text.count("\n")  # there is one for each node, and others that are comments or empty
    if len(nodes) < 10 and 1 < int(nodes) <= lines <= int(nodes) + text.count("%") + 100:
        with suppress(InputError):
            read_metis(trial := NetworkSource("", NetworkOptions()), text)
            return not trial.notices
    return False


def kind_of_object(value: object, options: NetworkOptions) -> tuple[NetworkSource, Format]:
    """Whoever made the object has imported its library, so there is no need to load one here."""
    if "pandas" in sys.modules and isinstance(value, sys.modules["pandas"].DataFrame):
        return NetworkSource("the DataFrame", options, "row"), _FRAME
    if "scipy.sparse" in sys.modules and sys.modules["scipy.sparse"].issparse(value):
        return NetworkSource("the matrix", options, "entry"), _SPARSE
    if not isinstance(value, type) and {"nodes", "edges", "is_directed"} <= set(dir(value)):
        return NetworkSource("the graph", options), _GRAPH
    kinds = "a name, a path, a DataFrame, a SciPy sparse matrix or a NetworkX graph"
    raise InputError(f"A network is {kinds}, not an object of type {type(value).__name__}.")
