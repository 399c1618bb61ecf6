"""DataFrames and sparse matrices."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from machinesim.reading.cells import TEXT, Column
from machinesim.reading.rows import SAMPLE_ROWS

from .arc_table import table_arcs
from .arc_table_columns import ArcTable
from .arc_table_names import end_pairs
from .arcs import Arcs
from .lengths import read_lengths
from .network_source import NetworkSource
from .node_ids import Nodes


def read_frame(source: NetworkSource, frame: Any) -> Arcs:
    if end_pairs([str(name) for name in frame.index.names]):  # as OSMnx keeps u, v and key
        frame = frame.reset_index(allow_duplicates=True)
    if not source.check_size(len(frame)) or not (names := [str(name).strip() for name in frame.columns]):
        raise source.error("there are no arcs in it.")
    if len(frame) == len(names) and list(map(str, frame.index)) == names:
        source.facts["doubt"] = "If it is an adjacency matrix, save it as CSV and read that."
        source.note(f"it was read as an edge list. {source.facts['doubt']}")
    # pandas' own 0, 1, 2 say nothing about the columns, but an option may use them.
    given = {source.options.from_column, source.options.to_column, source.options.cost} - {None, "none"}
    names = [""] * len(names) if names == list(map(str, range(len(names)))) and not given else names

    def read(wanted: Iterable[int], count: int | None = None) -> list[Column]:
        return [_column(frame.iloc[:count, column]) for column in wanted]

    sample = np.column_stack([column.cells.astype(TEXT) for column in read(range(len(names)), SAMPLE_ROWS)])
    return table_arcs(ArcTable(source, names, sample.tolist(), read))


def _column(values: Any) -> Column:
    """From a Series or an array. Through text, a float32 0.1 stays 0.1 and does not become 0.10000000149."""
    if isinstance(values.dtype, np.dtype) and values.dtype.kind in "iuf" and not np.isnan(values).any():
        kind = np.int64 if np.can_cast(values.dtype, np.int64) else float if values.dtype == float else TEXT
        return Column(np.asarray(values).astype(kind), np.arange(1, len(values) + 1))
    text = np.strings.strip(np.asarray(values.astype(str), dtype=object).astype(TEXT))
    text[np.asarray(values.isna()) if hasattr(values, "isna") else []] = ""
    return Column(text, np.arange(1, len(text) + 1))


def read_sparse(source: NetworkSource, matrix: Any) -> Arcs:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise source.error(f"its shape is {matrix.shape}, and only a square matrix is a network.")
    if matrix.dtype.kind == "c" and not source.unit_lengths:
        raise source.error("complex entries are not lengths. Give --cost none to make every arc 1.")
    source.check_size(matrix.nnz)
    nodes, entries = source.check_size(int(matrix.shape[0]), "nodes"), matrix.tocoo()
    lengths = None if source.unit_lengths else read_lengths(source, _column(entries.data * 1))  # True is 1
    tails, heads = np.array([entries.row, entries.col], np.int64)
    return Arcs(Nodes(nodes, np.arange(nodes)), tails, heads, lengths)
