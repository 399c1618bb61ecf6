"""The one page cache. Every buffer is a thin view of one, which makes the requests for its pages."""

from collections import OrderedDict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Generic, Self, TypeVar

from machinesim.buffers.policies import Flush, PolicyChoice, make_policy
from machinesim.job import Job
from machinesim.support.errors import shown
from machinesim.support.tracebacks import defined_at

Content = TypeVar("Content")


@dataclass(slots=True, eq=False)
class Page(Generic[Content]):
    """Whatever comes and goes as one: a block of a file, a node's arcs, or all of a buffer's first load."""

    key: int
    words: int  # the room that it takes
    content: Content
    changed: bool = False


class PageCache(Generic[Content]):
    """Knows which pages are in `words` of memory, which have changed, and which should leave next.

    It makes no request and allocates no memory, so it serves any kind of page.
    """

    def __init__(self, job: Job, words: int, policy: PolicyChoice = "fifo") -> None:
        self.free_words = words
        self.pages: OrderedDict[int, Page[Content]] = OrderedDict()  # oldest first; only to be read
        self._keys = _Keys(self.pages)
        self._policy = make_policy(policy, job.allotment.carryover)
        self.evicts_all = isinstance(self._policy, Flush)
        self._usage, self._listener = job.usage, job.listener

    @classmethod
    def kept(cls, job: Job, words: int, policy: PolicyChoice = "fifo") -> Self:
        """The cache that the job before made at this point, if buffers are kept, or else a new one."""
        caches = job.allotment.carryover.caches
        if job.caches_kept == len(caches):
            caches.append(cls(job, words, policy))
        cache: Self = caches[job.caches_kept]
        job.caches_kept += 1
        cache._usage, cache._listener = job.usage, job.listener
        return cache

    def find(self, key: int) -> Page[Content] | None:
        """The page, if it is here. That counts as a hit."""
        if page := self.pages.get(key):
            self.hit(page)
        return page

    def hit(self, page: Page[Content], times: int = 1) -> None:
        """The code has found what it wanted on this page."""
        self._usage.hits += times
        self._policy.used(page.key)
        if self._listener:
            self._listener.page_hit(page)

    def make_room(self, words: int) -> list[Page[Content]]:
        """Throw out what the policy gives up, until `words` are free. The caller writes any that changed."""
        thrown_out = []
        while self.free_words < words:
            for key in list(self.pages) if self.evicts_all else [self._victim()]:
                thrown_out.append(self.remove(key))
        return thrown_out

    def add(self, key: int, words: int, content: Content) -> Page[Content]:
        """There must be room. The caller counts a miss, if the code had to wait for this page."""
        page = self.pages[key] = Page(key, words, content)
        self.free_words -= words
        self._policy.used(key)
        if self._listener:
            self._listener.page_came(page, words)
        return page

    def remove(self, key: int, thrown_out: bool = True) -> Page[Content]:
        page = self.pages.pop(key)
        self.free_words += page.words
        if self._listener:
            self._listener.page_left(page, thrown_out)
        return page

    def mark(self, page: Page[Content], changed: bool) -> None:
        """Say that a page differs from its place on the disk, or that it no longer does."""
        self._usage.unwritten += changed - page.changed
        page.changed = changed

    def _victim(self) -> int:
        key = self._policy.victim(self._keys)
        if key not in self.pages:
            raise LookupError(
                f"{type(self._policy).__name__}.victim returned {shown(key)}, which is not in the buffer. "
                f"Return one of `held`:\n{defined_at(self._policy.victim)}"
            )
        return key


class _Keys(Sequence[int]):
    """A cache's keys as a policy sees them: a list that cannot be changed, and costs nothing to make."""

    def __init__(self, held: OrderedDict[int, Any]) -> None:
        self._held = held

    def __len__(self) -> int:
        return len(self._held)

    def __iter__(self) -> Iterator[int]:
        return iter(self._held)

    def __reversed__(self) -> Iterator[int]:
        return reversed(self._held.keys())

    def __contains__(self, key: object) -> bool:
        return key in self._held

    def __getitem__(self, position: Any) -> Any:
        return list(self._held)[position]
