"""A function's touches of its arrays, kept as ranges.

A touch is one number. From the top, its bits give the source line, the array, whether it is a write, and the
place in the array. Touches that one line makes in equal steps, as along a row or down a column, are a range.
"""

from collections.abc import Callable, Iterable
from inspect import CO_GENERATOR
from sys import _getframe, maxsize
from types import CodeType, FrameType
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from machinesim.buffers.accesses import expand_ranges
from machinesim.workloads.programs.source import Source

Touches = NDArray[np.int64]
Places = NDArray[np.int32]  # in an array, counted row after row

_PLACE_BITS, _ARRAY_BITS = 27, 17  # enough for twice MAX_ARRAY_WORDS, and for MAX_ARRAYS
_ARRAY_SHIFT = _PLACE_BITS + 1
_LINE_SHIFT = _ARRAY_SHIFT + _ARRAY_BITS
WRITE = 1 << _PLACE_BITS
_BATCH = 2**15  # touches that are compressed, and later expanded, at a time
_FEW = 32  # touches that are quicker to add as Python's numbers than as an array


def first_touch_of(array_number: int) -> int:
    """The read of an array's first place."""
    return array_number << _ARRAY_SHIFT


def split(touches: Touches) -> tuple[Touches, Touches, Touches]:
    """The number of each touch's array, 1 if it is a write, and its place."""
    arrays = (touches >> _ARRAY_SHIFT) & (2**_ARRAY_BITS - 1)
    return arrays, (touches >> _PLACE_BITS) & 1, touches & (WRITE - 1)


def lines_of(touches: Touches) -> Touches:
    """The index of each touch's line in `Source.lines`."""
    return touches >> _LINE_SHIFT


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
    """Collects touches while a function runs.

    Now and then it calls `checkpoint` with the touches so far. That returns how many more may come before it
    is called again.
    """

    def __init__(self, source: Source, checkpoint: Callable[[int], int]) -> None:
        self._source, self._checkpoint = source, checkpoint
        self._batches: list[Ranges] = []
        self._count = self._next_checkpoint = 0
        # What is not yet compressed: the chunks, and after them the singles, of which there may be `_room`.
        self._chunks: list[Touches] = []
        self._singles: list[int] = []
        self._room = 0
        # The user's function that touched last, and the bits of the line of each of its instructions.
        self._code: CodeType | None = None
        self._frame: FrameType | None = None  # a call of it, which is quicker to recognise
        self._line_bits: tuple[int, ...] = ()
        self._line_bits_by_code: dict[int, tuple[int, ...]] = {}
        # A library's function that touched last, and the bits of the user's line that waits for it.
        self._library_frame: FrameType | None = None
        self._library_bits = 0
        self._is_pinned = False

    def add(self, touch: int) -> None:
        """It is quickest when called by the very method that the user's line calls."""
        frame, singles = _getframe(2), self._singles
        if frame is self._frame:
            singles.append(touch + self._line_bits[frame.f_lasti])
        elif frame.f_code is self._code:
            self._frame = frame
            singles.append(touch + self._line_bits[frame.f_lasti])
        elif self._is_pinned or frame is self._library_frame:
            singles.append(touch + self._library_bits)
        else:
            singles.append(touch + self._find_line_bits(frame))
        if len(singles) > self._room:
            self._compress()

    def add_all(self, first_touch: int, places: Places) -> None:
        first_touch += self._find_line_bits(_getframe(1))
        for part in _in_batches(places):
            if len(part) < _FEW:
                self._singles += [first_touch + place for place in part.tolist()]
            else:
                self._end_singles()
                self._chunks.append(np.add(part, first_touch, dtype=np.int64))
                self._room -= len(part)
            if len(self._singles) > self._room:
                self._compress()

    def call_for_line(self, function: Callable[..., Any], *args: Any) -> Any:
        """Call a library's function that runs none of the user's, and look for the user's line only once."""
        self._library_bits = self._find_line_bits(_getframe(2))
        self._library_frame, self._is_pinned = None, True
        try:
            return function(*args)
        finally:
            self._is_pinned = False

    def close(self) -> list[Ranges]:
        """Hand over the touches. Whoever still holds an array may look at it, and that changes no bill."""
        self._checkpoint = lambda count: maxsize
        self._compress()
        self._frame = self._library_frame = None
        batches, self._batches = self._batches, []
        return batches

    def _find_line_bits(self, start: FrameType) -> int:
        if (frame := self._source.innermost_frame(start)) is None:
            return 0
        if (code := frame.f_code) is not self._code:
            if id(code) not in self._line_bits_by_code:
                lines = self._source.lines_in(code)
                self._line_bits_by_code[id(code)] = tuple(line << _LINE_SHIFT for line in lines)
            self._code, self._frame, self._line_bits = code, None, self._line_bits_by_code[id(code)]
        bits = self._line_bits[frame.f_lasti]
        if frame is not start and not start.f_code.co_flags & CO_GENERATOR:  # which another line may resume
            self._library_frame, self._library_bits = start, bits
        return bits

    def _end_singles(self) -> None:
        if self._singles:
            self._chunks.append(np.fromiter(self._singles, np.int64, len(self._singles)))
            self._room -= len(self._singles)
            self._singles.clear()

    def _compress(self) -> None:
        self._end_singles()
        if self._chunks:
            touches = np.concatenate(self._chunks)
            self._chunks.clear()
            self._batches.append(Ranges.of(touches))
            self._count += len(touches)
        self._room = 0  # if the checkpoint raises and the function catches that, its next touch comes here
        if self._count >= self._next_checkpoint:
            self._next_checkpoint = self._count + self._checkpoint(self._count)
        self._room = min(_BATCH, self._next_checkpoint - self._count)


def _in_batches(places: Places) -> Iterable[Places]:
    if places.size <= _BATCH:
        return (places.ravel(),)
    flat = places.reshape(-1) if places.flags.c_contiguous else places.flat  # neither copies the whole
    return (flat[start : start + _BATCH] for start in range(0, places.size, _BATCH))
