"""Number the nodes that a file names: by value if all ids are whole numbers, else as they appear."""

import re
import unicodedata
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from machinesim.reading.cells import TEXT, Cells, Column, Ints, distinct, interleaved, is_missing, joined
from machinesim.support.errors import shown

from ..networks.counting import tally
from .network_source import NetworkSource

_DIGITS = re.compile(r"-?[0-9]{1,100}")
_FLOAT = re.compile(r"-?[0-9]{1,30}(\.0*|(\.[0-9]{1,30})?[eE]\+[0-9]{1,2})")  # 1.0, 1e+05, 1.20e+01
_CUT_BY_A_SPREADSHEET = re.compile(r"[1-9][.,][0-9]{1,5}E\+[1-9][0-9]")
_SLIP_SHARE = 0.05  # so few words among numbers are more likely slips than names


class Nodes(NamedTuple):
    size: int
    labels: Cells | None = None  # None stands for 1, 2, 3 and so on
    zones: int = 0


Numbered = tuple[Nodes, Ints, Ints]


def number_ends(source: NetworkSource, tails: Cells, heads: Cells, listed: Cells | None = None) -> Numbered:
    """The nodes, and the numbers of the tails and the heads. `listed` nodes exist even without arcs."""
    ends = interleaved(tails, heads)
    ids = ends if listed is None else joined([listed, ends])
    if ids.dtype != np.int64:
        labels, numbers = _number_text(source, ids)
    elif not len(ids) or ids.min() < 0 or ids.max() > 2 * len(ids):
        labels, numbers = np.unique(ids, return_inverse=True)
    else:  # dense ids need no sort
        used = tally(ids) > 0
        labels, numbers = np.flatnonzero(used), (np.cumsum(used) - 1)[ids]
    numbers = numbers[len(ids) - len(ends) :]
    return Nodes(source.check_size(len(labels), "nodes"), labels), numbers[::2], numbers[1::2]


def named_nodes(source: NetworkSource, labels: list[str]) -> tuple[Nodes, Ints]:
    """The nodes and their numbers, from a list in which each stands once."""
    nodes, numbers, _ = number_ends(source, cells := np.array(labels, dtype=TEXT), cells)
    if nodes.size < len(labels):
        twins = cells[numbers == tally(numbers).argmax()].tolist()
        raise source.error(f"the nodes {shown(twins)} would have the same id. Rename one of them.")
    return nodes, numbers


def declared_ends(source: NetworkSource, column: Column, nodes: int) -> Ints:
    """Node numbers in a format whose ids are 1 to `nodes`."""
    ids, problem = whole_ids(source, column), f"node {{}} is outside the 1 to {nodes:,} that it declares."
    source.refuse_any(column, ids < 1, f"{problem} If the ids start at 0, add 1 to each.")
    source.refuse_any(column, ids > nodes, f"{problem} Mend the id or the count.")
    return ids - 1


def whole_ids(source: NetworkSource, column: Column) -> Ints:
    if not column.is_text:
        return column.cells
    ids = list(map(whole_number, column.cells.tolist()))
    wrong = np.array([value is None or abs(value) >= 2**63 for value in ids])
    source.refuse_any(column, wrong, "{} should be a node's number.")
    return np.array(ids, dtype=np.int64)


def whole_number(name: str) -> int | None:
    if _DIGITS.fullmatch(name):
        return int(name)
    return int(value) if _FLOAT.fullmatch(name) and (value := Decimal(name)) == int(value) else None


def _number_text(source: NetworkSource, ids: Cells) -> tuple[Cells, Ints]:
    spellings, which = distinct(ids)
    names = [unicodedata.normalize("NFC", name).replace("\xa0", " ") for name in spellings]
    if cut := next(filter(_CUT_BY_A_SPREADSHEET.fullmatch, names), None):
        raise source.error(f"a spreadsheet has cut the id {shown(cut)} short. Export the ids again as text.")
    odd = [name for name in names if whole_number(name) is None]
    if not odd:
        names = [name if _DIGITS.fullmatch(name) else str(whole_number(name)) for name in names]
    elif len(odd) < len(names) and (len(odd) <= _SLIP_SHARE * len(names) or all(map(is_missing, odd))):
        source.note(f"most ids are whole numbers, but {shown(odd[0])} is not. It was taken as a node's name.")
    labels = list(dict.fromkeys(names)) if odd else sorted(dict.fromkeys(names), key=int)
    first_spelling: dict[str, str] = {}
    for label in labels:
        if (twin := first_spelling.setdefault(label.casefold().lstrip("0"), label)) != label:
            source.note(f"{shown(twin)} and {shown(label)} were taken as two nodes. If one, spell it alike.")
            break
    number = {label: node for node, label in enumerate(labels)}
    cells = Column.of(labels).cells  # integers, unless that would change an id such as 007
    numbers = np.array([number[name] for name in names], np.int64)[which]
    return cells if cells.dtype == np.int64 else cells.astype(object), numbers
