"""Replacement policies: what leaves a full buffer. A key is the number of a page or of a node."""

import heapq
from collections import OrderedDict
from collections.abc import Sequence


class Policy:
    """Subclass this and write `victim`. Write `used` too, if the choice depends on the past."""

    def used(self, key: int) -> None:
        """Called at every use of a key, and so also just after it is brought in."""

    def victim(self, held: Sequence[int]) -> int:
        """The key to throw out. `held` has the keys in the buffer, in the order that they came in."""
        raise NotImplementedError(f"{type(self).__name__} needs a method victim(self, held)")


class Flush(Policy):
    """Empty the whole buffer, as the times in the 1978 report show that its codes did. It picks no victim."""


class Fifo(Policy):
    """Throw out what came in first."""

    def victim(self, held: Sequence[int]) -> int:
        return next(iter(held))


class Lru(Policy):
    """Throw out what was used longest ago."""

    def __init__(self) -> None:
        self._by_last_use: OrderedDict[int, None] = OrderedDict()

    def used(self, key: int) -> None:
        self._by_last_use[key] = None
        self._by_last_use.move_to_end(key)

    def victim(self, held: Sequence[int]) -> int:
        return self._by_last_use.popitem(last=False)[0]


class Clock(Policy):
    """A hand goes round the buffer. It spares whatever was used since it last came by."""

    def __init__(self) -> None:
        self._marked: OrderedDict[int, bool] = OrderedDict()  # the hand is at the first key

    def used(self, key: int) -> None:
        self._marked[key] = True

    def victim(self, held: Sequence[int]) -> int:
        while True:
            key, marked = self._marked.popitem(last=False)
            if not marked:
                return key
            self._marked[key] = False


class Belady(Policy):
    """Throw out what is needed furthest ahead, knowing every use from a rehearsal."""

    def __init__(self, future: list[int]) -> None:
        self._future = future
        self._now = 0
        self._furthest: list[tuple[int, int]] = []
        self._next_use = [0] * len(future)
        seen_at: dict[int, int] = {}
        for time in reversed(range(len(future))):
            self._next_use[time] = seen_at.get(future[time], len(future))
            seen_at[future[time]] = time

    def used(self, key: int) -> None:
        if self._future[self._now : self._now + 1] != [key]:
            raise ValueError("belady needs a code whose order of work does not depend on the buffer")
        heapq.heappush(self._furthest, (-self._next_use[self._now], key))
        self._now += 1

    def victim(self, held: Sequence[int]) -> int:
        # Outdated entries name times now past, so they never come before a key that is held.
        return heapq.heappop(self._furthest)[1]


class Rehearsal(Flush):
    """Stands in for Belady on the run that learns the future."""

    def __init__(self, future: list[int]) -> None:
        self._future = future

    def used(self, key: int) -> None:
        self._future.append(key)
