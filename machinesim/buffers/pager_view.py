"""Follow a pager for whoever looks on: the animation, or the table of what the buffer holds at each step."""

from collections.abc import Callable

from machinesim.buffers.accesses import Accesses
from machinesim.job import Job

_FRAMES = 50  # of the animation, besides those at requests


class PagerView:
    """Tells the job's listener, if it follows pages, of each that comes, is hit or leaves.

    `on_progress` is given the number of touches so far, before the listener reads the clock. With `steps`,
    that list gains the numbers of the pages held after each request, oldest first.
    """

    def __init__(
        self,
        job: Job,
        accesses: Accesses,
        page_words: int,
        on_progress: Callable[[int], object] = lambda touches: None,
        steps: list[list[int]] | None = None,
    ) -> None:
        self._usage, self._listener = job.usage, job.page_listener
        self._accesses, self._page_words = accesses, page_words
        self._on_progress, self._steps = on_progress, steps
        self._held: dict[int, None] = {}
        self._arriving: dict[int, int] = {}  # pages that have yet to be read, each with its hits after that
        self._touched = self._next_frame = 0

    def accessed(self, position: int, page: int, hit: bool) -> None:
        number, touches = self._accesses.extents.page_number(page), self._accesses.touches_in(position)
        if hit:
            self._count_hits(number, touches)
        else:
            self._arriving[number] = touches - 1
            self._on_progress(self._touched + 1)
        self._touched += touches

    def evicted(self, page: int) -> None:
        number = self._accesses.extents.page_number(page)
        if number in self._arriving:  # the request is larger than the buffer
            del self._arriving[number]
            return
        del self._held[number]
        if self._listener:
            self._listener.page_left((self, number), thrown_out=True)

    def request_done(self, position: int) -> None:
        for number, hits in self._arriving.items():
            self._held[number] = None
            if self._listener:
                self._listener.page_came((self, number), self._page_words)
            self._count_hits(number, hits)
        self._arriving.clear()
        if self._steps is not None:
            self._steps.append(list(self._held))
        if self._listener and position >= self._next_frame:
            self._next_frame = position + len(self._accesses) // _FRAMES
            self._on_progress(self._touched)
            self._listener.progressed()

    def _count_hits(self, number: int, hits: int) -> None:
        self._usage.hits += hits
        if self._listener and hits:
            self._listener.page_hit((self, number))
