"""All that a code sees of the machine: memory, counted work, and the disk."""

from collections import deque
from collections.abc import Generator, Hashable
from contextlib import suppress
from dataclasses import dataclass, field
from operator import index
from typing import Any, ClassVar, Protocol, TypeAlias, TypeVar

from numpy.typing import ArrayLike
from simpy import Event, Timeout

from machinesim.hardware.files import File, Words, as_words
from machinesim.hardware.machine import Machine
from machinesim.hardware.memory import Region
from machinesim.hardware.processor import WorkMeter
from machinesim.hardware.requests import Request
from machinesim.hardware.timeline import Op, Timeline
from machinesim.hardware.usage import Usage
from machinesim.support.errors import WorkLimit, counted, shown, suggest

T = TypeVar("T")
Process: TypeAlias = Generator[Event, Any, T]

_NO_WORDS = memoryview(b"").cast("q")


@dataclass(frozen=True, slots=True)
class Pending:
    """A request under way. `Job.collect` waits for it."""

    _request: Request
    _words: memoryview


class Onlooker(Protocol):
    """Is told what the buffers hold, when a run is recorded. A piece is known by its owner and a name."""

    def keep(self, owner: object, name: Hashable, words: int, most: int | None = None) -> None:
        """A piece comes in. If its owner has `most` pieces already, it overwrites one that was released."""

    def use(self, owner: object, name: Hashable) -> None:
        """A hit. The words that are used next came with this piece."""

    def release(self, owner: object, name: Hashable) -> None:
        """The piece stays only until its room is needed."""

    def drop(self, owner: object, name: Hashable, thrown_out: bool = True) -> None: ...


@dataclass
class Carryover:
    """What outlives a job, for the next one on the same input."""

    buffers: dict[str, Any] = field(default_factory=dict)
    rehearsing: bool = False  # whether this unbilled run is there to learn the futures
    futures: list[list[int]] | None = None  # for each cache, all that it will be asked for


@dataclass(frozen=True)
class Allotment:
    """What the simulator grants a job."""

    machine: Machine
    memory: Region
    work_limit: int
    free_preload: bool
    carryover: Carryover
    timeline: Timeline | None
    number: int  # jobs that share a machine have files of their own


