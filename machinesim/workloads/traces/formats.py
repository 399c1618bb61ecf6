"""The formats of trace files, and which of them a table has. A new format is a row of `FORMATS`."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from machinesim.reading.cells import is_number
from machinesim.reading.messages import Source
from machinesim.reading.named_columns import key
from machinesim.reading.regular_rows import BLANKS
from machinesim.reading.tables import HEADER_WITHIN, Table, TableKind, headers_in_comments
from machinesim.support.errors import shown


class TraceFormat(NamedTuple):
    """Every format has the columns `op`, `sector` and `sectors`. The name of a time ends in its unit."""

    description: str
    columns: tuple[str, ...]  # those that it needs, in the order of a file with no header
    time: str  # the column of arrivals, or with `in_flight`, of the pauses after requests
    measured: str  # the column of service times on a real drive, which a header may add
    in_flight: int | None = None
    has_header: bool = False  # as a rule
    delimiter: str = ""  # where the format has a rule
    writes: Mapping[str, bool] = {"r": False, "read": False, "w": True, "write": True}
    signature: str = ""  # a line that no network has

    def lacking(self, header: list[str]) -> list[str]:
        keys = set(map(_key, header))
        return [name for name in self.columns if _key(name) not in keys]

    def is_request(self, cells: list[str], op: int) -> bool:
        return len(cells) >= max(len(self.columns), op + 1) and cells[op].strip('" ').lower() in self.writes


FORMATS = (
    TraceFormat(
        "is a CSV file with the columns time_s,op,sector,sectors",
        columns=("time_s", "op", "sector", "sectors"),
        time="time_s",
        measured="measured_s",
        has_header=True,
    ),
    TraceFormat(
        "has DiskSim's lines, such as `R Hit 4583176 4 663.0 45422.0`",
        columns=("op", "cache", "sector", "sectors", "service_us", "gap_us"),
        time="gap_us",
        measured="service_us",
        in_flight=1,
        delimiter=BLANKS,
        signature=r"^[ \t]*[RW][ \t]+\S+([ \t]+\d+){2}([ \t]+[\d.,]+){2}[ \t]*$",
    ),
)
DESCRIPTIONS = f"A trace {', or '.join(each.description for each in FORMATS)}."
_HEADED = [each for each in FORMATS if each.has_header]
_UNIT = re.compile(r"[(\[]\s*(s|sec|seconds|[mµμun]s|min|h|[kmg]i?b|b|bytes)\s*[)\]]")


def _is_header(cells: list[str]) -> bool:
    return any(not each.lacking(cells) for each in _HEADED)


def _is_header_or_request(cells: list[str]) -> bool:
    has_op = any(each.is_request(cells, op) for each in FORMATS for op in range(len(cells)))
    return (has_op and sum(map(is_number, cells)) > 1) or _is_header(cells)


TRACES = TableKind(_is_header, is_sure=_is_header_or_request)


def looks_like_trace(opening: str) -> bool:
    """Whether a file that could be a network or a trace is surely a trace."""
    signed = any(each.signature and re.search(each.signature, opening, re.MULTILINE) for each in FORMATS)
    headers = (set(re.findall(r"[a-z]+", line)) for line in opening.lower().splitlines()[:HEADER_WITHIN])
    return signed or any({"op", "sector", "sectors"} <= header for header in headers)


def find_format(source: Source, table: Table) -> tuple[TraceFormat, Table]:
    """The table's format, and the table as that format splits it."""
    if header := table.header or next(iter(headers_in_comments(table, TRACES)), None):
        return next(each for each in _HEADED if not each.lacking(header.cells)), table._replace(header=header)
    if not table.rows:
        raise source.error(f"there are no requests in it. {DESCRIPTIONS}")
    # Any row may show the format. The first is held to it too, so that a bad one is not passed over.
    for each in FORMATS:
        split = replace(table.split, delimiter=each.delimiter or table.split.delimiter)
        rows, op = split.sample(HEADER_WITHIN), each.columns.index("op")
        requests = (row for row in rows if row.filled == len(each.columns) and each.is_request(row.cells, op))
        if any(requests) and rows[0].has_numbers:
            if each.has_header:
                source.note(f"it has no header, so its columns were taken to be {','.join(each.columns)}.")
            return each, table._replace(split=split, rows=rows)
    near_misses = ((each.lacking(row.cells), row.line) for row in table.rows for each in _HEADED)
    lacking, line = min(near_misses, key=lambda miss: len(miss[0]))
    problem = f"has no column {lacking[0]}" if len(lacking) <= 2 else "is neither a header nor a request"
    raise source.error(f"{table.split.as_written(line)} {problem}. {DESCRIPTIONS}", line)


def find_places(source: Source, found: TraceFormat, names: list[str], line: int | None) -> dict[str, int]:
    """Of the columns that are used. `line` is that of the header."""
    keys = list(map(_key, names))
    wanted = {name: _key(name) for name in (found.time, "op", "sector", "sectors", found.measured)}
    if twice := [name for name in wanted if keys.count(wanted[name]) > 1]:
        raise source.error(f"two columns are called {twice[0]}. Rename one.", line)
    places = {name: keys.index(wanted[name]) for name in wanted if wanted[name] in keys}
    if found.measured not in places and (near := [name for name in names if "measured" in _key(name)]):
        source.note(f"the column {shown(near[0])} was not used. Give {found.measured}, in seconds.", line)
    return places


def _key(name: str) -> str:
    """A unit in brackets counts, so that `Time (s)` is time_s and `time_s (ms)` is not."""
    bare, unit = key(name), _UNIT.search(name.lower())
    if unit and unit[1].startswith("s"):
        return bare + "s" if bare in ("time", "measured") else bare
    return bare + unit[1] if unit else bare
