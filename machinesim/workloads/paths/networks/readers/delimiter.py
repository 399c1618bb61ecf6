"""Work out what separates the fields of a table."""

import re
from collections import Counter
from collections.abc import Sequence

from machinesim.errors import InputError, shown
from machinesim.workloads.paths.networks.readers import names
from machinesim.workloads.paths.networks.readers.cells import is_number
from machinesim.workloads.paths.networks.readers.rows import BLANKS, Row, Syntax, sample_rows
from machinesim.workloads.paths.networks.readers.source import OPENING, Source

DELIMITERS = ("\t", ";", "|", ",", BLANKS)  # in a tie the earlier wins
COMMENTS = ("#", "%", "//", "```")
HEADER_WITHIN = 30  # rows

_SPELT_OUT = {"tab": "\t", "\\t": "\t", "space": BLANKS, "comma": ",", "semicolon": ";"}
_EXCEL_DELIMITER = re.compile(r'"?sep=([^\w"\n])"?[,;\t]*$', re.IGNORECASE | re.MULTILINE)
# Nodes with names like #12 show where one is the head of an arc.
_HASH_NAMES = re.compile(r"^(#?\w+)[,;|\t ]+#\w+([,;|\t ]+[-\d.,]+)?$", re.MULTILINE)
_PUNCTUATION = re.compile("[,;|]")


def find_syntax(source: Source, text: str) -> tuple[str, Syntax]:
    text, delimiter = stated_delimiter(source, text)
    comments = ("# ", "#\n", "##", *COMMENTS[1:]) if _HASH_NAMES.search(text, 0, OPENING) else COMMENTS
    return text, Syntax(delimiter or guess_delimiter(source, text, comments), comments)


def stated_delimiter(source: Source, text: str) -> tuple[str, str | None]:
    """The text without Excel's line `sep=;`, and the delimiter that the user or that line gives."""
    if (given := source.options.delimiter) is not None:
        given = _SPELT_OUT.get(given.lower(), given)
        if len(given) != 1 or given.isalnum() or given in '"\r\n\0':
            raise source.error(f"--delimiter takes one punctuation mark, tab or space, not {shown(given)}.")
    declared = _EXCEL_DELIMITER.match(text)
    return (text[declared.end() :], given or declared[1]) if declared else (text, given)


def guess_delimiter(
    source: Source, text: str, comments: tuple[str, ...], choices: Sequence[str] = DELIMITERS
) -> str:
    def merit(delimiter: str) -> tuple[bool, float, int]:
        try:
            rows = sample_rows(source, text, Syntax(delimiter, comments))
        except InputError:  # the same fault is reported if this delimiter is the only one in sight
            return False, 0.01 * (delimiter != BLANKS and delimiter in text), 0
        return _merit(rows, delimiter)

    return max(choices, key=merit)


def usual_width(rows: list[Row]) -> int:
    """The commonest number of fields, and the greater in a tie. A row of one field is no arc."""
    counts = Counter(len(row.cells) for row in rows if len(row.cells) > 1)
    return max(counts, key=lambda width: (counts[width], width), default=1)


def _merit(rows: list[Row], delimiter: str) -> tuple[bool, float, int]:
    """Whether it shows a header, the share of rows that it splits alike, and how like arcs they are."""
    total = len(rows)
    rows = [row for row in rows if len(row.cells) > 1 and (delimiter != BLANKS or not _is_punctuated(row))]
    if not rows:
        return False, 0, 0
    width = usual_width(rows)
    alike = [row for row in rows if len(row.cells) == width]
    # A tab at the end of some rows is a habit of typing, and no reason to prefer blanks.
    share = max(
        len(alike), sum(row.filled <= width <= len(row.cells) and not any(row.cells[width:]) for row in rows)
    )
    headers = rows[:HEADER_WITHIN] if delimiter != BLANKS else alike[:HEADER_WITHIN]
    headers = [row for row in headers if not any(map(is_number, row.cells))]
    named = 2 * len(rows) > total and any(names.end_pairs(row.cells) for row in headers)
    numbers = ([is_number(cell) for cell in row.cells[:3]] for row in alike)
    return named, share / total, sum(all(row[:2]) + any(row[2:]) for row in numbers)


def _is_punctuated(row: Row) -> bool:
    """Whether the blanks in the row are more likely inside names, as in `New York,Boston`."""
    if row.cells[0].isdigit() and row.cells[1].isdigit():
        return False
    return any(_PUNCTUATION.search(cell) and not is_number(cell) for cell in row.cells)
