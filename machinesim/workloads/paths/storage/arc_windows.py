"""The S2 codes' buffer: the next few arcs of every node's sorted star (section 7.2)."""

from bisect import bisect_left, bisect_right

import numpy as np

from machinesim.buffers.page_cache import PageCache
from machinesim.hardware.files import whole
from machinesim.hardware.requests import Request
from machinesim.job import Process
from machinesim.support.errors import CouldNotRun
from machinesim.workloads.paths.job import ARC_WORDS, BUFFER, PathJob
from machinesim.workloads.paths.networks.network import Ints
from machinesim.workloads.paths.storage.packed_file import PackedFile
from machinesim.workloads.paths.storage.resident import LEAST_READ_WORDS
from machinesim.workloads.paths.storage.star_files import Arc, Slots


class _ArcFile(PackedFile):
    """A file that has a stretch of each node's sorted star. Arcs are numbered through the whole network."""

    def number_arcs(self, firsts: Ints) -> None:
        """`firsts` has the number of each node's first arc in this file."""
        self.offset: list[int] = (np.asarray(self.start) - ARC_WORDS * firsts).tolist()  # add it to 2 x arc
        self.end: list[int] = (firsts + np.asarray(self.size) // ARC_WORDS).tolist()  # of each node's arcs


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
        self._job = job
        self._whole = _ArcFile(job, record_words, sort=True)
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

        self._image = _ArcFile(job, record_words, sort=True, slots=first_arcs)
        next_arcs = Slots(skip=(isize, ksize), take=(jsize, jsize))
        self._second = _ArcFile(job, record_words, sort=True, slots=next_arcs) if jsize else None
        self._room = [isize] * (job.nodes - job.terminals) + [ksize] * job.terminals
        firsts = np.asarray(self._whole.start) // ARC_WORDS
        self._whole.number_arcs(firsts)
        self._image.number_arcs(firsts)
        if self._second:
            self._second.number_arcs(np.array(self._image.end))

        self._cache: PageCache[None] = PageCache(job, self._buffer_words)
        self._next: list[int] = firsts.tolist()  # a node's window runs from this arc
        self._end = self._image.end.copy()  # up to this one
        self._refilled: list[tuple[Request, int] | None] = [None] * job.arcs  # by what, with what offset
        self._drawn_on: set[int] = set()  # only these nodes can have room for more arcs

    def load(self) -> Process[None]:
        """Fill every window. The run uses them up, so each root needs its own load."""
        self._loaded, self._load = yield from self._image.preload(self._buffer_words)
        self._page = self._cache.add(0, self._buffer_words, None)

    def next_arc(self, node: int) -> Process[Arc | None]:
        """The node's shortest arc not yet examined, or None."""
        arc = self._next[node]
        if arc < self._end[node]:
            self._cache.hit(self._page)
        elif arc < self._whole.end[node]:
            yield from self._refill(node)
        else:
            return None
        self._next[node] = arc + 1
        self._drawn_on.add(node)
        request: Request | None
        if refilled := self._refilled[arc]:
            request, offset = refilled
            words = request.words
        else:
            request, offset, words = self._load, self._image.offset[node], self._loaded
        if request:  # arcs from a free load were never counted as moved, so they do not count as used
            self._job.use(request, ARC_WORDS)
        place = ARC_WORDS * arc + offset
        return words[place], words[place + 1]

    def leave(self, node: int) -> None:
        """Of the node's arcs that are still in LTEMP, keep those that fit its window."""
        if self._end[node] > self._next[node] + self._room[node]:
            self._end[node] = self._next[node] + self._room[node]

    def _refill(self, node: int) -> Process[None]:
        """Read the node's next arcs. With a second file, top up every other node that came with them."""
        usage, ends, nexts, room = self._job.usage, self._end, self._next, self._room
        file = self._second if self._second and ends[node] < self._second.end[node] else self._whole
        wanted = ARC_WORDS * ends[node] + file.offset[node]
        start = wanted - wanted % file.record_words
        ltemp = yield from file.read_records(start, self._ltemp_words)
        usage.misses += 1
        stop = start + len(ltemp.words)
        if self._second:
            in_ltemp = range(bisect_right(file.start, start) - 1, bisect_left(file.start, stop))
        else:
            in_ltemp = range(node, node + 1)
        usage.work["stars_refilled"] += len(in_ltemp)
        self._drawn_on.add(node)
        for each in self._drawn_on.intersection(in_ltemp):
            begin, end, offset = ends[each], file.end[each], file.offset[each]
            if each != node and end >= nexts[each] + room[each]:
                end = nexts[each] + room[each]
            if ARC_WORDS * end + offset > stop:
                end = (stop - offset) // ARC_WORDS
            if begin < end and ARC_WORDS * begin + offset >= start:
                self._refilled[begin:end] = [(ltemp, offset - start)] * (end - begin)
                ends[each] = end
            if ends[each] == nexts[each] + room[each]:
                self._drawn_on.remove(each)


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
