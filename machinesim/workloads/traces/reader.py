"""Read a trace file in any of the formats, and check its requests."""

import re
from functools import partial
from pathlib import Path

import numpy as np

from machinesim.hardware.usage import NS_PER_S
from machinesim.reading.cells import TEXT, Column, Floats, Ints, Mask, is_missing, is_total
from machinesim.reading.files import read_file
from machinesim.reading.messages import Source
from machinesim.reading.numbers import read_numbers, refuse_doubtful_marks, with_shown_mark
from machinesim.reading.options import TableOptions
from machinesim.reading.tables import Table, find_table, rows_of_data
from machinesim.support import limits
from machinesim.workloads.traces.formats import DESCRIPTIONS, TRACES, TraceFormat, find_format, find_places
from machinesim.workloads.traces.trace import RecordedTrace, Requests

_LATEST_S = 4e9  # a Unix time passes, and nanoseconds still fit 64 bits
_LAST_SECTOR = 2**53
_NS_PER_UNIT = {"s": NS_PER_S, "us": 1000}
_YEAR_NS = 365 * 86400 * NS_PER_S
_HASH_CELL = re.compile(r"^ *(#[\w/]+[!?]?)(?=[,;|\t])", re.MULTILINE)
_SECONDS = re.compile(r"[(\[]?(s|sec|seconds)[)\]]?|:?--+:?", re.IGNORECASE)  # or Markdown's rule
_MEND_ROW = "Mend the row, and quote any number that has the delimiter in it."


def read_trace(path: Path, options: TableOptions, name: str) -> tuple[RecordedTrace, list[str]]:
    """The trace, and notices of what was assumed. Bad input raises InputError."""
    source = Source(str(path), options, max_rows=limits.MAX_REQUESTS)
    source.take_only("a trace", "delimiter decimal_mark encoding")
    text, _ = read_file(source, path, limits.MAX_NETWORK_BYTES, TRACES.is_header)
    if "#" in text:  # a spreadsheet's #N/A at the start of a row must not pass for a comment
        text = _HASH_CELL.sub(lambda cell: f'"{cell[1]}"' if is_missing(cell[1]) else cell[0], text)
    found, table = find_format(source, find_table(source, text, TRACES))
    columns, delimiter = _columns(source, table, found), table.split.delimiter
    times = {key: columns[key] for key in (found.time, found.measured) if key in columns}
    source = with_shown_mark(source, list(times.values()), delimiter)
    writes = _writes(source, columns["op"], found)
    sectors = _whole_numbers(source, columns["sector"], "sector", least=0)
    counts = _whole_numbers(source, columns["sectors"], "count of sectors", least=1)
    times_ns = {key: _nanoseconds(source, column, key, delimiter) for key, column in times.items()}
    if found.in_flight is None:
        _check_arrivals(source, times[found.time], times_ns[found.time], found.time)
    measured_ns = times_ns.get(found.measured)
    if measured_ns is not None and not measured_ns.any():  # zeros stand in for times that nobody took
        measured_ns = None
    requests = Requests(writes, sectors, counts, times_ns[found.time], found.in_flight)
    return RecordedTrace(name, str(path), columns["op"].lines, requests, measured_ns), source.notices


