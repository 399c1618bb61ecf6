"""Choose the sizes of a curve: a few that span the range, and then more where its lines bend."""

from collections.abc import Iterable, Mapping
from itertools import pairwise
from math import atan2, hypot, log, sqrt

import numpy as np

Line = Mapping[int, float]  # the bill at each size that ran

ROUNDS = 5
_FIRST_SIZES, _SIZES_A_ROUND = 6, 2
_LOG_HEIGHT = log(100)
_LEAST_TURN = 0.1  # radians; so that a straight line gets its points where they are furthest apart


def first_sizes(ends: set[int], step: int) -> list[int]:
    """`ends` has the smallest and the largest of every line."""
    low, high = min(ends), max(ends)
    between = np.geomspace(max(1, low), max(1, high), _FIRST_SIZES)[1:-1]
    rounded = {_round(size, step) for size in between.tolist()}
    return sorted(
        ends | {size for size in rounded if low < size < high and all(_apart(size, end) for end in ends)}
    )


def further_sizes(sizes: list[int], lines: Iterable[Line], step: int) -> list[int]:
    """The middles of the gaps that are longest, as drawn, and have the sharpest turns at their ends."""
    span = log(max(2, sizes[-1]) / max(1, sizes[0])) or 1
    need: dict[int, float] = {}
    for line in lines:
        ran, top = sorted(line), max(line.values()) or 1
        # A fall counts both for the seconds that it saves and for the factor by which it divides the bill.
        heights = {
            size: (bill / top + log(max(bill / top, 1e-9)) / _LOG_HEIGHT) / 2 for size, bill in line.items()
        }
        moves = [(log(b / max(1, a)) / span, heights[b] - heights[a]) for a, b in pairwise(ran)]
        slopes = [atan2(up, across) for across, up in moves]
        turns = [0.0, *(abs(after - before) for before, after in pairwise(slopes)), 0.0]
        for gap, (low, high) in enumerate(pairwise(ran)):
            if low < (middle := _round(sqrt(low * high), step)) < high and middle not in sizes:
                doubt = hypot(*moves[gap]) ** 2 * (_LEAST_TURN + turns[gap] + turns[gap + 1])
                need[middle] = max(doubt, need.get(middle, 0))
    return sorted(need, key=lambda size: -need[size])[:_SIZES_A_ROUND]


def _round(size: float, step: int) -> int:
    """To whole blocks, or where there are none, to two figures."""
    return round(size / step) * step if step > 1 else round(float(f"{size:.2g}"))


def _apart(one: int, other: int) -> bool:
    return max(one, other) > 1.15 * min(one, other)
