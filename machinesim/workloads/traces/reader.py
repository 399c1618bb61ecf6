"""Read a trace file, with the parts that read an edge list."""

import re
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np

from machinesim.hardware.usage import NS_PER_S
from machinesim.reading.text import read_text
from machinesim.support import limits
from machinesim.support.errors import shown
from machinesim.workloads.paths.formats.lengths import read_lengths
from machinesim.workloads.paths.formats.options import ReadOptions
from machinesim.workloads.paths.formats.source import TEXT, Column, Floats, Mask, Source
from machinesim.workloads.paths.formats.words import is_total
from machinesim.workloads.traces.layouts import OPS, Layout, find_layout
from machinesim.workloads.traces.trace import Ints, RecordedTrace, Requests

_LATEST_S = 4e9  # a Unix time passes, and nanoseconds still fit 64 bits
_LAST_SECTOR = 2**53
_NS_PER_UNIT = {"s": NS_PER_S, "us": 1000}
_YEAR_NS = 365 * 86400 * NS_PER_S
_SURE_FRACTION = re.compile(r"(?:^0([.,])\d+|([.,])(?:\d{1,2}|\d{4,}|\d+[eE][-+]?\d+))$", re.MULTILINE)
_FRACTION_OR_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_SECONDS = re.compile(r"[(\[]?(s|sec|seconds)[)\]]?|:?--+:?", re.IGNORECASE)  # or Markdown's rule


def read_trace(path: Path, options: ReadOptions, name: str) -> tuple[RecordedTrace, list[str]]:
    """The trace, and notices of what was assumed. Bad input raises InputError."""
    text, notices = read_text(path, max_bytes=limits.MAX_NETWORK_BYTES, encoding=options.encoding)
    source = Source(str(path), options, notices=notices)
    source.take_only("a trace", "delimiter decimal_mark encoding")
    if (lines := text.count("\n")) > limits.MAX_REQUESTS + 1:
        raise source.error(
            f"{lines:,} lines are more than the limit of {limits.MAX_REQUESTS:,}. Split the trace."
        )
    layout = find_layout(source, text)
    columns, delimiter = _columns(source, layout), layout.table.delimiter
    by_arrival = "time_s" in columns
    time, measured = ("time_s", "measured_s") if by_arrival else ("gap_us", "service_us")
    source = _with_decimal_mark(
        source, [columns[key] for key in (time, measured) if key in columns], delimiter
    )
    requests = Requests(
        writes=_writes(source, columns["op"]),
        sectors=_whole_numbers(source, columns["sector"], "sector", least=0),
        counts=_whole_numbers(source, columns["sectors"], "count of sectors", least=1),
        times_ns=_nanoseconds(source, columns[time], time, delimiter),
        in_flight=None if by_arrival else 1,
    )
    if by_arrival:
        _check_arrivals(source, columns[time], requests.times_ns)
    measured_ns = (
        _nanoseconds(source, columns[measured], measured, delimiter) if measured in columns else None
    )
    if measured_ns is not None and not measured_ns.any():  # zeros stand in for times that nobody took
        measured_ns = None
    return RecordedTrace(name, str(path), columns["op"].lines, requests, measured_ns), notices


def _columns(source: Source, layout: Layout) -> dict[str, Column]:
    columns = layout.read()
    if layout.header and len(columns["op"].lines):
        # Files that were joined end to end repeat the header.
        names = [columns[key].equals(layout.header[place]) for key, place in layout.columns.items()]
        others = np.logical_and.reduce(names) | _units_and_total(source, columns)
        columns = {key: column[~others] for key, column in columns.items()}
    if not len(columns["op"].lines):
        raise source.error("there are no requests in it, only a header.")
    if "measured_s" in columns and columns["measured_s"].equals("").all():
        del columns["measured_s"]
    for key, column in columns.items():
        if (empty := column.equals("")).any():
            line = column.lines[empty][0]
            row = layout.table.text.split("\n", line)[line - 1]
            raise source.error(f"{shown(row)} has no {key}. Fill it in, or remove the line.", line)
    return columns


