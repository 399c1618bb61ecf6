"""Read a trace file, with the parts that read an edge list."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from machinesim import limits
from machinesim.hardware.usage import NS_PER_S
from machinesim.textfile import read_text
from machinesim.workloads.paths.networks.options import ReadOptions
from machinesim.workloads.paths.networks.readers.lengths import Floats, read_lengths
from machinesim.workloads.paths.networks.readers.source import TEXT, Column, Mask, Source
from machinesim.workloads.traces.layouts import OPS, Layout, find_layout
from machinesim.workloads.traces.trace import Ints, RecordedTrace, Requests

_LATEST_S = 4e9  # a Unix time passes, and nanoseconds still fit 64 bits
_LAST_SECTOR = 2**53
_NS_PER_UNIT = {"s": NS_PER_S, "us": 1000}


def read_trace(path: Path, options: ReadOptions, name: str) -> tuple[RecordedTrace, list[str]]:
    """The trace, and notices of what was assumed. Bad input raises InputError."""
    text, notices = read_text(path, max_bytes=limits.MAX_NETWORK_BYTES, encoding=options.encoding)
    source = Source(str(path), options, notices=notices)
    source.refuse_options(
        "a trace", *ReadOptions.model_fields.keys() - {"delimiter", "decimal_mark", "encoding"}
    )
    if (lines := text.count("\n")) > limits.MAX_REQUESTS + 1:
        raise source.error(
            f"{lines:,} lines are more than the limit of {limits.MAX_REQUESTS:,}. Split the trace."
        )
    columns = _columns(source, find_layout(source, text))
    by_arrival = "time_s" in columns
    time, measured = ("time_s", "measured_s") if by_arrival else ("gap_us", "service_us")
    source = _with_decimal_mark(source, columns[time])
    requests = Requests(
        writes=_writes(source, columns["op"]),
        sectors=_whole_numbers(source, columns["sector"], "sector", least=0),
        counts=_whole_numbers(source, columns["sectors"], "count of sectors", least=1),
        times_ns=_nanoseconds(source, columns, time),
        in_flight=None if by_arrival else 1,
    )
    if by_arrival:
        _refuse_going_back(source, columns[time], requests.times_ns)
    measured_ns = _nanoseconds(source, columns, measured) if measured in columns else None
    if measured_ns is not None and not measured_ns.any():  # zeros stand in for times that nobody took
        measured_ns = None
    return RecordedTrace(name, str(path), columns["op"].lines, requests, measured_ns), notices


def _columns(source: Source, layout: Layout) -> dict[str, Column]:
    columns = dict(zip(layout.columns, layout.table.columns(list(layout.columns.values())), strict=True))
    if layout.header:  # files that were joined end to end repeat it
        names = [columns[key].equals(layout.header[place]) for key, place in layout.columns.items()]
        columns = {key: column[~np.logical_and.reduce(names)] for key, column in columns.items()}
    if not len(columns["op"].lines):
        raise source.error("there are no requests in it, only a header.")
    return columns


def _with_decimal_mark(source: Source, times: Column) -> Source:
    """The times show which mark stands before a fraction, and so which one groups a sector's digits."""
    if source.options.decimal_mark or not times.is_text:
        return source
    fraction = re.search(
        r"(?:^0([.,])\d+|([.,])(?:\d{1,2}|\d{4,}))$", "\n".join(times.cells[:1000]), re.MULTILINE
    )
    mark = fraction and (fraction[1] or fraction[2])
    if not mark and not (np.strings.find(times.cells, ",") >= 0).any():
        mark = "."
    return replace(source, options=source.options.model_copy(update={"decimal_mark": mark}))


def _writes(source: Source, column: Column) -> Mask:
    ops = np.strings.lower(column.cells.astype(TEXT))
    matches = {op: ops == op for op in OPS}
    _refuse(source, column, ~np.logical_or.reduce(list(matches.values())), "is no operation. Write R or W.")
    return np.asarray(np.logical_or.reduce([matches[op] for op, writes in OPS.items() if writes]))


def _numbers(source: Source, column: Column, quantity: str) -> Floats:
    values = read_lengths(replace(source, quantity=quantity), column).values
    _refuse(source, column, np.isnan(values), f"is not a {quantity}. Write a number, or remove the line.")
    return values


def _whole_numbers(source: Source, column: Column, quantity: str, least: int) -> Ints:
    values = _numbers(source, column, quantity)
    wrong = (values < least) | (values % 1 != 0)
    _refuse(source, column, wrong, f"is not a {quantity}. Write a whole number, of {least} or more.")
    _refuse(source, column, values >= _LAST_SECTOR, "is past the end of any disk. Correct the line.")
    return values.astype(np.int64)


def _nanoseconds(source: Source, columns: dict[str, Column], name: str) -> Ints:
    column, unit_ns = columns[name], _NS_PER_UNIT[name.rpartition("_")[2]]
    values = _numbers(source, column, "time")
    _refuse(
        source, column, values < 0, f"is a negative {name}, and time cannot go backwards. Give 0 or more."
    )
    too_late = values > _LATEST_S * NS_PER_S / unit_ns
    _refuse(source, column, too_late, f"is more than {_LATEST_S:,.0f} seconds. Check the unit of {name}.")
    return np.rint(values * unit_ns).astype(np.int64)


def _refuse_going_back(source: Source, column: Column, times_ns: Ints) -> None:
    back = np.diff(times_ns, prepend=0) < 0
    before = column.cells[back.argmax() - 1]
    _refuse(
        source, column, back, f"goes backwards from the time before it, {before}. Sort the rows by time_s."
    )


def _refuse(source: Source, column: Column, wrong: Mask, problem: str) -> None:
    if wrong.any():
        value, line = column.first(wrong)
        raise source.error(f"{value} {problem}", line)