class Job:
    """One run of one code. A workload adds what its codes may know of their input."""

    # These are read at every step or request. Among some thirty other attributes, they would be slow to find.
    __slots__ = ("__dict__", "_disk", "_env", "_meter", "_unobserved", "_work_left", "onlooker", "usage")

    STEPS: ClassVar[tuple[str, ...]] = ()  # the kinds of work that count towards the limit, besides requests
    record_words = 1  # words in one record of the input
    latest: Request  # the last one that was submitted to the disk

    def __init__(self, allotment: Allotment) -> None:
        self._machine = machine = allotment.machine
        self.sector_words = machine.disk.sector_words
        self.memory = allotment.memory
        self.usage = Usage()
        self.buffer_words: int | None = None
        self.block_words: int | None = None
        self.unwritten_blocks = 0  # changed in a buffer, and not yet on disk
        self.free_preload = allotment.free_preload
        self.carryover = allotment.carryover
        self.steps = self.STEPS
        self.caveats: list[str] = []
        self.onlooker: Onlooker | None = None
        self._env, self._disk = machine.env, machine.disk
        self._meter = WorkMeter(machine.spec.processor, self.usage)
        self._work_left = self._work_limit = allotment.work_limit
        self._timeline = allotment.timeline
        self._number = allotment.number
        # If nobody can come between a job's computing and its request, or look on, one event serves both.
        self._unobserved = not machine.shared and allotment.timeline is None
        self._created: set[File] = set()
        self._to_outlast: deque[Request] = deque()  # writes, and whatever is in the disk's queue

    def count(self, **amounts: int) -> None:
        """Record work done, by kind. Its time reaches the clock at the next request, or at the end."""
        work, steps = self.usage.work, self.steps
        for kind, amount in amounts.items():
            if type(amount) is not int or amount < 0 or kind not in work:
                amount = self._checked_count(kind, amount)
            work[kind] += amount
            if kind in steps:
                self._work_left -= amount
        if self._work_left < 0:
            raise self._over_limit()

    def define_work(self, kind: str, microseconds: float) -> None:
        """Add a kind for `count`. The time is that on a processor whose `slowdown` is 1."""
        if not (isinstance(kind, str) and kind.isidentifier()):
            raise ValueError(f"{shown(kind)} cannot be a keyword of job.count. Give a name such as 'hashes'")
        if kind in self.usage.work:
            raise ValueError(f"{kind} is a kind of work already, and has its time. Choose another name")
        if not 0 <= microseconds <= 1e9:
            raise ValueError(f"{kind} cannot take {microseconds} microseconds. Give from 0 to 1,000,000,000")
        self._meter.add_kind(kind, microseconds)
        self.steps += (kind,)

    def add_caveat(self, text: str) -> None:
        """Say what this run's result rests on. The text is shown wherever the result is."""
        if not isinstance(text, str):
            raise TypeError(f"a caveat is text, not {shown(text)}. Put it in quotes")
        if (text := text.strip().removesuffix(".")) and text not in self.caveats:
            self.caveats.append(text)

    def create(self, name: str, words: int) -> File:
        """A new file of zeros, which lasts until it is deleted or the job ends."""
        if index(words) < 0:
            raise ValueError(f"a file cannot have {words} words")
        file = self._disk.files.create(f"the file {shown(name)}", index(words))
        self._created.add(file)
        return file

    def delete(self, file: File) -> None:
        if file.deleted:
            raise ValueError(f"cannot delete {file.name}: it was deleted before")
        file.deleted, file._content = True, _NO_WORDS
        self._created.discard(file)
        self._disk.files.release(file)

    def read(self, file: File, start: int, words: int) -> Process[memoryview]:
        """Read words of a file, and wait for them."""
        return self.request(file, start, words)

    def write(self, file: File, start: int, numbers: ArrayLike) -> Process[None]:
        """Write over words of a file, and wait."""
        written = as_words(numbers, self._machine.spec.word_bits)
        yield from self.request(file, start, len(written), written=written)

    def start_read(self, file: File, start: int, words: int, *, used: bool = True) -> Process[Pending]:
        """Start a read, and go on computing while the disk works."""
        read = yield from self.request(file, start, words, used, wait=False)
        return Pending(self.latest, read)

    def start_write(self, file: File, start: int, numbers: ArrayLike) -> Process[Pending]:
        """Start a write, and go on computing. Any later read sees it, and the job does not end before it."""
        written = as_words(numbers, self._machine.spec.word_bits)
        yield from self.request(file, start, len(written), written=written, wait=False)
        return Pending(self.latest, _NO_WORDS)

    def collect(self, request: Pending) -> Process[memoryview]:
        """Wait for a request that was started. A read gives its words."""
        yield from self.compute()
        if self._is_under_way(request._request):
            yield self._disk.end_of(request._request)
        return request._words

    # The rest is for parts, workloads and the simulator.

    def request(
        self,
        file: File,
        start: int,
        words: int,
        used: bool = True,
        written: Words | None = None,
        wait: bool = True,
    ) -> Process[memoryview]:
        """Every read and write. It moves all the sectors that its words touch, and one at least.

        A buffer passes `used=False`, and counts the words that it hands out.
        """
        op: Op = "read" if written is None else "write"
        if type(start + words) is not int:  # a NumPy integer would spread to the clock
            start, words = index(start), index(words)
        if file.deleted or not 0 <= start <= start + words <= file.words:
            raise _refusal(op, file, start, words)
        self._work_left -= 1
        if self._work_left < 0:
            raise self._over_limit()

        size, usage = self.sector_words, self.usage
        first = start // size
        sectors = (start + words + size - 1) // size - first or 1
        moved = sectors * size
        usage.requests += 1
        usage.words_moved += moved
        usage.requests_by_words[moved] = usage.requests_by_words.get(moved, 0) + 1
        if used:
            usage.words_used += words
        if written is None:
            usage.words_asked += words
        else:
            usage.writes += 1
            usage.words_written += moved
            file._write(start, written)

        disk, sector = self._disk, file.first_sector + first
        if wait and self._unobserved and not (self._to_outlast and disk.is_queueing()):
            burst_ns = self._meter.unspent_ns()
            usage.cp_ns += burst_ns
            now_ns = int(self._env.now)
            yield Timeout(self._env, disk.serve(op, now_ns + burst_ns, sector, sectors, usage) - now_ns)
        else:
            yield from self.compute()
            self.latest = disk.submit(op, sector, sectors, usage, self._timeline)
            if wait:
                yield disk.end_of(self.latest)
            else:
                self._outlast(self.latest)
        if file._content.readonly:  # it has never been written, and a write would go to a copy
            return file._content[start : start + words]
        return file._snapshot(start, words) if written is None else _NO_WORDS

    def store_input(self, key: Hashable, name: str, words: memoryview) -> File:
        """The file that holds `words` before the clock starts. A later job finds it again by `key`."""
        return self._disk.files.store((self._number, key), name, words)

    def preload(self, file: File, start: int, words: int) -> Process[memoryview]:
        """The first load of a buffer: a read, unless the scenario says `preload: free`."""
        if self.free_preload or not words:
            return file._content[start : start + words]
        return (yield from self.request(file, start, words, used=False))

    def finish(self) -> Process[None]:
        yield from self.compute()
        for request in reversed(self._to_outlast):
            if self._is_under_way(request):
                yield self._disk.end_of(request)
        for file in self._created:
            self._disk.files.release(file)

    def compute(self) -> Process[None]:
        """Spend the processor time counted so far, taking turns with any other jobs."""
        usage, processor = self.usage, self._machine.processor
        while (burst_ns := self._meter.unspent_ns()) > 0:
            if self._machine.shared:
                burst_ns = min(burst_ns, processor.time_slice_ns)
            now_ns = int(self._env.now)
            start_ns = processor.claim(now_ns, burst_ns)
            usage.processor_wait_ns += start_ns - now_ns
            usage.cp_ns += burst_ns
            if self._timeline is not None:
                self._timeline.add_compute(start_ns, burst_ns)
            yield self._env.timeout(start_ns + burst_ns - now_ns)

    def progress_ns(self) -> tuple[int, int]:
        """The clock and the processor time, as they will be once all that is counted has been spent."""
        unspent_ns = self._meter.unspent_ns()
        return int(self._env.now) + unspent_ns, self.usage.cp_ns + unspent_ns

    def _is_under_way(self, request: Request) -> bool:
        return request.ended is not None or request.done_ns > self._env.now

    def _outlast(self, request: Request) -> None:
        """A write must reach the disk before the job ends, and what is queued has yet to reach its bill."""
        while self._to_outlast and not self._is_under_way(self._to_outlast[0]):
            self._to_outlast.popleft()
        if request.op == "write" or request.ended:
            self._to_outlast.append(request)

    def _checked_count(self, kind: str, amount: Any) -> int:
        if kind not in self.usage.work:
            mend = f"{suggest(kind, self.usage.work)} Or add your own with job.define_work"
            raise ValueError(f"no kind of work is called {shown(kind)}. {mend}")
        with suppress(TypeError, ValueError, OverflowError):
            if amount == int(amount) >= 0:
                return int(amount)  # Python's own integer, which cannot overflow and can be saved
        raise ValueError(
            f"the count of {kind} is {shown(amount)}, and must be a whole number. It cannot be negative"
        )

    def _over_limit(self) -> WorkLimit:
        kinds = ", ".join(self.steps).replace("_", " ")
        return WorkLimit(
            f"stopped after {self._work_limit:,} steps ({kinds} and requests); raise work_limit to go on"
        )


def _refusal(op: Op, file: File, start: int, words: int) -> Exception:
    if file.deleted:
        return ValueError(f"cannot {op} {file.name}: it was deleted. Delete a file after its last use")
    return IndexError(
        f"cannot {op} {counted(words, 'word')} at word {start:,}: that is outside {file.name}, "
        f"which has {counted(file.words, 'word')}, counted from 0. A file does not grow"
    )
