"""What is being read: its name and options, and the errors and notices that speak of it."""

import re
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import chain, count
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from machinesim import limits
from machinesim.errors import InputError, counted, shown
from machinesim.workloads.paths.networks.network import Ints
from machinesim.workloads.paths.networks.options import ReadOptions

Cells = NDArray[Any]  # text, or numbers where the text is known to add nothing to them
Mask = NDArray[np.bool_]
TEXT = "T"  # NumPy's strings of any length
OPENING = 2**16  # characters, in which a file shows what it is

_SWITCHES = {
    "two-way": "two_way: true",
    "one-way": "two_way: false",
    "header": "header: true",
    "no-header": "header: false",
}
_FLAG = re.compile(r"(?<!\S)--([a-z-]*[a-z])(?: (none|edges|matrix|adjlist|metis)\b| (?:'[^']*'|\"'\")+)?")


def _with_key(flag: re.Match[str]) -> str:
    """A message names a flag, and its reader may have a scenario file or Python, so the key follows."""
    key = _SWITCHES.get(flag[1], flag[1].replace("-", "_"))
    known = key.partition(":")[0] in ReadOptions.model_fields
    return f"{flag[0]} (key {key}{f': {flag[2]}' if flag[2] else ''})" if known else flag[0]


@dataclass(frozen=True)
class Source:
    """A file, or a Python object whose `unit` is a row or an edge instead of a line."""

    title: str
    options: ReadOptions
    unit: str = "line"
    notices: list[str] = field(default_factory=list)
    quantity: str = "length"  # what its numbers are
    facts: dict[str, str] = field(default_factory=dict)  # for the line that says how it was read

    def error(self, message: str, line: int | None = None) -> InputError:
        return InputError(self._placed(f"{message} {self.facts.get('doubt', '')}".rstrip(), line))

    def note(self, message: str, line: int | None = None) -> None:
        self.notices.append(self._placed(message, line))

    def _placed(self, message: str, line: int | None) -> str:
        message = _FLAG.sub(_with_key, message)
        return f"{self.title}: {message}" if line is None else f"{self.title}, {self.unit} {line}: {message}"

    def take_only(self, kind: str, keys: str) -> None:
        """Refuse the options that are not among these keys."""
        for key, value in self.options:
            if value is not None and key not in keys.split() and not (key == "cost" and self.unit_lengths):
                flag = next((f for f, k in _SWITCHES.items() if k == f"{key}: {value}".lower()), key)
                raise self.error(f"--{flag.replace('_', '-')} does not apply to {kind}. Leave it out.")

    @property
    def unit_lengths(self) -> bool:
        return isinstance(self.options.cost, str) and self.options.cost.lower() == "none"

    def check_size(self, *, nodes: int = 0, arcs: int = 0, line: int | None = None) -> None:
        for size, limit, noun in ((nodes, limits.MAX_NODES, "nodes"), (arcs, limits.MAX_ARCS, "arcs")):
            if size > limit:
                raise self.error(f"{size:,} {noun} are more than the limit of {limit:,} {noun}.", line)

    def declared_count(self, text: str, noun: str, line: int) -> int:
        """A number of nodes or arcs from a file's heading, held to the limits before it is used."""
        if not text.isdecimal() or len(text) > 1000:
            raise self.error(f"the number of {noun} should be a whole number, not {shown(text)}.", line)
        self.check_size(**{noun: int(text)}, line=line)
        return int(text)

    def compare_counts(self, declared: int | None, found: int, noun: str = "arc") -> None:
        if declared is not None and declared != found:
            doubt = " Is the file cut short?" if found < declared else ""
            self.note(f"it declares {counted(declared, noun)} but lists {found:,}, which were used.{doubt}")


@dataclass(frozen=True)
class Column:
    """One field of every row, with the line that each came from."""

    cells: Cells
    lines: Ints

    @classmethod
    def of(cls, cells: list[str], lines: ArrayLike | None = None) -> "Column":
        """Integers if they would be written back the same, and otherwise text."""
        lines = np.arange(1, len(cells) + 1) if lines is None else np.asarray(lines, dtype=np.int64)
        with suppress(ValueError, OverflowError):
            if list(map(str, (numbers := np.array(cells, dtype=np.int64)).tolist())) == cells:
                return cls(numbers, lines)
        return cls(np.array(cells, dtype=TEXT), lines)

    def __getitem__(self, rows: Mask) -> "Column":
        return self if rows.all() else Column(self.cells[rows], self.lines[rows])

    @property
    def is_text(self) -> bool:
        return self.cells.dtype.kind == TEXT

    def equals(self, text: str) -> Mask:
        return np.equal(self.cells, text) if self.is_text else np.zeros(len(self.cells), dtype=bool)

    def first(self, rows: Mask) -> tuple[str, int]:
        """The first of the marked cells, quoted for a message, and its line."""
        row = int(rows.argmax())
        return shown(str(self.cells[row])), int(self.lines[row])


def joined(pieces: list[Cells]) -> Cells:
    """Cells end to end. Those of different types meet as text, so no digit is lost."""
    if len({piece.dtype.kind for piece in pieces}) > 1:
        pieces = [piece.astype(TEXT) for piece in pieces]
    return np.concatenate(pieces) if pieces else np.empty(0, dtype=np.int64)


def interleaved(odd: Cells, even: Cells) -> Cells:
    if odd.dtype.kind != even.dtype.kind:
        odd, even = odd.astype(TEXT), even.astype(TEXT)
    return np.stack((odd, even), axis=1).ravel()


def distinct(cells: Cells) -> tuple[list[str], Ints]:
    """Each different cell as text, in order of appearance, and which of them every cell is."""
    numbers: dict[str, int] = defaultdict(count().__next__)
    pieces = (piece.astype(TEXT).tolist() for piece in np.array_split(cells, 1 + len(cells) // 10_000))
    which = np.fromiter(map(numbers.__getitem__, chain.from_iterable(pieces)), np.int64, len(cells))
    return list(numbers), which
