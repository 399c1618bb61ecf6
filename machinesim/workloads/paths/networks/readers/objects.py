"""DataFrames and sparse matrices, which are already in Python."""

from typing import Any

import numpy as np

from machinesim.workloads.paths.networks.readers import edgetable, names
from machinesim.workloads.paths.networks.readers.arcs import Arcs
from machinesim.workloads.paths.networks.readers.columns import EdgeTable
from machinesim.workloads.paths.networks.readers.ids import Nodes
from machinesim.workloads.paths.networks.readers.lengths import read_lengths
from machinesim.workloads.paths.networks.readers.rows import SAMPLE_ROWS
from machinesim.workloads.paths.networks.readers.source import TEXT, Column, Source


def read_frame(source: Source, frame: Any) -> Arcs:
    source.check_size(arcs=len(frame))
    if names.end_pairs([str(name) for name in frame.index.names]):  # as OSMnx keeps u, v and key
        frame = frame.reset_index(allow_duplicates=True)
    if frame.empty:
        raise source.error("there are no arcs in it.")
    width, titles = frame.shape[1], [str(name).strip() for name in frame.columns]
    if len(frame) == width > 2 and titles[0] != "0" and list(map(str, frame.index)) == titles:
        raise source.error(
            "this is an adjacency matrix. Pass `scipy.sparse.csr_array(frame)`, or save it as CSV."
        )
    sample = np.column_stack([_column(frame.iloc[:SAMPLE_ROWS, c]).cells.astype(TEXT) for c in range(width)])
    given = (source.options.from_column, source.options.to_column, source.options.cost)
    # pandas' own 0, 1, 2 say nothing about the columns, but an option may use them.
    unnamed = titles == list(map(str, range(width))) and all(name in (None, "none") for name in given)

    def read(wanted: list[int]) -> list[Column]:
        return [_column(frame.iloc[:, column]) for column in wanted]

    return edgetable.table_arcs(EdgeTable(source, [] if unnamed else titles, sample.tolist(), width, read))


def _column(series: Any) -> Column:
    if isinstance(series.dtype, np.dtype) and series.dtype.kind in "iuf" and not series.hasnans:
        return _numbers(series.to_numpy())
    text = np.strings.strip(series.astype(str).to_numpy(dtype=object).astype(TEXT))
    text[series.isna().to_numpy()] = ""
    return Column(text, np.arange(1, len(text) + 1))


def _numbers(numbers: Any) -> Column:
    """Through text, a float32 0.1 stays 0.1 and does not become 0.10000000149."""
    kind = np.int64 if np.can_cast(numbers.dtype, np.int64) else float if numbers.dtype == float else TEXT
    return Column(numbers.astype(kind), np.arange(1, len(numbers) + 1))


def read_sparse(source: Source, matrix: Any) -> Arcs:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise source.error(f"its shape is {matrix.shape}, and only a square matrix is a network.")
    source.check_size(nodes=(nodes := int(matrix.shape[0])), arcs=matrix.nnz)
    if matrix.dtype.kind == "c" and not source.unit_lengths:
        raise source.error("complex entries are not lengths. Give --cost none to make every arc 1.")
    entries = matrix.tocoo()
    lengths = None if source.unit_lengths else read_lengths(source, _numbers(entries.data))
    return Arcs(
        Nodes(nodes, np.arange(nodes)), entries.row.astype(np.int64), entries.col.astype(np.int64), lengths
    )
