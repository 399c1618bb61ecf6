"""All that a function did in one run, which is enough to bill it on any machine and with any buffer."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass, field, fields
from functools import cached_property
from math import prod
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from machinesim.buffers import accesses
from machinesim.buffers.accesses import Accesses, Extents
from machinesim.hardware.files import whole
from machinesim.workloads.programs.arrays import Array, with_arrays_replaced
from machinesim.workloads.programs.job import ArrayJob
from machinesim.workloads.programs.outside import Holding
from machinesim.workloads.programs.source import SourceLine
from machinesim.workloads.programs.store import Notes
from machinesim.workloads.programs.temporaries import Temporary
from machinesim.workloads.programs.touches import Ranges, lines_of, split

Ints = NDArray[np.int64]


class RecordedArray(NamedTuple):
    name: str
    shape: tuple[int, ...]  # the largest that it had
    stored_words: int  # how many of its first words were on the disk at the start


@dataclass(frozen=True, eq=False)
class Record:
    arrays: list[RecordedArray]
    touches: list[Ranges]
    lines: list[SourceLine]
    outside: Holding  # the most that it held outside its arrays
    largest: int  # of the whole numbers that the arrays ended with
    returned: object
    answer_is_stored: bool
    stopped: str  # why it did not finish, if it reached a limit
    # What the function told the job itself:
    work: dict[str, int]
    own_work: dict[str, float]
    allocations: dict[str, int]
    caveats: list[str]
    rearranged: object
    bound: tuple[float, float] | None
    _accesses: dict[int, Accesses] = field(default_factory=dict, init=False)  # for the latest size of page

    @classmethod
    def of(cls, job: ArrayJob, notes: Notes, returned: object) -> Self:
        touches = notes.touches.close()
        last_line = int(lines_of(touches[-1].firsts[-1:])[0]) if touches else 0
        stores, notes.stores = notes.stores, []  # each refers to the notes, and would outlive this call
        return cls(
            [RecordedArray(store.name, store.shape, store.stored_words) for store in stores],
            [] if notes.stopped else touches,
            list(notes.source.lines),
            notes.outside.peak(returned, last_line),
            max(store.largest_whole_number() for store in stores),
            _in_memory(returned),
            isinstance(returned, Array) and _writes_to(stores.index(returned._store), touches),
            notes.stopped,
            {kind: amount for kind, amount in job.usage.work.items() if amount},
            dict(job.own_work),
            {name: words for name, words in job.allotment.memory.allocations.items() if name != "program"},
            list(job.caveats),
            job.rearranged,
            job.bound,
        )

    @property
    def words(self) -> int:
        return sum(prod(array.shape) for array in self.arrays)

    @cached_property
    def touch_count(self) -> int:
        return sum(int(batch.counts.sum()) for batch in self.touches)

    def touches_by_line(self) -> Ints:
        counts = np.zeros(len(self.lines), dtype=np.int64)
        for batch in self.touches:
            lines = lines_of(batch.firsts).astype(np.intp)
            counts += np.bincount(lines, batch.counts, len(self.lines)).astype(np.int64)
        return counts

    @cached_property
    def fingerprint(self) -> str:
        """Differs if the function did anything differently, as it may once a file that it reads is edited."""
        digest = hashlib.sha256()
        for column in (column for batch in self.touches for column in batch):
            digest.update(column.data)
        for name in sorted({each.name for each in fields(self)} - {"touches", "rearranged", "_accesses"}):
            value = getattr(self, name)
            digest.update(value.tobytes() if isinstance(value, np.ndarray) else ascii(value).encode())
        return digest.hexdigest()

    def first_pages(self, page_words: int) -> Ints:
        """Where each array starts, and then where the last one ends."""
        sizes = [whole(prod(array.shape), page_words) // page_words for array in self.arrays]
        return np.cumsum([0, *sizes], dtype=np.int64)

    def arrays_at(self, pages: Ints, page_words: int) -> NDArray[np.intp]:
        """The number of the array that each page is of."""
        return np.searchsorted(self.first_pages(page_words), pages, side="right") - 1

    def addresses(self, page_words: int) -> Iterator[tuple[Ints, Ints]]:
        """A batch at a time: the word of the file that each touch is of, and 1 if it is a write."""
        first_words = self.first_pages(page_words) * page_words
        for batch in self.touches:
            arrays, writes, places = split(batch.firsts)
            words = batch._replace(firsts=first_words[arrays] + places).expanded()
            yield words, np.repeat(writes, batch.counts.astype(np.intp))

    def accesses(self, page_words: int) -> Accesses:
        """Touches of one page in a row make one access, and each access is a request of its own."""
        if (found := self._accesses.get(page_words)) is None:
            self._accesses.clear()
            found = self._accesses[page_words] = self._find_accesses(page_words)
        return found

    def _find_accesses(self, page_words: int) -> Accesses:
        # There are no more accesses than touches, and the part that stays unused takes no real memory.
        pages = np.zeros(self.touch_count, dtype=np.int32)
        flags = np.zeros(self.touch_count, dtype=np.uint8)
        touches_before = np.zeros(self.touch_count + 1, dtype=np.min_scalar_type(self.touch_count))
        count = touched = 0
        for words, writes in self.addresses(page_words):
            touched_pages = words // page_words
            is_new = np.diff(touched_pages, prepend=pages[count - 1] if count else -1) != 0
            starts = np.flatnonzero(is_new)
            new = slice(count, count + len(starts))
            pages[new], flags[new] = touched_pages[starts], accesses.LAST
            touches_before[new] = starts.astype(np.int64) + touched
            flags[(count - 1 + is_new.cumsum())[writes == 1]] |= accesses.WRITE
            count, touched = new.stop, touched + len(words)
        touches_before[count] = touched
        stored = self._stored_pages(page_words)
        return Accesses(pages[:count], flags[:count], stored, Extents(), touches_before[: count + 1])

    def _stored_pages(self, page_words: int) -> NDArray[np.bool_]:
        *first_pages, end = self.first_pages(page_words).tolist()
        stored = np.zeros(end, dtype=bool)
        for first, array in zip(first_pages, self.arrays, strict=True):
            stored[first : first + whole(array.stored_words, page_words) // page_words] = True
        return stored


def _in_memory(returned: object) -> object:
    """With a copy in place of each array on the disk."""
    if isinstance(returned, Temporary):
        return np.asarray(returned)
    if type(returned) is dict:
        return {key: _in_memory(value) for key, value in returned.items()}
    try:
        return with_arrays_replaced(returned, lambda array: array._plain())
    except RecursionError:  # such as a long chain of pairs
        return returned


def _writes_to(array_number: int, touches: list[Ranges]) -> bool:
    for batch in touches:
        arrays, writes, _ = split(batch.firsts)
        if writes[arrays == array_number].any():
            return True
    return False
