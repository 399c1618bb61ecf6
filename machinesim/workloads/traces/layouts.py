"""Tell how a trace file is laid out: DiskSim's six fields, or a table with named columns."""

import re
from dataclasses import dataclass

from machinesim.errors import InputError, shown
from machinesim.workloads.paths.networks.readers import names
from machinesim.workloads.paths.networks.readers.delimiter import DELIMITERS, HEADER_WITHIN, stated_delimiter
from machinesim.workloads.paths.networks.readers.rows import BLANKS, Row, Syntax, sample_rows
from machinesim.workloads.paths.networks.readers.source import Source
from machinesim.workloads.paths.networks.readers.table import Table

NEEDED = ("time_s", "op", "sector", "sectors")
OPS = {"r": False, "read": False, "w": True, "write": True}  # whether each writes

_DISKSIM = {"op": 0, "sector": 2, "sectors": 3, "service_us": 4, "gap_us": 5}
_COMMENTS = ("#", "%", "//", "```")
_FORMS = (
    "A trace is a CSV file with the columns time_s,op,sector,sectors, "
    "or has DiskSim's lines, such as `R Hit 4583176 4 663.0 45422.0`."
)


@dataclass(frozen=True)
class Layout:
    table: Table
    columns: dict[str, int]
    header: list[str]


def looks_like_trace(opening: str) -> bool:
    """Whether a file that could be a network or a trace is surely a trace."""
    disksim = re.search(r"^[ \t]*[RW][ \t]+\S+([ \t]+\d+){2}([ \t]+[\d.]+){2}[ \t]*$", opening, re.MULTILINE)
    headers = (set(re.findall(r"[a-z]+", line)) for line in opening.lower().splitlines()[:HEADER_WITHIN])
    return disksim is not None or any({"op", "sector", "sectors"} <= words for words in headers)


def find_layout(source: Source, text: str) -> Layout:
    text, stated = stated_delimiter(source, text)
    text = re.sub(r"\A(\s*)#+ *(?=.*\bop\b.*\bsectors\b)", r"\1", text)  # NumPy puts the header in a comment
    samples, unreadable = {}, None
    for delimiter in [stated] if stated else DELIMITERS:
        try:
            syntax = Syntax(delimiter, _COMMENTS)
            samples[syntax] = sample_rows(source, text, syntax, HEADER_WITHIN)
        except InputError as error:
            unreadable = error
    for recognise in (_named, _unnamed):
        for syntax, rows in samples.items():
            if layout := recognise(source, text, syntax, rows):
                return layout
    if unreadable:
        raise unreadable
    rows = [row for sample in samples.values() for row in sample[:1]]
    if not rows:
        raise source.error(f"there are no requests in it. {_FORMS}")
    first = max(rows, key=lambda row: len(row.cells))
    lacking = [name for name in NEEDED if names.key(name) not in map(_key, first.cells)]
    problem = f"has no column {lacking[0]}" if len(lacking) <= 2 else "is neither a header nor a request"
    raise source.error(f"{shown(text[first.start :].partition(chr(10))[0])} {problem}. {_FORMS}", first.line)


def _key(name: str) -> str:
    return "times" if re.fullmatch(r"time\W*s\W*", name.lower()) else names.key(name)


def _named(source: Source, text: str, syntax: Syntax, rows: list[Row]) -> Layout | None:
    for index, row in enumerate(rows):
        keys = list(map(_key, row.cells))
        wanted = {name: names.key(name) for name in (*NEEDED, "measured_s")}
        if not all(wanted[name] in keys for name in NEEDED):
            continue
        if twice := [name for name, key in wanted.items() if keys.count(key) > 1]:
            raise source.error(f"two columns are called {twice[0]}. Rename one.", row.line)
        if index:
            source.note(
                f"skipped what stands above the header, from {shown(rows[0].cells[0])}.", rows[0].line
            )
        below = sample_rows(source, text, syntax, index + 2)[index + 1 :]
        mend = "Mend the row, and quote any number that has the delimiter in it."
        table = Table(source, text, syntax, below[0] if below else None, len(keys), mend=mend)
        return Layout(
            table, {name: keys.index(key) for name, key in wanted.items() if key in keys}, row.cells
        )
    return None


def _unnamed(source: Source, text: str, syntax: Syntax, rows: list[Row]) -> Layout | None:
    """The layout that some row has. The first row is held to it too, so that a bad one is not passed over."""
    for row in rows:
        if syntax.delimiter == BLANKS and len(row.cells) == 6 and row.cells[0].lower() in OPS:
            return Layout(Table(source, text, syntax, rows[0], 6, mend=_FORMS), _DISKSIM, [])
        if (
            len(row.cells) == len(NEEDED)
            and row.cells[1].lower() in OPS
            and rows[0].cells[0][:1] in "0123456789"
        ):
            columns = {name: place for place, name in enumerate(NEEDED)}
            return Layout(Table(source, text, syntax, rows[0], len(NEEDED), mend=_FORMS), columns, [])
    return None
