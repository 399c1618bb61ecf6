"""Read some columns of a table from text: with pandas where rows are regular, and otherwise row by row."""

import io
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from machinesim.errors import counted, shown
from machinesim.workloads.paths.networks.readers.cells import is_number
from machinesim.workloads.paths.networks.readers.rows import BLANKS, Cursor, Row, Syntax, split_rows
from machinesim.workloads.paths.networks.readers.source import TEXT, Cells, Column, Source, joined

SMALL_BLOCK = 2**17  # characters: so few are split by hand in less time than it takes to import pandas
_LARGE_BLOCK = 2**21


@dataclass(frozen=True)
class Table:
    """The rows of `text` from `first` on, each of `width` fields."""

    source: Source
    text: str
    syntax: Syntax
    first: Row | None
    width: int
    optional: int = 0  # so many fields at the end of a row may be left off
    mend: str = ""  # what to tell the user about a row of another width

    def columns(self, wanted: list[int]) -> list[Column]:
        blocks = list(self._blocks(wanted))
        lines = joined([block[0].lines for block in blocks])
        return [Column(joined([block.pop(0).cells for block in blocks]), lines) for _ in wanted]

    def _blocks(self, wanted: list[int]) -> Iterator[list[Column]]:
        if self.first is None:
            return
        # Lines are counted as arcs, so that too long a file is refused before any of it is split.
        self.source.check_size(arcs=self.text.count("\n", self.first.start))
        cursor, size = Cursor(self.text, self.first.start, self.first.line), _LARGE_BLOCK
        while (start := cursor.position) < len(self.text):
            end = self.text.find("\n", start + size) + 1 or len(self.text)
            if len(self.text) > SMALL_BLOCK and (columns := self._regular(self.text[start:end], wanted)):
                lines = cursor.line + np.arange(len(columns[0]))
                yield [Column(cells, lines) for cells in columns]
                cursor.position, cursor.line, size = end, lines[-1] + 1, min(2 * size, _LARGE_BLOCK)
            elif size > SMALL_BLOCK:  # close in on the odd row
                size = SMALL_BLOCK
            elif rows := list(split_rows(self.source, cursor, self.syntax, end)):
                fitted = [row.cells if len(row.cells) == self.width else self._fitted(row) for row in rows]
                lines = np.array([row.line for row in rows])
                yield [Column.of([cells[column] for cells in fitted], lines) for column in wanted]

    def _regular(self, block: str, wanted: list[int]) -> list[Cells] | None:
        """The wanted columns if each line is one row of `width` fields, and otherwise None."""
        import pandas as pd

        delimiter, blanks = self.syntax.delimiter, self.syntax.delimiter == BLANKS
        commented = any(mark[0] in block and mark in block for mark in ("#", *self.syntax.comments))
        if commented or not (block if blanks else delimiter).isascii():
            return None
        data, last = block.encode(errors="replace"), self.width - 1
        types = {column: object if column in wanted else "S1" for column in range(self.width)}
        integers = [] if _has_padded_numbers(data) else wanted
        sample = self.first.cells if self.first else []
        integers = [column for column in integers if "".join(sample[column : column + 1]).isdigit()]
        while True:
            try:
                frame = pd.read_csv(
                    io.BytesIO(data), sep=r"\s+" if blanks else delimiter, header=None, na_filter=False,
                    dtype={c: kind for c, kind in types.items() if c not in integers}, low_memory=False,
                    skipinitialspace=True, skip_blank_lines=False,
                )  # fmt: skip
            except ValueError:
                return None
            if frame.shape != (block.count("\n") + (block[-1] != "\n"), self.width):
                return None
            if integers == (integers := [column for column in integers if frame[column].dtype == np.int64]):
                break
        cells = {column: frame[column].to_numpy() for column in {*wanted, last}}
        short = (
            block.count("\t") < len(frame) * last
            if delimiter == "\t"
            else blanks and last not in integers and not cells[last].all()
        )
        columns = [cells[c] if c in integers else np.strings.strip(cells[c].astype(TEXT)) for c in wanted]
        return None if short or (wanted[0] not in integers and (columns[0] == "").any()) else columns

    def _fitted(self, row: Row) -> list[str]:
        """A row of another width, cut or padded where that cannot move a value to the wrong column."""
        cells, words = row.cells, " ".join(row.cells).split()
        spaces_for_tabs = len(cells) == 1 or (all(cells) and all(map(is_number, words)))
        if self.syntax.delimiter == "\t" and len(cells) < self.width == len(words) and spaces_for_tabs:
            return words
        missing = self.width - len(cells)
        if any(cells[self.width :]) or (self.syntax.delimiter == BLANKS and missing > self.optional):
            found = f"{shown(self.syntax.delimiter.join(cells))} has {counted(len(cells), 'field')}"
            raise self.source.error(f"{found}, not {self.width}. {self.mend}".strip(), row.line)
        return cells[: self.width] + [""] * missing


def _has_padded_numbers(data: bytes) -> bool:
    """Whether a field may be like 007 or +7, which pandas would turn into 7."""
    letters = np.frombuffer(b"\n" + data + b"\n", dtype=np.uint8)
    digit = letters - ord("0") <= 9  # unsigned, so anything else is above 9
    starts_with_zero = (letters[1:-1] == ord("0")) & digit[2:] & ~digit[:-2] & (letters[:-2] != ord("."))
    return b"+" in data or bool(starts_with_zero.any())
