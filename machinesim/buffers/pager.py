"""One buffer that makes the requests for a known list of touches, as virtual memory would."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from operator import length_hint
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from machinesim.buffers.blocks import BlockBuffer
from machinesim.buffers.page_cache import PageCache
from machinesim.buffers.policies import PolicyChoice
from machinesim.hardware.files import NO_WORDS, Words
from machinesim.hardware.requests import Request
from machinesim.job import Job, Process
from machinesim.support.errors import CouldNotRun

_AT_A_TIME = 2**14  # touches
_FRAMES = 50


class Touches(NamedTuple):
    pages: Words
    places: Words  # within the page
    writes: Words  # 1 for a write


class Pager:
    """The numbers have flowed already, so only their places go through the buffer.

    A page in memory is a mark for each word that was read, and then one for each word that was written.
    """

    def __init__(self, job: Job, pages: int, page_words: int, buffer_words: int | None) -> None:
        if buffer_words is not None and buffer_words < page_words:
            raise CouldNotRun(
                f"a buffer of {buffer_words:,} words is smaller than one page, of {page_words:,}; "
                "give a larger buffer, or a smaller block_words"
            )
        self._job, self._size, job.paged_words = job, page_words, pages * page_words
        blank = np.broadcast_to(np.int64(0), job.paged_words)
        self._file = job.store_input(object(), "the file of its arrays", blank.data)
        self._blocks = BlockBuffer(
            job, buffer_words, page_words, record_words=1, most_blocks=pages or 1
        ).blocks
        self._brought_by: dict[int, int] = {}
        self.requests: defaultdict[int, int] = defaultdict(int)  # by page

    def play(
        self,
        touches: Callable[[int], Iterator[Touches]],
        count: int,
        work: Mapping[str, int],
        policy: PolicyChoice,
    ) -> Process[None]:
        """`touches` gives all `count` of them, so many at a time. The `work` is spread evenly over them."""
        job, size, file = self._job, self._size, self._file
        usage, counts, totals = job.usage, job.usage.work, list(work.items())

        def future() -> ArrayLike:
            parts = (part.pages.astype(np.int32) for part in touches(_AT_A_TIME))
            return np.concatenate([NO_WORDS.astype(np.int32), *parts])

        cache: PageCache[bytearray] = PageCache(job, self._blocks * size, policy, future)
        held, hit, requests, brought_by = cache.pages.get, cache.hit_teller(), self.requests, self._brought_by
        end = 0
        for part in touches(min(_AT_A_TIME, count // _FRAMES + 1)):
            end += len(part.pages)
            keys = iter(part.pages.tolist())
            for key, mark in zip(keys, (part.places + size * part.writes).tolist(), strict=True):
                if (page := held(key)) is not None:
                    hit(key)
                    page[mark] = 1
                    continue
                done = end - length_hint(keys)
                for kind, total in totals:
                    counts[kind] = total * done // count
                usage.misses += 1
                usage.hits = done - usage.misses
                for leaving, page in cache.make_room(size):
                    if write := self._leave(leaving, page):
                        yield write
                yield job.request(file, key * size, size)
                brought_by[key] = usage.requests
                requests[key] += 1
                cache.add(key, size, page := bytearray(2 * size))
                page[mark] = 1
            counts.update((kind, total * end // count) for kind, total in totals)
            usage.hits = end - usage.misses
            if job.listener:
                job.listener.progressed()
        counts.update(totals)
        for key in sorted(cache.pages):
            if write := self._leave(key, cache.pages[key]):
                yield write

    def _leave(self, key: int, page: bytearray) -> Request | None:
        """Count the words that were used, and start the write of a page that has changed."""
        job, size = self._job, self._size
        if 0 <= (first := page.find(1)) < size:
            job.use(self._brought_by[key], page.count(1, first, page.rfind(1, first, size) + 1))
            first = page.find(1, size)
        if first < 0:
            return None
        write = job.request(self._file, key * size, size, NO_WORDS)
        job.use(write.number, page.count(1, first, page.rfind(1) + 1))
        self.requests[key] += 1
        return write
