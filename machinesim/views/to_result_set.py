"""Make results from what `run_scenario` or `solve` returned."""

from collections.abc import Sequence
from functools import cache, partial
from typing import Any, TypeAlias

import pandas as pd

from machinesim.results.presentation import Presentation
from machinesim.results.single_run import Run
from machinesim.results.tables import IDENTITY, Tables
from machinesim.scenario.columns import COLUMNS
from machinesim.scenario.definitions import named
from machinesim.support.errors import InputError
from machinesim.views.result_set import Record, Result, ResultSet

Data: TypeAlias = Tables | Run | Sequence[Run]


def to_result_set(data: Data) -> ResultSet:
    if isinstance(data, Tables):
        return _from_tables(data)
    runs = list(data) if isinstance(data, list | tuple) else [data]
    if not runs or not all(isinstance(run, Run) for run in runs):
        raise InputError(
            f"cannot draw this {type(data).__name__}. "
            "Give what run_scenario or solve returned, or a list of what solve returned."
        )
    return _from_runs([run for run in runs if isinstance(run, Run)])


def _from_tables(tables: Tables) -> ResultSet:
    keys = IDENTITY + tables.swept

    def by_result(table: pd.DataFrame) -> dict[tuple[Any, ...], list[Record]]:
        groups: dict[tuple[Any, ...], list[Record]] = {}
        for record in table.to_dict("records"):
            if not record.get("job"):  # other jobs follow the run's own, and may differ from it in arrive_s
                group = groups.setdefault(tuple(record[key] for key in keys), [])
            group.append(record)
        return groups

    runs, jobs, memory = by_result(tables.runs), by_result(tables.jobs), by_result(tables.memory)
    events = {} if tables.timeline.empty else dict(iter(tables.timeline.groupby(keys, sort=False)))
    items = [
        Result(
            means,
            runs[identity],
            jobs.get(identity, []),
            {part["part"]: part["words"] for part in memory.get(identity, [])},
            events[identity].copy if identity in events else None,
        )
        for identity, (means,) in by_result(tables.summary).items()
    ]
    return ResultSet(
        items,
        tables.swept,
        list(dict.fromkeys(result["code"] for result in items)),
        presentation=tables._presentation,
    )


def _from_runs(runs: list[Run]) -> ResultSet:
    items, details = [], ["root", "memory_words"]
    for run in runs:
        parameters = named(run._cell.task.job.parameters)
        row = dict(parameters) | {column: getattr(run, column) for column in COLUMNS}
        details += [key for key, value in parameters.items() if isinstance(value, int | float | str)]
        memory = {part["part"]: part["words"] for part in run.memory.to_dict("records")}
        items.append(
            Result(
                row,
                [row],
                [],
                memory,
                cache(partial(getattr, run, "timeline")) if run.status == "ok" else None,
            )
        )
    codes = {run.code: run._cell.task.job.code.summary for run in runs}
    return ResultSet(items, [], list(codes), list(dict.fromkeys(details)), Presentation(codes=codes))
