"""Stars that are loaded once and stay, and the small buffer LTEMP for the rest (section 7.1)."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field

from machinesim.job import Process
from machinesim.workloads.paths.job import PathJob
from machinesim.workloads.paths.storage.buffers import BUFFER, take_buffer
from machinesim.workloads.paths.storage.packed_file import PackedFile
from machinesim.workloads.paths.storage.star_files import Arc, StarView

LEAST_READ_WORDS = 128  # what the S1 codes mostly asked for (section 8.1)


class Ltemp:
    """Room for the largest star. Every fetch is a request, unless `reuse` finds the star left by the last."""

    def __init__(self, job: PathJob, record_words: int | None = None, *, reuse: bool = False) -> None:
        self.file = PackedFile(job, record_words)
        job.memory.allocate("IFSP", job.nodes)
        job.memory.allocate("LTEMP", job.largest_star_words)
        self._usage, self._room, self._onlooker = job.usage, job.largest_star_words, job.onlooker
        self._reuse = reuse
        self._from = 0  # the place in the file of the words that are kept
        self._words = memoryview(b"")
        self._marked = range(0)  # the nodes whose stars lie wholly in those words

    def fetch(self, node: int) -> Process[Sequence[Arc]]:
        file, usage = self.file, self._usage
        start, size = file.start[node], file.size[node]
        if self._reuse:
            usage.work["slots_tested"] += 1
            if node in self._marked:
                if self._onlooker:
                    self._onlooker.use(self, "last read")
                usage.hits += 1
                usage.words_used += size
                return StarView(self._words[start - self._from :][:size])
        skip = start % file.record_words
        words = yield from file.read_records(
            start - skip, skip + size if skip + size > LEAST_READ_WORDS else LEAST_READ_WORDS
        )
        usage.misses += 1
        usage.words_used += size
        if self._reuse:
            dropped = max(0, skip + size - self._room)
            self._keep(words[dropped : dropped + self._room], start - skip + dropped)
        return StarView(words[skip : skip + size])

    def _keep(self, words: memoryview, start: int) -> None:
        """Unmark the stars that leave and mark those that come, so that a look takes one test."""
        file, end = self.file, start + len(words)
        last = bisect_right(file.start, end) - 1  # the last star that begins here, and may be cut short
        arriving = range(bisect_left(file.start, start), last + (file.start[last] + file.size[last] <= end))
        self._usage.work["slots_tested"] += len(self._marked) + len(arriving)
        self._from, self._words, self._marked = start, words, arriving
        if self._onlooker:
            self._onlooker.keep(self, "last read", 0)  # it takes no room in the buffer


@dataclass
class _Loaded:
    words: memoryview
    unused: set[int] = field(default_factory=set)  # stars that were paid for, and not yet looked at


class _FirstStars:
    """The stars of the first `count` nodes, brought in by one request."""

    def __init__(self, job: PathJob, file: PackedFile, count: int) -> None:
        self._job, self._file, self.count = job, file, count

    def load(self) -> Process[None]:
        job, file = self._job, self._file
        if BUFFER not in job.carryover.buffers:
            words = yield from file.preload(file.words_before(self.count))
            job.carryover.buffers[BUFFER] = _Loaded(words, set(() if job.free_preload else range(self.count)))
        self._loaded: _Loaded = job.carryover.buffers[BUFFER]
        if job.onlooker:
            job.onlooker.keep(self, BUFFER, len(self._loaded.words))

    def fetch(self, node: int) -> Process[Sequence[Arc]]:
        start, size = self._file.start[node], self._file.size[node]
        if self._job.onlooker:
            self._job.onlooker.use(self, BUFFER)
        if node in self._loaded.unused:
            self._loaded.unused.remove(node)
            self._job.usage.words_used += size
        self._job.usage.hits += 1
        return StarView(self._loaded.words[start : start + size])
        yield  # never waits, but is fetched from as if it might


class InCore(_FirstStars):
    """The whole network in central memory, in forward-star form (section 2)."""

    def __init__(self, job: PathJob, *, sort: bool = False) -> None:
        file = PackedFile(job, sort=sort)
        super().__init__(job, file, job.nodes)
        job.memory.allocate("node pointer", job.nodes)
        job.memory.allocate("arcs", file.words_before(job.nodes))


class PartlyInCore(_FirstStars):
    """As many of the first grid nodes' stars as the buffer holds; the others come through LTEMP."""

    def __init__(self, job: PathJob, ltemp: Ltemp, buffer_words: int | None, header_words: int) -> None:
        file, grid_nodes = ltemp.file, job.nodes - job.terminals
        words = take_buffer(job, buffer_words)
        fitting = bisect_right(
            range(1, grid_nodes + 1), words, key=lambda n: file.words_before(n) + n * header_words
        )
        super().__init__(job, file, fitting)
        self._ltemp = ltemp

    def fetch(self, node: int) -> Process[Sequence[Arc]]:
        return super().fetch(node) if node < self.count else self._ltemp.fetch(node)
