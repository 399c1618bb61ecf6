"""Turn lengths into the integers that the machines hold."""

from decimal import ROUND_HALF_EVEN, Context, Decimal

import numpy as np

from machinesim.errors import counted, shown
from machinesim.workloads.paths.networks.network import Ints
from machinesim.workloads.paths.networks.readers.lengths import Floats, Lengths
from machinesim.workloads.paths.networks.readers.source import Mask, Source

LONGEST_SCALED_ARC = 10_000  # the label-setting codes keep a bucket for each unit of the longest arc
MOST_DECIMALS = 18

_LARGEST = 2**63 - 1
_FLOATS_ARE_SAFE_BELOW = 1e11  # their error there is far less than _NEAR_A_TIE
_ROOMY_WORD = 2**55  # a few such arcs in a row still fit 60 bits
_HUGE, _WIDE_GAP = 999, 100
_FLOAT_DIGITS = 15
_NEAR_A_TIE = 1e-3
_EXACT = Context(prec=100, rounding=ROUND_HALF_EVEN)


def scale(source: Source, lengths: Lengths) -> tuple[Ints, int]:
    """The lengths times 10**decimals, and `decimals`: the fewest that are exact, or else the most allowed."""
    if lengths.written.cells.dtype == np.int64 and lengths.values.min(initial=0) > -_LARGEST:
        return lengths.written.cells, 0
    most = _most_decimals(source, lengths)
    decimals = next((places for places in range(most) if _look_whole(lengths, places)), most)
    units, rounded = _rounded(source, lengths, decimals)
    while rounded.any() and decimals < most:  # the text has digits that a float does not
        decimals += 1
        units, rounded = _rounded(source, lengths, decimals)
    if rounded.any():
        _note_rounding(source, lengths, units, rounded, decimals)
    return units, decimals


def _most_decimals(source: Source, lengths: Lengths) -> int:
    if source.options.decimals is not None:
        return source.options.decimals
    sizes = np.abs(lengths.values)
    fitting = _decimals_that_fit(sizes, LONGEST_SCALED_ARC)
    if not (huge := far_above(sizes)).any() or _look_whole(lengths, fitting):
        return fitting
    value, line = lengths.written.first(huge)
    source.note(
        f"lengths such as {value} are far above the rest, which kept their decimals. If they mean no arc, "
        "write inf: a label-setting code needs a word of memory for each unit of the longest arc.",
        line,
    )
    return min(_decimals_that_fit(sizes[~huge], LONGEST_SCALED_ARC), _decimals_that_fit(sizes, _ROOMY_WORD))


def _decimals_that_fit(sizes: Floats, units: int) -> int:
    longest = Decimal(str(sizes.max(initial=0)))
    return max((places for places in range(MOST_DECIMALS + 1) if longest * 10**places <= units), default=0)


def far_above(values: Floats) -> Mask:
    """Lengths such as 1000000 for the wrong way: past a wide gap, and all alike or no more than half."""
    if np.nanmax(values, initial=0) >= _HUGE:
        sizes = np.sort(values[values > 0])
        for gap in np.flatnonzero((sizes[1:] >= _HUGE) & (sizes[1:] / _WIDE_GAP >= sizes[:-1])):
            if sizes[gap + 1] == sizes[-1] or 2 * (gap + 1) >= len(sizes):
                return np.greater(values, sizes[gap])
    return np.zeros(len(values), dtype=bool)


def _look_whole(lengths: Lengths, decimals: int) -> bool:
    values = lengths.values[np.abs(lengths.values) < _FLOATS_ARE_SAFE_BELOW / 10**decimals]
    return bool((values.round(decimals) == values).all())


def _rounded(source: Source, lengths: Lengths, decimals: int) -> tuple[Ints, Mask]:
    """The nearest whole units, and which lengths they differ from. Floats decide only the clear cases."""
    large = np.abs(lengths.values) >= _FLOATS_ARE_SAFE_BELOW / 10**decimals
    scaled = np.where(large, 0, lengths.values) * 10.0**decimals
    units = np.rint(scaled).astype(np.int64)
    rounded = units / 10.0**decimals != lengths.values
    doubtful = large | (np.abs(scaled - units) > 0.5 - _NEAR_A_TIE)
    if source.options.decimals and lengths.written.is_text:
        doubtful |= np.strings.str_len(lengths.written.cells) > _FLOAT_DIGITS
    for row in np.flatnonzero(doubtful):
        cell = str(lengths.written.cells[row])
        exact = _EXACT.scaleb(Decimal(cell), decimals)
        whole = int(_EXACT.to_integral_value(exact))
        if abs(whole) > _LARGEST:
            mend = "Lower --decimals" if decimals else "Use a larger unit, or --cost none"
            raise source.error(
                f"{shown(cell)} does not fit a 64-bit word. {mend}.", lengths.written.lines[row]
            )
        units[row], rounded[row] = whole, whole != exact
    return units, rounded


def _note_rounding(source: Source, lengths: Lengths, units: Ints, rounded: Mask, decimals: int) -> None:
    notice = f"lengths were rounded to {counted(decimals, 'decimal')}"
    if source.options.decimals is None:
        notice += f", since more would take the longest arc past {LONGEST_SCALED_ARC:,} units"
    notice += f". That changed {rounded.sum():,} of them, by at most {Decimal(5).scaleb(-decimals - 1):f}"
    if vanished := int(((units == 0) & (lengths.values > 0)).sum()):
        notice += f", and {counted(vanished, 'positive length')} became zero"
    if (units < 0).any():
        notice += "; a cycle of length zero may have become negative"
    source.note(f"{notice}. Keep more with --decimals.")
