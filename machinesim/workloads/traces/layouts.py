"""Tell how a trace file is laid out: DiskSim's six fields, or a table with named columns."""

import re
from dataclasses import dataclass
from functools import partial

from machinesim.support.errors import InputError, shown
from machinesim.workloads.paths.formats import words
from machinesim.workloads.paths.formats.blocks import BLANKS
from machinesim.workloads.paths.formats.layout import (
    COMMENTS,
    DELIMITERS,
    HEADER_WITHIN,
    stated_delimiter,
)
from machinesim.workloads.paths.formats.source import Column, Source
from machinesim.workloads.paths.formats.table import Row, Table

NEEDED = ("time_s", "op", "sector", "sectors")
OPS = {"r": False, "read": False, "w": True, "write": True}  # whether each writes

_DISKSIM = {"op": 0, "sector": 2, "sectors": 3, "service_us": 4, "gap_us": 5}
_HASH_CELL = re.compile(r"^ *(#[\w/]+[!?]?)(?=[,;|\t])", re.MULTILINE)
_UNIT = re.compile(r"[(\[]\s*(s|sec|seconds|[mµμun]s|min|h|[kmg]i?b|b|bytes)\s*[)\]]")
_MEND_ROW = "Mend the row, and quote any number that has the delimiter in it."
_FORMS = (
    "A trace is a CSV file with the columns time_s,op,sector,sectors, "
    "or has DiskSim's lines, such as `R Hit 4583176 4 663.0 45422.0`."
)


@dataclass(frozen=True)
class Layout:
    table: Table
    top: list[Row]  # the first requests
    columns: dict[str, int]
    header: list[str]

    def read(self) -> dict[str, Column]:
        width, mend = (
            (len(self.header), _MEND_ROW) if self.header else (max(self.columns.values()) + 1, _FORMS)
        )
        read = self.table.columns(self.top, width, mend, list(self.columns.values()))
        return dict(zip(self.columns, read, strict=True))


def looks_like_trace(opening: str) -> bool:
    """Whether a file that could be a network or a trace is surely a trace."""
    disksim = re.search(r"^[ \t]*[RW][ \t]+\S+([ \t]+\d+){2}([ \t]+[\d.,]+){2}[ \t]*$", opening, re.MULTILINE)
    headers = (set(re.findall(r"[a-z]+", line)) for line in opening.lower().splitlines()[:HEADER_WITHIN])
    return disksim is not None or any({"op", "sector", "sectors"} <= header for header in headers)


def find_layout(source: Source, text: str) -> Layout:
    text, stated = stated_delimiter(source, text)
    if "#" in text:  # a spreadsheet's #N/A at the start of a row must not pass for a comment
        text = _HASH_CELL.sub(lambda cell: f'"{cell[1]}"' if words.is_missing(cell[1]) else cell[0], text)
    samples, unreadable = [], None
    for delimiter in [stated] if stated else DELIMITERS:
        try:
            table = Table(source, text, delimiter, COMMENTS)
            samples.append((table, table.sample(HEADER_WITHIN)))
        except InputError as error:
            unreadable = error
    for recognise in (_named, _named_in_comment, _unnamed):
        for table, rows in samples:
            if rows and (layout := recognise(source, table, rows)):
                is_request = partial(_is_request, op_place=layout.columns["op"])
                table.note_commented_row(is_request, "If it is none, remove the #.")
                return layout
    raise unreadable or _unrecognised(source, text, [row for _, rows in samples for row in rows])


def _unrecognised(source: Source, text: str, rows: list[Row]) -> InputError:
    if not rows:
        return source.error(f"there are no requests in it. {_FORMS}")
    row = min(rows, key=lambda row: (len(_lacking(row.cells)), row.line))
    lacking = _lacking(row.cells)
    problem = f"has no column {lacking[0]}" if len(lacking) <= 2 else "is neither a header nor a request"
    return source.error(f"{_as_written(text, row)} {problem}. {_FORMS}", row.line)


def _as_written(text: str, row: Row) -> str:
    return shown(text[row.start :].partition("\n")[0])


def _key(name: str) -> str:
    """A unit in brackets counts, so that `Time (s)` is time_s and `time_s (ms)` is not."""
    key, unit = words.key(name), _UNIT.search(name.lower())
    if unit and unit[1].startswith("s"):
        return key + "s" if key in ("time", "measured") else key
    return key + unit[1] if unit else key


def _lacking(header: list[str]) -> list[str]:
    keys = set(map(_key, header))
    return [name for name in NEEDED if _key(name) not in keys]


def _places(source: Source, header: list[str], line: int) -> dict[str, int]:
    keys, wanted = list(map(_key, header)), {name: _key(name) for name in (*NEEDED, "measured_s")}
    if twice := [name for name, key in wanted.items() if keys.count(key) > 1]:
        raise source.error(f"two columns are called {twice[0]}. Rename one.", line)
    places = {name: keys.index(key) for name, key in wanted.items() if key in keys}
    if "measured_s" not in places and (near := [name for name in header if "measured" in _key(name)]):
        source.note(f"the column {shown(near[0])} was not used. Give measured_s, in seconds.", line)
    return places


def _is_request(cells: list[str], op_place: int) -> bool:
    return len(cells) >= max(len(NEEDED), op_place + 1) and cells[op_place].strip('" ').lower() in OPS


def _named(source: Source, table: Table, rows: list[Row]) -> Layout | None:
    for index, row in enumerate(rows):
        if _lacking(row.cells):
            continue
        places = _places(source, row.cells, row.line)
        for above in rows[:index]:
            if _is_request(above.cells, places["op"]):
                problem = "stands above the header. Move the header to the top."
                raise source.error(f"{_as_written(table.text, above)} {problem}", above.line)
        if index:
            source.note(
                f"skipped what stands above the header, from {shown(rows[0].cells[0])}.", rows[0].line
            )
        return Layout(table, table.sample(index + 2)[index + 1 :], places, row.cells)
    return None


def _named_in_comment(source: Source, table: Table, rows: list[Row]) -> Layout | None:
    """NumPy puts the header in a comment."""
    for line, comment in enumerate(table.text[: rows[0].start].split("\n")[:HEADER_WITHIN], 1):
        bare = comment.lstrip("#%/ ")
        for header in (bare.split(table.delimiter), bare.replace(",", " ").split()):
            if not _lacking(header) and any(len(row.cells) >= len(NEEDED) for row in rows):
                return Layout(table, rows, _places(source, header, line), header)
    return None


def _unnamed(source: Source, table: Table, rows: list[Row]) -> Layout | None:
    """The layout that some row has. The first row is held to it too, so that a bad one is not passed over."""
    for row in rows:
        if table.delimiter == BLANKS and len(row.cells) == 6 and _is_request(row.cells, 0):
            return Layout(table, rows, _DISKSIM, [])
        if (
            row.filled == len(NEEDED)
            and _is_request(row.cells, 1)
            and any(map(words.is_number, rows[0].cells))
        ):
            source.note(f"it has no header, so its columns were taken to be {','.join(NEEDED)}.")
            columns = {name: place for place, name in enumerate(NEEDED)}
            return Layout(table, rows, columns, [])
    return None
