"""A buffer that holds one page of consecutive stars (section 6.1)."""

from bisect import bisect_right
from dataclasses import dataclass, field

from machinesim.hardware.files import whole
from machinesim.job import Pending, Process
from machinesim.workloads.paths.job import PathJob
from machinesim.workloads.paths.storage.buffers import BUFFER, take_buffer
from machinesim.workloads.paths.storage.star_files import Star, decode, paged

PAGE_WORDS = 2000  # Table V


@dataclass
class _Page:
    number: int = -1
    nodes: range = range(0)
    words: memoryview = memoryview(b"")
    stars: dict[int, Star] = field(default_factory=dict)  # those that have been looked at


class PageBuffer:
    """Without `page_words` a page is 2,000 words, or the largest star, or what memory is left."""

    def __init__(
        self, job: PathJob, page_words: int | None = None, *, buffers: int = 1, sequential: bool = False
    ) -> None:
        self._job, self._sequential = job, sequential
        job.memory.allocate("PP", job.nodes)
        usual = min(PAGE_WORDS, job.memory.free_words // buffers)
        self._page_words = take_buffer(job, page_words, most=usual)
        if buffers > 1:
            job.memory.allocate("second buffer", self._page_words)
        if buffers > 2:
            job.add_caveat(
                f"it asks for {buffers} buffers, but a PageBuffer has one, and a second for read_ahead"
            )
        self._layout, self._file = job.store_network(paged, self._page_words)
        self._stride = whole(self._page_words, job.sector_words)
        self._page: _Page = job.carryover.buffers.setdefault(BUFFER, _Page())
        self._ahead: dict[int, Pending] = {}
        self._just_turned = False  # if so, the next star is the one that the page was read for
        self.pages = len(self._layout.page_first) - 1

    def page_of(self, node: int) -> int:
        return bisect_right(self._layout.page_first, node) - 1

    def nodes_of(self, page: int) -> range:
        return range(self._layout.page_first[page], self._layout.page_first[page + 1])

    def turn_to(self, page: int) -> Process[None]:
        """Bring the page into memory, unless it is there. A sequential file is rewound to go back."""
        current = self._page.number
        if page == current:
            return
        first, onlooker = page, self._job.onlooker
        if self._sequential:
            first = current + 1 if page > current else 0
        for number in range(first, page + 1):
            if onlooker:
                onlooker.drop(self, current if number == first else number - 1)
            if number in self._ahead:
                words = yield from self._job.collect(self._ahead.pop(number))
            else:
                words = yield from self._job.request(
                    self._file, number * self._stride, self._page_words, used=False
                )
                if onlooker:
                    onlooker.keep(self, number, self._page_words)
        held = self._page
        held.number, held.nodes, held.words = page, self.nodes_of(page), words
        held.stars = {}
        self._job.usage.misses += 1
        self._just_turned = True

    def read_ahead(self, page: int) -> Process[None]:
        """Start reading a page into the second buffer, unless that is taken."""
        if not self._ahead and page != self._page.number:
            self._ahead[page] = yield from self._job.start_read(
                self._file, page * self._stride, self._page_words, used=False
            )
            if self._job.onlooker:
                self._job.onlooker.keep(self, page, self._page_words)

    def star(self, node: int) -> Star:
        """The arcs of a node on the page that is in memory."""
        page, job = self._page, self._job
        if node not in page.stars:
            if node not in page.nodes:
                raise LookupError(f"node {node} is not on the page in memory: turn_to its page first")
            start, size = self._layout.start[node] - page.number * self._stride, self._layout.size[node]
            page.stars[node] = decode(page.words[start : start + size])
            job.usage.words_used += size
        if job.onlooker:
            job.onlooker.use(self, page.number)
        job.usage.hits += not self._just_turned
        self._just_turned = False
        return page.stars[node]
