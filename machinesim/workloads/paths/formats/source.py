"""What is being read: its name, its options and its columns, and the messages that speak of them."""

import re
import warnings
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from importlib import import_module
from itertools import chain, count
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from machinesim.support import limits
from machinesim.support.errors import InputError, counted, shown

from ..networks.network import Ints
from .options import ReadOptions

Cells = NDArray[Any]  # text, or numbers where the text is known to add nothing to them
Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
TEXT = "T"  # NumPy's strings of any length
OPENING = 2**16  # characters, in which a file shows what it is

_SWITCHES = {"two-way": "two_way: true", "one-way": "two_way: false"}
_SWITCHES |= {"header": "header: true", "no-header": "header: false"}
_FLAG = re.compile(r"(?<!\S)--([a-z-]*[a-z])(?: (none|edges|matrix|adjlist|metis)\b| (?:'[^']*'|\"'\")+)?")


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


@dataclass(frozen=True)
class Source:
    """A file, or a Python object whose `unit` is a row or an edge instead of a line."""

    title: str
    options: ReadOptions
    unit: str = "line"
    notices: list[str] = field(default_factory=list)
    quantity: str = "length"  # what its numbers are
    facts: dict[str, str] = field(default_factory=lambda: defaultdict(str))  # of how it was understood

    @property
    def unit_lengths(self) -> bool:
        return str(self.options.cost).lower() == "none" and self.options.cost is not None

    def error(self, message: str, line: int | None = None) -> InputError:
        return InputError(self._placed(f"{message} {self.facts['doubt']}".rstrip(), line))

    def note(self, message: str, line: int | None = None) -> None:
        self.notices.append(self._placed(message, line))

    def refuse_any(self, column: Column, rows: Mask, message: str) -> None:
        if rows.any():
            raise self.error(*column.about(rows, message))

    def note_any(self, column: Column, rows: Mask, message: str) -> None:
        if rows.any():
            self.note(*column.about(rows, message))

    def _placed(self, message: str, line: int | None) -> str:
        message = _FLAG.sub(_with_key, message)
        return f"{self.title}: {message}" if line is None else f"{self.title}, {self.unit} {line}: {message}"

    def take_only(self, kind: str, keys: str) -> None:
        """Refuse the options that are not among these keys."""
        for key, value in self.options:
            if value is not None and key not in keys.split():
                flag = next((flag for flag, to in _SWITCHES.items() if to == f"{key}: {value}".lower()), key)
                raise self.error(f"--{flag.replace('_', '-')} does not apply to {kind}. Leave it out.")

    def check_size(self, size: int, noun: str = "arcs", line: int | None = None) -> int:
        if size > (limit := limits.MAX_ARCS if noun == "arcs" else limits.MAX_NODES):
            raise self.error(f"{size:,} {noun} are more than the limit of {limit:,} {noun}.", line)
        return size

    def declared_count(self, text: str, noun: str, line: int) -> int:
        """A number of nodes or arcs from a file's heading, held to the limits before it is used."""
        if not text.isdecimal() or len(text) > 1000:
            raise self.error(f"the number of {noun} should be a whole number, not {shown(text)}.", line)
        return self.check_size(int(text), noun, line)

    def compare_counts(self, declared: int | None, found: int, noun: str = "arc") -> None:
        if declared is not None and declared != found:
            doubt = " Is the file cut short?" if found < declared else ""
            self.note(f"it declares {counted(declared, noun)} but lists {found:,}, which were used.{doubt}")

    @contextmanager
    def read_by_library(self, kind: str, library: str = "networkx") -> Iterator[Any]:
        module = import_module(library)
        try:
            with warnings.catch_warnings(action="ignore"):
                yield module
        except (InputError, MemoryError):
            raise
        except Exception as error:  # a damaged file can raise nearly anything there
            raise self.error(f"it cannot be read as {kind}: {shown(str(error))}. Mend that.") from None


def _with_key(flag: re.Match[str]) -> str:
    """A message names a flag, and its reader may have a scenario file or Python, so the key follows."""
    key = _SWITCHES.get(flag[1], flag[1].replace("-", "_")) + (f": {flag[2]}" if flag[2] else "")
    return f"{flag[0]} (key {key})" if key.partition(":")[0] in ReadOptions.model_fields else flag[0]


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
