"""The page cache under every buffer that a generator uses. Each is a thin view that makes the requests."""

from typing import Generic, Self, TypeVar

from machinesim.buffers.policies import (
    Belady,
    Flush,
    HeldKeys,
    PolicyChoice,
    make_policy,
    not_held,
    policy_named,
    rehearsed_belady,
)
from machinesim.job import Job

Content = TypeVar("Content")


class PageCache(Generic[Content]):
    """Knows which pages are in `words` of memory, which have changed, and which should leave next.

    A page is whatever comes and goes as one: a block of a file, a node's arcs, or a buffer's first load.
    The cache makes no request and allocates no memory, so it serves any kind.
    """

    def __init__(self, job: Job, words: int, policy: PolicyChoice = "flush") -> None:
        self.free_words = words
        self.pages: dict[int, Content] = {}  # by key, oldest first; only to be read
        self.changed: set[int] = set()  # the keys of pages that differ from the disk, also if just thrown out
        self._words: dict[int, int] = {}
        self._keys = HeldKeys(self.pages)
        if policy_named(policy) is Belady:
            self._policy = rehearsed_belady(job.allotment.carryover)
        else:
            self._policy = make_policy(policy)
        self.evicts_all = isinstance(self._policy, Flush)
        self._serve(job)

    @classmethod
    def kept(cls, job: Job, words: int, policy: PolicyChoice = "flush") -> Self:
        """The cache that the job before made at this point, if buffers are kept, or else a new one."""
        caches = job.allotment.carryover.caches
        if job.caches_kept == len(caches):
            caches.append(cls(job, words, policy))
        cache: Self = caches[job.caches_kept]
        job.caches_kept += 1
        cache._serve(job)
        return cache

    def find(self, key: int, times: int = 1) -> Content | None:
        """The page's content, if it is here. That counts as a hit, or as so many."""
        if (content := self.pages.get(key)) is not None:
            self._usage.hits += times
            self._policy.used(key)
            if self._listener:
                self._listener.page_hit((self, key))
        return content

    def miss(self, key: int) -> None:
        """Count a miss, and tell the policy of it. Call this before making room for the page."""
        self._usage.misses += 1
        self._policy.on_miss(key)

    def add(self, key: int, words: int, content: Content) -> None:
        """There must be room, and content other than None."""
        self.pages[key], self._words[key] = content, words
        self.free_words -= words
        self._policy.used(key)
        if self._listener:
            self._listener.page_came((self, key), words)

    def make_room(self, words: int) -> list[tuple[int, Content]]:
        """Throw out what the policy gives up, until `words` are free. The caller writes any that changed."""
        thrown_out: list[tuple[int, Content]] = []
        while self.free_words < words:
            if self.evicts_all:
                return self.empty()
            if (key := self._policy.victim(self._keys)) not in self.pages:
                raise not_held(self._policy, key)
            thrown_out.append((key, self.remove(key)))
        return thrown_out

    def remove(self, key: int, thrown_out: bool = True) -> Content:
        self.free_words += self._words.pop(key)
        if self._listener:
            self._listener.page_left((self, key), thrown_out)
        return self.pages.pop(key)

    def empty(self, thrown_out: bool = True) -> list[tuple[int, Content]]:
        """Remove every page."""
        pages = list(self.pages.items())
        self.free_words += sum(self._words.values())
        self.pages.clear()
        self._words.clear()
        if self._listener:
            for key, _ in pages:
                self._listener.page_left((self, key), thrown_out)
        return pages

    def mark_changed(self, key: int) -> None:
        self._usage.unwritten += key not in self.changed
        self.changed.add(key)

    def mark_written(self, key: int) -> None:
        self._usage.unwritten -= 1
        self.changed.remove(key)

    def _serve(self, job: Job) -> None:
        self._usage, self._listener = job.usage, job.page_listener
