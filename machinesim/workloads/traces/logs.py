"""Pick the rows of a table out of a log, in which they stand among lines of other kinds."""

import re
from array import array
from typing import NamedTuple

import numpy as np

from machinesim.reading.cells import Ints
from machinesim.reading.messages import Source
from machinesim.support.errors import shown

CUT_OFF = "the last line, {}, was cut off, and is left out."


class Log(NamedTuple):
    """Three patterns."""

    signature: str  # what the start of such a file has
    row: str  # with a group for each column
    other: str  # what else may stand in it
    mend: str  # for anything besides
    mark: str = "\n"  # what every row has, to count them at once; none if several share a line


def with_plain_blanks(text: str) -> str:
    return text.replace("\t", " ").replace("\xa0", " ")


def table_in(source: Source, text: str, log: Log) -> tuple[str, Ints]:
    """The rows with tabs between their cells, and the line of each. A number that a row lacks is 0."""
    text = with_plain_blanks(text)
    source.check_limit(text.count(log.mark) if log.mark else _numbers_in(text), "rows", source.max_rows)
    width, end = re.compile(log.row).groups, r"[ \t]*$\n?" * bool(log.mark)
    parts = re.compile(
        rf"(?:{log.row}){end}(?P<row>)|(?:{log.other}){end}|\s*\n|\s+\Z|(?P<bad>.+)", re.MULTILINE
    )
    rows, lines, line = [], array("q"), 1
    for part in parts.finditer(text):
        if part.lastgroup == "row":
            rows.append("\t".join(part.groups("0")[:width]))
            lines.append(line)
        elif part.lastgroup == "bad":
            if part.end() < len(text) or not rows or width == 1:  # a number that is cut off is still one
                raise source.error(f"{shown(part[0])} does not belong in such a trace. {log.mend}", line)
            source.note(CUT_OFF.format(shown(part[0])), line)
        line += part[0].count("\n")
    return "\n".join(rows).replace('"', "'") + "\n", np.frombuffer(lines, dtype=np.int64)


def _numbers_in(text: str) -> int:
    is_digit = np.frombuffer(text.encode() + b" ", dtype=np.uint8) - ord("0") < 10
    return int(np.count_nonzero(is_digit[:-1] > is_digit[1:]))
