"""What is being read: its name and options, and the errors and notices that speak of it."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from machinesim import limits
from machinesim.errors import InputError, counted, shown
from machinesim.workloads.paths.networks.network import Ints
from machinesim.workloads.paths.networks.options import ReadOptions

Cells = NDArray[Any]  # text, or numbers where the text is known to add nothing to them
Mask = NDArray[np.bool_]
TEXT = "T"  # NumPy's strings of any length

_SWITCHES = {
    ("two_way", True): "--two-way",
    ("two_way", False): "--one-way",
    ("header", True): "--header",
    ("header", False): "--no-header",
}


def option(key: str, value: object = None) -> str:
    """An option as a message names it: the flag, then the key."""
    flag = "--" + key.replace("_", "-")
    if isinstance(value, bool):
        return f"{_SWITCHES[key, value]} (key {key}: {str(value).lower()})"
    return f"{flag} (key {key})" if value is None else f"{flag} {value} (key {key}: {value})"


@dataclass(frozen=True)
class Source:
    """A file, or a Python object whose `unit` is a row or an edge instead of a line."""

    title: str
    options: ReadOptions
    unit: str = "line"
    notices: list[str] = field(default_factory=list)
    quantity: str = "length"  # what its numbers are

    def error(self, message: str, line: int | None = None) -> InputError:
        return InputError(self._placed(message, line))

    def note(self, message: str, line: int | None = None) -> None:
        self.notices.append(self._placed(message, line))

    def _placed(self, message: str, line: int | None) -> str:
        return f"{self.title}: {message}" if line is None else f"{self.title}, {self.unit} {line}: {message}"

    def refuse_options(self, kind: str, *keys: str) -> None:
        for key in keys:
            if (value := getattr(self.options, key)) is not None:
                named = option(key, value if isinstance(value, bool) else None)
                raise self.error(f"{named} does not apply to {kind}. Leave it out.")

    def refuse_columns(self, kind: str) -> None:
        """For input whose layout is fixed, and which has one length at most for each arc."""
        self.refuse_options(kind, "from_column", "to_column", "header", "delimiter")
        if self.options.cost is not None and not self.unit_lengths:
            raise self.error(
                f"{kind} has no column {shown(self.options.cost)} to choose. "
                f"Leave out {option('cost')}, or give none to make every arc 1."
            )

    @property
    def unit_lengths(self) -> bool:
        return isinstance(self.options.cost, str) and self.options.cost.lower() == "none"

    def two_way(self, *, usually: bool) -> bool:
        return usually if self.options.two_way is None else self.options.two_way

    def check_size(self, *, nodes: int = 0, arcs: int = 0, line: int | None = None) -> None:
        for count, limit, noun in ((nodes, limits.MAX_NODES, "nodes"), (arcs, limits.MAX_ARCS, "arcs")):
            if count > limit:
                raise self.error(f"{count:,} {noun} are more than the limit of {limit:,} {noun}.", line)

    def declared_count(self, text: str, noun: str, line: int) -> int:
        """A number of nodes or arcs from a file's heading, held to the limits before it is used."""
        if not text.isdecimal() or len(text) > 1000:
            raise self.error(f"the number of {noun} should be a whole number, not {shown(text)}.", line)
        self.check_size(**{noun: int(text)}, line=line)
        return int(text)

    def compare_counts(self, declared: int, found: int) -> None:
        if declared != found:
            doubt = " Is the file cut short?" if found < declared else ""
            self.note(f"it declares {counted(declared, 'arc')} but lists {found:,}, which were used.{doubt}")


@dataclass(frozen=True)
class Column:
    """One field of every row, with the line that each came from."""

    cells: Cells
    lines: Ints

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
