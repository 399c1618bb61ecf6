"""Split text into rows of fields one at a time, minding quotes, comments and empty rows."""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, islice
from typing import NamedTuple

from machinesim.errors import shown
from machinesim.workloads.paths.networks.readers.source import Source

BLANKS = " "  # as a delimiter: any run of spaces and tabs
SAMPLE_ROWS = 200

_LONGEST_FIELD = 2**31 - 1  # a link's geometry can outgrow the csv module's own limit
_EMPTY_LINES = re.compile(r"\s*\n")
_QUOTED_OR_BARE = re.compile(r'"([^"]*)"(?!\S)|(\S+)')
_TRAILING_COMMENT = re.compile(r"\s#(\s.*)?$")


@dataclass(frozen=True)
class Syntax:
    delimiter: str = BLANKS
    comments: tuple[str, ...] = ()  # a line that starts with one of these is skipped


class Row(NamedTuple):
    line: int
    start: int  # where in the text it begins
    cells: list[str]

    @property
    def filled(self) -> int:
        return sum(map(bool, self.cells))


class Cursor:
    """The lines of a text from a given place, without a copy of it."""

    def __init__(self, text: str, position: int = 0, line: int = 1) -> None:
        self.text = text
        self.position = position
        self.line = line

    def __iter__(self) -> Iterator[str]:
        return self

    def __next__(self) -> str:
        start = self.position
        if start >= len(self.text):
            raise StopIteration
        self.position = self.text.find("\n", start) + 1 or len(self.text)
        self.line += 1
        return self.text[start : self.position]

    def skip_empty_lines(self) -> None:
        if empty := _EMPTY_LINES.match(self.text, self.position):
            self.position, self.line = empty.end(), self.line + empty[0].count("\n")


def split_rows(source: Source, cursor: Cursor, syntax: Syntax, until: int) -> Iterator[Row]:
    """The rows that begin before position `until`. A quoted field may run on past it."""
    indent = " " if syntax.delimiter == "\t" else " \t"
    while cursor.position < until:
        line, start = cursor.line, cursor.position
        text = next(cursor)
        if text.isspace():
            cursor.skip_empty_lines()
        elif not text.lstrip(indent).startswith(syntax.comments):
            try:
                cells = _split(text, syntax.delimiter, cursor)
            except csv.Error:
                problem = f"a quote in {shown(text.strip())} is never closed. Close it, or take it out."
                raise source.error(problem, line) from None
            if any(cells):
                yield Row(line, start, cells)


def sample_rows(source: Source, text: str, syntax: Syntax, count: int | None = SAMPLE_ROWS) -> list[Row]:
    return list(islice(split_rows(source, Cursor(text), syntax, len(text)), count))


def _split(text: str, delimiter: str, more_lines: Cursor) -> list[str]:
    if delimiter == BLANKS:
        text = _TRAILING_COMMENT.sub("", text) if "#" in text else text
        return (
            [quoted.strip() or bare for quoted, bare in _QUOTED_OR_BARE.findall(text)]
            if '"' in text
            else text.split()
        )
    if '"' not in text:
        return list(map(str.strip, text.split(delimiter)))
    csv.field_size_limit(_LONGEST_FIELD)
    # A quote left open would swallow the rows below it, so a row that runs on must be well formed.
    runs_on = text.count('"') % 2 == 1
    lines = chain([text], more_lines) if runs_on else [text]
    return list(
        map(str.strip, next(csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=runs_on)))
    )
