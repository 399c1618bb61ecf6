"""What a cell holds, and columns of cells as arrays, so that a million rows are checked at once."""

import re
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, count
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from machinesim.support.errors import shown

Cells = NDArray[Any]  # text, or numbers where the text is known to add nothing to them
Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
TEXT = "T"  # NumPy's strings of any length

_NUMBER = re.compile(r"[-+\u2212]?(\d+([.,'\xa0\u202f]\d+)*\.?|[.,]\d+)([eEdD][-+]?\d+)?")
_ZERO = re.compile(r"[-+]?(0+[.,]?0*|[.,]0+)([eEdD][-+]?\d+)?")
_TIME = re.compile(
    r"(?i)\d\d?[:h]\d\d(:[\d.]+)?|\d[\d:.]* ?[ap]\.?m\.?|\d{1,4}([-./])\d\d?\2\d{1,4}([ T].*)?"
)
_MISSING = re.compile(r"|--?|[.?∞]|\\n|n/?a|n\.a\.|<na>|nan|null|none|\+?inf(inity)?|#(n/a|nv|[a-z/0]+[!?])")
_TOTAL = re.compile(r"(grand )?totals?:?|sum|summe|gesamt", re.IGNORECASE)


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(cell) is not None


def is_zero(cell: str) -> bool:
    return _ZERO.fullmatch(cell) is not None


def is_time(cell: str) -> bool:
    """Whether the cell is a time of day or a date."""
    return _TIME.fullmatch(cell) is not None


def is_missing(cell: str) -> bool:
    """Whether the cell is one of the ways to say that there is no value."""
    return _MISSING.fullmatch(cell.casefold()) is not None


def is_word(cell: str) -> bool:
    return not is_number(cell) and not is_missing(cell)


def is_total(cell: str) -> bool:
    return _TOTAL.fullmatch(cell) is not None


def are_numbers(cells: Sequence[str]) -> bool:
    """Mostly numbers: one slip in a column should be reported as that, not change its meaning."""
    return sum(map(is_number, cells)) > sum(map(is_word, cells))


@dataclass(frozen=True)
class Column:
    """One field of every row, with the line that each came from."""

    cells: Cells
    lines: Ints

    @classmethod
    def of(cls, cells: list[str], lines: ArrayLike = ()) -> "Column":
        """Integers if they would be written back the same, and otherwise text."""
        with suppress(ValueError, OverflowError):
            if list(map(str, (numbers := np.array(cells, dtype=np.int64)).tolist())) == cells:
                return cls(numbers, np.asarray(lines))
        return cls(np.array(cells, dtype=TEXT), np.asarray(lines))

    def __getitem__(self, rows: Mask) -> "Column":
        return self if rows.all() else Column(self.cells[rows], self.lines[rows])

    @property
    def is_text(self) -> bool:
        return self.cells.dtype.kind == TEXT

    def equals(self, text: str) -> Mask:
        return np.equal(self.cells, text) if self.is_text else np.zeros(len(self.cells), dtype=bool)

    def holding(self, text: str) -> Mask:
        return np.greater_equal(np.strings.find(self.cells, text), 0)

    def about(self, rows: Mask, message: str) -> tuple[str, int]:
        """The message with the first of the marked cells in place of `{}`, and that cell's line."""
        row = int(rows.argmax())
        return message.replace("{}", shown(str(self.cells[row])), 1), int(self.lines[row])


def joined(pieces: list[Cells]) -> Cells:
    """Cells end to end. Those of different types meet as text, so no digit is lost."""
    if len({piece.dtype.kind for piece in pieces}) > 1:
        pieces = [piece.astype(TEXT) for piece in pieces]
    return np.concatenate(pieces) if pieces else np.empty(0, dtype=np.int64)


def interleaved(odd: Cells, even: Cells) -> Cells:
    pair = (odd, even) if odd.dtype.kind == even.dtype.kind else (odd.astype(TEXT), even.astype(TEXT))
    return np.stack(pair, axis=1).ravel()


def distinct(cells: Cells) -> tuple[list[str], Ints]:
    """Each different cell as text, in order of appearance, and which of them every cell is."""
    numbers: dict[Any, int] = defaultdict(count().__next__)
    pieces = (piece.tolist() for piece in np.array_split(cells, 1 + len(cells) // 10_000))
    which = np.fromiter(map(numbers.__getitem__, chain.from_iterable(pieces)), np.int64, len(cells))
    return list(map(str, numbers)), which
