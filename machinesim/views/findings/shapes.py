"""How a line goes: where it falls and where it rises. Each line is in the order of its sweep."""

from itertools import combinations
from math import log
from typing import NamedTuple

from machinesim.views.result_set import Result, ResultSet

LEVEL = 1.1  # values within this factor count as level
FLAT, FALLS, RISES = "barely changes", "falls", "rises"
DIPS, PEAKS, WAVES = "falls and then rises", "rises and then falls", "goes up and down"
_SHAPES: dict[tuple[str, ...], str] = {
    (): FLAT,
    (FALLS,): FALLS,
    (RISES,): RISES,
    (FALLS, RISES): DIPS,
    (RISES, FALLS): PEAKS,
}
_MOST_POINTS = 100


class Change(NamedTuple):
    start: Result
    end: Result
    factor: float  # above 1, whichever way it goes


def shape_of(values: list[float]) -> str:
    """A line turns where it has moved by more than LEVEL from its last peak or trough."""
    legs: list[str] = []
    low = high = values[0]
    for value in values:
        if legs[-1:] != [FALLS] and high > LEVEL * value:
            legs.append(FALLS)
            low = high = value
        elif legs[-1:] != [RISES] and value > LEVEL * low:
            legs.append(RISES)
            low = high = value
        low, high = min(low, value), max(high, value)
    return _SHAPES.get(tuple(legs), WAVES)


def steepest_fall(line: ResultSet, x: str, measure: str) -> Change | None:
    """The stretch with no rise in it that most outruns the line's mean rate of fall, going by ratios."""
    points = _thinned([each for each in line if each[x] > 0 and each[measure] > 0])
    values = [each[measure] for each in points]
    if len(points) < 2:
        return None
    rate = 1.5 * log(max(values) / min(values)) / log(points[-1][x] / points[0][x])

    def gain(ends: tuple[int, int]) -> float:
        start, end = ends
        return log(values[start] / values[end]) - rate * log(points[end][x] / points[start][x])

    for start, end in sorted(combinations(range(len(points)), 2), key=gain, reverse=True):
        if values[start] > LEVEL * values[end] and shape_of(values[start : end + 1]) == FALLS:
            return Change(points[start], points[end], values[start] / values[end])
    return None


def largest_rise(line: ResultSet, measure: str) -> Change | None:
    pairs = combinations(_thinned([each for each in line if each[measure] > 0]), 2)
    rises = [Change(start, end, end[measure] / start[measure]) for start, end in pairs]
    return max((rise for rise in rises if rise.factor > LEVEL), key=lambda rise: rise.factor, default=None)


def _thinned(points: list[Result]) -> list[Result]:
    return points[:: 1 + len(points) // _MOST_POINTS]
