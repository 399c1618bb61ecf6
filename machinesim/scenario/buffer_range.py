"""The buffer sizes with which a code can run, found by letting it make its allocations."""

from bisect import bisect_left
from functools import cache

from machinesim.buffers.blocks import TABLE_WORDS
from machinesim.hardware.files import whole
from machinesim.scenario.plan import Cell
from machinesim.support.errors import CodeError


def is_sized(cell: Cell) -> bool:
    return "buffer_words" in cell.task.job.parameters


def buffer_range(cell: Cell) -> range:
    """In whole blocks, from the smallest that runs to one that holds everything or fills the memory."""
    job, usual_size_fits = cell.task.try_out(cell.input)
    if usual_size_fits and job.buffer_words is None and (job.is_ordinary or job.array_words):
        return range(0)  # it uses no array, or never ends
    block = job.block_words or 1
    data_words = max(job.paged_words, cell.task.job.code.workload.words_of(cell.input) or 0)
    room = (job.buffer_words or 0) + job.memory.free_words if usual_size_fits else job.memory.words
    sizes = range(
        block, max(block, room - job.memory.free_words // block * TABLE_WORDS * (block > 1)) + 1, block
    )

    @cache
    def fits(place: int) -> bool:
        try:
            return cell.with_buffer(sizes[place]).task.try_out(cell.input).fits
        except CodeError:  # nobody asked for this size, and the code need not expect it
            return False

    doublings = (min(2**power, len(sizes)) - 1 for power in range(len(sizes).bit_length() + 1))
    if (good := next(filter(fits, doublings), None)) is None:
        return range(0)
    first = bisect_left(range(good), True, key=fits)
    last = max(good, min(len(sizes), whole(data_words, block) // block) - 1)
    if not fits(last):
        last = bisect_left(range(last), True, lo=good, key=lambda place: not fits(place)) - 1
    return sizes[first : last + 1]
