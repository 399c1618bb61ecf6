"""What a column says of the way that each row runs, and a notice of the unused columns that might say so."""

import re
from statistics import median
from typing import NamedTuple

import numpy as np

from machinesim.reading.cells import Column, Mask, are_numbers, distinct, is_missing, is_number
from machinesim.reading.named_columns import key
from machinesim.support.errors import shown, suggest

from .arc_table_columns import ArcTable
from .arc_table_names import means

Ways = tuple[Mask, Mask]  # the rows that are open forward, and those open backward


class _Code(NamedTuple):
    """The kinds of name that go with it, and the values for each way. `_` is an empty cell."""

    kinds: str
    both: str
    forward: str
    backward: str = ""
    closed: str = ""

    def misfits(self, values: list[str]) -> set[str]:
        return set(values).difference(" ".join(self[1:]).split())


_YES = "1 true yes y x wahr ja vrai oui si sí sim tak да 是"
_NO = "0 false no n falsch nein faux non não nie нет 否"
_CODES = [
    _Code("directed", f"{_NO} f", f"{_YES} t _"),  # GMNS
    _Code("twoway", f"{_YES} t", f"{_NO} f _"),
    _Code("oneway", f"{_NO} _ unknown reversible alternating", _YES, "-1 reverse reversed"),  # OpenStreetMap
    _Code("oneway", "2 0 3", "1", "-1"),  # osm2pgrouting
    _Code("direction", "0 _", "1", "-1"),  # AequilibraE, TransCAD
    _Code("oneway direction", "b both _", "f ab forward", "t ba backward reverse"),  # Geofabrik, HERE
    _Code("oneway direction", "b both _", "ft", "tf", "n"),  # ArcGIS
    _Code("direction", "double both", "direct with", "inverse against"),  # BD TOPO, and others
    _Code("any", "undirected mutual twoway 2way bidirectional", "directed oneway 1way unidirectional _"),
]
_TRUE_OR_BACKWARD = ({"f", "t", "_"}, {"0", "-1", "_"})  # under `oneway`, T and -1 are also a database's true
_WAYS = {"ft", "tf", "forward", "backward"}  # these hint at directions under any name
_OTHER_MATTER = "row length detail"  # kinds of name that are known to mean something else
_MUST_BE_CLEAR = ("directed", "twoway", "undirected", "bidirectional", "oneway")


def _values(cells: list[str]) -> list[str]:
    folded = (re.sub(r"[-_ ]way$", "way", cell.strip().casefold().removesuffix(".0")) for cell in cells)
    return ["_" if is_missing(value) else value for value in folded]


def direction_column(table: ArcTable, free: list[int]) -> int | None:
    """The column that is named for directions, or else one whose words can mean nothing else."""
    named = [column for code in _CODES[:-1] for column in free if table.means(column, code.kinds)]
    seen = {column: _values(table.cells(column)) for column in free}
    worded = [column for column in free if set(seen[column]) - {"_"} and not _CODES[-1].misfits(seen[column])]
    return next(iter(named + worded), None)


def read_directions(table: ArcTable, place: int, column: Column, lenient: bool) -> Ways | None:
    """None if the column's values are not known, or say nothing."""
    spellings, which = distinct(column.cells)
    values, name = _values(spellings), table.names[place]
    code = min((c for c in _CODES if means(name, c.kinds)), key=lambda code: len(code.misfits(values)))
    odd = code.misfits(values)
    if table.means(place, "oneway") and any(set(values) <= either for either in _TRUE_OR_BACKWARD):
        odd = set(values) - {"0", "_"}
    if odd and not lenient and key(name) in _MUST_BE_CLEAR:
        problem = f"{{}} under {shown(name)} does not say which way the arc runs. {_advice(table, place)}"
        table.source.refuse_any(column, np.isin(values, list(odd))[which], f"{problem} Or give --one-way.")
    if odd or (table.means(place, "direction") and set(values) <= {"_", "n"}):  # N may be north
        return None
    ways = [np.isin(values, f"{code.both} {way}".split())[which] for way in (code.forward, code.backward)]
    return ways[0], ways[1]


