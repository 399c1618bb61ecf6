"""Work out how a table is laid out: what separates its fields, and where its title and its header are."""

import re
from collections import Counter

from machinesim.support.errors import InputError, counted, shown

from . import words
from .blocks import BLANKS
from .source import OPENING, Source
from .table import Row, Table
from .words import is_number, is_word

DELIMITERS = f"\t;|,{BLANKS}"  # in a tie the earlier wins
COMMENTS = ("#", "%", "//", "```")
HEADER_WITHIN = 30  # rows

_SPELT_OUT = {"tab": "\t", "\\t": "\t", "space": BLANKS, "comma": ",", "semicolon": ";"}
_EXCEL_DELIMITER = re.compile(r'"?sep=([^\w"\n])"?[,;\t]*$', re.IGNORECASE | re.MULTILINE)
_HASH_NAME_AS_A_HEAD = re.compile(r"^(#?\w+)[,;|\t ]+#\w+([,;|\t ]+[-\d.,]+)?$", re.MULTILINE)  # as in A #12


def stated_delimiter(source: Source, text: str) -> tuple[str, str | None]:
    """The text without Excel's line `sep=;`, and the delimiter that the user or that line gives."""
    if (given := source.options.delimiter) is not None:
        given = _SPELT_OUT.get(given.lower(), given)
        if len(given) != 1 or given.isalnum() or given in '"\r\n\0':
            raise source.error(f"--delimiter takes one punctuation mark, tab or space, not {shown(given)}.")
    declared = _EXCEL_DELIMITER.match(text)
    return (text[declared.end() :], given or declared[1]) if declared else (text, given)


def find_table(source: Source, text: str, comments: tuple[str, ...] = (), among: str = DELIMITERS) -> Table:
    text, stated = stated_delimiter(source, text)
    hashes = ("# ", "#\n", "##") if _HASH_NAME_AS_A_HEAD.search(text, 0, OPENING) else ("#",)
    tables = [Table(source, text, mark, comments or hashes + COMMENTS[1:]) for mark in stated or among]
    return max(tables, key=_merit)


def usual_width(rows: list[Row]) -> int:
    """The commonest number of fields, and the greater in a tie. A row of one field is no arc."""
    counts = Counter(len(row.cells) for row in rows if len(row.cells) > 1)
    return max(counts, key=lambda width: (counts[width], width), default=1)


def _merit(table: Table) -> tuple[bool, float, int]:
    """Whether it shows a header, the share of rows that it splits alike, and how like arcs they are."""
    blanks = table.delimiter == BLANKS
    try:
        total = len(rows := table.sample())
    except InputError:  # the same fault is reported if this delimiter is the only one in sight
        return False, 0.01 * (not blanks and table.delimiter in table.text), 0
    rows = [row for row in rows if len(row.cells) > 1 and not (blanks and _is_punctuated(row.cells))]
    width = usual_width(rows)
    alike = [row for row in rows if len(row.cells) == width]
    # A tab at the end of some rows is a habit of typing, and no reason to prefer blanks.
    fitting = sum(width <= len(row.cells) and not any(row.cells[width:]) for row in rows)
    headers = (row.cells for row in (alike if blanks else rows)[:HEADER_WITHIN] if not _has_numbers(row))
    named = 2 * len(rows) > total and any(map(words.end_pairs, headers))
    numbers = ([is_number(cell) for cell in row.cells[:3]] for row in alike)
    return named, fitting / (total or 1), sum(all(row[:2]) + any(row[2:]) for row in numbers)


def _is_punctuated(cells: list[str]) -> bool:
    """Whether the blanks in the row are more likely inside names, as in `New York,Boston`."""
    numbered = cells[0].isdigit() and cells[1].isdigit()
    return not numbered and any(re.search("[,;|]", cell) and not is_number(cell) for cell in cells)


def split_header(table: Table, rows: list[Row]) -> tuple[Row | None, list[Row]]:
    """The header, if there is one, and the rows below it."""
    source, may_have_one = table.source, table.source.options.header is not False
    if may_have_one and _lacks_a_corner(table, rows[0], rows[1:]):
        source.note("its rows have one field more than its header, which was taken as R's name for the row.")
        return rows[0]._replace(cells=["", *rows[0].cells]), rows[1:]
    named, width = _named_header(table, rows) if may_have_one else None, usual_width(rows)
    tops = (top for top, row in enumerate(rows[:HEADER_WITHIN]) if not _is_title(row, rows[top + 1 :], width))
    if top := next(tops, 0) if named is None else named:
        source.note(f"skipped {counted(top, 'row')} above the table, from {_quoted(rows[0])}.", rows[0].line)
    if named is not None or _is_header(source, rows[top], rows[top + 1 :]):
        return rows[top], rows[top + 1 :]
    return None, rows[top:]


