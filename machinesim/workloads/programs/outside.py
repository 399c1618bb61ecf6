"""Find the most numbers that a function holds at once outside its arrays, where nobody pays for them.

Two things show this. An operation that needs many numbers at once, such as a sort, says so. And now and then
a census counts what is in the function's variables, and in the containers that it is still filling. When that
happens depends only on what the function has done, so every run gives the same count.
"""

import gc
import sys
from collections import Counter, OrderedDict, defaultdict, deque
from collections.abc import Callable, Iterator
from itertools import compress
from types import BuiltinFunctionType, FrameType, MethodType
from typing import Any, NamedTuple

from numpy.typing import NDArray

from machinesim.workloads.programs.census import Census
from machinesim.workloads.programs.source import Source, plain_function

_FIRST_GAP, _USUAL_GAP = 1024, 2**15  # touches between two censuses, unless they are slow
_MOST_PATIENCE = 64  # the gap also grows with the items to count, by up to this while their count is level
_FEW = 64  # numbers that are not worth a census of their own, or items in a container with no name
_GROWTH = 1.5  # by which a line's bulk operations must grow to get another census
WATCHED_ONE_IN = 61  # numbers that a loop takes from an array; a prime, so that no column is favoured
_LEAST_WATCHED = 16  # fewer that are still alive may just be in some variables
_SHARED_NUMBERS = frozenset(range(-5, 257))  # Python keeps one object for each
_NEVER = 2**30
_PARTS_OF_CALLS = {tuple, MethodType, BuiltinFunctionType}  # a call that fills a container refers to it so
_GROWING = {list, set, dict, deque, defaultdict, Counter, OrderedDict}


class Holding(NamedTuple):
    words: int = 0
    line: int = 0  # an index into `Source.lines`
    variable: str = ""  # the one that held the most, if any did