def marked_rows(table: ArcTable, option: str, column: Column) -> Mask:
    """The rows that have one of the values in an option such as `Dir=0,2`."""
    spellings, which = distinct(column.cells)
    values, listed = _values(spellings), option.partition("=")[2]
    wanted = _values([listed] if _values([listed])[0] in values else listed.split(","))
    for value in sorted(set(wanted).difference(values)):
        table.source.note(f"no row has the {shown(value)} of {shown(option)}. {suggest(value, spellings)}")
    return np.isin(values, wanted)[which]


def _advice(table: ArcTable, column: int, values: list[str] | None = None) -> str:
    """The options that read this column, with the likeliest of its values: by default, of its first ones."""
    values = values or _values(table.cells(column)) or ["_"]
    codes = [code for code in _CODES if table.means(column, code.kinds)] + _CODES[2:]
    usual = [value for code in codes for value in code.both.replace("_", "").split()]
    both = next((value for value in [*usual, "_"] if value in values), max(values, key=values.count))
    option = f"--two-way-if {table.typed(column, both)}"
    advice = f"If {shown(both.strip('_'))} marks the two-way rows, give {option}"
    turned = [value for code in _CODES for value in code.backward.split() if value in set(values) - {both}]
    if turned and both != "f":
        return f"{advice}, and for any backward rows --backward-if {table.typed(column, turned[0])}."
    return f"{advice}." + " Mark any that run backward with --backward-if." * (len(set(values)) > 2)


def note_directions(table: ArcTable, unused: list[int]) -> None:
    named = [c for c in unused if table.means(c, "way?") and not table.means(c, _OTHER_MATTER)]
    suspects = {} if table.is_undirected_graph else _suspects(table, unused)
    if found := list(dict.fromkeys([*named, *suspects])):
        if table.is_undirected_graph:
            mend = "Save the graph as a directed one."
        else:
            mend = _advice(table, found[0], suspects.get(found[0]))
        table.source.note(f"{table.title(*found)} may say which way rows run, but was not used. {mend}")


def _suspects(table: ArcTable, unused: list[int]) -> dict[int, list[str]]:
    """The columns whose few words or small numbers tell some rows from others, each with its values."""

    def may_be_ways(column: int, values: list[str]) -> bool:
        kinds = set(values) - {"_", "->"}
        few = 0 < len(kinds) <= 4 and set(filter(is_number, kinds)) <= {"-1", "0", "1", "2", "3"}
        return few and bool(kinds & _WAYS or not table.means(column, _OTHER_MATTER))

    seen = {c: values for c in unused if may_be_ways(c, values := _values(table.cells(c)))}
    if (alike := [c for c in seen if len(set(seen[c])) == 1]) and table.is_longer_than_its_sample:
        for column, every_row in zip(alike, table.read(alike), strict=True):
            seen[column] = _values(distinct(every_row.cells)[0])
    telling = (c for c in seen if len(set(seen[c])) > 1 or seen[c][0] in {*_WAYS, "both"})
    return {column: seen[column] for column in telling if may_be_ways(column, seen[column])}


def note_reverse_lengths(table: ArcTable, unused: list[int], length: int) -> None:
    """By its values, such a column varies, and is mostly within a factor of two of the lengths."""

    def sizes(column: int) -> list[float]:
        cells = (cell.replace(",", ".") for cell in table.cells(column))
        return [float(cell) if re.fullmatch(r"\d*\.?\d+", cell) else 0 for cell in cells]

    for column in unused:
        pairs = [pair for pair in zip(sizes(column), sizes(length), strict=False) if min(pair)]
        varies = len(set(table.cells(column))) > 1
        alike = pairs and varies and median(max(pair) / min(pair) for pair in pairs) < 2
        named = table.means(column, "back?") and are_numbers(table.cells(column))
        if named or (alike and not table.means(column, _OTHER_MATTER)):
            mend = f"If it holds the lengths, give --reverse-cost {table.typed(column)}."
            mend = "If all rows are two-way, give --two-way." if table.means(column, "detail") else mend
            table.source.note(f"{table.title(column)} may be about the way back, but was not used. {mend}")
