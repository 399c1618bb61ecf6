"""A function's touches of its arrays, kept as ranges.

A touch is one number. From the top, its bits give the array, whether it is a write, and the place in the
array. Touches that go through one array in equal steps, as along a row or down a column, make one range.
"""

import sys
from array import array
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from machinesim.buffers.accesses import expand_ranges

Touches = NDArray[np.int64]

_PLACE_BITS = 32
WRITE = 1 << _PLACE_BITS
_BATCH = 2**15  # touches that are compressed, and later expanded, at a time


def first_touch_of(array_number: int) -> int:
    """The read of an array's first place."""
    return array_number << (_PLACE_BITS + 1)


def split(touches: Touches) -> tuple[Touches, Touches, Touches]:
    """The number of each touch's array, 1 if it is a write, and its place."""
    return touches >> (_PLACE_BITS + 1), (touches >> _PLACE_BITS) & 1, touches & (WRITE - 1)


class Ranges(NamedTuple):
    """A batch of touches, in order."""

    firsts: Touches
    steps: NDArray[Any]
    counts: NDArray[Any]

    @classmethod
    def of(cls, touches: Touches) -> Self:
        gaps = np.diff(touches)
        repeats = gaps[1:] == gaps[:-1]
        joined = gaps == 1  # whether a touch is in one range with the next
        joined[1:] |= repeats
        joined[:-1] |= repeats
        joined &= np.abs(gaps) < WRITE // 2  # the array and the operation are the same
        joined[1:] &= repeats | ~joined[:-1]  # a touch between two runs goes with the first
        starts = np.flatnonzero(np.append(True, ~joined))
        steps = np.append(gaps * joined, 0)[starts]
        return cls(touches[starts], _narrowed(steps), _narrowed(np.diff(starts, append=len(touches))))

    def expanded(self) -> Touches:
        if self.counts.max() == 1:
            return self.firsts
        return expand_ranges(self.firsts, self.counts, self.steps)


def _narrowed(numbers: NDArray[Any]) -> NDArray[Any]:
    """In the smallest signed type that holds them, as scattered touches make a range each."""
    return numbers.astype(np.min_scalar_type(-1 - int(np.abs(numbers).max())))


class TouchLog:
    """Collects touches while a function runs, and calls `on_limit` once there are more than `limit`.

    To add one touch quickly, append it to `pending`, and call `compress` if that is now longer than `room`.
    """

    def __init__(self, limit: int, on_limit: Callable[[], object]) -> None:
        self.batches: list[Ranges] = []
        self.pending, self.room = array("q"), min(_BATCH, limit)
        self._left, self._on_limit = limit, on_limit

    def extend(self, first_touch: int, places: NDArray[np.int64]) -> None:
        for part in _in_batches(places):
            self.pending.frombytes((part + first_touch).tobytes())
            if len(self.pending) > self.room:
                self.compress()

    def compress(self) -> None:
        touches = np.array(self.pending, dtype=np.int64)
        del self.pending[:]
        self._left -= len(touches)
        self.room = min(_BATCH, self._left)
        if self._left < 0:
            self._on_limit()
        elif len(touches):
            self.batches.append(Ranges.of(touches))

    def close(self) -> list[Ranges]:
        """Hand over the touches. Whoever still holds an array may look at it, and that changes no bill."""
        if self._left >= 0:
            self.compress()
        batches, self.batches = self.batches, []
        self._left, self.room = sys.maxsize, _BATCH
        return batches


def _in_batches(places: NDArray[np.int64]) -> Iterator[NDArray[np.int64]]:
    if places.size <= _BATCH:
        yield places
    else:
        yield from np.array_split(places.ravel(), places.size // _BATCH)
