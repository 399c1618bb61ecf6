"""NetworkX's graphs, and the files that it writes: GraphML, GML, and edge lists with dictionaries."""

import re
import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from machinesim.errors import shown
from machinesim.workloads.paths.networks.readers import edgetable, ids
from machinesim.workloads.paths.networks.readers.arcs import Arcs
from machinesim.workloads.paths.networks.readers.columns import EdgeTable
from machinesim.workloads.paths.networks.readers.rows import SAMPLE_ROWS
from machinesim.workloads.paths.networks.readers.source import Column, Source

Edge = tuple[Any, Any, dict[Any, Any]]

_NODE = r"(\(.*?\)|[^\s,;{]+)"
DICTIONARY_ROW = rf"{_NODE}[ \t,;]{_NODE}[ \t,;]\{{('.*|)\}}"
_ROW = re.compile(rf"{DICTIONARY_ROW}|(\S+)\s+(\S+)\s*(\S*)")
_ITEM = re.compile(
    r"""'([^']*)': (?:np\.(?=True|False))?(?:'([^']*)'|("[^"]*"|\[.*?\]|\{.*?\}|\(.*?\)|[^,]*))"""
)


def read_graph(source: Source, graph: Any, name_of: Callable[[Any], str] = str) -> Arcs:
    source.check_size(nodes=len(graph.nodes), arcs=graph.number_of_edges())
    if not graph.is_directed():
        source.take_only(
            "a graph whose edges have no direction",
            "format encoding cost decimals decimal_mark" + " two_way" * bool(source.options.two_way),
        )
    labels = {node: name_of(node).strip() for node in graph.nodes}
    ids.named_nodes(replace(source, notices=[]), list(labels.values()))  # refuses two of one name
    usual = getattr(graph, "graph", {}).get("edge_default") or {}  # GraphML's
    edges = [(labels[tail], labels[head], usual | details) for tail, head, details in graph.edges(data=True)]
    table = _table(replace(source, unit="edge"), edges, range(1, len(edges) + 1))
    return edgetable.table_arcs(
        replace(table, undirected=not graph.is_directed(), nodes=Column.of(list(labels.values())).cells)
    )


def _table(source: Source, edges: list[Edge], lines: Sequence[int]) -> EdgeTable:
    keys = list(dict.fromkeys(key for edge in edges for key in edge[2]))

    def cell(edge: Edge, column: int) -> str:
        return str(edge[column] if column < 2 else edge[2].get(keys[column - 2], "")).strip()

    def read(wanted: list[int]) -> list[Column]:
        return [Column.of([cell(edge, column) for edge in edges], lines) for column in wanted]

    width, weight = len(keys) + 2, keys.index("weight") + 2 if "weight" in keys else None
    sample = [[cell(edge, column) for column in range(width)] for edge in edges[:SAMPLE_ROWS]]
    return EdgeTable(
        source, ["", "", *map(str, keys)], sample, width, read, usual_length=weight, attributes=True
    )


def read_dictionaries(source: Source, text: str) -> Arcs:
    """Rows like `1 2 {'weight': 3}`. NetworkX's own reader would lose their order and their lines."""
    edges: dict[int, Edge] = {}
    for line, row in enumerate(map(str.strip, text.split("\n")), 1):
        if row and not row.startswith(("#", "%", "//", "```")):
            if not (found := _ROW.fullmatch(row)):
                raise source.error(
                    f"{shown(row)} is not like `1 2 {{'weight': 3}}`. Take any blanks out of its names.", line
                )
            details = {key: word or value.rstrip("_") for key, word, value in _ITEM.findall(found[3] or "")}
            edges[line] = (
                found[1] or found[4],
                found[2] or found[5],
                {"weight": found[6]} if found[6] else details,
            )
    source.check_size(arcs=len(edges))
    return edgetable.table_arcs(_table(source, list(edges.values()), list(edges)))


def read_graphml(source: Source, text: str) -> Arcs:
    if entity := re.search("<!ENTITY", text):
        raise source.error(
            "it declares an XML entity, and those are not expanded. Take it out.",
            text.count("\n", 0, entity.start()) + 1,
        )
    if len(re.findall(r"<graph[\s>]", text)) > 1:
        source.note("it holds several graphs, or one inside another, and only the first is sure to be read.")
    # NetworkX would merge parallel edges that have one id, or one key.
    text = re.sub(r"""(<edge\s[^>]*?)(?<=\s)id\s*=\s*("[^"]*"|'[^']*')""", r"\1", text).replace(
        'attr.name="key"', 'attr.name="Key"'
    )
    return read_graph(
        source, _parsed(source, "GraphML", lambda nx: nx.parse_graphml(text, force_multigraph=True))
    )


def read_gml(source: Source, text: str) -> Arcs:
    text = re.sub(r"\bgraph\s*\[", r"\g<0> multigraph 1 ", text, count=1)  # or parallel edges are refused
    text = re.sub(r"(?<=\s)([-+]?\d+)(?=[eE][-+]?\d+\s)", r"\1.", text)  # or 1e-05 is read as 1
    graph = _parsed(source, "GML", lambda nx: nx.parse_gml(text, label=None))
    labels = {node: str(label).strip() for node, label in graph.nodes(data="label") if label is not None}
    if len(set(labels.values())) == len(graph):
        return read_graph(source, graph, labels.__getitem__)
    if labels:
        source.note("its nodes do not each have a label of their own, so their numbers are their ids.")
    return read_graph(source, graph)


def read_multiline(source: Source, text: str) -> Arcs:
    lines = iter(text.split("\n"))
    graph = _parsed(
        source,
        "a multiline adjacency list",
        lambda nx: nx.parse_multiline_adjlist(lines, create_using=nx.MultiDiGraph),
    )
    return read_graph(source, graph)


def _parsed(source: Source, kind: str, parse: Callable[[Any], Any]) -> Any:
    import networkx

    try:
        with warnings.catch_warnings(action="ignore"):
            return parse(networkx)
    except MemoryError:
        raise
    except Exception as error:  # a damaged file can raise nearly anything there
        raise source.error(
            f"it cannot be read as {kind}: {shown(str(error))}. Mend it, or save it again."
        ) from None
