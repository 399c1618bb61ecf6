"""What `solve` returns: one run, with its answer and its events."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from machinesim.billing import Bill
from machinesim.results import table_rows as rows
from machinesim.results.frames import frame, frame_of_columns
from machinesim.results.line_rows import LINE_COLUMNS, line_rows
from machinesim.running.outcomes import Outcome
from machinesim.running.recorder import Recorder
from machinesim.running.simulation import simulate
from machinesim.scenario.columns import Row
from machinesim.scenario.keys import Scenario
from machinesim.scenario.plan import Cell, only_cell
from machinesim.support.errors import InputError
from machinesim.workloads.protocol import Table

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, kw_only=True)
class Run(Row):
    """The result of `solve`. Every column of runs.csv is an attribute."""

    _cell: Cell = field(repr=False, compare=False)
    _outcome: Outcome = field(repr=False, compare=False)

    @property
    def tree(self) -> pd.DataFrame:
        """A row for every node, in the network's own ids and units. An unreached node has no distance."""
        return frame_of_columns(self._tree())

    @property
    def memory(self) -> pd.DataFrame:
        """The parts of the job's region, and their sizes in words."""
        return frame(rows.memory_rows(self._cell, self._cell.task.roots[0], self._outcome))

    @property
    def causes(self) -> pd.DataFrame:
        """The processor's time for each kind of work, and the requests for each array."""
        return frame(rows.cause_rows(self._cell, self._cell.task.roots[0], self._outcome))

    @property
    def lines(self) -> pd.DataFrame:
        """For an ordinary function, each line that touched an array: its touches, reads and writes."""
        listed = list(line_rows(self._outcome))
        return frame_of_columns({column: [row[column] for row in listed] for column in LINE_COLUMNS})

    @property
    def timeline(self) -> pd.DataFrame:
        """The events of the processor and the disk, if `solve` was given `timeline=True`."""
        if not self._cell.task.timeline_requests:
            raise InputError("this run kept no events. Solve it again with timeline=True.")
        return frame(rows.event_rows(self._cell, self._cell.task.roots[0], self._outcome))

    @property
    def served(self) -> pd.DataFrame:
        """For a trace, a row for each request: when it arrived, started and ended."""
        return frame_of_columns(self._served())

    def _served(self) -> Table:
        if self._outcome.answer.served is None:
            raise InputError("this run replayed no trace. For the requests of a code, use its `timeline`.")
        return self._outcome.answer.served()

    def _bill(self) -> Bill:
        return rows.bill_of(self._cell, self._cell.task.job, self._outcome.usage)

    def _tree(self) -> Table:
        if self._outcome.answer.tree is None:
            why = (
                f"{self.code} finds no paths"
                if self.status == "ok"
                else f"the status is {self.status}: {self.note}"
            )
            raise InputError(f"there is no tree, as {why}.")
        return self._outcome.answer.tree()


def solve_scenario(scenario: Scenario, timeline: bool = False) -> Run:
    return solve_cell(only_cell(scenario, timeline))


def solve_cell(cell: Cell, recorder: Recorder | None = None) -> Run:
    (outcome,) = simulate(cell.task, cell.input, keep_tree=True, recorder=recorder)
    return Run(**rows.run_row(cell, cell.task.roots[0], outcome), _cell=cell, _outcome=outcome)
