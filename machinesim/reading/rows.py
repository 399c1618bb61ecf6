"""Split text into rows and columns, minding quotes and comments, and keeping the line of each row."""

import csv
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from machinesim.support.errors import counted, shown

from .cells import Column, is_number, joined
from .messages import Source
from .regular_rows import BLANKS, split_block

OPENING = 2**16  # characters, in which a file shows what it is
SAMPLE_ROWS = 200
BLOCK_SIZE = 2**18  # characters

_LINE = re.compile(r"(\s*\n|)(.*\n?)")  # with the empty lines before it
_QUOTED_OR_BARE = re.compile(r'"([^"]*)"(?!\S)|(\S+)')
_TRAILING_COMMENT = re.compile(r"\s#(\s.*)?$")


class Row(NamedTuple):
    line: int
    start: int  # where in the text it begins
    cells: list[str]

    @property
    def filled(self) -> int:
        return sum(map(bool, self.cells))

    @property
    def has_numbers(self) -> bool:
        return any(map(is_number, self.cells))

    @property
    def quoted(self) -> str:
        return shown(" ".join(self.cells).strip())


@dataclass(frozen=True)
class SplitText:
    source: Source
    text: str
    delimiter: str = BLANKS
    comments: tuple[str, ...] = ()  # a line that starts with one of these is skipped
    more_may_follow: bool = False  # whether a row may have fields beyond those of the table

    def sample(self, count: int = SAMPLE_ROWS) -> list[Row]:
        return list(islice(self.rows(), count))

    def rows(self, position: int = 0, line: int = 1) -> Iterator[Row]:
        lines, indent = self._lines(position, line), " " if self.delimiter == "\t" else " \t"
        for line, start, text in lines:
            try:
                commented = text.lstrip(indent).startswith(self.comments)
                if not commented and any(cells := self._split(text, (more for _, _, more in lines))):
                    yield Row(line, start, cells)
            except csv.Error:
                problem = f"a quote in {shown(text.strip())} is never closed. Close it, or take it out."
                raise self.source.error(problem, line) from None

    def as_written(self, line: int) -> str:
        return shown(self.text.split("\n", line)[line - 1])

    def note_commented_row(self, is_row: Callable[[list[str]], bool], mend: str) -> None:
        """A first column of labels such as #12 would otherwise lose its rows unseen."""
        text = self.text if "#" in self.comments and "#" in self.text else ""
        for comment in re.finditer(r"^#\w.*", text, re.MULTILINE):
            if is_row(comment[0].split(None if self.delimiter == BLANKS else self.delimiter)):
                line = text.count("\n", 0, comment.start()) + 1
                return self.source.note(f"{shown(comment[0])} was taken as a comment. {mend}", line)

    def _lines(self, position: int, line: int) -> Iterator[tuple[int, int, str]]:
        for number, found in enumerate(_LINE.finditer(self.text, position)):
            line += found[1].count("\n")
            yield line + number, found.start(2), found[2]

    def _split(self, text: str, more_lines: Iterator[str]) -> list[str]:
        if self.delimiter == BLANKS:
            text = _TRAILING_COMMENT.sub("", text) if "#" in text else text
            return [a.strip() or b for a, b in _QUOTED_OR_BARE.findall(text)] if '"' in text else text.split()
        if '"' not in text:
            return list(map(str.strip, text.split(self.delimiter)))
        csv.field_size_limit(2**31 - 1)  # a shape on a map can outgrow the usual limit
        # A quote left open would swallow the rows below it, so a row that runs on must be well formed.
        lines = chain([text], more_lines) if (runs_on := text.count('"') % 2 == 1) else [text]
        reader = csv.reader(lines, delimiter=self.delimiter, skipinitialspace=True, strict=runs_on)
        return list(map(str.strip, next(reader)))

    def columns(self, top: list[Row], width: int, mend: str, wanted: list[int]) -> list[Column]:
        """Of the rows from the first of `top` on. `mend` is what to do about a row of another width."""
        blocks, (line, start, _) = [], top[0] if top else (0, len(self.text), [])
        self.source.check_limit(self.text.count("\n", start), "rows", self.source.max_rows)  # before the work
        while start < len(self.text):
            end = self.text.find("\n", start + BLOCK_SIZE) + 1 or len(self.text)
            block = self.text[start:end]
            commented = any(mark[0] in block and mark in block for mark in ("#", *self.comments))
            if not commented and (cells := split_block(block, self.delimiter, width, wanted)):
                blocks.append([np.arange(line, line + len(cells[0])), *cells])
                line, start = line + len(cells[0]), end
                continue
            more, rows, after = self.rows(start, line), [], Row(0, len(self.text), [])
            while (row := next(more, after)).start < end:
                rows.append(row)
            fit = [r.cells if len(r.cells) == width else self._fitted(r, width, mend) for r in rows]
            cells = [Column.of([cells[place] for cells in fit]).cells for place in wanted]
            blocks.append([np.array([each.line for each in rows], np.int64), *cells])
            line, start, _ = row
        lines = joined([pieces.pop(0) for pieces in blocks])
        return [Column(joined([pieces.pop(0) for pieces in blocks]), lines) for _ in wanted]

    def _fitted(self, row: Row, width: int, mend: str) -> list[str]:
        """A row of another width, cut or padded where that cannot move a value to the wrong column."""
        cells, parts = row.cells, " ".join(row.cells).split()
        spaces_for_tabs = len(cells) == 1 or (all(cells) and all(map(is_number, parts)))
        if self.delimiter == "\t" and len(cells) < width == len(parts) and spaces_for_tabs:
            return parts
        short = len(cells) < width - (width == 3)  # the last of three fields may be left off
        if (any(cells[width:]) and not self.more_may_follow) or (self.delimiter == BLANKS and short):
            found = f"{shown(self.delimiter.join(cells))} has {counted(len(cells), 'field')}"
            raise self.source.error(f"{found}, not {width}. {mend}", row.line)
        return cells[:width] + [""] * (width - len(cells))
