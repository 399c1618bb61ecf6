"""The result tables of a scenario: built from outcomes, written as CSV, and read back."""

import csv
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self

import pandas as pd

from machinesim.buffers.miss_curve import MissCurve
from machinesim.results import table_rows as rows
from machinesim.results.frames import frame
from machinesim.results.line_rows import line_rows, source_rows
from machinesim.results.migrations import with_newer_columns, with_operations, wrote_causes, wrote_lines
from machinesim.results.miss_table import MissTable
from machinesim.results.output_folder import LINES, MISS_CURVE, NO_BUFFER, SCENARIO, SOURCE
from machinesim.results.presentation import Presentation
from machinesim.results.rivals import Ended, with_disputes
from machinesim.results.scenario_copy import filled_in, scenario_yaml
from machinesim.results.spreadsheet import frame_to_csv, unguard
from machinesim.running.outcomes import Outcome
from machinesim.scenario.columns import COLUMNS, IDENTITY, MEASURED_COLUMNS, RESERVED_COLUMNS
from machinesim.scenario.keys import load_scenario
from machinesim.scenario.plan import Cell, Plan
from machinesim.support.errors import InputError

_TEXT = {*IDENTITY, "status", "note", "caveat", "job_code", "part", "resource", "kind", "task", "op", "cause"}
_TEXT |= {"unranked", "file", "text", "reason"}
_OPTIONAL_TEXT = {"task", "op"}  # where an empty cell is a missing value


@dataclass(repr=False, eq=False)
class Tables:
    title: str
    swept: list[str]  # the sweep's keys, each a column of every table
    scenario_yaml: str
    runs: pd.DataFrame  # a row a root
    jobs: pd.DataFrame  # on a shared machine, a row for each job of each run
    memory: pd.DataFrame  # the regions of the sampled runs
    timeline: pd.DataFrame  # their first events
    _presentation: Presentation = field(default_factory=Presentation)
    causes: pd.DataFrame = field(default_factory=pd.DataFrame)  # of each run's processor time and requests
    _misses: MissTable = field(default_factory=lambda: MissTable([]))
    no_buffer: pd.DataFrame = field(default_factory=pd.DataFrame)  # a run for each line of a trace's curve
    lines: pd.DataFrame = field(default_factory=pd.DataFrame)  # the cost of each, in the sampled runs
    _source: pd.DataFrame = field(default_factory=pd.DataFrame)  # of the functions that those are in
    summary: pd.DataFrame = field(init=False)  # means over roots

    def __post_init__(self) -> None:
        self.summary = _summarise(self.runs, self.swept)

    @property
    def miss_curve(self) -> pd.DataFrame:
        """LRU's misses with 1 page, and with each larger number of pages at which they change."""
        return self._misses.frame()

    @property
    def _has_roots(self) -> bool:
        return bool(self.runs["root"].notna().any())

    @classmethod
    def build(cls, plan: Plan, outcomes: list[list[Outcome]]) -> Self:
        ended = [
            (cell, root, outcome)
            for cell, of_cell in zip(plan.cells, outcomes, strict=True)
            for root, outcome in zip(cell.task.roots, of_cell, strict=True)
        ]
        ended = with_disputes(ended)
        sampled = [(cell, root, outcome) for cell, root, outcome in ended if outcome.events]
        keys = filled_in(plan)
        return cls(
            keys["title"],
            list(plan.sweep.values),
            scenario_yaml(keys),
            runs=frame(rows.run_row(*run) for run in ended),
            jobs=frame(row for run in ended for row in rows.job_rows(*run)),
            memory=frame(row for run in sampled for row in rows.memory_rows(*run)),
            timeline=frame(row for run in sampled for row in rows.event_rows(*run)),
            _presentation=Presentation.of(keys),
            causes=frame(row for run in ended for row in rows.cause_rows(*run)),
            lines=_frame_of(line_rows, sampled),
            _source=_frame_of(source_rows, sampled),
        )

    def _add_curves(
        self, lines: list[tuple[Cell, MissCurve | None]], unbuffered: Iterable[tuple[Cell, list[Outcome]]]
    ) -> None:
        """`lines` has a cell of each."""
        named = [(rows.identity_of(cell, cell.task.roots[0]), curve) for cell, curve in lines if curve]
        self._misses = MissTable.of([(names | {"buffer_words": None}, curve) for names, curve in named])
        self.no_buffer = frame(rows.run_row(cell, 0, outcome) for cell, (outcome,) in unbuffered)

    @classmethod
    def read(cls, folder: Path) -> Self:
        for name in (SCENARIO, "runs.csv"):
            if not (folder / name).is_file():
                raise InputError(f"{folder} has no {name}. Give a folder that `machinesim run` wrote.")
        scenario = load_scenario(folder / SCENARIO)
        swept = list(scenario.sweep)
        runs = _read_table(folder / "runs.csv", swept)
        if missing := [column for column in (*RESERVED_COLUMNS, *swept) if column not in runs]:
            raise InputError(f"{folder / 'runs.csv'} has no column {missing[0]!r}. Run its scenario again.")
        # Without other jobs, a jobs.csv is not ours.
        jobs = _read_table(folder / "jobs.csv", swept) if scenario.other_jobs else frame([])
        memory, timeline = (_read_table(folder / name, swept) for name in ("memory.csv", "timeline.csv"))
        runs, timeline = with_newer_columns(runs, scenario), with_operations(timeline)
        text = (folder / SCENARIO).read_text(encoding="utf-8", errors="replace")
        presentation = Presentation.of(scenario.model_dump())
        causes = _read_table(folder / "causes.csv", swept) if wrote_causes(scenario) else frame([])
        tables = cls(scenario.title, swept, text, runs, jobs, memory, timeline, presentation, causes)
        if wrote_lines(scenario) and (folder / SOURCE).exists():
            tables.lines, tables._source = (_read_table(folder / name, swept) for name in (LINES, SOURCE))
        if scenario.miss_curve:  # or else files with these names are not ours
            tables.no_buffer = _read_table(folder / NO_BUFFER, swept)
            if (folder / MISS_CURVE).exists():
                tables._misses = MissTable.read(folder / MISS_CURVE)
        return tables

    def files(self) -> dict[str, bytes]:
        tables = {
            name: getattr(self, name) for name in ("runs", "summary", "jobs", "memory", "timeline", "causes")
        }
        written = {f"{name}.csv": frame_to_csv(table) for name, table in tables.items() if not table.empty}
        if self._misses:
            written[MISS_CURVE] = self._misses.to_csv()
        for name, table in ((NO_BUFFER, self.no_buffer), (LINES, self.lines), (SOURCE, self._source)):
            if not table.empty:
                written[name] = frame_to_csv(table)
        return written | {SCENARIO: self.scenario_yaml.encode()}


