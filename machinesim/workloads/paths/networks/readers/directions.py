"""What a column says of the way that each row runs, and a notice of the unused columns that might say so."""

import re
from statistics import median
from typing import NamedTuple

import numpy as np

from machinesim.errors import shown, suggest

from . import words
from .columns import EdgeTable
from .source import Column, Mask, distinct


class _Code(NamedTuple):
    """The kinds of name that go with it, and the values for each way. `_` is an empty cell."""

    kinds: str
    both: str
    forward: str
    backward: str = ""
    closed: str = ""

    def misfits(self, values: list[str]) -> set[str]:
        return set(values).difference(" ".join(self[1:]).split())


_YES, _NO = (
    "1 true yes y wahr ja vrai oui si sí sim tak да 是",
    "0 false no n falsch nein faux non não nie нет 否",
)
_CODES = [
    _Code("directed", f"{_NO} f", f"{_YES} t _"),  # GMNS
    _Code("twoway", f"{_YES} t", f"{_NO} f _"),
    _Code("oneway", f"{_NO} _ unknown reversible alternating", _YES, "-1 reverse reversed"),  # OpenStreetMap
    _Code("oneway", "2 0 3", "1", "-1"),  # osm2pgrouting
    _Code("direction", "0 _", "1", "-1"),  # AequilibraE, TransCAD
    _Code("oneway direction", "b both _", "f ab forward", "t ba backward reverse"),  # Geofabrik, HERE
    _Code("oneway direction", "b both _", "ft", "tf", "n"),  # ArcGIS
    _Code("any", "undirected mutual two-way twoway bidirectional", "directed one-way oneway _"),  # Gephi
]
_TRUE_OR_BACKWARD = ({"f", "t", "_"}, {"0", "-1", "_"})  # under `oneway`, T and -1 are also a database's true
_MUST_BE_CLEAR = ("directed", "twoway", "undirected", "bidirectional", "oneway")


def _values(cells: list[str]) -> list[str]:
    return ["_" if words.is_missing(cell) else cell.strip().casefold().removesuffix(".0") for cell in cells]


def direction_column(table: EdgeTable, free: list[int]) -> int | None:
    """The column that is named for directions, or else one whose words can mean nothing else."""
    named = [column for code in _CODES[:-1] for column in free if table.means(column, code.kinds)]
    worded = [
        c for c in free if {*(seen := _values(table.cells(c)))} - {"_"} and not _CODES[-1].misfits(seen)
    ]
    return next(iter(named + worded), None)


def read_directions(table: EdgeTable, place: int, column: Column, lenient: bool) -> tuple[Mask, Mask] | None:
    """The rows that are open forward, and those open backward. None if its values are not known."""
    spellings, which = distinct(column.cells)
    values, codes = (
        _values(spellings),
        [code for code in _CODES if words.means(table.names[place], code.kinds)],
    )
    odd = (code := min(codes, key=lambda code: len(code.misfits(values)))).misfits(values)
    if table.means(place, "oneway") and any(set(values) <= either for either in _TRUE_OR_BACKWARD):
        odd = set(values) - {"0", "_"}
    if odd and not lenient and words.key(table.names[place]) in _MUST_BE_CLEAR:
        problem = (
            f"{{}} under {table.title(place)} does not say which way the arc runs. {_advice(table, place)}"
        )
        table.source.refuse_any(column, np.isin(values, list(odd))[which], f"{problem} Or give --one-way.")
    ways = [np.isin(values, f"{code.both} {way}".split())[which] for way in (code.forward, code.backward)]
    return None if odd else (ways[0], ways[1])


def marked_rows(table: EdgeTable, option: str, column: Column) -> Mask:
    """The rows that have one of the values in an option such as `Dir=0,2`."""
    spellings, which = distinct(column.cells)
    values, listed = _values(spellings), option.partition("=")[2]
    wanted = _values([listed] if _values([listed])[0] in values else listed.split(","))
    for value in sorted(set(wanted).difference(values)):
        table.source.note(f"no row has the {shown(value)} of {shown(option)}. {suggest(value, spellings)}")
    return np.isin(values, wanted)[which]


def _advice(table: EdgeTable, column: int) -> str:
    """The options that read this column, with its likeliest values."""
    values = _values(table.cells(column)) or ["_"]
    codes = [code for code in _CODES if table.means(column, code.kinds)] + _CODES[2:]
    usual = [value for code in codes for value in code.both.replace("_", "").split()]
    both = next((value for value in [*usual, "_"] if value in values), max(values, key=values.count)).strip(
        "_"
    )
    advice = f"If {shown(both)} marks the two-way rows, give --two-way-if {table.typed(column, '=' + both)}"
    for backward in [v for code in _CODES for v in code.backward.split() if v in values and both != "f"][:1]:
        advice += f", and for any backward rows --backward-if {table.typed(column, '=' + backward)}"
    return f"{advice}."


def note_directions(table: EdgeTable, unused: list[int]) -> None:
    """By its values, such a column has only a few words or small numbers."""
    unused = [column for column in unused if not table.means(column, "row length detail")]
    found = [column for column in unused if table.means(column, "way?")]
    if table.graph_nodes is not None and table.undirected:
        return (
            table.source.note(f"an undirected graph has no use for {table.title(*found)}.") if found else None
        )
    for column in unused:
        values = set(_values(table.cells(column))) - {"_", "->"}
        if 0 < len(values) <= 4 and set(filter(words.is_number, values)) <= {"-1", "0", "1", "2", "3"}:
            found += [column] * (column not in found)
    if found:
        doubt = f"{' or '.join(map(table.title, found))} may say which way rows run, but was not used."
        table.source.note(f"{doubt} {_advice(table, found[0])}")


def note_reverse_lengths(table: EdgeTable, unused: list[int], length: int) -> None:
    """By its values, such a column is mostly within a factor of two of the lengths."""

    def sizes(column: int) -> list[float]:
        return [
            float(cell.replace(",", ".")) if re.fullmatch(r"\d*[.,]?\d+", cell) else 0
            for cell in table.cells(column)
        ]

    for column in unused:
        ratios = [
            max(pair) / min(pair) for pair in zip(sizes(column), sizes(length), strict=False) if min(pair)
        ]
        alike = ratios and median(ratios) < 2 and not table.means(column, "row length detail")
        if alike or (table.means(column, "back?") and any(map(words.is_number, table.cells(column)))):
            doubt = f"{table.title(column)} may hold the lengths of the way back, but was not used."
            table.source.note(f"{doubt} If it does, give --reverse-cost {table.typed(column)}.")
