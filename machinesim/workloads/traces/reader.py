"""Read a trace file in any of the formats, as far as the columns that hold its requests."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from machinesim.reading.cells import Column, Mask, is_missing, is_number, is_total
from machinesim.reading.files import read_file
from machinesim.reading.messages import Source
from machinesim.reading.named_columns import NamedColumns, key
from machinesim.reading.rows import OPENING, Row, SplitText
from machinesim.reading.tables import Table, TableKind, find_table, rows_of_data, usual_width
from machinesim.support import limits
from machinesim.support.errors import InputError, shown
from machinesim.workloads.traces.columns import Layout, parse_layout
from machinesim.workloads.traces.conversion import Fields, to_trace
from machinesim.workloads.traces.formats import FORMAT_NAMES, TraceFormat
from machinesim.workloads.traces.guessing import is_op, options_to_try
from machinesim.workloads.traces.logs import CUT_OFF, table_in
from machinesim.workloads.traces.options import TraceOptions
from machinesim.workloads.traces.recognition import (
    TRACES,
    binary_trace,
    find_format,
    find_log,
    is_header,
    name_key,
)
from machinesim.workloads.traces.trace import RecordedTrace

_HASH_CELL = re.compile(r"^ *(#[\w/]+[!?]?)(?=[,;|\t])", re.MULTILINE)
_SECONDS = re.compile(r"[(\[]?(s|sec|seconds)[)\]]?|:?--+:?", re.IGNORECASE)  # or Markdown's rule

Places = dict[str, list[int]]  # the columns of each role


def read_trace(path: Path, options: TraceOptions, name: str) -> tuple[RecordedTrace, list[str]]:
    """The trace, and notices of what was assumed. Bad input raises InputError."""
    source = Source(str(path), options, max_rows=limits.MAX_REQUESTS)
    source.take_only("a trace", "delimiter decimal_mark encoding format columns")
    if options.format and options.format not in FORMAT_NAMES:
        raise source.error(
            f"--format {options.format} is for a network. A trace has {', '.join(FORMAT_NAMES)}."
        )
    if options.format and options.columns is not None:
        raise source.error("--format has its own columns. Leave out that, or --columns.")
    if kind := binary_trace(path):
        raise InputError(f"{path} is {kind}")
    text, _ = read_file(source, path, limits.MAX_NETWORK_BYTES, is_header)
    log = find_log(text, options.format or "") if options.columns is None else None
    fields = _read_log(source, text, log) if log else _read_table(source, text, options)
    del text  # as large as the trace, and no longer needed
    return to_trace(source, fields, name), source.notices


def _read_log(source: Source, text: str, found: TraceFormat) -> Fields:
    assert found.log
    source.take_only(found.title, "encoding format")
    table, lines = table_in(source, text, found.log)
    if not len(lines):
        raise source.error(f"there are no requests in it, as {found.title}.")
    split, names = SplitText(source, table, "\t"), list(found.cells)
    read = split.columns(split.sample(1), len(names), "", list(range(len(names))))
    layout = parse_layout(source, found.columns)
    columns = {
        role: [Column(read[names.index(name)].cells, lines) for name in wanted.columns]
        for role, wanted in layout.items()
    }
    return Fields(found, layout, columns)


def _read_table(source: Source, text: str, options: TraceOptions) -> Fields:
    if "#" in text:  # a spreadsheet's #N/A at the start of a row must not pass for a comment
        text = _HASH_CELL.sub(lambda cell: f'"{cell[1]}"' if is_missing(cell[1]) else cell[0], text)
    if options.columns is None:
        found, table = find_format(source, find_table(source, text, TRACES), options.format or "")
        layout = parse_layout(source, found.columns)
    else:
        found = TraceFormat("", "a table, by the columns that were given", {}, options.columns)
        table = _table_with(source, text, layout := parse_layout(source, found.columns))
    table = _without_cut_line(source, table)
    names = table.header.cells if table.header else [*found.cells] or [""] * usual_width(table.rows)
    places = _places(source, found, layout, names, table.header)
    columns = _columns(source, table, found, names, places)
    used = {place for role in columns for place in places[role]}
    unused = [
        name for place, name in enumerate(names) if name and place not in used and name not in found.cells
    ]
    doubt = options_to_try(table.header, table.rows) if found.is_plain and not options.format else ""
    return Fields(found, layout, columns, table.split.delimiter, unused, doubt)


def _table_with(source: Source, text: str, layout: Layout) -> Table:
    """Its header has the names that were given; or if they are all numbers, it is a first row with none."""
    names = {key(name) for wanted in layout.values() for name in wanted.columns if not name.isdecimal()}

    def has_names(cells: list[str]) -> bool:
        return names <= set(map(key, cells)) if names else is_header(cells)

    table = find_table(source, text, TableKind(has_names, has_names if names else TRACES.is_sure))
    if not table.header and table.rows and not table.rows[0].has_numbers:
        return table._replace(header=table.rows[0], rows=table.rows[1:])
    return table


def _without_cut_line(source: Source, table: Table) -> Table:
    """A recording that was stopped may end in the middle of a row."""
    split = table.split
    start = split.text.rfind("\n") + 1
    before = [row for row in table.rows if row.start < start]
    if not before or not (last := next(split.rows(start, split.text.count("\n") + 1), None)):
        return table
    if len(last.cells) - (not last.cells[-1]) >= min(len(row.cells) - (not row.cells[-1]) for row in before):
        return table
    source.note(CUT_OFF.format(shown(split.text[start:][:OPENING])), last.line)
    return table._replace(split=replace(split, text=split.text[:start]), rows=before)


def _places(
    source: Source, found: TraceFormat, layout: Layout, names: list[str], header: Row | None
) -> Places:
    if not found.cells:
        table = NamedColumns(source, names, [], lambda _: [])
        return {
            role: [table.find(name, "--columns") or 0 for name in each.columns]
            for role, each in layout.items()
        }
    keys, line, places = list(map(name_key, names)), header and header.line, Places()
    for role, wanted in layout.items():
        for name in wanted.columns:
            if keys.count(name_key(name)) > 1:
                raise source.error(f"two columns are called {name}. Rename one.", line)
            if name_key(name) in keys:
                places.setdefault(role, []).append(keys.index(name_key(name)))
            elif role != "measured":
                raise source.error(
                    f"{found.title} has a column {name}, and this has none. Try --columns.", line
                )
            elif near := [each for each in names if "measured" in name_key(each)]:
                source.note(f"the column {shown(near[0])} was not used. Give {name}, in seconds.", line)
    return places


def _columns(
    source: Source, table: Table, found: TraceFormat, names: list[str], places: Places
) -> dict[str, list[Column]]:
    """Those of the rows that hold requests."""
    wanted = sorted({place for each in places.values() for place in each})

    def is_request(cells: list[str]) -> bool:
        numbers = [place for role in places.keys() & {"offset", "size", "page"} for place in places[role]]
        return len(cells) > wanted[-1] and all(is_number(cells[place].strip('" ')) for place in numbers)

    if early := next((row.line for row in table.titles if is_request(row.cells)), None):
        problem = "stands above the header. Move the header to the top."
        raise source.error(f"{table.split.as_written(early)} {problem}", early)
    table.split.note_commented_row(is_request, "If it is none, remove the #.")
    mend = "Mend the row, and quote any number that has the delimiter in it."
    if found.blanks:
        mend = f"Each line has the same fields, such as {' '.join(found.cells)}."
    read = dict(zip(wanted, table.split.columns(table.rows, len(names), mend, wanted), strict=True))
    if table.header and table.rows:
        others = _units_and_total({role: read[each[0]] for role, each in places.items()})
        rows = rows_of_data(source, [(names[place], read[place]) for place in read], others, "request")
        read = {place: column[rows] for place, column in read.items()}
    if not len(read[wanted[0]].lines):
        raise source.error(f"there are no requests in it{', only a header' * bool(table.header)}.")
    for role, (place, *_) in list(places.items()):
        if (empty := read[place].equals("")).all() and role == "measured":
            del places[role]
        elif empty.any() and not (role == "op" and "" in found.ops):
            row = table.split.as_written(line := read[place].lines[empty][0])
            raise source.error(f"{row} has no {names[place] or role}. Fill it in, or remove the line.", line)
    return {role: [read[place] for place in each] for role, each in places.items()}


def _units_and_total(columns: dict[str, Column]) -> Mask:
    """A spreadsheet may have units under its header, and sums at its foot. A bad request is neither."""
    first, last = ({role: str(column.cells[row]) for role, column in columns.items()} for row in (0, -1))
    rows = np.zeros(len(next(iter(columns.values())).lines), dtype=bool)
    in_seconds = all(_SECONDS.fullmatch(first[role]) for role in first.keys() & {"time", "measured"})
    rows[0] = "time" in first and in_seconds and not re.search(r"\d", "".join(first.values()))
    rows[0] &= not is_op(first.get("op", ""))
    rows[-1] |= not is_op(last.get("op", "")) and any(map(is_total, last.values()))
    return rows
