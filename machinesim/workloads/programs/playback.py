"""Replay a function's record as a job's process. It moves no data, because the function has already run."""

import sys
from collections.abc import Iterator
from functools import partial
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from machinesim.buffers.blocks import BlockBuffer
from machinesim.buffers.pager import Pager
from machinesim.buffers.pager_view import PagerView
from machinesim.buffers.policies import PolicyChoice
from machinesim.hardware.files import NO_WORDS, File
from machinesim.job import Process, usual_block_words
from machinesim.support.errors import CouldNotRun, WorkLimit
from machinesim.workloads.programs.job import ArrayJob
from machinesim.workloads.programs.picture import Arrays
from machinesim.workloads.programs.record import Record

_MOST_WORKING_ARRAYS = 3  # as in c[i] = a[i] + b[i]


class Paging(NamedTuple):
    """The settings of the one buffer. None means: derive it from the machine."""

    buffer_words: int | None = None
    block_words: int | None = None
    policy: PolicyChoice = "lru"
    write_pages: int = 1


def play(job: ArrayJob, record: Record, paging: Paging, serves_all_sizes: bool) -> Process[object]:
    """Returns what the function returned. `serves_all_sizes` means that it was not told its buffer's size."""
    job.record, job.array_words = record, record.words
    if record.stopped:
        raise WorkLimit(record.stopped)
    _repeat_declarations(job, record)
    page_words = paging.block_words or usual_block_words(job.sector_words, job.record_words)
    first_pages = record.first_pages(page_words).tolist()
    file, frames = _allocate(job, first_pages[-1], page_words, paging.buffer_words)
    if job.allotment.carryover.rehearsing:
        job.working_pages = min(len(record.arrays), _MOST_WORKING_ARRAYS)
        job.accesses = partial(record.accesses, page_words) if serves_all_sizes else None
        return None

    if job.listener:
        shapes = [(array.name, array.shape) for array in record.arrays]
        job.listener.shows(Arrays(shapes, first_pages, page_words))
    usage = job.usage
    usage.work.update(record.work)
    usage.work["slots_tested"] = record.work.get("slots_tested", 0) + record.touch_count
    requests_by_page = yield from _make_requests(job, record, file, frames, page_words, paging)
    usage.requests_by_array = dict.fromkeys((array.name for array in record.arrays), 0)
    for array, first, end in zip(record.arrays, first_pages, first_pages[1:], strict=False):
        usage.requests_by_array[array.name] += sum(requests_by_page[first:end])
    return record.returned


def _allocate(job: ArrayJob, pages: int, page_words: int, buffer_words: int | None) -> tuple[File, int]:
    """The file that holds all the arrays, and how many pages the buffer holds."""
    if buffer_words is not None and buffer_words < page_words:
        raise CouldNotRun(
            f"a buffer of {buffer_words:,} words is smaller than one page, of {page_words:,}; "
            "give a larger buffer, or a smaller block_words"
        )
    job.paged_words = pages * page_words
    blank = np.broadcast_to(np.int64(0), job.paged_words)
    file = job.store_input(object(), "the file of its arrays", blank.data)
    job.page_words = page_words
    return file, BlockBuffer(job, buffer_words, page_words, record_words=1, most_blocks=pages or 1).blocks


def _make_requests(
    job: ArrayJob, record: Record, file: File, frames: int, page_words: int, paging: Paging
) -> Process[list[int]]:
    """Returns how many requests started at each page. The job's work is spread evenly over its touches."""
    accesses = record.accesses(page_words)
    assert accesses.touches_before is not None
    touches_before, touches = accesses.touches_before.data, accesses.touches
    meter = job.spread_work(touches)

    def finish_access(position: int) -> None:
        meter.steps_done = touches_before[position + 1]

    view = PagerView(job, accesses, page_words, finish_access) if job.page_listener else None
    pager = Pager(accesses, frames, paging.policy, paging.write_pages, view)
    word_use = _WordUse(job, record, page_words)
    requests_by_page = [0] * len(accesses.stored)
    for is_write, first, count, position in pager.transfers():
        touched = touches_before[position]
        meter.steps_done = touched + 1 if touched < touches else touches  # the touch that missed is paid for
        request = job.request(file, first * page_words, count * page_words, NO_WORDS if is_write else None)
        word_use.transferred(request.number, is_write, first, count, touched)
        requests_by_page[first] += 1
        yield request
    word_use.finish()
    meter.steps_done = meter.steps
    job.usage.misses, job.usage.hits = pager.misses, touches - pager.misses
    return requests_by_page


class _WordUse:
    """Tells the job how many of the words that each request moved were used.

    For a read, those are the words looked at before the page is read again. For a write, those changed.
    """

    def __init__(self, job: ArrayJob, record: Record, page_words: int) -> None:
        self._job, self._page_words, self._file_words = job, page_words, job.paged_words
        # A mark for each word that was read, and then one for each word that was written.
        self._marks = bytearray(2 * job.paged_words)
        batches = record.addresses(page_words)
        self._unmarked = chain.from_iterable(
            (words + writes * job.paged_words).data for words, writes in batches
        )
        self._marked = 0
        self._read_by: dict[int, int] = {}  # by page: the number of the latest request that read it

    def transferred(self, request: int, is_write: bool, first: int, count: int, touched: int) -> None:
        """Take note of a request that was made after so many touches. A read is of one page."""
        marks = self._marks
        if touched > self._marked:
            for place in islice(self._unmarked, touched - self._marked):
                marks[place] = 1
            self._marked = touched
        start, size = first * self._page_words, count * self._page_words
        if is_write:
            start, user = start + self._file_words, request
        else:
            user, self._read_by[first] = self._read_by.get(first, 0), request
        if marks.find(1, start, start + size) >= 0:
            if user:  # a page that was never read moved no words that could be looked at
                self._job.use(user, marks.count(1, start, start + size))
            marks[start : start + size] = bytes(size)

    def finish(self) -> None:
        for place in self._unmarked:
            self._marks[place] = 1
        for page, request in self._read_by.items():
            start = page * self._page_words
            self._job.use(request, self._marks.count(1, start, start + self._page_words))


def _repeat_declarations(job: ArrayJob, record: Record) -> None:
    """Tell this job what the function told the one that it ran on, which may be the same."""
    for kind, microseconds in record.own_work.items():
        if kind not in job.own_work:
            job.define_work(kind, microseconds)
    for name, words in record.allocations.items():
        job.memory.allocate(name, words - job.memory.allocations.get(name, 0))
    job.allow_steps(sys.maxsize)  # a record has an end
    job.is_ordinary, job.answer_is_stored, job.rearranged = True, record.answer_is_stored, record.rearranged
    for caveat in [*record.caveats, *_doubts(job, record)]:
        job.add_caveat(caveat)
    job.starts_empty("the buffer of arrays")


def _doubts(job: ArrayJob, record: Record) -> Iterator[str]:
    memory = "memory that is not allocated" if record.allocations else "Python variables"
    work = "uncounted work" if record.work else "any work"
    yield f"the bill leaves out {memory}, and {work} other than reading and writing the arrays"
    bits = job.allotment.machine.spec.word_bits
    if record.largest >= 2 ** (bits - 1):
        yield f"an array holds {record.largest:,}, which is billed as one word but does not fit {bits} bits"
