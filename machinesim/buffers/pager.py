"""One buffer that makes the requests for a known list of touches, as virtual memory would."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from operator import length_hint
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from machinesim.buffers.blocks import BlockBuffer
from machinesim.buffers.page_cache import PageCache
from machinesim.buffers.policies import PolicyChoice
from machinesim.hardware.files import NO_WORDS, Words
from machinesim.hardware.requests import Listener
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

    A page in memory is a mark for each word that was read, then one for each word that was written, and
    last one that says whether any was.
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
        self, touches: Callable[[int], Iterator[Touches]], count: int, policy: PolicyChoice
    ) -> Process[None]:
        """`touches` gives all `count` of them, so many at a time. The job's work is spread over them."""
        job, size, file, requests = self._job, self._size, self._file, self.requests
        usage, meter = job.usage, job.spread_work(count)
        listener = job.page_listener

        def future() -> ArrayLike:
            parts = (part.pages.astype(np.int32) for part in touches(_AT_A_TIME))
            return np.concatenate([NO_WORDS.astype(np.int32), *parts])

        cache: PageCache[bytearray] = PageCache(job, self._blocks * size, policy, future)
        held, hit, blank = cache.pages.get, cache.hit_teller(), bytearray(2 * size + 1)
        end = used = misses = 0
        for part in touches(min(_AT_A_TIME, count // _FRAMES + 1)):
            end += len(part.pages)
            keys = iter(part.pages.tolist())
            for key, mark in zip(keys, (part.places + size * part.writes).tolist(), strict=True):
                if (page := held(key)) is not None:
                    hit(key)
                else:
                    meter.steps_done, misses = end - length_hint(keys), misses + 1
                    if listener:
                        usage.hits = meter.steps_done - misses
                    for leaving, page in cache.make_room(size):
                        if page[-1]:
                            requests[leaving] += 1
                            yield job.request(file, leaving * size, size, NO_WORDS)
                        if listener:
                            self._tell_of_use(listener, leaving, page)
                    requests[key] += 1
                    yield job.request(file, key * size, size)
                    if listener:
                        self._brought_by[key] = usage.requests
                    cache.add(key, size, page := blank.copy())
                if not page[mark]:
                    page[mark], used = 1, used + 1
                    if mark >= size:
                        page[-1] = 1
            meter.steps_done, usage.hits = end, end - misses
            if listener:
                listener.progressed()
        usage.misses, usage.words_used, meter.steps_done = misses, used, meter.steps
        for key, page in sorted(cache.pages.items()):
            if page[-1]:
                requests[key] += 1
                yield job.request(file, key * size, size, NO_WORDS)
            if listener:
                self._tell_of_use(listener, key, page)

    def _tell_of_use(self, listener: Listener, key: int, page: bytearray) -> None:
        """Of a page that leaves, and has just been written if it had changed."""
        listener.used(self._brought_by[key], page.count(1, 0, self._size))
        listener.used(self._job.usage.requests, page.count(1, self._size, -1))
