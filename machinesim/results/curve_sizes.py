"""Choose the sizes of a curve, so that straight lines between them follow its true shape.

Where LRU's misses are known at every size, they show the bends beforehand. For other codes, a few sizes span
the range, and each round of simulations adds more where the lines have turned out to bend.
"""

from collections.abc import Callable, Iterable, Mapping
from itertools import pairwise
from math import atan2, hypot, log, sqrt
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from machinesim.buffers.miss_curve import MissCurve

Line = Mapping[int, float]  # the bill at each size that ran

MOST_SIZES, SIZES_A_ROUND = 16, 2
_LOG_HEIGHT = log(100)  # the factor that counts as the whole height of a figure
_FINE, _COARSE = 0.015, 0.05  # how far a line may stray, as a share of that height
_APART = 1.05  # sizes within this factor look like one
_LEAST_TURN = 0.1  # radians; so that a straight line gets its points where they are furthest apart


def sizes_at_bends(
    ends: set[int], curves: Iterable[tuple[MissCurve, int]], is_cheap: Callable[[list[int]], bool]
) -> list[int]:
    """Add to `ends` the size at which a line is drawn most wrongly, again and again, until none is.

    Each curve comes with the words in its page. Small bends are followed only while the sizes are cheap.
    """
    low, high = min(ends), max(ends)
    sizes, outlines = set(ends), []
    for curve, page_words in curves:
        corners = np.unique(np.concatenate([curve.pages, curve.pages - 1, [1]])) * page_words
        corners = corners[(max(low, page_words) <= corners) & (corners <= high)]
        if len(corners) and curve.misses[0]:
            outlines.append((curve, page_words, corners))
        if low <= curve.fitting_pages * page_words < high / _APART:
            sizes.add(curve.fitting_pages * page_words)
    while outlines and len(sizes) < MOST_SIZES:
        error, size = max(_worst_drawn(sorted(sizes), *outline) for outline in outlines)
        if error < (_FINE if is_cheap(sorted(sizes)) else _COARSE):
            break
        sizes.add(size)
    return sorted(sizes)


def _worst_drawn(sizes: list[int], curve: MissCurve, page_words: int, corners: Any) -> tuple[float, int]:
    """How far straight lines between `sizes` stray from the curve, and the corner at which they do."""
    drawn = np.maximum(sizes, page_words)
    at_sizes, at_corners = (curve.misses_with(words // page_words) for words in (drawn, corners))
    between = np.interp(np.log(corners), np.log(drawn), _heights(at_sizes, at_sizes[0]))
    errors = np.abs(_heights(at_corners, at_sizes[0]) - between)
    return float(errors.max()), int(corners[errors.argmax()])


def filled_in(sizes: list[int], steps: set[int], wants_more: Callable[[list[int]], bool]) -> list[int]:
    """Halve the widest gap, going by ratios, for as long as more sizes are wanted and there is room."""
    while wants_more(sizes):
        middles = {_middle(low, high, steps): high / max(1, low) for low, high in pairwise(sizes)}
        if not (gaps := {size: ratio for size, ratio in middles.items() if size}):
            break
        sizes = sorted([*sizes, max(gaps, key=gaps.__getitem__)])
    return sizes


def further_sizes(sizes: list[int], lines: Iterable[Line], steps: set[int]) -> list[int]:
    """The middles of the gaps that are longest, as drawn, and have the sharpest turns at their ends."""
    span = log(max(2, sizes[-1]) / max(1, sizes[0])) or 1
    need: dict[int, float] = {}
    for line in lines:
        ran = sorted(line)
        heights = dict(zip(ran, _heights([line[size] for size in ran], max(line.values())), strict=True))
        moves = [(log(b / max(1, a)) / span, heights[b] - heights[a]) for a, b in pairwise(ran)]
        slopes = [atan2(up, across) for across, up in moves]
        turns = [0.0, *(abs(after - before) for before, after in pairwise(slopes)), 0.0]
        for gap, (low, high) in enumerate(pairwise(ran)):
            if (middle := _middle(low, high, steps)) and middle not in sizes:
                doubt = hypot(*moves[gap]) ** 2 * (_LEAST_TURN + turns[gap] + turns[gap + 1])
                need[middle] = max(doubt, need.get(middle, 0))
    return sorted(need, key=lambda size: -need[size])[:SIZES_A_ROUND]


def _heights(values: ArrayLike, top: float) -> NDArray[np.float64]:
    """A fall counts both for the amount that it saves and for the factor by which it divides."""
    shares = np.asarray(values) / (top or 1)
    return np.asarray((shares + np.log(np.maximum(shares, 1e-9)) / _LOG_HEIGHT) / 2)


def _middle(low: int, high: int, steps: set[int]) -> int | None:
    """In the largest of the lines' blocks that fits it, or to two figures. None if there is no room."""
    middle = sqrt(max(1, low) * high)
    step = max((step for step in steps if step <= middle), default=min(steps))
    rounded = round(middle / step) * step if step > 1 else round(float(f"{middle:.2g}"))
    return rounded if low < rounded < high else None
