"""A buffer that pages in one forward star at a time (section 6.1)."""

from dataclasses import dataclass

from machinesim.buffers.cache import Cache, PolicyChoice
from machinesim.job import Process
from machinesim.workloads.paths.job import PathJob
from machinesim.workloads.paths.storage.buffers import BUFFER, take_buffer
from machinesim.workloads.paths.storage.star_files import Star, decode, sector_aligned


@dataclass
class _Contents:
    cache: Cache[memoryview]  # the words of each node's star
    free_words: int


class StarBuffer:
    """Stars from a sector-aligned file, limited by the buffer's capacity alone.

    Make it after the code's other arrays: without `buffer_words` it takes the memory that is left.
    """

    def __init__(self, job: PathJob, buffer_words: int | None = None, policy: PolicyChoice = "flush") -> None:
        self._job = job
        self._layout, self._file = job.store_network(sector_aligned)
        for pointers in ("SECTOR", "NUMOUT", "CPP"):
            job.memory.allocate(pointers, job.nodes)
        words = take_buffer(job, buffer_words)
        if BUFFER not in job.carryover.buffers:
            job.carryover.buffers[BUFFER] = _Contents(Cache(job, policy), words)
        self._contents: _Contents = job.carryover.buffers[BUFFER]
        self._held, self._used = self._contents.cache.held, self._contents.cache.used

    def __contains__(self, node: object) -> bool:
        """Whether the node's star is in memory now."""
        return node in self._held

    def fetch(self, node: int) -> Process[Star]:
        """The node's arcs, with a disk request only on a miss."""
        job = self._job
        if node in self._held:
            job.usage.hits += 1
            if job.onlooker:
                job.onlooker.use(self, node)
        elif size := self._layout.size[node]:
            while self._contents.free_words < size:
                self._evict()
            self._held[node] = yield from job.request(self._file, self._layout.start[node], size)
            job.usage.misses += 1
            self._contents.free_words -= size
            if job.onlooker:
                job.onlooker.keep(self, node, size)
        else:
            return ()
        self._used(node)
        return decode(self._held[node])

    def _evict(self) -> None:
        cache, onlooker = self._contents.cache, self._job.onlooker
        for node, words in cache.evict():
            self._contents.free_words += len(words)
            if onlooker:
                onlooker.drop(self, node)
        # Emptying the buffer clears all of CPP; evicting one star clears one entry.
        self._job.usage.work["slots_tested"] += self._job.nodes if cache.evicts_all else 1
