"""Find the table in a text: what separates its fields, and where its title and its header are."""

import re
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from itertools import islice
from typing import NamedTuple

import numpy as np

from machinesim.support.errors import InputError, counted, shown

from .cells import Column, Mask, is_number
from .messages import Source
from .regular_rows import BLANKS
from .rows import OPENING, Row, SplitText

DELIMITERS = f"\t;|,{BLANKS}"  # in a tie the earlier wins
COMMENTS = ("#", "%", "//", "```")
HEADER_WITHIN = 30  # rows

_SPELT_OUT = {"tab": "\t", "\\t": "\t", "space": BLANKS, "comma": ",", "semicolon": ";"}
_EXCEL_DELIMITER = re.compile(r'"?sep=([^\w"\n])"?[,;\t]*$', re.IGNORECASE | re.MULTILINE)


class TableKind(NamedTuple):
    """What a caller knows of the tables that it reads."""

    is_header: Callable[[list[str]], bool]  # whether these cells name the columns that it needs
    is_sure: Callable[[list[str]], bool] | None = None  # whether only the right delimiter can give them
    # Where `is_header` is too simple: how many rows are titles, and any header, which follows them.
    find_header: Callable[[SplitText, list[Row]], tuple[int, Row | None]] | None = None
    comments: tuple[str, ...] = COMMENTS
    delimiters: str = DELIMITERS


class Table(NamedTuple):
    split: SplitText
    preamble: str  # all the text above it
    titles: list[Row]
    header: Row | None
    rows: list[Row]  # the first of its data


def find_table(source: Source, text: str, kind: TableKind) -> Table:
    split = split_text(source, text, kind)
    if not (rows := split.sample()):
        return Table(split, split.text, [], None, [])
    if kind.find_header:
        top, header = kind.find_header(split, rows)
    else:
        headers = ((top, row) for top, row in enumerate(rows[:HEADER_WITHIN]) if kind.is_header(row.cells))
        top, header = next(headers, (0, None))
    if top:
        source.note(f"skipped {counted(top, 'row')} above the table, from {rows[0].quoted}.", rows[0].line)
    return Table(split, split.text[: rows[top].start], rows[:top], header, rows[top + bool(header) :])


def headers_in_comments(table: Table, kind: TableKind) -> list[Row]:
    """SNAP and NumPy put the header in a comment, whose names may have blanks between them instead."""
    headers: list[Row] = []
    first_line = table.preamble[:-OPENING].count("\n") + 1
    for line, comment in enumerate(table.preamble[-OPENING:].split("\n"), first_line):
        bare = comment.lstrip("#%/ ")
        splits = (
            [cell.strip() for cell in bare.split(table.split.delimiter)],
            bare.replace(",", " ").split(),
        )
        headers += [Row(line, 0, cells) for cells in splits if kind.is_header(cells)]
    return headers


def rows_of_data(source: Source, headed: list[tuple[str, Column]], others: Mask, noun: str) -> Mask:
    """All rows but `others`, such as units and totals, and the header where joined files repeat it.

    `headed` has the columns that hold a `noun`, each with its name.
    """
    others = others | np.logical_and.reduce([column.equals(name) for name, column in headed])
    notice = f"left out {counted(others.sum(), 'row')} with no {noun}. This is the first."
    source.note_any(headed[0][1], others, notice)
    return np.asarray(~others)


def split_text(source: Source, text: str, kind: TableKind) -> SplitText:
    """With the delimiter that is stated, or the first that gives a sure row, or else the best fit."""
    text, stated = stated_delimiter(source, text)
    splits = [SplitText(source, text, delimiter, kind.comments) for delimiter in stated or kind.delimiters]
    for split in splits:
        with suppress(InputError):  # a quote may be open only for this delimiter
            if kind.is_sure and any(kind.is_sure(row.cells) for row in islice(split.rows(), HEADER_WITHIN)):
                return split
    return max(splits, key=partial(_merit, kind))


def stated_delimiter(source: Source, text: str) -> tuple[str, str | None]:
    """The text without Excel's line `sep=;`, and the delimiter that the user or that line gives."""
    if (given := source.options.delimiter) is not None:
        given = _SPELT_OUT.get(given.lower(), given)
        if len(given) != 1 or given.isalnum() or given in '"\r\n\0':
            raise source.error(f"--delimiter takes one punctuation mark, tab or space, not {shown(given)}.")
    declared = _EXCEL_DELIMITER.match(text)
    return (text[declared.end() :], given or declared[1]) if declared else (text, given)


def usual_width(rows: list[Row]) -> int:
    """The commonest number of fields, and the greater in a tie. A row of one field does not count."""
    counts = Counter(len(row.cells) for row in rows if len(row.cells) > 1)
    return max(counts, key=lambda width: (counts[width], width), default=1)


def _merit(kind: TableKind, split: SplitText) -> tuple[bool, float, int]:
    """Whether it shows a header, the share of rows that it splits alike, and how many numbers lead them."""
    blanks = split.delimiter == BLANKS
    try:
        sample = split.sample()
    except InputError:  # the same fault is reported if this delimiter is the only one in sight
        return False, 0.01 * (not blanks and split.delimiter in split.text), 0
    rows = [row for row in sample if len(row.cells) > 1 and not (blanks and _is_punctuated(row.cells))]
    width = usual_width(rows)
    alike = [row for row in rows if len(row.cells) == width]
    headers = (row.cells for row in (alike if blanks else rows)[:HEADER_WITHIN] if not row.has_numbers)
    if all(row.filled < 2 for row in rows):  # it only ends the rows
        return False, 0, 0
    named = 2 * len(rows) > len(sample) and any(map(kind.is_header, headers))
    # A tab at the end of some rows is a habit of typing, and no reason to prefer blanks.
    fitting = sum(width <= len(row.cells) and not any(row.cells[width:]) for row in rows)
    numbers = ([is_number(cell) for cell in row.cells[:3]] for row in alike)
    return named, fitting / (len(sample) or 1), sum(all(row[:2]) + any(row[2:]) for row in numbers)


def _is_punctuated(cells: list[str]) -> bool:
    """Whether the blanks in the row are more likely inside names, as in `New York,Boston`."""
    numbered = cells[0].isdigit() and cells[1].isdigit()
    return not numbered and any(re.search("[,;|]", cell) and not is_number(cell) for cell in cells)
