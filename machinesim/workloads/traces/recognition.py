"""Tell which format a trace file has, and whether a file is a trace at all."""

import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from machinesim.reading.archives import read_first_bytes
from machinesim.reading.cells import is_number
from machinesim.reading.messages import Source
from machinesim.reading.named_columns import key
from machinesim.reading.options import TableOptions
from machinesim.reading.regular_rows import BLANKS
from machinesim.reading.rows import OPENING, Row
from machinesim.reading.tables import HEADER_WITHIN, Table, TableKind, find_table, headers_in_comments
from machinesim.support.errors import InputError
from machinesim.workloads.traces.columns import is_complete, layout_of_header, layout_text
from machinesim.workloads.traces.formats import FORMATS, OWN, TraceFormat
from machinesim.workloads.traces.guessing import is_op, options_to_try
from machinesim.workloads.traces.logs import with_plain_blanks

_UNIT = re.compile(r"[(\[]\s*(s|sec|seconds|[mµμun]s|min|h|[kmg]i?b|b|bytes)\s*[)\]]")
_VALIDATION_LINE = re.compile(r"^[ \t]*[RW][ \t]+\S+([ \t]+\d+){2}([ \t]+[\d.,]+){2}[ \t]*$", re.MULTILINE)
_BLKTRACE = re.compile(rb"[\x06-\x08]tae|eat[\x06-\x08]")
_OF_LIBCACHESIM = re.compile(r"\.(vscsi|oracleGeneral|lcs)(trace)?\b", re.IGNORECASE)
_TABLES = [each for each in FORMATS if not each.log]


def name_key(name: str) -> str:
    """A unit in brackets counts, so that `Time (s)` is time_s and `time_s (ms)` is not."""
    bare, unit = key(name), _UNIT.search(name.lower())
    if unit and unit[1].startswith("s"):
        return bare + "s" if bare in ("time", "measured") else bare
    return bare + unit[1] if unit else bare


def is_header(cells: list[str]) -> bool:
    roles = layout_of_header(cells).keys()
    named = "page" in roles or ("offset" in roles and bool(roles & {"op", "size"}))
    return named and not any(map(is_number, cells))


def _is_request(cells: list[str]) -> bool:
    return len(cells) > 3 and any(map(is_op, cells)) and sum(map(is_number, cells)) > 1


TRACES = TableKind(
    is_header, is_sure=lambda cells: _is_request(cells) or (len(cells) > 1 and is_header(cells))
)


def binary_trace(path: Path) -> str:
    """What the file is, and how to make text of it, if it is a binary trace of a known kind."""
    with suppress(InputError):
        if _BLKTRACE.match(start := read_first_bytes(path, 64)):
            name = re.sub(r"\.blktrace\.\d+$", "", str(path))
            return f"a binary trace from blktrace. Make text of it with: blkparse -i {name} -o trace.txt"
        if (kind := _OF_LIBCACHESIM.search(path.name)) and (b"\0" in start or path.suffix == ".zst"):
            command = f"tracePrint {path} {kind[1]} > trace.txt"
            return f"a binary trace for libCacheSim. Make text of it with that program's: {command}"
    return ""


def looks_like_trace(opening: str, despite_signs: bool = False) -> bool:
    """Whether a file that could be a network is a trace. `despite_signs` of one, it takes more to say so."""
    headers = (set(re.findall(r"[a-z]+", line)) for line in opening.lower().splitlines()[:HEADER_WITHIN])
    if _VALIDATION_LINE.search(opening) or any({"op", "sector", "sectors"} <= each for each in headers):
        return True
    if despite_signs:
        return False
    if log := find_log(opening):
        return log.name != "pages" or len(opening.split()) > 4 or not re.search(r"\d[ \t,;]+\d", opening)
    with suppress(InputError):
        table = _headed(find_table(Source("", TableOptions(), max_rows=0), opening, TRACES))
        rows = table.rows[:HEADER_WITHIN]
        if table.header and (table.header.filled == 1 or _is_no_edge_list(table.header)):
            return True
        if 2 * sum(_is_request(row.cells) for row in rows) > len(rows):
            first = next(row for row in rows if row.filled > 3 or _is_request(row.cells))  # below any title
            return table.header is not None or sum(map(is_number, first.cells)) > 2
        found = _known_format(table, "", opening)
        return found is not None and (
            not found[0].is_plain or bool(re.search(r"\.|\d{4}", rows[-1].cells[0]))
        )
    return False


