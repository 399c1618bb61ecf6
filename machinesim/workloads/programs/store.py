"""The room that a function's arrays take on the disk, and all that is noted while it runs."""

import sys
from collections.abc import Callable
from dataclasses import dataclass
from math import prod
from typing import Any, NoReturn

from machinesim.support.errors import WorkLimit, shown
from machinesim.support.limits import MAX_ARRAY_WORDS, MAX_ARRAYS
from machinesim.workloads.programs.outside import OutsideCounter
from machinesim.workloads.programs.source import Source
from machinesim.workloads.programs.stopping import stop_despite_handlers
from machinesim.workloads.programs.touches import TouchLog, first_touch_of


@dataclass(eq=False)
class Store:
    """One array on the disk. Its rows and views all lead here."""

    name: str
    shape: tuple[int, ...]  # the largest that it has had
    stored_words: int  # those that are on the disk before the clock starts
    first_touch: int  # the read of its first place
    notes: "Notes"
    add_touch: Callable[[int], None]  # that of the notes, at hand
    largest_whole_number: Callable[[], int] = int  # of those that it holds now

    def grow_to(self, shape: tuple[int, ...]) -> None:
        if (more := prod(shape) - prod(self.shape)) > 0:
            self.notes.make_room(self.name, more)
            self.shape = shape


class Notes:
    """The arrays that a function has made, its touches of them, and what it holds outside them.

    Make it in the frame that calls the function.
    """

    def __init__(
        self,
        code: Callable[..., Any],
        parameters: dict[str, Any],
        limit: int,
        check_room: Callable[[str, int], None],
    ) -> None:
        self.stores: list[Store] = []
        self.source = Source(code)
        self.touches = TouchLog(self.source, self._checkpoint)
        self.outside = OutsideCounter(self.source, code, parameters, caller=sys._getframe(1))
        self.limit = limit
        self.stopped = ""  # why, if the function has reached a limit
        self._check_room, self._words = check_room, 0

    def new_store(self, name: str, shape: tuple[int, ...], is_stored: bool) -> Store:
        if len(self.stores) == MAX_ARRAYS:
            self._stop(f"stopped after making {MAX_ARRAYS:,} arrays; make each once, and use it again")
        self.outside.made_store()
        self.make_room(name, prod(shape))
        stored_words = prod(shape) if is_stored else 0
        first_touch = first_touch_of(len(self.stores))
        self.stores.append(Store(name, shape, stored_words, first_touch, self, self.touches.add))
        return self.stores[-1]

    def make_room(self, name: str, words: int) -> None:
        """Before this computer's own memory is spent on them."""
        others = ", with those before it," if self._words else ""
        total = self._words + words
        self._check_room(f"the array {shown(name)}{others}", total)
        if total > MAX_ARRAY_WORDS:
            raise ValueError(
                f"the array {shown(name)}{others} has {total:,} numbers, "
                f"which is past the limit of {MAX_ARRAY_WORDS:,}. Make it smaller"
            )
        self._words = total

    def _checkpoint(self, touches: int) -> int:
        if touches > self.limit:
            line = self.source.lines[self.source.current_line(sys._getframe())]
            self._stop(
                f"stopped after reading or writing {self.limit:,} numbers of its arrays, at {line.place}. "
                "That is the limit on a function's size, so try smaller arrays, or raise work_limit to go "
                "on. If it should need far fewer, check that its loops end"
            )
        return min(self.outside.sample(touches), self.limit - touches)

    def _stop(self, reason: str) -> NoReturn:
        if self.stopped:  # the function caught the first attempt
            stop_despite_handlers(self.stopped)
        self.stopped = reason
        raise WorkLimit(reason)
