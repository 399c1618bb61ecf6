"""Lengths: from the numbers in a file to the integers that the machines hold."""

import re
from decimal import ROUND_HALF_EVEN, Context, Decimal

import numpy as np

from machinesim.reading.cells import Column, Floats, Ints, Mask
from machinesim.reading.numbers import Numbers, read_numbers
from machinesim.support.errors import counted, shown

from .network_source import NetworkSource

_LONGEST_SCALED_ARC = 10_000  # the label-setting codes keep a bucket for each unit of the longest arc
_NO_ARC = "9{3,}|10{4,}|32767|65535|2147483647"
_HUGE, _WIDE_GAP = 999, 100  # a length that stands for no arc is this large, and this many times the next
_FLOATS_ARE_SAFE_BELOW, _NEAR_A_TIE, _FLOAT_DIGITS = 1e11, 1e-3, 15  # their error is far less than a tie's
_EXACT = Context(prec=100, rounding=ROUND_HALF_EVEN)


def read_lengths(source: NetworkSource, column: Column, comma_likely: bool = False) -> Numbers:
    mend = "Write a plain finite number, or give --cost another column, or none to make every arc 1."
    return read_numbers(source, column, "length", comma_likely, mend)


def scale(source: NetworkSource, lengths: Numbers) -> tuple[Ints, int, bool]:
    """The lengths times 10**decimals, `decimals`, and whether any length was rounded.

    The decimals are the fewest that are exact, or else the most allowed.
    """
    top = lengths.values == (longest := lengths.values.max(initial=0))
    if re.fullmatch(_NO_ARC, f"{longest:.0f}") and 0 < 10 * lengths.values[~top].max(initial=0) < longest:
        source.note_any(lengths.written, top, "{} was kept as a length. If it means no arc, write inf.")
    if lengths.written.cells.dtype == np.int64 and lengths.values.min(initial=0) > -(2**63):
        return lengths.written.cells, 0, False
    most = _most_decimals(source, lengths) if source.options.decimals is None else source.options.decimals
    fewest = next((places for places in range(most) if _look_whole(lengths.values, places)), most)
    for decimals in range(fewest, most + 1):  # the text may have digits that a float does not
        units, rounded = _rounded(source, lengths, decimals)
        if not rounded.any():
            return units, decimals, False
    notice = f"lengths were rounded to {counted(most, 'decimal')}"
    if source.options.decimals is None:
        notice += f", since more would take arcs past {_LONGEST_SCALED_ARC:,} units"
    notice += f". That changed {rounded.sum():,} of them, by at most {Decimal(5).scaleb(-most - 1):f}"
    if vanished := int(((units == 0) & (lengths.values > 0)).sum()):
        notice += f", and {counted(vanished, 'positive length')} became zero"
    notice += "; a cycle of length zero may have become negative" * bool((units < 0).any())
    source.note(f"{notice}. Keep more with --decimals.")
    return units, most, True


def _most_decimals(source: NetworkSource, lengths: Numbers) -> int:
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


def _rounded(source: NetworkSource, lengths: Numbers, decimals: int) -> tuple[Ints, Mask]:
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
