"""Recorded runs of a few codes on one input, at several buffer sizes."""

from dataclasses import dataclass
from typing import NamedTuple

from machinesim.results.single_run import Run, solve_cell
from machinesim.running.recorder import Recorder
from machinesim.scenario.buffer_range import buffer_range, is_sized
from machinesim.scenario.plan import Cell

_SIZES_TRIED = 6
_LEAST_TOP_WORDS = 2048  # room for the three blocks that a merge needs


class Recording(NamedTuple):
    run: Run
    recorder: Recorder


@dataclass(frozen=True)
class Recordings:
    sizes: list[int | None]  # None alone, where no code has a buffer to size
    chosen: int  # the place in `sizes` to open at
    by_code: list[list[Recording]]  # for each code, one for each size


def record_at_sizes(cells: list[Cell], asked: int | None) -> Recordings:
    """The page opens at the size that is `asked` for, or else at a middling one."""
    if not any(map(is_sized, cells)):
        return Recordings([None], 0, [[_record(cell)] for cell in cells])
    unsized = {place: _record(cell) for place, cell in enumerate(cells) if not is_sized(cell)}
    tried = {
        size: [unsized.get(place) or _record(cell.with_buffer(size)) for place, cell in enumerate(cells)]
        for size in sorted({*_sizes_for(cells), *([] if asked is None else [asked])})
    }
    ran = {size: sum(take.run.status != "cnr" for take in takes) for size, takes in tried.items()}
    sizes = [size for size in tried if size == asked or ran[size] == max(ran.values())]
    chosen = (len(sizes) - 1) // 2 if asked is None else sizes.index(asked)
    return Recordings(
        [*sizes], chosen, [[tried[size][place] for size in sizes] for place in range(len(cells))]
    )


def _sizes_for(cells: list[Cell]) -> list[int]:
    """Halving from the power of two that holds the input, or from the largest within the job's memory."""
    job = cells[0].task.job
    words = job.code.workload.words_of(cells[0].input)
    tried_out = (cell for cell in cells if words is None or cell.task.job.code.may_be_ordinary)
    if ranges := list(filter(None, map(buffer_range, tried_out))):  # only a run tells how much these touch
        top, page = max(found[-1] for found in ranges), ranges[0].step
        return [max(page, (top >> halvings) // page * page) for halvings in range(_SIZES_TRIED)]
    holding_all = 1 << (max(_LEAST_TOP_WORDS, words or 0) - 1).bit_length()
    top = min(holding_all, 1 << (job.memory_words.bit_length() - 1))
    return [max(1, top >> halvings) for halvings in range(_SIZES_TRIED)]


def _record(cell: Cell) -> Recording:
    recorder = Recorder()
    return Recording(solve_cell(cell, recorder), recorder)
