"""Listen while a job runs, and note what its buffers hold and how far it has got."""

from array import array
from collections import Counter
from dataclasses import dataclass
from heapq import heappop, heappush
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from machinesim.hardware.requests import Listener, Page, Request
from machinesim.job import Job
from machinesim.workloads.protocol import Picture, Workload

MOST_REQUESTS = 5_000
MOST_NOTES = 300_000  # frames, changes of the picture and hits

_FRAMES_A_PASS = 50  # roughly, for a code that works through its input once and makes no request

# The wait for the next snapshot is a share of the time so far, and longer after a snapshot of many notes.
# So the size of a recording grows only with the logarithm of the run's length.
_LEAST_WAIT, _WAIT_PER_NOTE = 1 / 200, 1 / 30_000

_SERVED = ("number", "done_ns", "busy_ns", "write", "sectors")


class Frame(NamedTuple):
    """A moment, with what has happened since the one before."""

    time_ns: int
    cp_ns: int
    hits: int
    evictions: int
    changes: list[tuple[int, float]]
    stays_hit: list[int]


@dataclass(slots=True)
class Stay:
    """A page's time in a buffer."""

    key: int
    slot: int  # the first that was empty when it came, as in the table that `replay` prints
    words: int
    came_ns: int
    left_ns: int | None = None
    thrown_out: bool = False


