"""Run each distinct task once, where it is quickest, saving outcomes as they arrive."""

import logging
import sys
from collections.abc import Callable, Generator
from concurrent.futures import as_completed
from contextlib import closing
from dataclasses import dataclass, field
from numbers import Integral
from pathlib import Path

from machinesim.running.cluster import dask_workers
from machinesim.running.journal import Journal
from machinesim.running.outcomes import Outcome
from machinesim.running.simulation import simulate
from machinesim.running.workers import local_workers
from machinesim.scenario.plan import Cell
from machinesim.support.errors import InputError, shown

Progress = Callable[[int, int], None]  # tasks finished, tasks in all

_log = logging.getLogger("machinesim")
_WORTH_A_POOL = 1_500_000  # in _effort's units: about a second, which is what starting workers costs


@dataclass(frozen=True)
class Execution:
    jobs: int | None = None  # None: every core, if there is enough work
    scheduler: str | None = None
    progress: Progress = lambda finished, total: None
    done: dict[str, list[Outcome]] = field(default_factory=dict)  # by key, for whoever executes in rounds

    def __post_init__(self) -> None:
        if self.jobs is not None and not (isinstance(self.jobs, Integral) and self.jobs >= 1):
            raise InputError(
                f"jobs: {shown(self.jobs)} will not do. Give 1 or more, or leave it out to use every core."
            )
        if self.scheduler == "":
            raise InputError("scheduler: the address is empty. Give one such as tcp://127.0.0.1:8786.")
        if self.scheduler and sys.platform == "emscripten":
            raise InputError("scheduler: a browser cannot reach a cluster. Leave it out.")


def execute(cells: list[Cell], how: Execution, journal_file: Path | None = None) -> list[list[Outcome]]:
    """The outcomes of each cell. Cells that differ only in tariff or in name share one simulation."""
    keys = [cell.task.key() for cell in cells]
    distinct = dict(zip(keys, cells, strict=True))
    journal = Journal(journal_file, set(keys))
    if journal.finished:
        _log.info(
            "%s of %s simulations are already done.", f"{len(journal.finished):,}", f"{len(distinct):,}"
        )
    for key in distinct:
        if key in how.done and key not in journal.finished:
            journal.add(key, how.done[key])
    left = {key: cell for key, cell in distinct.items() if key not in journal.finished}
    how.progress(len(journal.finished), len(distinct))
    with closing(_finish(left, how)) as finishing:
        for key, outcomes in finishing:
            journal.add(key, outcomes)
            how.progress(len(journal.finished), len(distinct))
    how.done.update(journal.finished)
    return [journal.finished[key] for key in keys]


def _finish(cells: dict[str, Cell], how: Execution) -> Generator[tuple[str, list[Outcome]], None, None]:
    count = min(len(cells), _worker_count(cells, how.jobs))
    if not cells or (count == 1 and not how.scheduler):
        for key, cell in cells.items():
            yield key, simulate(cell.task, cell.input)
        return
    inputs = {cell.task.input: cell.input for cell in cells.values()}
    workers = dask_workers(inputs, how.scheduler) if how.scheduler else local_workers(inputs, count)
    with workers as submit:
        futures = {submit(cell.task): key for key, cell in cells.items()}
        for future in as_completed(futures):  # let go of each, or a cluster redoes it if its worker is lost
            yield futures.pop(future), future.result()


def _worker_count(cells: dict[str, Cell], asked: int | None) -> int:
    wanted = asked or 1 + sum(map(_effort, cells.values())) // _WORTH_A_POOL
    if wanted == 1 or sys.platform == "emscripten":  # a browser cannot start a process
        return 1
    from loky import cpu_count

    return min(wanted, int(cpu_count()) * (2 if asked else 1))  # more would only take memory


def _effort(cell: Cell) -> int:
    each = sum(job.code.workload.effort for job in cell.task.jobs)
    return len(cell.task.roots) * each * cell.input.size
