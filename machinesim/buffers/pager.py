"""The pager: page accesses go in, and transfers come out, as with virtual memory.

It serves ordinary functions and traces alike. It has no clock and moves no data: its caller makes a request
for each transfer.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import count
from typing import Annotated, Protocol, TypeAlias

from pydantic import Field

from machinesim.buffers.accesses import LAST, WHOLE, WRITE, Accesses
from machinesim.buffers.policies import (
    Belady,
    Fifo,
    Flush,
    HeldKeys,
    Lru,
    LruOfKnownUses,
    Policy,
    PolicyChoice,
    make_policy,
    not_held,
    policy_named,
)
from machinesim.job import Job

# Whether it writes, the index of its first page, how many pages, and the position of the access that waits
# for it. For the writes at the end, that position is the number of accesses. A named tuple would be slower.
Transfer: TypeAlias = tuple[bool, int, int, int]

WritePages = Annotated[
    int, Field(ge=1, le=10**9, description="The most neighbouring changed pages that one request writes.")
]

_ABSENT, _CLEAN, _DIRTY = 0, 1, 2


class PagedJob(Job):
    """A job whose requests may be made by the pager."""

    # What a trial run shows. The accesses are given only if they are the same for any size of buffer.
    accesses: Callable[[], Accesses] | None = None
    working_pages = 1  # with a smaller buffer, it cannot take even one step without thrashing


class Observer(Protocol):
    def accessed(self, position: int, page: int, hit: bool) -> None: ...

    def evicted(self, page: int) -> None: ...

    def request_done(self, position: int) -> None:
        """The transfers for the request that ends with this access have all been taken."""


class Pager:
    """One run of some accesses through a buffer of `frames` pages, which starts empty."""

    def __init__(
        self,
        accesses: Accesses,
        frames: int,
        policy: PolicyChoice,
        write_pages: int,
        observer: Observer | None = None,
    ) -> None:
        self.misses = 0  # once all transfers have been taken
        self._accesses, self._frames, self._write_pages = accesses, frames, write_pages
        self._policy = _policy_for(accesses, policy)
        self._evicted_at_once = frames if policy_named(policy) is Flush else 1
        self._observer = observer
        self._stored = bytearray(accesses.stored.data)
        self._state = bytearray(len(self._stored) + 1)  # the spare entry ends a search past either end

    def transfers(self) -> Iterator[Transfer]:
        """For each request, the writes that make room and then the reads. Last, what is still dirty."""
        state, stored, observer = self._state, self._stored, self._observer
        on_miss, used, victim = self._policy.on_miss, self._policy.used, self._policy.victim
        hears_misses = type(self._policy).on_miss is not Policy.on_miss
        free, evicted_at_once, misses = self._frames, self._evicted_at_once, 0
        reads: list[int] = []  # the pages that this request lacks, which wait until all the room is made
        accesses = zip(count(), self._accesses.pages.data, self._accesses.flags.data)
        for position, page, flags in accesses:
            if observer:
                observer.accessed(position, page, state[page] != _ABSENT)
            if not state[page]:
                misses += 1
                if hears_misses:
                    on_miss(page)
                if not free:
                    while free < evicted_at_once:
                        evicted = victim(())
                        if observer:
                            observer.evicted(evicted)
                        if state[evicted] == _DIRTY:
                            yield self._write_around(evicted, position)
                        state[evicted] = _ABSENT
                        free += 1
                state[page] = _CLEAN
                free -= 1
                if stored[page] and not flags & WHOLE:
                    reads.append(page)
            used(page)
            if flags & WRITE:
                state[page] = _DIRTY
            if flags & LAST:
                if len(reads) == 1:
                    yield False, reads.pop(), 1, position
                elif reads:
                    yield from _joined_reads(reads, position)
                    reads.clear()
                if observer:
                    observer.request_done(position)
        self.misses = misses

        page = 0
        while (page := state.find(_DIRTY, page)) >= 0:
            yield self._write_around(page, len(self._accesses))

    def _write_around(self, page: int, position: int) -> Transfer:
        """Write a dirty page with its dirty neighbours: those after it, and then those before."""
        state, stored = self._state, self._stored
        first = end = page
        while state[end] == _DIRTY and end - first < self._write_pages:
            state[end], stored[end] = _CLEAN, True
            end += 1
        while state[first - 1] == _DIRTY and end - first < self._write_pages:
            first -= 1
            state[first], stored[first] = _CLEAN, True
        return True, first, end - first, position


def _joined_reads(pages: list[int], position: int) -> Iterator[Transfer]:
    """One for each stretch of neighbours. The pages are in rising order."""
    first = end = pages[0]
    for page in pages:
        if page != end:
            yield False, first, end - first, position
            first = page
        end = page + 1
    yield False, first, end - first, position


def _policy_for(accesses: Accesses, choice: PolicyChoice) -> Policy:
    bundled = policy_named(choice)
    if bundled is Lru:
        return LruOfKnownUses(accesses.pages, accesses.next_use)
    if bundled is Belady:
        return Belady(accesses.pages, accesses.next_use)
    if bundled is Flush:
        return Fifo()  # which then gives up every page in turn
    return make_policy(choice) if bundled else _UsersPolicy(make_policy(choice), accesses)


class _UsersPolicy(Policy):
    """Shows a user's policy what it is promised: true page numbers, every touch, and the pages held."""

    def __init__(self, policy: Policy, accesses: Accesses) -> None:
        self._policy, self._accesses = policy, accesses
        self._index_of: dict[int, int] = {}  # by the number of each page held
        self._held = HeldKeys(self._index_of)
        self._position = 0

    def on_miss(self, key: int) -> None:
        self._policy.on_miss(self._accesses.extents.page_number(key))

    def used(self, key: int) -> None:
        number = self._accesses.extents.page_number(key)
        self._index_of[number] = key
        for _ in range(self._accesses.touches_in(self._position)):
            self._policy.used(number)
        self._position += 1

    def victim(self, held: Sequence[int]) -> int:
        number = self._policy.victim(self._held)
        if number not in self._index_of:
            raise not_held(self._policy, number)
        return self._index_of.pop(number)
