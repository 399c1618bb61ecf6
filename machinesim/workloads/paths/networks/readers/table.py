"""Split text into rows and columns: with pandas where the rows are regular, and otherwise one at a time."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, islice
from typing import Any, NamedTuple

import numpy as np

from machinesim.errors import counted, shown

from . import words
from .source import TEXT, Cells, Column, Source, joined

BLANKS = " "  # as a delimiter: any run of spaces and tabs
SAMPLE_ROWS = 200
SMALL_BLOCK = 2**17  # characters: so few are split row by row in less time than it takes to import pandas

_LARGE_BLOCK, _WIDEST_CELL = 2**21, 64
_PADDED = [f"{sign}{digit}".encode() for sign in "0+" for digit in range(10)]
_AS_WRITTEN: Any = {"header": None, "na_filter": False, "skip_blank_lines": False}
_AS_WRITTEN |= {"skipinitialspace": True, "low_memory": False}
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


@dataclass(frozen=True)
class Table:
    source: Source
    text: str
    delimiter: str = BLANKS
    comments: tuple[str, ...] = ()  # a line that starts with one of these is skipped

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
        csv.field_size_limit(2**31 - 1)  # a link's geometry can outgrow the usual limit
        # A quote left open would swallow the rows below it, so a row that runs on must be well formed.
        lines = chain([text], more_lines) if (runs_on := text.count('"') % 2 == 1) else [text]
        reader = csv.reader(lines, delimiter=self.delimiter, skipinitialspace=True, strict=runs_on)
        return list(map(str.strip, next(reader)))

    def columns(self, top: list[Row], width: int, mend: str, wanted: list[int]) -> list[Column]:
        """Of the rows from the first of `top` on. `mend` is what to do about a row of another width."""
        blocks, size, (line, start, _) = [], _LARGE_BLOCK, top[0] if top else (0, len(self.text), [])
        self.source.check_size(self.text.count("\n", start))  # too long a file is refused before it is split
        integers = {place for place in wanted if top and "".join(top[0].cells[place : place + 1]).isdigit()}
        while start < len(self.text):
            end = self.text.find("\n", start + size) + 1 or len(self.text)
            if cells := self._regular(self.text[start:end], width, wanted, integers):
                blocks.append([np.arange(line, line + len(cells[0])), *cells])
                line, start, size = line + len(cells[0]), end, min(2 * size, _LARGE_BLOCK)
            elif size > SMALL_BLOCK:  # close in on the odd row
                size = SMALL_BLOCK
            else:
                more, rows, after = self.rows(start, line), [], Row(0, len(self.text), [])
                while (row := next(more, after)).start < end:
                    rows.append(row)
                fit = [r.cells if len(r.cells) == width else self._fitted(r, width, mend) for r in rows]
                cells = [Column.of([cells[place] for cells in fit]).cells for place in wanted]
                blocks.append([np.array([each.line for each in rows], np.int64), *cells])
                line, start, _ = row
        lines = joined([block.pop(0) for block in blocks])
        return [Column(joined([block.pop(0) for block in blocks]), lines) for _ in wanted]

    def _regular(self, block: str, width: int, wanted: list[int], integers: set[int]) -> list[Cells] | None:
        """The wanted columns if each line is one row of `width` fields, and otherwise None."""
        blanks, data, last = self.delimiter == BLANKS, block.encode(errors="replace"), width - 1
        commented = any(mark[0] in block and mark in block for mark in ("#", *self.comments))
        small_or_wide = len(self.text) < SMALL_BLOCK or width > 500  # there pandas is the slower
        if small_or_wide or commented or not (block if blanks else self.delimiter).isascii():
            return None
        starts = self._parsed(data, dict.fromkeys(range(width), "S2")) if _may_be_padded(data) else []
        if len(starts) == width:
            integers = {place for place in integers if not np.isin(starts[place], _PADDED).any()}
        kinds = {c: f"S{_WIDEST_CELL if c in wanted else 1}" for c in range(width) if c not in integers}
        if len(read := self._parsed(data, kinds)) != width or len(read[0]) != data.count(b"\n", 0, -1) + 1:
            return None
        if others := {place for place in integers if read[place].dtype != np.int64}:
            return self._regular(block, width, wanted, integers - others)
        short = block.count("\t") < len(read[0]) * last if self.delimiter == "\t" else False
        if short or (blanks and last in kinds and not read[last].all()):
            return None
        for place in set(wanted) - integers:
            if (longest := np.strings.str_len(read[place]).max()) == _WIDEST_CELL:
                return None
            text = read[place].astype(f"S{longest or 1}").astype(TEXT)
            read[place] = text if blanks and '"' not in block else np.strings.strip(text)
        return None if wanted[0] in kinds and (read[wanted[0]] == "").any() else [read[c] for c in wanted]

    def _parsed(self, data: bytes, kinds: dict[int, str]) -> list[Cells]:
        import pandas as pd

        delimiter = r"\s+" if self.delimiter == BLANKS else self.delimiter
        with suppress(ValueError):
            frame = pd.read_csv(io.BytesIO(data), sep=delimiter, dtype=kinds, **_AS_WRITTEN)
            return [np.asarray(frame[place], kinds.get(place)) for place in range(frame.shape[1])]
        return []

    def _fitted(self, row: Row, width: int, mend: str) -> list[str]:
        """A row of another width, cut or padded where that cannot move a value to the wrong column."""
        cells, parts = row.cells, " ".join(row.cells).split()
        spaces_for_tabs = len(cells) == 1 or (all(cells) and all(map(words.is_number, parts)))
        if self.delimiter == "\t" and len(cells) < width == len(parts) and spaces_for_tabs:
            return parts
        short = len(cells) < width - (width == 3)  # a third field, which is the length, may be left off
        if any(cells[width:]) or (self.delimiter == BLANKS and short):
            found = f"{shown(self.delimiter.join(cells))} has {counted(len(cells), 'field')}"
            raise self.source.error(f"{found}, not {width}. {mend}", row.line)
        return cells[:width] + [""] * (width - len(cells))


def _may_be_padded(data: bytes) -> bool:
    """Whether some field may be like 007 or +7, which pandas would turn into 7."""
    letters = np.frombuffer(b"\n" + data, dtype=np.uint8)
    digit = letters - ord("0") <= 9  # unsigned, so none is below 0
    before_zeros = letters[:-2][(letters[1:-1] == ord("0")) & digit[2:] & ~digit[:-2]]
    return b"+" in data or not np.isin(before_zeros, list(b".-:")).all()
