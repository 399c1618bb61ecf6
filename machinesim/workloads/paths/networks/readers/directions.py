"""What the values in a column say of the way that each row runs."""

import re
from typing import NamedTuple

import numpy as np

from machinesim.errors import shown, suggest
from machinesim.workloads.paths.networks.readers import names
from machinesim.workloads.paths.networks.readers.cells import is_missing
from machinesim.workloads.paths.networks.readers.columns import EdgeTable
from machinesim.workloads.paths.networks.readers.source import Column, Mask, distinct

_YES = "1 true yes y wahr ja vrai oui si sí sim tak да 是"
_NO = "0 false no n falsch nein faux non nee não nie нет 否"
ONE_WAY = "(is|osm)?(oneway|einbahn(strasse)?|sensunique|sentidounico|sensounico)(flag|street)?"
_DIRECTION = "(travel|traffic|traf)?dir(ections?|travel)?|(fahrt)?richtung|sens|sentido|senso"


class Code(NamedTuple):
    """The names of the columns that use it, and the values for each way. `_` is an empty cell."""

    name: str
    both: str
    forward: str
    backward: str = ""


CODES = [
    Code("(is)?directed", f"{_NO} f", f"{_YES} t _"),  # GMNS
    Code("(is)?(twoway|bothways|undirected|bidirectio(nal)?|doublesens)", f"{_YES} t", f"{_NO} f _"),
    Code(ONE_WAY, f"{_NO} _ unknown reversible alternating", _YES, "-1 reverse reversed"),  # OpenStreetMap
    Code(ONE_WAY, "2 0 3", "1", "-1"),  # osm2pgrouting
    Code(_DIRECTION, "0 _", "1", "-1"),  # AequilibraE, TransCAD
    Code(
        f"{ONE_WAY}|{_DIRECTION}", "b both _", "f ft ab forward", "t tf ba backward reverse"
    ),  # ArcGIS, HERE
    Code(".*", "undirected mutual two-way twoway bidirectional", "directed one-way oneway _"),  # Gephi
]
_TRUE_OR_BACKWARD = ({"f", "t", "_"}, {"0", "-1", "_"})  # under `oneway`, T and -1 are also a database's true
_MUST_BE_CLEAR = ("directed", "twoway", "undirected", "bidirectional", "oneway")


def value_of(cell: str) -> str:
    return "_" if is_missing(cell) else cell.strip().casefold().removesuffix(".0")


def codes_for(table: EdgeTable, column: int) -> list[Code]:
    return [code for code in CODES if re.fullmatch(code.name, names.key(table.name(column)))]


def direction_column(table: EdgeTable, free: list[int]) -> int | None:
    """The column that is named for directions, or else one whose words can mean nothing else."""
    named = [column for code in CODES[:-1] for column in free if code in codes_for(table, column)]
    words = set(" ".join(CODES[-1][1:]).split())
    worded = [c for c in free if set() < set(map(value_of, table.cells(c))) - {"_"} <= words]
    return next(iter(named + worded), None)


def read_directions(table: EdgeTable, place: int, column: Column, lenient: bool) -> tuple[Mask, Mask] | None:
    """The rows that are two-way, and those that run only backward. None if its values are not known."""
    spellings, which = distinct(column.cells)
    values, key = list(map(value_of, spellings)), names.key(table.name(place))
    misfits = {code: set(values).difference(" ".join(code[1:]).split()) for code in codes_for(table, place)}
    odd = misfits[code := min(misfits, key=lambda code: len(misfits[code]))]
    if re.fullmatch(ONE_WAY, key) and any(set(values) <= either for either in _TRUE_OR_BACKWARD):
        odd = set(values) - {"0", "_"}
    if not odd:
        return np.isin(values, code.both.split())[which], np.isin(values, code.backward.split())[which]
    if lenient or key not in _MUST_BE_CLEAR:
        return None
    value, line = column.first(np.isin(values, list(odd))[which])
    problem = f"{value} under {table.title(place)} does not say which way the arc runs."
    raise table.source.error(
        f"{problem} {advice(table, place)} Or give --two-way or --one-way for all.", line
    )


def marked_column(table: EdgeTable, option: str | None, flag: str) -> int | None:
    if option is not None and "=" not in option:
        raise table.source.error(f"{flag} takes a column and a value, as in oneway=no, not {shown(option)}.")
    return table.find(option and option.partition("=")[0], flag)


def marked_rows(table: EdgeTable, option: str | None, column: Column) -> Mask:
    """The rows that have one of the values in an option such as `Dir=0,2`."""
    spellings, which = distinct(column.cells)
    values, listed = list(map(value_of, spellings)), str(option).partition("=")[2]
    wanted = [value_of(listed)] if value_of(listed) in values else list(map(value_of, listed.split(",")))
    for value in set(wanted).difference(values):
        table.source.note(f"no row has the {shown(value)} of {shown(option)}. {suggest(value, spellings)}")
    return np.isin(values, wanted)[which]


def advice(table: EdgeTable, column: int) -> str:
    """The options that read this column, with its likeliest values."""
    values = list(map(value_of, table.cells(column))) or ["_"]
    usual = " ".join(code.both for code in codes_for(table, column) + CODES[2:] + CODES[:1]).replace("_", "")
    both = next((value for value in [*usual.split(), "_"] if value in values), max(values, key=values.count))
    backward = [value for code in CODES for value in code.backward.split() if value in values]
    text = (
        f"If {shown(both.strip('_'))} marks the two-way rows, give --two-way-if {table.typed(column, both)}"
    )
    return text + (
        f", and for any backward rows --backward-if {table.typed(column, backward[0])}." if backward else "."
    )
