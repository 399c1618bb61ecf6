"""The S2 codes' buffer: the next few arcs of every node's sorted star (section 7.2)."""

from bisect import bisect_left, bisect_right

from machinesim.hardware.files import whole
from machinesim.job import Process
from machinesim.support.errors import CouldNotRun
from machinesim.workloads.paths.job import ARC_WORDS, PathJob
from machinesim.workloads.paths.storage.buffers import BUFFER
from machinesim.workloads.paths.storage.packed_file import PackedFile
from machinesim.workloads.paths.storage.resident import LEAST_READ_WORDS
from machinesim.workloads.paths.storage.star_files import Arc, Slots, decode


class ArcWindows:
    """Hands out each node's arcs from shortest to longest, refilling its window through LTEMP.

    The sizes are Table VII's. Those left as None are derived from the memory, and LTEMP is two
    sectors. A `jsize` of 0 means no second file. With `terminals=0`, KSIZE is ISIZE.
    """

    def __init__(
        self,
        job: PathJob,
        buffer_words: int | None = None,
        isize: int | None = None,
        ltemp_words: int | None = None,
        record_words: int | None = None,
        *,
        jsize: int = 0,
        ksize: int | None = None,
        terminals: int | None = None,
    ) -> None:
        self._job, self._jsize = job, jsize
        self._whole = PackedFile(job, record_words, sort=True)
        for array in ("IFSP", "next arc", "arcs held"):
            job.memory.allocate(array, job.nodes)
        record_words = self._whole.record_words
        self._ltemp_words = whole(ltemp_words or max(LEAST_READ_WORDS, 2 * record_words), record_words)
        job.memory.allocate("LTEMP", self._ltemp_words)
        terminals = job.terminals if terminals is None else terminals
        isize, ksize = _choose_sizes(job, self._whole, buffer_words, terminals, isize, ksize)
        first_arcs = Slots(skip=(0, 0), take=(isize, ksize))
        job.buffer_words = self._buffer_words = first_arcs.words(job.nodes, job.terminals)
        job.memory.allocate(BUFFER, job.buffer_words)

        self._image = PackedFile(job, record_words, sort=True, slots=first_arcs)
        next_arcs = Slots(skip=(isize, ksize), take=(jsize, jsize))
        self._second = PackedFile(job, record_words, sort=True, slots=next_arcs) if jsize else None
        self._room = [isize] * (job.nodes - job.terminals) + [ksize] * job.terminals
        self._degree = [size // ARC_WORDS for size in self._whole.size]
        self._brought = [size // ARC_WORDS for size in self._image.size]  # arcs held or already examined
        self._windows: dict[int, list[Arc]] = {}  # last arc first, so that the next one pops off the end
        self._drawn_on: set[int] = set()  # only these nodes can have room for more arcs

    def load(self) -> Process[None]:
        """Fill every window. The run uses them up, so each root needs its own load."""
        self._loaded = yield from self._image.preload(self._buffer_words)
        if onlooker := self._job.onlooker:
            onlooker.keep(self, BUFFER, self._buffer_words)

    def next_arc(self, node: int) -> Process[Arc | None]:
        """The node's shortest arc not yet examined, or None."""
        window = self._windows.get(node)
        if window is None:
            start, size = self._image.start[node], self._image.size[node]
            window = self._windows[node] = list(reversed(decode(self._loaded[start : start + size])))
        job = self._job
        if window:
            job.usage.hits += 1
        elif self._brought[node] == self._degree[node]:
            return None
        else:
            job.usage.misses += 1
            yield from self._refill(node)
        rank = self._brought[node] - len(window)
        refilled = rank >= self._room[node]
        if job.onlooker:
            job.onlooker.use(self, (node, rank) if refilled else BUFFER)
        # Arcs from a free load were never counted as moved, so they do not count as used.
        if refilled or not job.free_preload:
            job.usage.words_used += ARC_WORDS
        self._drawn_on.add(node)
        return window.pop()

    def leave(self, node: int) -> None:
        """Of the node's arcs that are still in LTEMP, keep those that fit its window."""
        window = self._windows[node]
        if (surplus := len(window) - self._room[node]) > 0:
            del window[:surplus]
            self._brought[node] -= surplus

    def _refill(self, node: int) -> Process[None]:
        """Read the node's next arcs. With a second file, top up every other node that came with them."""
        windows, room, brought, degree = self._windows, self._room, self._brought, self._degree
        file = self._second if self._second and brought[node] < room[node] + self._jsize else self._whole
        wanted = self._next_word(file, node)
        start = wanted - wanted % file.record_words
        ltemp = yield from file.read_records(start, self._ltemp_words)
        self._top_up(node, file, ltemp, start, most=len(ltemp))
        if not self._second:
            self._job.usage.work["stars_refilled"] += 1
            return
        in_ltemp = range(bisect_right(file.start, start) - 1, bisect_left(file.start, start + len(ltemp)))
        self._job.usage.work["stars_refilled"] += len(in_ltemp)
        for other in self._drawn_on.intersection(in_ltemp):
            if len(windows[other]) < room[other] and brought[other] < degree[other]:
                self._top_up(other, file, ltemp, start, most=room[other] - len(windows[other]))
            else:
                self._drawn_on.remove(other)

    def _next_word(self, file: PackedFile, node: int) -> int:
        skipped = self._room[node] if file is self._second else 0
        return file.start[node] + ARC_WORDS * (self._brought[node] - skipped)

    def _top_up(self, node: int, file: PackedFile, ltemp: memoryview, ltemp_start: int, most: int) -> None:
        """Append the node's next arcs to its window, if LTEMP has them."""
        begin = self._next_word(file, node) - ltemp_start
        end = min(begin + ARC_WORDS * most, file.start[node] + file.size[node] - ltemp_start, len(ltemp))
        if 0 <= begin < end:
            self._windows[node][:0] = decode(ltemp[begin:end])[::-1]
            arcs = (end - begin) // ARC_WORDS
            if onlooker := self._job.onlooker:  # they take no new room, but came with this request
                for rank in range(self._brought[node], self._brought[node] + arcs):
                    onlooker.keep(self, (node, rank), 0)
            self._brought[node] += arcs


def _choose_sizes(
    job: PathJob,
    file: PackedFile,
    buffer_words: int | None,
    terminals: int,
    isize: int | None,
    ksize: int | None,
) -> tuple[int, int]:
    """ISIZE as large as fits and is of use; a terminal's KSIZE takes what is left over."""
    grid = job.nodes - terminals
    arcs = (job.memory.free_words if buffer_words is None else buffer_words) // ARC_WORDS
    fitting = arcs // job.nodes if ksize is None else (arcs - terminals * ksize) // grid
    isize = isize or max(1, min(fitting, max(file.size[:grid]) // ARC_WORDS))
    if terminals:
        fitting = (arcs - grid * isize) // terminals
        ksize = ksize or max(1, min(fitting, max(file.size[grid:]) // ARC_WORDS))
    else:
        ksize = isize
    needed = ARC_WORDS * (grid * isize + terminals * ksize)
    if buffer_words is not None and needed > buffer_words:
        raise CouldNotRun(f"ISIZE {isize} needs a buffer of {needed:,} words, not {buffer_words:,}")
    return isize, ksize
