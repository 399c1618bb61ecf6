"""What pandas, SciPy and NetworkX hold, and the files that NetworkX reads or writes."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from machinesim.errors import shown

from . import edgetable, ids, layout, words
from .arcs import Arcs
from .columns import EdgeTable
from .lengths import read_lengths
from .source import TEXT, Column, Source
from .table import SAMPLE_ROWS

DICTIONARY_ROW = r"(\([^()]*\)|[^\s,;]+)[ \t,;]+(\([^()]*\)|[^\s,;]+)[ \t,;]+\{('.*|)\}"
_ROW = re.compile(rf"{DICTIONARY_ROW}|(\S+)\s+(\S+)\s*(\S*)")
_ITEM = re.compile(r"""'([^']*)': (?:np\.(?=True|False))?(?:'([^']*)'|("[^"]*"|\[.*?\]|\{.*?\}|[^,]*))""")


def read_frame(source: Source, frame: Any) -> Arcs:
    if words.end_pairs([str(name) for name in frame.index.names]):  # as OSMnx keeps u, v and key
        frame = frame.reset_index(allow_duplicates=True)
    if not source.check_size(len(frame)) or not (names := [str(name).strip() for name in frame.columns]):
        raise source.error("there are no arcs in it.")
    if len(frame) == len(names) and names[0] != "0" and list(map(str, frame.index)) == names:
        raise source.error("this is an adjacency matrix. Save it as CSV, and read that.")
    # pandas' own 0, 1, 2 say nothing about the columns, but an option may use them.
    given = {source.options.from_column, source.options.to_column, source.options.cost} - {None, "none"}
    names = [""] * len(names) if names == list(map(str, range(len(names)))) and not given else names
    sample = np.column_stack(
        [_column(column).cells.astype(TEXT) for _, column in frame.head(SAMPLE_ROWS).items()]
    )
    table = EdgeTable(
        source, names, sample.tolist(), lambda wanted: [_column(frame.iloc[:, c]) for c in wanted]
    )
    return edgetable.table_arcs(table)


def _column(values: Any) -> Column:
    """From a Series or an array. Through text, a float32 0.1 stays 0.1 and does not become 0.10000000149."""
    if isinstance(values.dtype, np.dtype) and values.dtype.kind in "iuf" and not np.isnan(values).any():
        kind = np.int64 if np.can_cast(values.dtype, np.int64) else float if values.dtype == float else TEXT
        return Column(np.asarray(values).astype(kind), np.arange(1, len(values) + 1))
    text = np.strings.strip(np.asarray(values.astype(str), dtype=object).astype(TEXT))
    text[np.asarray(values.isna()) if hasattr(values, "isna") else []] = ""
    return Column(text, np.arange(1, len(text) + 1))


def read_sparse(source: Source, matrix: Any) -> Arcs:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise source.error(f"its shape is {matrix.shape}, and only a square matrix is a network.")
    nodes, _ = source.check_size(int(matrix.shape[0]), "nodes"), source.check_size(matrix.nnz)
    if matrix.dtype.kind == "c" and not source.unit_lengths:
        raise source.error("complex entries are not lengths. Give --cost none to make every arc 1.")
    entries = matrix.tocoo()
    lengths = None if source.unit_lengths else read_lengths(source, _column(entries.data * 1))
    return Arcs(
        ids.Nodes(nodes, np.arange(nodes)),
        entries.row.astype(np.int64),
        entries.col.astype(np.int64),
        lengths,
    )


def read_graph(source: Source, graph: Any, name_of: Callable[[Any], str] = str) -> Arcs:
    if not graph.is_directed():
        keys = "format encoding cost decimals decimal_mark" + " two_way" * bool(source.options.two_way)
        source.take_only("a graph whose edges have no direction", keys)
    source.check_size(graph.number_of_edges())
    labels = {node: name_of(node).strip() for node in graph.nodes}
    ids.named_nodes(replace(source, notices=[]), list(labels.values()))  # refuses two of one name
    usual = getattr(graph, "graph", {}).get("edge_default") or {}  # GraphML's
    edges = [(labels[tail], labels[head], usual | details) for tail, head, details in graph.edges(data=True)]
    table = _attribute_table(replace(source, unit="edge"), edges, range(1, len(edges) + 1))
    nodes = Column.of(list(labels.values())).cells
    return edgetable.table_arcs(replace(table, undirected=not graph.is_directed(), graph_nodes=nodes))


def _attribute_table(source: Source, edges: list[Any], lines: Sequence[int]) -> EdgeTable:
    keys = list(dict.fromkeys(key for edge in edges for key in edge[2]))

    def cell(edge: Any, column: int) -> str:
        return str(edge[column] if column < 2 else edge[2].get(keys[column - 2], "")).strip()

    def read(wanted: list[int]) -> list[Column]:
        return [Column.of([cell(edge, column) for edge in edges], lines) for column in wanted]

    sample = [[cell(edge, column) for column in range(len(keys) + 2)] for edge in edges[:SAMPLE_ROWS]]
    weight = keys.index("weight") + 2 if "weight" in keys else None
    return EdgeTable(source, ["", "", *map(str, keys)], sample, read, usual_length=weight, attributes=True)


def read_dictionaries(source: Source, text: str) -> Arcs:
    """Rows like `1 2 {'weight': 3}`. NetworkX's own reader would lose their order and their lines."""
    edges: dict[int, Any] = {}
    for line, row in enumerate(map(str.strip, text.split("\n")), 1):
        if not row or row.startswith(layout.COMMENTS):
            continue
        if not edges and "{" not in row and not row[0].isdigit():
            source.note(f"skipped {shown(row)}, as a title or a header.", line)
        elif not (found := _ROW.fullmatch(row)):
            raise source.error(f"{shown(row)} should be like `1 2 {{}}`, with no blank in a name.", line)
        else:
            items = {key: word or value.rstrip("_") for key, word, value in _ITEM.findall(found[3] or "")}
            edges[line] = (
                found[1] or found[4],
                found[2] or found[5],
                {"weight": found[6]} if found[6] else items,
            )
    return edgetable.table_arcs(_attribute_table(source, list(edges.values()), list(edges)))


def read_graphml(source: Source, text: str) -> Arcs:
    import networkx as nx

    if (place := text.find("<!ENTITY")) >= 0:
        raise source.error(
            "XML entities are not expanded. Take this one out.", text.count("\n", 0, place) + 1
        )
    if len(re.findall(r"<graph[\s>]", text)) > 1:
        source.note("it holds several graphs, or one inside another, and only the first is sure to be read.")
    # NetworkX would merge parallel edges that have one id, or one key.
    text = re.sub(r"""(<edge\s[^<>]*?)(?<=\s)id\s*=\s*("[^"]*"|'[^']*')""", r"\1", text)
    with source.read_by_library("GraphML"):
        graph = nx.parse_graphml(text.replace('attr.name="key"', 'attr.name="Key"'), force_multigraph=True)
    return read_graph(source, graph)


def read_gml(source: Source, text: str) -> Arcs:
    import networkx as nx

    text = re.sub(r"\bgraph\s*\[", r"\g<0> multigraph 1 ", text, count=1)  # or parallel edges are refused
    with source.read_by_library("GML"):  # without a point, 1e-05 would be read as 1
        graph = nx.parse_gml(re.sub(r"(?<=\s)([-+]?\d+)(?=[eE][-+]?\d+\s)", r"\1.", text), label=None)
    labels = {node: str(label).strip() for node, label in graph.nodes(data="label") if label is not None}
    if not (named := len(set(labels.values())) == len(graph)) and labels:
        source.note("its nodes do not each have a label of their own, so numbers are their ids.")
    return read_graph(source, graph, labels.__getitem__ if named else str)