def _columns(source: Source, table: Table, found: TraceFormat) -> dict[str, Column]:
    """Those of the rows that hold requests."""
    names, mend = (table.header.cells, _MEND_ROW) if table.header else (list(found.columns), DESCRIPTIONS)
    places = find_places(source, found, names, table.header.line if table.header else None)
    is_request = partial(found.is_request, op=places["op"])
    if early := next((row.line for row in table.titles if is_request(row.cells)), None):
        problem = "stands above the header. Move the header to the top."
        raise source.error(f"{table.split.as_written(early)} {problem}", early)
    table.split.note_commented_row(is_request, "If it is none, remove the #.")
    read = table.split.columns(table.rows, len(names), mend, list(places.values()))
    columns = dict(zip(places, read, strict=True))
    if table.header and table.rows:
        headed = [(names[places[key]], column) for key, column in columns.items()]
        rows = rows_of_data(source, headed, _units_and_total(columns, found), "request")
        columns = {key: column[rows] for key, column in columns.items()}
    if not len(columns["op"].lines):
        raise source.error("there are no requests in it, only a header.")
    for key, column in list(columns.items()):
        if (empty := column.equals("")).all() and key not in found.columns:
            del columns[key]
        elif empty.any():
            row = table.split.as_written(line := column.lines[empty][0])
            raise source.error(f"{row} has no {key}. Fill it in, or remove the line.", line)
    return columns


def _units_and_total(columns: dict[str, Column], found: TraceFormat) -> Mask:
    """A spreadsheet may have units under its header, and sums at its foot. A bad request is neither."""
    first, last = ({key: str(column.cells[row]) for key, column in columns.items()} for row in (0, -1))
    rows = np.zeros(len(columns["op"].lines), dtype=bool)
    in_seconds = all(_SECONDS.fullmatch(cell) for key, cell in first.items() if key.endswith("_s"))
    rows[0] = (
        in_seconds
        and first["op"].lower() not in found.writes
        and not re.search(r"\d", "".join(first.values()))
    )
    rows[-1] |= last["op"].lower() not in found.writes and any(map(is_total, last.values()))
    return rows


def _writes(source: Source, column: Column, found: TraceFormat) -> Mask:
    ops = np.strings.lower(column.cells.astype(TEXT))
    matches = {op: ops == op for op in found.writes}
    source.refuse_any(
        column, ~np.logical_or.reduce(list(matches.values())), "{} is no operation. Write R or W."
    )
    return np.asarray(np.logical_or.reduce([matches[op] for op, writes in found.writes.items() if writes]))


def _numbers(source: Source, column: Column, noun: str, comma_likely: bool = False) -> Floats:
    mend = "Write a number, or remove the line."
    values = read_numbers(source, column, noun, comma_likely, mend).values
    source.refuse_any(column, np.isnan(values), f"{{}} is not a {noun}. {mend}")
    return values


def _whole_numbers(source: Source, column: Column, noun: str, least: int) -> Ints:
    refuse_doubtful_marks(source, column)
    values = _numbers(source, column, noun)
    wrong = (values < least) | (values % 1 != 0)
    source.refuse_any(column, wrong, f"{{}} is not a {noun}. Write a whole number, of {least} or more.")
    source.refuse_any(column, values >= _LAST_SECTOR, "{} is past the end of any disk. Correct the line.")
    return values.astype(np.int64)


def _nanoseconds(source: Source, column: Column, name: str, delimiter: str) -> Ints:
    unit_ns = _NS_PER_UNIT[name.rpartition("_")[2]]
    values = _numbers(source, column, "time", comma_likely=delimiter == ";")
    negative = f"{{}} is a negative {name}, and time cannot go backwards. Give 0 or more."
    source.refuse_any(column, values < 0, negative)
    too_late = f"{{}} is more than {_LATEST_S:,.0f} seconds. Check the unit of {name}."
    source.refuse_any(column, values > _LATEST_S * NS_PER_S / unit_ns, too_late)
    return np.rint(values * unit_ns).astype(np.int64)


def _check_arrivals(source: Source, column: Column, times_ns: Ints, name: str) -> None:
    back = np.diff(times_ns, prepend=0) < 0
    problem = f"{{}} goes backwards from the time before it, {column.cells[back.argmax() - 1]}."
    source.refuse_any(column, back, f"{problem} Sort the rows by {name}.")
    if times_ns[0] > _YEAR_NS:
        notice = f"the run starts at 0, so it idles until {column.cells[0]} s. Take that off every {name}."
        source.note(notice, column.lines[0])
