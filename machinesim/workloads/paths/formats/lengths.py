"""Lengths: from text with any decimal mark and digit grouping, to the integers that the machines hold."""

import re
from contextlib import suppress
from decimal import ROUND_HALF_EVEN, Context, Decimal
from typing import NamedTuple

import numpy as np

from machinesim.support.errors import counted, shown

from ..networks.network import Ints
from .source import TEXT, Cells, Column, Floats, Mask, Source
from .words import is_missing

_OTHER_MARK = {".": ",", ",": "."}
_WRITTEN_WITH = r"[^.,]*([{0}][^.,]*)?|[-+]?[1-9]\d{{0,2}}([{1}]\d{{3}})+([{0}]\d*)?"
_POINTED_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}\.\d{3}")
_SPACED_THOUSANDS = re.compile(r"[-+]?\d{1,3}([\s'\u2019]\d{3})+(\.\d*)?")
_FORTRAN_EXPONENT = re.compile(r"(?<=[\d.])[dD](?=[-+]\d+$)")
_AS_FRACTION = "{} was taken to have a fraction, not thousands. Set --decimal-mark to '.' or ','."

_LONGEST_SCALED_ARC = 10_000  # the label-setting codes keep a bucket for each unit of the longest arc
_NO_ARC = "9{3,}|10{4,}|32767|65535|2147483647"
_HUGE, _WIDE_GAP = 999, 100  # a length that stands for no arc is this large, and this many times the next
_FLOATS_ARE_SAFE_BELOW, _NEAR_A_TIE, _FLOAT_DIGITS = 1e11, 1e-3, 15  # their error is far less than a tie's
_EXACT = Context(prec=100, rounding=ROUND_HALF_EVEN)


class Lengths(NamedTuple):
    """Each length twice: as a float for speed (NaN where there is none), and as written for exactness."""

    values: Floats
    written: Column


def read_lengths(source: Source, column: Column, comma_likely: bool = False) -> Lengths:
    """`comma_likely` says that the file looks like one from a country of decimal commas."""
    other = ", or give --cost another column, or none to make every arc 1" * (source.quantity == "length")
    refusal = f"{{}} is not a {source.quantity}. Write a plain finite number{other}."
    if column.is_text:
        column = Column(_with_decimal_points(source, column, comma_likely), column.lines)
        source.refuse_any(column, column.holding("_"), refusal)  # Python would read 1_5 as 15
    try:
        values = column.cells.astype(np.float64)
    except ValueError:
        tidied = Column(np.array(list(map(_tidied, column.cells.tolist())), TEXT), column.lines)
        source.refuse_any(column, tidied.equals(""), refusal)
        column, values = tidied, tidied.cells.astype(np.float64)
    endless = column[infinite := np.isinf(values)]
    source.refuse_any(endless, np.array([not is_missing(str(cell)) for cell in endless.cells]), refusal)
    values[infinite] = np.nan
    return Lengths(values, column)


def _with_decimal_points(source: Source, column: Column, comma_likely: bool) -> Cells:
    mark, commas = source.options.decimal_mark, column.holding(",")
    if mark != "," and not comma_likely and not commas.any():
        points = column.holding(".")  # in 3, 450, 1.200, only the lengths past 999 have a point
        if not mark and not points.all() and all(map(_POINTED_THOUSANDS.fullmatch, column.cells[points])):
            source.note_any(column, points, _AS_FRACTION)
        return column.cells
    misfits = {".": commas.copy(), ",": column.holding(".")}  # only cells with the other mark are in doubt
    for each, rows in misfits.items():
        fits = re.compile(_WRITTEN_WITH.format(each, _OTHER_MARK[each])).fullmatch
        rows[rows] = [not fits(cell) and not is_missing(cell) for cell in column.cells[rows]]
    chosen: str = mark or min(misfits, key=lambda m: (misfits[m].sum(), (m == ",") != commas.any()))
    if not mark and not (misfits["."] | misfits[","]).any():  # each has three digits after it, as in 1,250
        if not (comma_likely if chosen == "," else column.holding(".").all()):
            doubt = "{} may have a fraction or thousands. Set --decimal-mark to '.' or ','."
            source.refuse_any(column, column.holding(chosen), doubt)
        source.note_any(column, column.holding(chosen), _AS_FRACTION)
    mend = f"Write all {source.quantity}s alike, or set --decimal-mark."
    source.refuse_any(column, misfits[chosen], f"{{}} is no number with the decimal mark '{chosen}'. {mend}")
    return np.strings.replace(np.strings.replace(column.cells, _OTHER_MARK[chosen], ""), ",", ".")


