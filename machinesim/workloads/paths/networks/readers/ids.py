"""Number the nodes that a file names: by value if all ids are whole numbers, else as they appear."""

import re
import unicodedata
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from machinesim.errors import shown
from machinesim.workloads.paths.networks.network import Ints
from machinesim.workloads.paths.networks.readers.cells import is_missing
from machinesim.workloads.paths.networks.readers.source import (
    TEXT,
    Cells,
    Column,
    Source,
    distinct,
    interleaved,
    joined,
)

_DIGITS = re.compile(r"-?[0-9]{1,100}")
_FLOAT = re.compile(r"-?[0-9]{1,30}(\.0*|(\.[0-9]{1,30})?[eE]\+[0-9]{1,2})")  # 1.0, 1e+05, 1.20e+01
_CUT_BY_A_SPREADSHEET = re.compile(r"[1-9][.,][0-9]{1,5}E\+[1-9][0-9]")
_SLIP_SHARE = 0.05  # so few words among numbers are more likely slips than names


@dataclass(frozen=True)
class Nodes:
    count: int
    labels: Cells | None = None  # None stands for 1, 2, 3 and so on
    zones: int = 0


def number_ends(
    source: Source, tails: Cells, heads: Cells, listed: Cells | None = None
) -> tuple[Nodes, Ints, Ints]:
    """`listed` are nodes that exist even if no arc touches them."""
    ends = interleaved(tails, heads)
    nodes, numbers = number_ids(source, ends if listed is None else joined([listed, ends]))
    numbers = numbers[len(numbers) - len(ends) :]
    return nodes, numbers[::2], numbers[1::2]


def number_ids(source: Source, ids: Cells) -> tuple[Nodes, Ints]:
    """The distinct nodes, and the number of the node for each id."""
    labels, numbers = _number_integers(ids) if ids.dtype == np.int64 else _number_text(source, ids)
    source.check_size(nodes=len(labels))
    return Nodes(len(labels), labels), numbers


def named_nodes(source: Source, labels: list[str]) -> tuple[Nodes, Ints]:
    """As `number_ids`, for a list in which each node stands once."""
    nodes, numbers = number_ids(source, np.array([label.strip() for label in labels], dtype=TEXT))
    if nodes.count < len(labels):
        twins = [labels[place] for place in np.flatnonzero(numbers == np.bincount(numbers).argmax())]
        raise source.error(f"the nodes {shown(twins)} would have the same id. Rename one of them.")
    return nodes, numbers


def declared_ends(source: Source, column: Column, nodes: int) -> Ints:
    """Node numbers in a format whose ids are 1 to `nodes`."""
    ids = whole_ids(source, column)
    if (outside := (ids < 1) | (ids > nodes)).any():
        value, line = column.first(outside)
        raise source.error(
            f"node {value} is outside the 1 to {nodes:,} declared. Mend the id or the count.", line
        )
    return ids - 1


def whole_ids(source: Source, column: Column) -> Ints:
    if not column.is_text:
        return column.cells
    ids = np.empty(len(column.cells), dtype=np.int64)
    for row, cell in enumerate(column.cells):
        value = whole_number(cell)
        if value is None or abs(value) >= 2**63:
            raise source.error(f"{shown(cell)} should be a node's number.", column.lines[row])
        ids[row] = value
    return ids


def _number_integers(ids: Ints) -> tuple[Ints, Ints]:
    if not len(ids) or ids.min() < 0 or ids.max() > 2 * len(ids):
        return np.unique(ids, return_inverse=True)
    used = np.zeros(ids.max() + 1, dtype=bool)  # dense ids need no sort
    used[ids] = True
    return np.flatnonzero(used), (np.cumsum(used) - 1)[ids]


def _number_text(source: Source, ids: Cells) -> tuple[Cells, Ints]:
    spellings, seen = distinct(ids)
    names = [unicodedata.normalize("NFC", name).replace("\xa0", " ") for name in spellings]
    if cut := next(filter(_CUT_BY_A_SPREADSHEET.fullmatch, names), None):
        raise source.error(f"a spreadsheet has cut the id {shown(cut)} short. Export the ids again as text.")
    values = [whole_number(name) for name in names]
    if None in values:
        _note_odd_words(source, names, values)
        labels = list(dict.fromkeys(names))
    else:
        names = [
            name if _DIGITS.fullmatch(name) else str(value) for name, value in zip(names, values, strict=True)
        ]
        labels = sorted(dict.fromkeys(names), key=int)
    _note_near_twins(source, labels)
    number = {label: node for node, label in enumerate(labels)}
    return _label_array(labels), np.array([number[name] for name in names], dtype=np.int64)[seen]


def whole_number(name: str) -> int | None:
    if _DIGITS.fullmatch(name):
        return int(name)
    if _FLOAT.fullmatch(name) and (value := Decimal(name)) == int(value):
        return int(value)
    return None


def _label_array(labels: list[str]) -> Cells:
    """Integers, unless that would change an id such as 007 or one of 20 digits."""
    plain = all(
        _DIGITS.fullmatch(label) and str(int(label)) == label and abs(int(label)) < 2**63 for label in labels
    )
    return np.array(labels, dtype=np.int64 if plain else object)


def _note_odd_words(source: Source, names: list[str], values: list[int | None]) -> None:
    words = [name for name, value in zip(names, values, strict=True) if value is None]
    if len(words) < len(names) and (len(words) <= _SLIP_SHARE * len(names) or all(map(is_missing, words))):
        source.note(
            f"most ids are whole numbers, but {shown(words[0])} is not. It was taken as a node's name."
        )


def _note_near_twins(source: Source, labels: list[str]) -> None:
    first_spelling: dict[str, str] = {}
    for label in labels:
        twin = first_spelling.setdefault(label.casefold().lstrip("0"), label)
        if twin != label:
            source.note(
                f"{shown(twin)} and {shown(label)} were taken as two nodes. If they are one, spell it alike."
            )
            return