def _frame_of(rows_of: Callable[[Outcome], Iterable[dict[str, Any]]], runs: list[Ended]) -> pd.DataFrame:
    """Each row gets the names of its run, which come first and win a clash of names."""
    named = ((rows.identity_of(cell, root), outcome) for cell, root, outcome in runs)
    return frame(names | row | names for names, outcome in named for row in rows_of(outcome))


def _summarise(runs: pd.DataFrame, swept: list[str]) -> pd.DataFrame:
    keys = IDENTITY + swept
    measures = [column for column in MEASURED_COLUMNS if column not in keys]
    numbers = runs[measures].astype(float).assign(failed=runs["status"] != "ok")
    group = runs.groupby(keys, sort=False, dropna=False).ngroup()
    by_group = numbers.groupby(group)
    # A mean over only those roots that finished would flatter the code, so it is left empty.
    means = by_group[measures].mean().where(by_group[measures].count().eq(by_group.size(), axis=0))
    worst = runs.loc[by_group["failed"].idxmax()].set_axis(means.index)
    spread = {f"tm_{end}_s": by_group["tm_s"].agg(end).where(means["tm_s"].notna()) for end in ("min", "max")}
    remarks = [runs[column].astype(object) for column in ("caveat", "unranked") if column not in keys]
    parts = [
        worst[keys],
        by_group.size().rename("roots"),
        worst["status"],
        means.assign(**spread),
        *([] if "task" in keys else [runs["task"].groupby(group).first()]),
        worst["note"],
        *(remark.mask(remark == "").groupby(group).first().fillna("") for remark in remarks),
    ]
    return pd.concat(parts, axis=1).reset_index(drop=True)


def _read_table(path: Path, swept: list[str]) -> pd.DataFrame:
    if not path.exists():
        return pd.DataFrame()
    try:
        with path.open(encoding="utf-8-sig", newline="") as file:
            reader = csv.DictReader(file, strict=True)
            records = [
                dict(_typed(record.items(), f"{path}, line {reader.line_num}", swept)) for record in reader
            ]
    except (OSError, UnicodeError, csv.Error) as error:
        raise InputError(f"cannot read {path} ({error}). Run its scenario again.") from None
    return frame(records)


def _typed(cells: Iterable[tuple[str, str]], where: str, swept: list[str]) -> Iterable[tuple[str, Any]]:
    for name, text in cells:
        if name is None or text is None:
            raise InputError(f"{where}: the row does not match the header. Run the scenario again.")
        parameter = name in swept and name not in RESERVED_COLUMNS  # which may hold text
        if parameter or name == "root" or (not text and name in _OPTIONAL_TEXT):
            value = _number_or_text(text, is_id=name == "root")
        elif name in _TEXT:
            value = unguard(text)
        elif isinstance(value := _number_or_text(text, is_id=False), str) and name in COLUMNS:
            raise InputError(f"{where}: {name} is {text!r}, not a number. Run the scenario again.")
        yield name, value


def _number_or_text(text: str, is_id: bool) -> Any:
    if re.fullmatch(r"0|-?[1-9][0-9]*", text):
        return int(text)
    if is_id and text:
        return unguard(text)
    if re.fullmatch(r"-?[0-9]+(\.[0-9]*)?([eE][-+]?[0-9]+)?", text):
        return float(text)
    return {"": None, "True": True, "False": False}.get(text, unguard(text))