def _units_and_total(source: Source, columns: dict[str, Column]) -> Mask:
    """A spreadsheet may have units under its header, and sums at its foot. A bad request is neither."""
    lines = columns["op"].lines
    first, last = ({key: str(column.cells[row]) for key, column in columns.items()} for row in (0, -1))
    found = np.zeros(len(lines), dtype=bool)
    in_seconds = all(_SECONDS.fullmatch(cell) for key, cell in first.items() if key.endswith("_s"))
    found[0] = in_seconds and first["op"].lower() not in OPS and not re.search(r"\d", "".join(first.values()))
    found[-1] |= last["op"].lower() not in OPS and any(map(is_total, last.values()))
    for line in lines[found]:
        source.note("left out this row, which holds no request.", line)
    return found


def _with_decimal_mark(source: Source, times: list[Column], delimiter: str) -> Source:
    """The times show which mark stands before a fraction, and so which one groups a sector's digits."""
    if source.options.decimal_mark:
        return source
    sample = "\n".join(cell for column in times if column.is_text for cell in column.cells[:1000])
    marks = Counter(map("".join, _SURE_FRACTION.findall(sample)))
    mark = max(marks, key=marks.__getitem__, default=None)
    if not mark and delimiter == "," and "." in sample and "," not in sample:
        mark = "."
    return replace(source, options=source.options.model_copy(update={"decimal_mark": mark}))


def _writes(source: Source, column: Column) -> Mask:
    ops = np.strings.lower(column.cells.astype(TEXT))
    matches = {op: ops == op for op in OPS}
    _refuse(source, column, ~np.logical_or.reduce(list(matches.values())), "is no operation. Write R or W.")
    return np.asarray(np.logical_or.reduce([matches[op] for op, writes in OPS.items() if writes]))


def _numbers(source: Source, column: Column, quantity: str, *, comma_likely: bool = False) -> Floats:
    values = read_lengths(replace(source, quantity=quantity), column, comma_likely=comma_likely).values
    _refuse(source, column, np.isnan(values), f"is not a {quantity}. Write a number, or remove the line.")
    return values


def _whole_numbers(source: Source, column: Column, quantity: str, least: int) -> Ints:
    if column.is_text and not source.options.decimal_mark:  # a wrong guess would make 1.000 sector 1
        doubtful = np.array([bool(_FRACTION_OR_THOUSANDS.fullmatch(cell)) for cell in column.cells.tolist()])
        mend = "Set --decimal-mark to '.' or ','."
        _refuse(source, column, doubtful, f"may have a fraction or thousands. {mend}")
    values = _numbers(source, column, quantity)
    wrong = (values < least) | (values % 1 != 0)
    _refuse(source, column, wrong, f"is not a {quantity}. Write a whole number, of {least} or more.")
    _refuse(source, column, values >= _LAST_SECTOR, "is past the end of any disk. Correct the line.")
    return values.astype(np.int64)


def _nanoseconds(source: Source, column: Column, name: str, delimiter: str) -> Ints:
    unit_ns = _NS_PER_UNIT[name.rpartition("_")[2]]
    values = _numbers(source, column, "time", comma_likely=delimiter == ";")
    _refuse(
        source, column, values < 0, f"is a negative {name}, and time cannot go backwards. Give 0 or more."
    )
    too_late = values > _LATEST_S * NS_PER_S / unit_ns
    _refuse(source, column, too_late, f"is more than {_LATEST_S:,.0f} seconds. Check the unit of {name}.")
    return np.rint(values * unit_ns).astype(np.int64)


def _check_arrivals(source: Source, column: Column, times_ns: Ints) -> None:
    back = np.diff(times_ns, prepend=0) < 0
    before = column.cells[back.argmax() - 1]
    _refuse(
        source, column, back, f"goes backwards from the time before it, {before}. Sort the rows by time_s."
    )
    if times_ns[0] > _YEAR_NS:
        source.note(
            f"the run starts at 0, so it idles until {column.cells[0]} s. Take that off every time_s.",
            column.lines[0],
        )


def _refuse(source: Source, column: Column, wrong: Mask, problem: str) -> None:
    source.refuse_any(column, wrong, f"{{}} {problem}")
