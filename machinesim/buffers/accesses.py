"""The page accesses of a function or a trace: all that the pager needs to know of either."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

Indices = NDArray[np.int32]

# The flags of an access.
WRITE = 1
WHOLE = 2  # it overwrites all of the page, so a miss needs no read
LAST = 4  # it ends a request. The reads of one request are joined where their pages are neighbours.

_CHUNK = 2**16  # accesses; temporary arrays of this length stay in the processor's cache


class Extents(NamedTuple):
    """The stretches of the disk that are in use.

    Accesses name a page by an *index* that skips the gaps, so that per-page state fits in flat arrays.
    One index is left unused between two extents, so pages are neighbours exactly if their indices are.
    """

    first_indices: Sequence[int] = (0,)
    first_pages: Sequence[int] = (0,)

    def page_number(self, index: int) -> int:
        extent = bisect_right(self.first_indices, index) - 1
        return self.first_pages[extent] + index - self.first_indices[extent]


@dataclass(frozen=True, eq=False)
class Accesses:
    """In the order in which they are made."""

    pages: Indices
    flags: NDArray[np.uint8]
    stored: NDArray[np.bool_]  # by page index: whether the disk holds anything there at the start
    extents: Extents
    # An access may stand for several touches in a row. These are the touches before each, and then the total.
    touches_before: NDArray[np.integer[Any]] | None = None

    def __len__(self) -> int:
        return len(self.pages)

    @property
    def touches(self) -> int:
        return len(self) if self.touches_before is None else int(self.touches_before[-1])

    def touches_in(self, position: int) -> int:
        if self.touches_before is None:
            return 1
        return int(self.touches_before[position + 1] - self.touches_before[position])

    @cached_property
    def next_use(self) -> Indices:
        return next_uses(self.pages)


def next_uses(keys: Indices) -> Indices:
    """For each position, where its key comes next, or `len(keys)` if it never does."""
    found = np.empty(len(keys), dtype=np.int32)
    largest = int(keys.max(initial=0))
    narrowest = np.min_scalar_type(largest)  # NumPy sorts keys of up to 16 bits far more quickly
    upcoming = np.full(largest + 1, len(keys), dtype=np.int32)  # by key, after this chunk
    for start in reversed(range(0, len(keys), _CHUNK)):
        positions = start + np.argsort(keys[start : start + _CHUNK].astype(narrowest), kind="stable")
        sorted_keys = keys[positions]
        is_first = np.diff(sorted_keys, prepend=-1) != 0
        is_last = np.append(is_first[1:], True)
        found[positions[:-1]] = positions[1:]
        found[positions[is_last]] = upcoming[sorted_keys[is_last]]
        upcoming[sorted_keys[is_first]] = positions[is_first]
    return found


def expand_ranges(firsts: NDArray[Any], counts: NDArray[Any], steps: ArrayLike = 1) -> NDArray[Any]:
    """All the numbers of some ranges that are not empty, one range after another, in the type of `firsts`."""
    counts, strides = counts.astype(np.intp), np.broadcast_to(steps, firsts.shape).astype(firsts.dtype)
    lasts = firsts + strides * (counts - 1)
    moves = np.repeat(strides, counts)
    moves[counts.cumsum() - counts] = firsts - np.append(0, lasts[:-1])
    return np.cumsum(moves, out=moves)