class Recorder(Listener):
    """Notes every request and every page, up to `cut_ns` if the run is too long for that.

    From then on the frames are snapshots, and a page has a stay only if a snapshot finds it in the buffer.
    """

    follows_pages = True

    def __init__(self) -> None:
        self.frames: list[Frame] = []
        self.requests: list[tuple[Request, tuple[int, int]]] = []  # each with its cells of the picture
        self.words_used: Counter[int] = Counter()  # by the number of the request that brought them
        self.stays: list[Stay] = []
        self.most_words_held = 0
        self.cut_ns: int | None = None
        self._served = array("q")  # the _SERVED of every request, as millions of whole ones would not fit
        self._stay_of: dict[Page, int] = {}
        self._empty_slots: list[int] = []  # a heap
        self._stays_hit: set[int] = set()
        self._came: dict[Page, int] = {}  # with their words; these two wait for their time to be noted
        self._left: list[Stay] = []
        self._shown: dict[int, float] = {}  # the picture's cells, as of the last frame
        self._notes = self._words_held = self._evictions = self._latest_ns = 0
        self._next_snapshot_ns = 0.0
        self._arrival_ns: int | None = None  # when a page last came

    def attach(self, job: Job, problem: Workload) -> None:
        self._job, self.picture = job, problem.make_picture(job)
        self.every_steps = 1 + problem.question.input.size // _FRAMES_A_PASS
        self.progressed()

    def finish(self) -> None:
        """The job has ended, so the last frame has its totals."""
        end_ns = self._job.progress_ns()[0]
        self._add_frame(end_ns, self.picture.changes())
        if self._latest_ns > end_ns:  # by the nanosecond that `_now_ns` adds
            self.frames = [frame._replace(time_ns=min(frame.time_ns, end_ns)) for frame in self.frames]
            for stay in self.stays:
                stay.came_ns = min(stay.came_ns, end_ns)
                if stay.left_ns is not None:
                    stay.left_ns = min(stay.left_ns, end_ns)

    def served(self) -> dict[str, NDArray[np.int64]]:
        """Columns with a row for every request of the run, in the order in which they ended."""
        table = np.frombuffer(self._served, dtype=np.int64).reshape(-1, len(_SERVED))
        order = np.argsort(table[:, _SERVED.index("done_ns")])
        return dict(zip(_SERVED, table[order].T, strict=True))

    def shows(self, picture: Picture) -> None:
        self.picture, self.cut_ns, self._notes, self._shown = picture, None, 0, {}
        self.every_steps = inf  # it changes only at a request, or when the job says so
        self.frames = [Frame(0, 0, 0, 0, [], [])]
        self._latest_ns = max(self._latest_ns, 1)  # so that the page opens on an empty buffer

    def progressed(self) -> None:
        time_ns = self._now_ns()
        if self.cut_ns is None or time_ns >= self._next_snapshot_ns:
            self._add_frame(time_ns, self.picture.changes())

    def asked(self, request: Request) -> None:
        self._latest_ns = max(self._latest_ns, request.asked_ns)  # which may be ahead of the clock
        self.progressed()
        if self.cut_ns is None and len(self.requests) == MOST_REQUESTS:
            self.cut_ns = self.frames[-1].time_ns
        if self.cut_ns is None:
            self.requests.append((request, self.picture.cells_of(request)))
        if request.op == "write" and hasattr(request, "file"):  # a trace's has no words
            words = request.words()
            request.callbacks.insert(0, lambda _: self._written(request, words))

    def timed(self, request: Request) -> None:
        is_write = request.op == "write"
        self._served.extend((request.number, request.done_ns, request.busy_ns, is_write, request.count))

    def used(self, request: int, words: int) -> None:
        self.words_used[request] += words

    def page_came(self, page: Page, words: int) -> None:
        self.picture.page_moved(page[1], came=True)
        if words:
            self._came[page] = words
        if self.cut_ns is None:
            self._arrival_ns = self._job.progress_ns()[0]
            self._latest_ns = max(self._latest_ns, self._arrival_ns)
            self._note_stays(self._latest_ns)
            if changes := self.picture.changes():
                self._add_frame(self._latest_ns, changes)

    def page_hit(self, page: Page) -> None:
        if page in self._stay_of:
            self._stays_hit.add(self._stay_of[page])

    def page_left(self, page: Page, thrown_out: bool) -> None:
        self.picture.page_moved(page[1], came=False)
        if page in self._came:
            del self._came[page]
        elif page in self._stay_of:
            self._left.append(self.stays[self._stay_of.pop(page)])
            self._left[-1].thrown_out = thrown_out
        else:  # it took no room
            return
        self._evictions += thrown_out
        if self.cut_ns is None:
            self._note_stays(self._now_ns())

    def _written(self, request: Request, words: memoryview) -> None:
        self.picture.written(request, words)
        self.progressed()

    def _now_ns(self) -> int:
        """What follows a page's arrival in the same instant is put a nanosecond later.

        A trace computes nothing, so it evicts for its next miss at the very time that a read ends.
        The picture at the end of that read must not show this yet.
        """
        time_ns = self._job.progress_ns()[0]
        if time_ns == self._arrival_ns:
            time_ns += 1
        self._latest_ns = max(self._latest_ns, time_ns)
        return self._latest_ns

    def _note_stays(self, time_ns: int) -> None:
        for stay in self._left:
            stay.left_ns = time_ns
            heappush(self._empty_slots, stay.slot)
            self._words_held -= stay.words
        for page, words in self._came.items():
            slot = heappop(self._empty_slots) if self._empty_slots else len(self._stay_of)
            self._stay_of[page] = len(self.stays)
            self.stays.append(Stay(page[1], slot, words, time_ns))
            self._words_held += words
        self.most_words_held = max(self.most_words_held, self._words_held)
        self._left.clear()
        self._came.clear()

    def _add_frame(self, time_ns: int, changes: list[tuple[int, float]]) -> None:
        if self.cut_ns is not None:  # between snapshots, a cell may change many times, and change back
            changes = [change for change in dict(changes).items() if change not in self._shown.items()]
        self._shown.update(changes)
        notes = 1 + len(changes) + len(self._stays_hit) + len(self._came)
        cp_ns, hits = self._job.progress_ns()[1], self._job.usage.hits
        self.frames.append(Frame(time_ns, cp_ns, hits, self._evictions, changes, sorted(self._stays_hit)))
        self._stays_hit.clear()
        self._note_stays(time_ns)
        self._notes += notes
        self._next_snapshot_ns = time_ns * (1 + max(_LEAST_WAIT, notes * _WAIT_PER_NOTE))
        if self.cut_ns is None and self._notes > MOST_NOTES:
            self.cut_ns = time_ns