def _is_no_edge_list(header: Row) -> bool:
    """It takes much to say so from names alone, as `host,address,length` may well head arcs."""
    return header.filled > 3 and layout_of_header(header.cells).keys() >= {"op", "offset", "size"}


def find_log(text: str, name: str = "") -> TraceFormat | None:
    """With a `name`, the last row of that name is taken if none fits."""
    logs = [each for each in FORMATS if each.log and name in ("", each.name)]
    opening = with_plain_blanks(text[:OPENING])
    for each in logs:
        if each.log and re.search(each.log.signature, opening, re.MULTILINE) and _has_needs(each, text):
            return each
    return logs[-1] if name and logs else None


def find_format(source: Source, table: Table, name: str = "") -> tuple[TraceFormat, Table]:
    """The table's format, and the table as that format splits it."""
    if not _VALIDATION_LINE.search(table.split.text[:OPENING]):  # whose columns no comment can change
        table = _headed(table)
    if found := _known_format(table, name, table.split.text):
        if found[0] is OWN and not table.header:
            source.note(f"it has no header, so its columns were taken to be {','.join(OWN.cells)}.")
        return found
    if not table.rows and not table.header:
        raise source.error("there are no requests in it.")
    if name:
        return _split_for(next(each for each in _TABLES if each.name == name), table)
    if table.header and is_complete(layout := layout_of_header(table.header.cells), table.header.filled):
        return TraceFormat("", "a table, by the names of its columns", {}, layout_text(layout)), table
    first = table.header or table.rows[0]
    problem = "is in no format that can be told for sure"
    if table.header:
        lacking = _lacking(OWN, first.cells)
        problem = f"has no column {lacking[0]}" if len(lacking) == 1 else "leaves a column or a unit in doubt"
    mend = options_to_try(table.header, table.rows)
    raise source.error(f"{table.split.as_written(first.line)} {problem}. {mend}", first.line)


def _headed(table: Table) -> Table:
    return table._replace(header=table.header or next(iter(headers_in_comments(table, TRACES)), None))


def _known_format(table: Table, name: str, text: str) -> tuple[TraceFormat, Table] | None:
    for each in (each for each in _TABLES if name in ("", each.name)):
        found, split = _split_for(each, table)
        rows = split.rows[:HEADER_WITHIN]
        if (_fits_header(found, table.header, rows) if table.header else _fits(found, rows)) and (
            name or _has_needs(each, text)
        ):
            return found, split
    return None


def _split_for(found: TraceFormat, table: Table) -> tuple[TraceFormat, Table]:
    delimiter = BLANKS if found.blanks else table.split.delimiter
    split = replace(table.split, delimiter=delimiter, more_may_follow=found.more_may_follow)
    return found, table._replace(
        split=split,
        rows=table.rows if split.delimiter == table.split.delimiter or table.header else split.sample(),
    )


def _has_needs(found: TraceFormat, text: str) -> bool:
    return re.search(found.needs, text, re.MULTILINE) is not None


def _lacking(found: TraceFormat, header: list[str]) -> list[str]:
    keys = set(map(name_key, header))
    return [name for name in found.cells if name_key(name) not in keys and name in found.columns]


def _fits_header(found: TraceFormat, header: Row, rows: list[Row]) -> bool:
    """The names, and the look of the times, since a copy may keep the names and change the unit."""
    if found.blanks or _lacking(found, header.cells):
        return False
    time = found.columns.removeprefix("time=").partition(":")[0]
    place = list(map(name_key, header.cells)).index(name_key(time))
    return not rows or any(re.fullmatch(found.cells[time], "".join(row.cells[place:][:1])) for row in rows)


def _fits(found: TraceFormat, rows: list[Row]) -> bool:
    """A damaged row must not hide the format, not even the first, so that it is named for what it is."""
    if found.needs_header or not rows or not rows[0].has_numbers:
        return False
    width = len(found.cells)
    if found.is_literal:
        op = list(found.cells).index("op")
        return any(
            row.filled == width and re.fullmatch("|".join(found.ops), row.cells[op].lower()) for row in rows
        )
    fitting = (
        len(row.cells) >= width
        and (found.more_may_follow or not any(row.cells[width:]))
        and all(map(re.fullmatch, found.cells.values(), map(str.lower, row.cells)))
        for row in rows
    )
    return 2 * sum(fitting) >= len(rows)