def _lacks_a_corner(table: Table, top: Row, below: list[Row]) -> bool:
    """R's `write.table` starts each row with a name, quoted or else a count, and does not head these."""
    if len(top.cells) < 2 or _has_numbers(top) or {len(row.cells) for row in below} != {len(top.cells) + 1}:
        return False
    if all(table.text[row.start] == '"' for row in (top, *below)):
        return len({row.cells[0] for row in below}) == len(below) and any(row.cells[-1] for row in below)
    counts = all(row.cells[0] == str(number) for number, row in enumerate(below, 1))
    return counts and table.delimiter.isspace() and any(map(words.means, top.cells[2:]))


def _named_header(table: Table, rows: list[Row]) -> int | None:
    """The first row that names both ends of an arc."""
    options = table.source.options
    given = [str(name) for name in (options.from_column, options.to_column) if name is not None]
    for index, row in enumerate(rows[:HEADER_WITHIN]):
        if row.filled > 2 and not any(map(is_word, row.cells)):
            break
        below = rows[index + 1 :]
        if table.delimiter == BLANKS and below and len(row.cells) > usual_width(below):
            continue  # a sentence, even if it has "from" and "to" in it
        has_given_names = given and all(is_word(name) and words.matching(row.cells, name) for name in given)
        if has_given_names or _has_usual_names(row, rows[:index], below):
            return index
    return None


def _has_usual_names(row: Row, above: list[Row], below: list[Row]) -> bool:
    """The catch is an arc between nodes that have such names: `s t 3`, or `start end`."""
    if not (ends := {row.cells[column] for pair in words.end_pairs(row.cells)[:1] for column in pair}):
        return False
    used_as_nodes = any(len(ends.intersection(other.cells)) == 1 for other in below)
    if _words_over_numbers(row, below):
        return not used_as_nodes or row.filled > 3 or any(map(words.means, row.cells))
    first_full_row = all(other.filled < row.filled for other in above)
    return first_full_row and not _has_numbers(row) and not used_as_nodes and min(map(len, ends)) > 1


def _is_title(row: Row, below: list[Row], width: int) -> bool:
    if row.filled < 2 or len(row.cells) < min(width, 3):
        return True
    if not below or not is_word(row.cells[0]) or _ends_recur(row, below):
        return False
    if _has_numbers(row):  # such as "Roads of Bern 2020", above arcs between numbered nodes
        numbered = all(is_number(cell) for other in below for cell in other.cells[:2])
        return numbered and (row.filled > width or not any(map(is_number, row.cells[:2])))
    return row.filled > width or (not _has_numbers(below[0]) and _words_over_numbers(below[0], below[1:]))


def _is_header(source: Source, row: Row, below: list[Row]) -> bool:
    """Judge a row in which no usual names for the ends were found."""
    counting = list(map(str, range(len(row.cells))))  # as pandas heads columns that have no names
    if source.options.header is not None or row.cells == ["", *counting[:-1]]:
        return source.options.header is not False
    if row.cells == counting and below:
        alone = len(counting) > 2 and not {"0", "1"} & {cell for other in below for cell in other.cells[:2]}
        taken, mend = ("a header, as pandas writes one", "no-header") if alone else ("an arc", "header")
        source.note(f"{_quoted(row)} was read as {taken}. If it is not, give --{mend}.", row.line)
        return alone
    recurs = row.cells[0] != "" and _ends_recur(row, below)  # an empty corner heads an index
    contrast = _words_over_numbers(row, below)
    if contrast and not _has_numbers(row) and (not recurs or any(map(words.means, row.cells[2:]))):
        return True
    if below and not recurs and is_word(row.cells[0]) and (contrast or not _has_numbers(row)):
        source.note(f"{_quoted(row)} was read as an arc. If it is a header, give --header.", row.line)
    return False


def _has_numbers(row: Row) -> bool:
    return any(map(is_number, row.cells))


def _words_over_numbers(row: Row, below: list[Row]) -> bool:
    places = (place for place, cell in enumerate(row.cells) if is_word(cell))
    return any(words.are_numbers([c for other in below for c in other.cells[p : p + 1]]) for p in places)


def _ends_recur(row: Row, below: list[Row]) -> bool:
    return any(cell in other.cells for cell in filter(is_word, row.cells[:2]) for other in below)


def _quoted(row: Row) -> str:
    return shown(" ".join(row.cells).strip())
