"""The one page cache. Every buffer is a thin view of one, which makes the requests for its pages."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, Generic, Self, TypeVar

from machinesim.buffers.policies import Flush, Future, PolicyChoice, make_policy, quickest_used
from machinesim.job import Job
from machinesim.support.errors import shown
from machinesim.support.tracebacks import defined_at

Content = TypeVar("Content")


class PageCache(Generic[Content]):
    """Knows which pages are in `words` of memory, which have changed, and which should leave next.

    A page is whatever comes and goes as one: a block of a file, a node's arcs, or a buffer's first load.
    The cache makes no request and allocates no memory, so it serves any kind.
    """

    def __init__(
        self, job: Job, words: int, policy: PolicyChoice = "flush", future: Future | None = None
    ) -> None:
        self.free_words = words
        self.pages: dict[int, Content] = {}  # by key, oldest first; only to be read
        self.changed: set[int] = set()  # the keys of pages that differ from the disk, also if just thrown out
        self._words: dict[int, int] = {}
        self._keys = _Keys(self.pages)
        self._policy = make_policy(policy, job.allotment.carryover, future)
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

    def hit_teller(self) -> Callable[[int], object]:
        """What to call at each hit, for a caller that looks in `pages` and counts the hits itself."""
        used, listener = quickest_used(self._policy), self._listener
        if listener is None:
            return used

        def tell_both(key: int) -> None:
            used(key)
            listener.page_hit((self, key))

        return tell_both

    def add(self, key: int, words: int, content: Content) -> None:
        """There must be room, and content other than None.

        The caller counts a miss, if the code had to wait for this page.
        """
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
                raise self._no_victim(key)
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

    def _no_victim(self, key: object) -> LookupError:
        return LookupError(
            f"{type(self._policy).__name__}.victim returned {shown(key)}, which is not in the buffer. "
            f"Return one of `held`:\n{defined_at(self._policy.victim)}"
        )


class _Keys(Sequence[int]):
    """A cache's keys as a policy sees them: a list that cannot be changed, and costs nothing to make."""

    def __init__(self, held: dict[int, Any]) -> None:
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
