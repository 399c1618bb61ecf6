"""Run each distinct task once, where it is quickest, saving outcomes as they arrive."""

import logging
import sys
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import as_completed
from contextlib import ExitStack
from dataclasses import dataclass, replace
from functools import cached_property
from numbers import Integral

from machinesim.running.cluster import dask_workers
from machinesim.running.journal import Journal
from machinesim.running.outcomes import Outcome
from machinesim.running.simulation import simulate
from machinesim.running.workers import CannotTravel, Submit, local_workers
from machinesim.scenario.plan import Cell
from machinesim.support.errors import InputError, shown
from machinesim.workloads.protocol import Input

Progress = Callable[[int, int], None]  # tasks finished, tasks in all

_log = logging.getLogger("machinesim")
_WORTH_A_POOL = 1_500_000  # microseconds of work; starting the workers costs about a second


@dataclass(frozen=True)
class Execution:
    jobs: int | None = None  # None: every core, if there is enough work
    scheduler: str | None = None
    progress: Progress = lambda finished, total: None

    def __post_init__(self) -> None:
        if self.jobs is not None and not (isinstance(self.jobs, Integral) and self.jobs >= 1):
            raise InputError(
                f"jobs: {shown(self.jobs)} will not do. Give 1 or more, or leave it out to use every core."
            )
        if self.scheduler == "":
            raise InputError("scheduler: the address is empty. Give one such as tcp://127.0.0.1:8786.")
        if self.scheduler and sys.platform == "emscripten":
            raise InputError("scheduler: a browser cannot reach a cluster. Leave it out.")


class Runner(ExitStack):
    """Runs cells in one round or several. Its workers last until it is closed.

    The journal is opened for the first round, so that a command that is refused earlier writes nothing.
    """

    def __init__(self, how: Execution, open_journal: Callable[[], Journal] = Journal) -> None:
        super().__init__()
        self._how, self._open_journal = how, open_journal
        self._wanted: set[str] = set()  # the keys of all rounds so far
        self._inputs: dict[str, Input] = {}  # by fingerprint
        self._expected = 0
        self._submit: Submit | None = None

    def expect(self, tasks: int) -> None:
        """Say how many there may be in all rounds, so that the progress never goes back."""
        self._expected = tasks

    def run(self, cells: list[Cell]) -> list[list[Outcome]]:
        """The outcomes of each cell. Cells that differ only in tariff or in name share one simulation."""
        keys = [cell.task.key() for cell in cells]
        finished, distinct = self._journal.finished, dict(zip(keys, cells, strict=True))
        left = {key: cell for key, cell in distinct.items() if key not in finished}
        if not self._wanted and (saved := len(distinct) - len(left)):
            _log.info("%s of %s simulations are already done.", f"{saved:,}", f"{len(distinct):,}")
        self._wanted.update(keys)
        self._inputs.update({cell.task.input: cell.input for cell in left.values()})
        done, total = len(self._wanted) - len(left), max(self._expected, len(self._wanted))
        self._how.progress(done, total)
        for key, outcomes in self._simulated(left):
            self._journal.add(key, outcomes)
            self._how.progress(done := done + 1, total)
        return [finished[key] for key in keys]

    def keep_only(self, cells: Iterable[Cell]) -> None:
        """Drop all others from the journal."""
        self._journal.keep_only({cell.task.key() for cell in cells})

    @cached_property
    def _journal(self) -> Journal:
        return self._open_journal()

    def _simulated(self, cells: dict[str, Cell]) -> Iterator[tuple[str, list[Outcome]]]:
        left = dict(cells)
        if left and (submit := self._workers_for(left)):
            try:
                longest_first = sorted(left, key=lambda key: -left[key].effort_us)
                futures = {submit(left[key].task): key for key in longest_first}
                for future in as_completed(futures):  # let go of each, or a cluster that loses it redoes it
                    outcomes = future.result()
                    del left[key := futures.pop(future)]
                    yield key, outcomes
            except CannotTravel:
                if self._how.jobs or self._how.scheduler:
                    raise
                self.close()  # nobody asked for workers, so do without them
                self._how, self._submit = replace(self._how, jobs=1), None
        for key, cell in left.items():
            yield key, simulate(cell.task, cell.input)

    def _workers_for(self, cells: dict[str, Cell]) -> Submit | None:
        if self._submit is None:
            if self._how.scheduler:
                self._submit = self.enter_context(dask_workers(self._inputs, self._how.scheduler))
            elif (count := min(len(cells), _worker_count(cells, self._how.jobs))) > 1:
                self._submit = self.enter_context(local_workers(self._inputs, count))
        return self._submit


def execute(cells: list[Cell], how: Execution) -> list[list[Outcome]]:
    """One round, of which nothing is saved."""
    with Runner(how) as runner:
        return runner.run(cells)


def _worker_count(cells: dict[str, Cell], asked: int | None) -> int:
    wanted = asked or 1 + sum(map(_effort, cells.values())) // _WORTH_A_POOL
    if wanted == 1 or sys.platform == "emscripten":  # a browser cannot start a process
        return 1
    from loky import cpu_count

    return min(wanted, int(cpu_count()) * (2 if asked else 1))  # more would only take memory


def _effort(cell: Cell) -> int:
    each = sum(job.code.workload.effort for job in cell.task.jobs)
    return max(cell.effort_us, len(cell.task.roots) * each * cell.input.size)
