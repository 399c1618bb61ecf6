"""Look on while a job runs, and note what its buffers hold and how far it has got."""

from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass
from typing import NamedTuple

from machinesim.hardware.files import File, Words
from machinesim.hardware.requests import Request as DiskRequest
from machinesim.job import Job, Process
from machinesim.workloads.protocol import Workload

MOST_REQUESTS = 20_000
MOST_NOTES = 300_000  # frames, changes of the picture and hits

_FRAMES_A_PASS = 200  # roughly, for a code that works through its input once and makes no request


class Frame(NamedTuple):
    """A moment, with what has happened since the one before."""

    time_ns: int
    cp_ns: int
    hits: int
    changes: list[tuple[int, float]]
    pieces_hit: list[int]


@dataclass
class Request:
    at_disk: DiskRequest  # its times are complete once the run is
    cells: tuple[int, int]
    words_used: int = 0  # grows for as long as a buffer keeps its words


@dataclass
class Piece:
    """A stay in a buffer: of a node's arcs, a page or a block."""

    words: int
    came_ns: int
    left_ns: int | None = None
    thrown_out: bool = False


class _Held(NamedTuple):
    piece: int | None  # None for words that take no room in a buffer
    request: Request | None


class Recorder:
    """The disk's own times are in the job's timeline. A run that is too long is noted up to `cut_ns`."""

    def __init__(self) -> None:
        self.frames: list[Frame] = []
        self.requests: list[Request] = []
        self.pieces: list[Piece] = []
        self.cut_ns: int | None = None
        self._held: dict[object, dict[Hashable, _Held]] = defaultdict(dict)
        self._released: dict[object, list[Hashable]] = defaultdict(list)
        self._pieces_hit: set[int] = set()
        self._source: Request | None = None  # what brought the words that are being used
        self._words_used = self._notes = self._counts = 0

    def attach(self, job: Job, problem: Workload) -> None:
        """Stand between the code and its job, so that a run that nobody records pays nothing for this."""
        self._job, self.picture = job, problem.make_picture(job)
        self._count, self._request = job.count, job.request
        self._counts_a_frame = 1 + problem.question.input.size // _FRAMES_A_PASS
        job.onlooker = self
        vars(job).update(count=self.count, request=self.request)
        self.note_frame()

    def count(self, **amounts: int) -> None:
        self._count(**amounts)
        self._counts += 1
        if self._counts == self._counts_a_frame:
            self.note_frame()

    def request(
        self,
        file: File,
        start: int,
        words: int,
        used: bool = True,
        written: Words | None = None,
        wait: bool = True,
    ) -> Process[memoryview]:
        self.note_frame()
        if self.cut_ns is None and len(self.requests) == MOST_REQUESTS:
            self.cut_ns = self.frames[-1].time_ns
        read = yield from self._request(file, start, words, used, written, wait)
        self._source = None
        if self.cut_ns is None:
            cells = self.picture.requested(file, int(start), int(words), written)
            self._source = Request(self._job.latest, cells)
            self.requests.append(self._source)
        self.note_frame()
        return read

    def note_frame(self) -> None:
        self._credit(self._source)
        self._counts = 0
        if self.cut_ns is not None:
            return
        time_ns, cp_ns = self._job.progress_ns()
        frame = Frame(time_ns, cp_ns, self._job.usage.hits, self.picture.changes(), sorted(self._pieces_hit))
        self.frames.append(frame)
        self._pieces_hit.clear()
        self._notes += 1 + len(frame.changes) + len(frame.pieces_hit)
        if self._notes > MOST_NOTES:
            self.cut_ns = time_ns

    def keep(self, owner: object, name: Hashable, words: int, most: int | None = None) -> None:
        held, piece = self._held[owner], None
        if most is not None and len(held) >= most and self._released[owner]:
            self.drop(owner, self._released[owner].pop(0))
        if words and self.cut_ns is None:
            piece = len(self.pieces)
            self.pieces.append(Piece(words, self._job.progress_ns()[0]))
        held[name] = _Held(piece, self.requests[-1] if self.requests and self.cut_ns is None else None)

    def use(self, owner: object, name: Hashable) -> None:
        if held := self._held[owner].get(name):
            self._credit(held.request)
            if held.piece is not None:
                self._pieces_hit.add(held.piece)

    def release(self, owner: object, name: Hashable) -> None:
        if name in self._held[owner] and name not in self._released[owner][-1:]:
            self._released[owner].append(name)

    def drop(self, owner: object, name: Hashable, thrown_out: bool = True) -> None:
        held = self._held[owner].pop(name, None)
        if held and held.piece is not None and self.cut_ns is None:
            piece = self.pieces[held.piece]
            piece.left_ns, piece.thrown_out = self._job.progress_ns()[0], thrown_out

    def _credit(self, next_source: Request | None) -> None:
        """The words that were used since the last call go to the request that brought them."""
        if self._source:
            self._source.words_used += self._job.usage.words_used - self._words_used
        self._words_used, self._source = self._job.usage.words_used, next_source
