"""What one trial run tells about a whole line of a curve, before any size of buffer is simulated."""

from dataclasses import dataclass, replace

import numpy as np

from machinesim.buffers.accesses import LAST
from machinesim.buffers.miss_curve import MissCurve, miss_curve
from machinesim.buffers.pager import PagedJob
from machinesim.scenario.definitions import Definition
from machinesim.scenario.plan import Cell
from machinesim.support.errors import CodeError
from machinesim.workloads.programs.job import ArrayJob
from machinesim.workloads.programs.record import Record

# Roughly the real microseconds that simulating takes. They only choose sizes and share out the work.
_US_FOR_A_TOUCH, _US_FOR_AN_ACCESS, _US_FOR_A_MISS = 2, 0.5, 10


@dataclass(frozen=True)
class Survey:
    """Only the pager's lines have anything here."""

    record: Record | None = None  # of an ordinary function
    misses: MissCurve | None = None  # if the accesses are the same for every size
    page_words: int = 1
    accesses: int = 0
    requests: int = 0  # that there would be with no buffer

    def effort_us(self, buffer_words: int | None) -> int:
        if not self.misses:
            return _US_FOR_A_TOUCH * self.record.touch_count if self.record else 0
        pages = max(1, buffer_words // self.page_words) if buffer_words else self.misses.fitting_pages
        misses = int(self.misses.misses_with(pages))
        return round(_US_FOR_AN_ACCESS * self.accesses + _US_FOR_A_MISS * min(misses, self.requests))


def line_of(cell: Cell) -> str:
    """Equal for cells that differ only in the size of the buffer."""
    others = {key: value for key, value in cell.point.items() if key != "buffer_words"}
    return repr((cell.input.name, cell.machine.name, cell.code, cell.task.roots, others))


def first_of_each_line(cells: list[Cell]) -> list[Cell]:
    firsts: dict[str, Cell] = {}
    for cell in cells:
        firsts.setdefault(line_of(cell), cell)
    return list(firsts.values())


class Surveys:
    """Each line is surveyed once, with the first of its cells that is asked about."""

    def __init__(self) -> None:
        self._by_line: dict[str, Survey] = {}
        self._curves: dict[object, MissCurve] = {}  # by accesses, which the lines of several policies share

    def of(self, cell: Cell) -> Survey:
        if (line := line_of(cell)) not in self._by_line:
            self._by_line[line] = self._survey(cell)
        return self._by_line[line]

    def prepared(self, cell: Cell) -> Cell:
        """The cell with its function's record, so that no worker calls the function again.

        Either way, the task now depends on what the function did, and so on any file that it read.
        """
        survey, job = self.of(cell), cell.task.job
        if survey.record and survey.misses:
            job = replace(job, record=survey.record)
        elif survey.record:
            job = replace(job, trial=survey.record.fingerprint)
        # An object from Python may rest on state, such as a seed, that a worker would lack.
        called = [*job.parameters.values(), *([] if job.record else [job.code])]
        may_travel = not any(isinstance(each, Definition) and each.given for each in called)
        effort_us = survey.effort_us(job.parameters.get("buffer_words")) if may_travel else 0
        return replace(cell, task=replace(cell.task, job=job), effort_us=effort_us)

    def _survey(self, cell: Cell) -> Survey:
        if len(cell.task.roots) > 1 or cell.task.job.code.failure:  # each root has accesses of its own
            return Survey()
        try:
            job = cell.task.try_out(cell.input).job
        except CodeError:
            if not cell.task.right_answers:
                raise
            return Survey()  # its runs will end in the same error, and get a row each
        record = job.record if isinstance(job, ArrayJob) else None
        if not (isinstance(job, PagedJob) and job.accesses and job.page_words):
            return Survey(record)
        accesses = job.accesses()
        if accesses not in self._curves:
            self._curves[accesses] = miss_curve(accesses)
        requests = int(np.count_nonzero(accesses.flags & LAST))
        return Survey(record, self._curves[accesses], job.page_words, len(accesses), requests)


def without_buffer(cell: Cell) -> Cell | None:
    """The run to hold a line against, if its workload has one: the same work with no buffer at all."""
    job = cell.task.job
    if not (changes := job.code.workload.without_buffer) or not changes.keys() <= job.parameters.keys():
        return None
    task = replace(cell.task, job=replace(job, parameters=job.parameters | changes), timeline_requests=0)
    return replace(cell, task=task, point=cell.point | {"buffer_words": None})
