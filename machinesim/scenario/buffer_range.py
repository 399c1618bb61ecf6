"""The buffer sizes with which a code can run, found by letting it make its allocations."""

from bisect import bisect_left
from functools import cache

from machinesim.buffers.blocks import TABLE_WORDS
from machinesim.buffers.pager import PagedJob
from machinesim.hardware.files import whole
from machinesim.scenario.plan import Cell
from machinesim.support.errors import CodeError

_LEAST_SPAN = 8  # the largest size over the smallest, which leaving out the smallest sizes must not undercut


def is_sized(cell: Cell) -> bool:
    return "buffer_words" in cell.task.job.parameters


def buffer_range(cell: Cell, low: int | None = None, high: int | None = None) -> range:
    """In whole blocks, from the smallest that is of use to one that holds everything or fills the memory.

    The cell is tried as it stands. Besides that, no size below `low` or above `high` is tried or returned.
    """
    job, trial_fits, *_ = cell.task.try_out(cell.input)
    if trial_fits and job.buffer_words is None and (job.is_ordinary or job.array_words):
        return range(0)  # it uses no array, or never ends
    block = job.page_words or job.block_words or 1
    data_words = max(job.paged_words, cell.task.job.code.workload.words_of(cell.input) or 0)
    room = (job.buffer_words or 0) + job.memory.free_words if trial_fits else job.memory.words
    if block > 1:
        room -= job.memory.free_words // block * TABLE_WORDS
    room = max(block, room) if high is None else min(high, max(block, room))
    if low is None and isinstance(job, PagedJob):
        low = block * min(job.working_pages, min(room, data_words) // block // _LEAST_SPAN)
    sizes = range(whole(max(1, low or 0), block), room + 1, block)

    @cache
    def fits(place: int) -> bool:
        try:
            return cell.with_buffer(sizes[place]).task.try_out(cell.input).fits
        except CodeError:  # nobody asked for this size, and the code need not expect it
            return False

    doublings = (min(2**power, len(sizes)) - 1 for power in range(len(sizes).bit_length() + 1))
    if not sizes or (good := next(filter(fits, doublings), None)) is None:
        return range(0)
    first = bisect_left(range(good), True, key=fits)
    last = max(good, min(len(sizes) - 1, bisect_left(sizes, data_words)))
    if not fits(last):
        last = bisect_left(range(last), True, lo=good, key=lambda place: not fits(place)) - 1
    return sizes[first : last + 1]
