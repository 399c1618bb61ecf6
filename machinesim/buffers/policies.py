"""Replacement policies: what leaves a full buffer. A key is the number of a page or of a node."""

import heapq
from collections import OrderedDict
from collections.abc import Callable, Sequence
from copy import deepcopy
from typing import Annotated, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field, WrapValidator

from machinesim.job import Carryover
from machinesim.support.errors import shown, suggest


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

    def __init__(self) -> None:
        self._in_line: OrderedDict[int, None] = OrderedDict()

    def used(self, key: int) -> None:
        self._in_line[key] = None  # a key that is there already keeps its place

    def victim(self, held: Sequence[int]) -> int:
        return self._in_line.popitem(False)[0]  # the first


class Lru(Fifo):
    """Throw out what was used longest ago."""

    def used(self, key: int) -> None:
        if key in self._in_line:
            self._in_line.move_to_end(key)
        else:
            self._in_line[key] = None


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
    """Throw out what is needed furthest ahead, knowing every use beforehand."""

    def __init__(self, future: ArrayLike) -> None:
        keys = future if isinstance(future, np.ndarray) else np.asarray(future, dtype=np.int32)
        by_key = np.argsort(keys, kind="stable").astype(np.int32)
        next_use = np.full(len(keys), len(keys), dtype=np.int32)
        next_use[by_key[:-1]] = by_key[1:]
        next_use[by_key[:-1][np.diff(keys[by_key]) != 0]] = len(keys)  # each key's last use
        self._future, self._next_use, self._now = keys.data, next_use.data, 0
        self._just_used: dict[int, int] = {}  # each key's next use, until a victim is wanted
        self._furthest: list[tuple[int, int]] = []

    def used(self, key: int) -> None:
        if self._now == len(self._future) or self._future[self._now] != key:
            raise ValueError("belady needs a code whose order of work does not depend on the buffer")
        self._just_used[key] = self._next_use[self._now]
        self._now += 1

    def victim(self, held: Sequence[int]) -> int:
        # Outdated entries name times now past, so they never come before a key that is held.
        if len(self._furthest) > 2 * len(held) + 100:
            self._furthest = sorted(entry for entry in self._furthest if -entry[0] >= self._now)
        for key, next_use in self._just_used.items():
            heapq.heappush(self._furthest, (-next_use, key))
        self._just_used.clear()
        return heapq.heappop(self._furthest)[1]


class Rehearsal(Flush):
    """Stands in for Belady on the run that learns the future."""

    def __init__(self, future: list[int]) -> None:
        self._future = future

    def used(self, key: int) -> None:
        self._future.append(key)


PolicyChoice: TypeAlias = str | type[Policy] | Policy
Future: TypeAlias = Callable[[], ArrayLike]  # gives every key that a cache will be asked for, in order

_NAMED = {"flush": Flush, "fifo": Fifo, "lru": Lru, "clock": Clock}


def is_policy(value: object) -> bool:
    return issubclass(value if isinstance(value, type) else type(value), Policy)


# The type of a parameter that chooses one.
PolicyName = Annotated[
    Literal["flush", "fifo", "lru", "clock", "belady"],
    WrapValidator(lambda policy, as_named: policy if is_policy(policy) else as_named(policy)),
    Field(description="What leaves a full buffer: your own policy as `file.py:Class`, or a name."),
]


def quickest_used(policy: Policy) -> Callable[[int], object]:
    """`policy.used` for a key that is held. That of the usual policy needs no Python."""
    return policy._in_line.move_to_end if type(policy) is Lru else policy.used


def make_policy(policy: PolicyChoice, carryover: Carryover, future: Future | None = None) -> Policy:
    if isinstance(policy, Policy):
        return deepcopy(policy)  # so that no run sees what another left in it
    if isinstance(policy, type) and issubclass(policy, Policy):
        return policy()
    if policy == "belady":
        return Belady(future()) if future else _belady(carryover)
    if isinstance(policy, str) and policy in _NAMED:
        return _NAMED[policy]()
    raise ValueError(
        f"unknown policy {shown(policy)}. {suggest(policy, [*_NAMED, 'belady'])} "
        "Or give a subclass of machinesim.parts.Policy"
    )


def _belady(carryover: Carryover) -> Policy:
    """The caches of a run are made in the order that they were in its rehearsal."""
    if carryover.futures is None:
        raise ValueError("belady needs a rehearsal: give the code a parameter named `policy`, and set that")
    if carryover.rehearsing:
        carryover.futures.append([])
        return Rehearsal(carryover.futures[-1])
    return Belady(carryover.futures.pop(0) if carryover.futures else [])
