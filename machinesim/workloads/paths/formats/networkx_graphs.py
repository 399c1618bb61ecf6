"""NetworkX's graphs, and the files that it reads or writes: GML and its own kinds of list."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from machinesim.reading.cells import Column
from machinesim.reading.rows import SAMPLE_ROWS
from machinesim.reading.tables import COMMENTS
from machinesim.support.errors import shown

from .arc_table import table_arcs
from .arc_table_columns import ArcTable
from .arc_table_names import means
from .arcs import Arcs
from .network_source import NetworkSource
from .node_ids import named_nodes

_NODE = r"\([^()]*\)|\S+"
_DICTIONARY_ROW = rf"(?:({_NODE}) +({_NODE}) +|([^,;\t\n]+)[,;\t]([^,;\t\n]+)[,;\t])\{{('.*|)\}}"
DICTIONARIES = f"^(?!#){_DICTIONARY_ROW}$"
MULTILINE = r"\A(#.*\n|\S+ 0\n)*+\S+ \d+\n\S+ \{"  # a node and its degree, then a line for each arc
_ROW = re.compile(rf"{_DICTIONARY_ROW}|(\S+)\s+(\S+)\s*(\S*)")
_ITEM = re.compile(r"""'([^']*)': (?:np\.(?=True|False))?(?:'([^']*)'|("[^"]*"|\[.*?\]|\{.*?\}|[^,]*))""")


def read_graph(source: NetworkSource, graph: Any, name_key: str = "") -> Arcs:
    """If each node has a different value of the attribute `name_key`, that is its id."""
    if not graph.is_directed():
        keys = "format encoding cost decimals decimal_mark" + " two_way" * bool(source.options.two_way)
        source.take_only("a graph whose edges have no direction", keys)
    source.check_size(graph.number_of_edges())
    labels = {node: str(name).strip() for node, name in graph.nodes(data=name_key) if name is not None}
    if len(set(labels.values())) < len(graph):
        if labels:
            source.note(f"its nodes do not each have a {name_key} of their own, so their ids were used.")
        labels = {node: str(node).strip() for node in graph.nodes}
    named_nodes(replace(source, notices=[]), list(labels.values()))  # refuses two of one name
    usual = getattr(graph, "graph", {}).get("edge_default") or {}  # GraphML's
    edges = [(labels[tail], labels[head], usual | details) for tail, head, details in graph.edges(data=True)]
    table = _attribute_table(replace(source, unit="edge"), edges, range(1, len(edges) + 1))
    nodes = Column.of(list(labels.values())).cells
    return table_arcs(replace(table, undirected=not graph.is_directed(), graph_nodes=nodes))


def _attribute_table(source: NetworkSource, edges: list[Any], lines: Sequence[int]) -> ArcTable:
    edges = [(tail, head, _flattened(details)) for tail, head, details in edges]
    keys = list(dict.fromkeys(key for edge in edges for key in edge[2]))

    def cell(edge: Any, column: int) -> str:
        return str(edge[column] if column < 2 else edge[2].get(keys[column - 2], "")).strip()

    def read(wanted: list[int]) -> list[Column]:
        return [Column.of([cell(edge, column) for edge in edges], lines) for column in wanted]

    sample = [[cell(edge, column) for column in range(len(keys) + 2)] for edge in edges[:SAMPLE_ROWS]]
    weight = keys.index("weight") + 2 if "weight" in keys else None
    names = ["", "", *map(str, keys)]
    return ArcTable(source, names, sample, read, usual_length=weight, attributes=True, ordered=False)


def _flattened(details: dict[Any, Any]) -> dict[Any, Any]:
    """NetworkX once took attributes as `attr_dict`, and now nests them. Others may nest a length too."""
    for outer in [key for key, value in details.items() if isinstance(value, dict)]:
        lacks_a_length = not any(means(str(key)) for key in details if key != outer)
        if outer == "attr_dict" or (lacks_a_length and any(means(str(key)) for key in details[outer])):
            details = details[outer] | {key: value for key, value in details.items() if key != outer}
    return details


def _items(text: str) -> dict[str, Any]:
    return {
        key: _items(value[1:-1]) if value.startswith("{") else word or value.rstrip("_")
        for key, word, value in _ITEM.findall(text)
    }


def read_dictionaries(source: NetworkSource, text: str) -> Arcs:
    """Rows like `1 2 {'weight': 3}`. NetworkX's own reader would lose their order and their lines."""
    edges: dict[int, Any] = {}
    for line, row in enumerate(map(str.strip, text.split("\n")), 1):
        if not row or row.startswith(COMMENTS):
            continue
        if not edges and "{" not in row and not row[0].isdigit():
            source.note(f"skipped {shown(row)}, as a title or a header.", line)
        elif not (found := _ROW.fullmatch(row)):
            raise source.error(f"{shown(row)} should be like `1 2 {{}}`, with no blank in a name.", line)
        else:
            tail, head, details = (cell for cell in found.groups() if cell is not None)
            edges[line] = (tail, head, {"weight": details} if found[8] else _items(details))
    return table_arcs(_attribute_table(source, list(edges.values()), list(edges)))


def read_multiline(source: NetworkSource, text: str) -> Arcs:
    with source.read_by_library("text from NetworkX", "networkx") as nx:
        graph = nx.parse_multiline_adjlist(
            filter(None, map(str.strip, text.splitlines())), create_using=nx.MultiDiGraph
        )
    return read_graph(source, graph)


def read_gml(source: NetworkSource, text: str) -> Arcs:
    text = re.sub(r"\bgraph\s*\[", r"\g<0> multigraph 1 ", text, count=1)  # or parallel edges are refused
    with source.read_by_library("GML", "networkx") as nx:  # without a point, 1e-05 would be read as 1
        graph = nx.parse_gml(re.sub(r"(?<=\s)([-+]?\d+)(?=[eE][-+]?\d+\s)", r"\1.", text), label=None)
    labelled = any("label" in details for details in graph.nodes.values())
    return read_graph(source, graph, "label" if labelled else "name")