class OutsideCounter:
    """Call the function inside a `with` block on this."""

    def __init__(
        self, source: Source, code: Callable[..., Any], parameters: dict[str, Any], caller: FrameType
    ) -> None:
        self._source, self._census = source, Census()
        self._caller: FrameType | None = caller  # None once the function has ended
        self._main_frame: FrameType | None = None
        self._thresholds: tuple[int, ...] = ()  # that the garbage collector had
        self._is_setting_up = True

        self._of_operations = self._of_censuses = self._of_copy = Holding()
        self._copy: object = None  # the latest, which does not count if it goes straight to an array
        self._growth: Counter[int] = Counter()  # of the censuses' peak, by the line that was running
        self._largest_bulk: dict[int, int] = {}  # by line
        self._patience = 1
        self._watched: list[object] = []
        self._has_lists = False

        function = plain_function(code)
        self._globals: dict[str, Any] = getattr(function, "__globals__", {})
        cells = getattr(function, "__closure__", None) or ()
        given = [*parameters.values(), *gc.get_referents(*cells), *self._globals.values()]
        for value in given:
            self._census.excuse(value)

    def __enter__(self) -> None:
        """Freeze all that exists, so that the garbage collector lists only what the function makes."""
        self._thresholds = gc.get_threshold()
        gc.set_threshold(*self._thresholds[:2], _NEVER)  # a full collection hides some dicts from the list
        gc.freeze()

    def __exit__(self, *_: object) -> None:
        gc.unfreeze()
        gc.set_threshold(*self._thresholds)
        self._caller = None

    def made_store(self) -> None:
        if self._main_frame is None:
            self._main_frame = next(reversed(self._users_frames()), None)

    def made_numbers(self, numbers: NDArray[Any]) -> None:
        self._census.ignore(numbers)
        self._has_lists |= numbers.dtype == object  # which holds Python's numbers, as a list does

    def made_lists(self) -> None:
        """Those inside an array would slow every census."""
        gc.freeze()
        self._has_lists = True
        self._watched.clear()

    def made_array(self, values: object) -> None:
        """Its values do not count. Nor does what was at hand before the first touch, to make them from."""
        self.stored(values)
        self._census.excuse(values)
        if self._is_setting_up:
            for frame in self._users_frames():
                for value in frame.f_locals.values():
                    self._census.excuse(value)

    def watch(self, number: object) -> None:
        """It was just made from an array. If it lives on, something holds it, even if no census finds what.

        That is no sign where an array is a real list, which may be what holds it.
        """
        if self._caller and not self._has_lists and number not in _SHARED_NUMBERS:
            self._watched.append(number)

    def needs(self, words: int) -> None:
        """An operation holds so many numbers at once."""
        if words > self._of_operations.words:
            self._of_operations = Holding(words, self._line())

    def copied(self, copy: object, words: int) -> None:
        """The function is given a copy of so many numbers."""
        self._settle_copy()
        if words > self._of_operations.words:
            self._copy, self._of_copy = copy, Holding(words, self._line())

    def stored(self, value: object) -> None:
        """If this is the latest copy, it could have streamed, unless a variable holds it too."""
        if value is self._copy and self._of_copy.words:
            words, self._of_copy = self._of_copy.words, Holding()
            self.after_bulk(words)

    def after_bulk(self, words: int) -> None:
        """Whatever took in so many numbers may be gone before the next census."""
        if words > _FEW and self._caller:
            line = self._line()
            if words > _GROWTH * self._largest_bulk.get(line, 0):
                self._largest_bulk[line] = words
                self._take_census(self._users_frames(), line)

    def sample(self, touches: int) -> int:
        """Take a census, and return how many touches may pass before the next."""
        self._is_setting_up = False
        before = self._of_censuses.words
        self._take_census(self._users_frames(), self._line())
        has_risen = self._of_censuses.words > 1.25 * before
        self._patience = 1 if has_risen else min(_MOST_PATIENCE, 2 * self._patience)
        return max(_FIRST_GAP, min(touches, _USUAL_GAP), self._patience * self._census.items // 2)

    def peak(self, returned: object, last_line: int) -> Holding:
        """Once the function has ended. Its frame still has its variables."""
        if returned is not self._copy:
            self._settle_copy()
        self._take_census([self._main_frame] if self._main_frame else [], last_line)
        self._main_frame, self._copy, self._census = None, None, Census()
        return max(self._of_operations, self._of_censuses, key=lambda holding: holding.words)

    def _settle_copy(self) -> None:
        if self._of_copy.words > self._of_operations.words:
            self._of_operations = self._of_copy
        self._copy, self._of_copy = None, Holding()

    def _take_census(self, frames: list[FrameType], line: int) -> None:
        variables = [
            *self._in_globals(),
            *(pair for frame in frames[::-1] for pair in frame.f_locals.items()),
        ]
        self._census.restart()
        held: Counter[str] = Counter()
        for name, value in variables:
            held[name if name.isidentifier() else ""] += self._census.count(value)
        items = self._census.items
        for value in self._unnamed() if self._caller else ():
            held[""] += self._census.count(value)
        if not held[""]:  # they were a library's caches, which only a first run fills
            self._census.items = items
        held[""] += max(0, self._count_watched() - held.total())
        if (more := held.total() - self._of_censuses.words) > 0:
            self._growth[line] += more
            ((most_growth, _),), ((fullest, _),) = self._growth.most_common(1), held.most_common(1)
            self._of_censuses = Holding(held.total(), most_growth, fullest)

    def _count_watched(self) -> int:
        counts = list(map(sys.getrefcount, [object(), *self._watched]))
        unheld = counts[0] + 1  # `_watched` itself holds each
        self._watched[:] = compress(self._watched, (count > unheld for count in counts[1:]))
        return WATCHED_ONE_IN * (len(self._watched) - 1) if len(self._watched) > _LEAST_WATCHED else 0

    def _unnamed(self) -> list[object]:
        """New containers that no object refers to, such as a set that is being built in an expression."""
        new = gc.get_objects()
        large = [each for each in new if type(each) in _GROWING and len(each) > _FEW]
        large = [each for each in large if not self._census.has_seen(each) and each is not self._copy]
        if not large:
            return []
        owners = [each for each in new if type(each) not in _PARTS_OF_CALLS]
        owned = set(map(id, gc.get_referents(*owners)))
        for frame in self._frames():  # a value on its way into an array is in a variable of ours
            if frame.f_globals.get("__package__") == __package__:
                owned.update(map(id, frame.f_locals.values()))
        return [each for each in large if id(each) not in owned]

    def _in_globals(self) -> list[tuple[str, object]]:
        return [(name, value) for name, value in self._globals.items() if not name.startswith("__")]

    def _frames(self) -> Iterator[FrameType]:
        """From the innermost outwards, as far as the function itself."""
        frame: FrameType | None = sys._getframe(2)
        while frame and frame is not self._caller:
            yield frame
            frame = frame.f_back

    def _users_frames(self) -> list[FrameType]:
        return [frame for frame in self._frames() if self._source.is_users(frame.f_code)]

    def _line(self) -> int:
        return self._source.current_line(sys._getframe(2))