def _tidied(cell: str) -> str:
    """The cell as Python writes a number, or else nothing."""
    with suppress(ValueError):
        float(cell)
        return cell
    tidy = "nan" if is_missing(cell) else _FORTRAN_EXPONENT.sub("e", cell.replace("\u2212", "-"))
    tidy = re.sub(r"[\s'\u2019]", "", tidy) if _SPACED_THOUSANDS.fullmatch(tidy) else tidy
    return "" if tidy == cell else _tidied(tidy)


def scale(source: Source, lengths: Lengths) -> tuple[Ints, int]:
    """The lengths times 10**decimals, and `decimals`: the fewest that are exact, or else the most allowed."""
    top = lengths.values == (longest := lengths.values.max(initial=0))
    if re.fullmatch(_NO_ARC, f"{longest:.0f}") and 0 < 10 * lengths.values[~top].max(initial=0) < longest:
        source.note_any(lengths.written, top, "{} was kept as a length. If it means no arc, write inf.")
    if lengths.written.cells.dtype == np.int64 and lengths.values.min(initial=0) > -(2**63):
        return lengths.written.cells, 0
    most = _most_decimals(source, lengths) if source.options.decimals is None else source.options.decimals
    fewest = next((places for places in range(most) if _look_whole(lengths.values, places)), most)
    for decimals in range(fewest, most + 1):  # the text may have digits that a float does not
        units, rounded = _rounded(source, lengths, decimals)
        if not rounded.any():
            return units, decimals
    notice = f"lengths were rounded to {counted(most, 'decimal')}"
    if source.options.decimals is None:
        notice += f", since more would take arcs past {_LONGEST_SCALED_ARC:,} units"
    notice += f". That changed {rounded.sum():,} of them, by at most {Decimal(5).scaleb(-most - 1):f}"
    if vanished := int(((units == 0) & (lengths.values > 0)).sum()):
        notice += f", and {counted(vanished, 'positive length')} became zero"
    notice += "; a cycle of length zero may have become negative" * bool((units < 0).any())
    source.note(f"{notice}. Keep more with --decimals.")
    return units, most


def _most_decimals(source: Source, lengths: Lengths) -> int:
    def fitting(sizes: Floats, units: int = _LONGEST_SCALED_ARC) -> int:
        longest = Decimal(str(sizes.max(initial=0)))
        return max((places for places in range(19) if longest * 10**places <= units), default=0)

    sizes = np.abs(lengths.values)
    if not (huge := far_above(sizes)).any() or _look_whole(sizes, fitting(sizes)):
        return fitting(sizes)
    cost = "The codes whose names start with S need memory in step with the longest arc, and may not fit."
    source.note_any(lengths.written, huge, f"{{}} is huge, but the others keep their decimals. {cost}")
    return min(fitting(sizes[~huge]), fitting(sizes, 2**55))  # a few such arcs in a row still fit 60 bits


def far_above(values: Floats) -> Mask:
    """Lengths such as 1000000 for the wrong way: past a wide gap, and all alike or no more than half."""
    sizes = np.sort(values[values > 0]) if (values >= _HUGE).any() else values[:0]
    gaps = np.flatnonzero((sizes[1:] >= _HUGE) & (sizes[1:] / _WIDE_GAP >= sizes[:-1]))
    below = (sizes[gap] for gap in gaps if sizes[gap + 1] == sizes[-1] or 2 * (gap + 1) >= len(sizes))
    return values > next(below, np.inf)


def _look_whole(values: Floats, decimals: int) -> bool:
    values = values[np.abs(values) < _FLOATS_ARE_SAFE_BELOW / 10**decimals]
    return bool((values.round(decimals) == values).all())


def _rounded(source: Source, lengths: Lengths, decimals: int) -> tuple[Ints, Mask]:
    """The nearest whole units, and which lengths they differ from. Floats decide only the clear cases."""
    values, written = lengths
    large = np.abs(values) >= _FLOATS_ARE_SAFE_BELOW / 10**decimals
    units = np.rint(scaled := np.where(large, 0, values) * 10.0**decimals).astype(np.int64)
    rounded, doubtful = units / 10.0**decimals != values, large | (np.abs(scaled - units) > 0.5 - _NEAR_A_TIE)
    if source.options.decimals and written.is_text:
        doubtful |= np.strings.str_len(written.cells) > _FLOAT_DIGITS
    for row in np.flatnonzero(doubtful):
        exact = _EXACT.scaleb(Decimal(cell := str(written.cells[row])), decimals)
        if abs(whole := int(_EXACT.to_integral_value(exact))) >= 2**63:
            mend = "Lower --decimals" if decimals else "Use a larger unit, or --cost none"
            raise source.error(f"{shown(cell)} does not fit a 64-bit word. {mend}.", written.lines[row])
        units[row], rounded[row] = whole, whole != exact
    return units, rounded
