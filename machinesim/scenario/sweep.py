"""Expand a scenario's sweep, and apply one of its points to a network, a machine or a code."""

import logging
from dataclasses import dataclass, replace
from itertools import product
from math import prod
from typing import Any

import numpy as np

from machinesim.scenario.code_entries import Entry
from machinesim.scenario.columns import RESERVED_COLUMNS
from machinesim.scenario.definitions import Definition
from machinesim.scenario.keys import CodeEntry, CommonKeys, JobOptions, Range, Scenario
from machinesim.scenario.machines import MachineSpec, change_figures, dotted_figures, nest
from machinesim.support.errors import InputError, shown, suggest
from machinesim.support.limits import MAX_RUNS
from machinesim.support.settings import Keys, Place
from machinesim.support.sizes import Size, Step, as_size, is_size_key
from machinesim.support.strict_yaml import parse_scalar
from machinesim.workloads.inputs import InputSource, figure_of

Point = dict[str, Any]


@dataclass(frozen=True)
class Sweep:
    values: dict[str, list[Any]]
    place: Place
    lines: dict[tuple[str, Any], int]  # where each key's values stand in the file

    @property
    def size(self) -> int:
        return prod(len(values) for values in self.values.values())

    def points(self) -> list[Point]:
        return [dict(zip(self.values, values, strict=True)) for values in product(*self.values.values())]

    def over(self, key: str, values: list[Any]) -> "Sweep":
        """With these values for one key, which then varies fastest."""
        others = {name: kept for name, kept in self.values.items() if name != key}
        return replace(self, values=others | {key: values}, lines=self.lines | {(key, v): 0 for v in values})

    def middle(self) -> Point:
        return {key: values[len(values) // 2] for key, values in self.values.items()}

    def machine_at(self, point: Point, machine: MachineSpec) -> MachineSpec:
        return change_figures(machine, nest(point), self._place_of(point).at("machine"))

    def entry_at(self, point: Point, entry: Entry[CodeEntry]) -> Entry[CodeEntry]:
        for key, value in point.items():
            if entry.takes(key):
                entry = entry.changed(key, value, self._place_of(point))
        return replace(entry, reference=self.entry_at(point, entry.reference)) if entry.reference else entry

    def source_at(self, point: Point, source: InputSource) -> InputSource:
        if not self.changes_input(source):
            return source
        figures = {figure_of(key): value for key, value in point.items()}
        changed = {figure: figures.get(figure, value) for figure, value in source.generator or ()}
        prefix = next(key for key in point if figure_of(key)).partition(".")[0]
        return source.with_figures(changed, self._place_of(point).at(prefix))

    def changes_input(self, source: InputSource) -> bool:
        return any(figure in map(figure_of, self.values) for figure, _ in source.generator or ())

    def _place_of(self, point: Point) -> Place:
        """The sweep as if it held this point alone, with its dotted keys nested."""
        lines: dict[Keys, int] = {}
        for key, value in point.items():
            path = ("sweep", *key.split("."))
            lines |= {path[: depth + 1]: self.lines[key, value] for depth in range(len(path))}
        return replace(self.place, lines=lines, spellings={})


def read_sweep(
    scenario: Scenario,
    sources: list[InputSource],
    machines: list[MachineSpec],
    entries: list[Entry[CodeEntry]],
) -> Sweep:
    place = scenario._place_of("sweep")
    if not scenario.sweep:
        return Sweep({}, place, {})
    known = [*CommonKeys.model_fields, *JobOptions.model_fields]
    known += [key for entry in entries for key in entry.parameters]
    generated = [key for source in sources for key, _ in source.generator or ()]
    known += [f"{'input' if scenario.inputs else 'network'}.{key}" for key in generated]
    figures = {key: value for machine in machines for key, value in dotted_figures(machine).items()}
    listed: dict[str, list[Any]] = {}
    for key, given in scenario.sweep.items():
        if key not in known and key not in figures and figure_of(key) not in generated:
            for advice in filter(None, (entry.code.default_needed(key) for entry in entries)):
                raise place.at(key).error(advice)
            raise place.at(key).error(
                f"nothing to sweep is called {shown(key)}. {suggest(key, [*known, *figures])} "
                "A key must belong to one of this scenario's codes, machines or generated inputs."
            )
        if key in RESERVED_COLUMNS and key not in ("buffer_words", "memory_words"):
            raise place.at(key).error(f"runs.csv already has a column {shown(key)}. Rename the parameter.")
        defaults = [figures.get(key), *(entry.parameters.get(key) for entry in entries)]
        # A parameter with no annotation, or a figure with no value, has only its unit to go by.
        fractional = key.endswith(("_s", "_usd", "_ms")) or any(type(value) is float for value in defaults)
        listed[key] = _expand(given, place.at(key), whole=not fractional)
        if (points := prod(map(len, listed.values()))) > MAX_RUNS:
            raise too_many_runs(points, place.at(key))
    values: dict[str, list[Any]] = {key: [] for key in listed}
    lines: dict[tuple[str, Any], int] = {}
    for key, items in listed.items():
        if key == "buffer_words" or (key != "seed" and any(key in entry.parameters for entry in entries)):
            tell_of_idle(key, [entry.code.name for entry in entries if not entry.takes(key)], logging.INFO)
        for index, item in enumerate(items):
            line = place.at(key, index).line
            value = _as_taken(key, item, entries, replace(place, lines={(): line}, spellings={}))
            if (key, value) not in lines:
                lines[key, value] = line
                values[key].append(value)
        names = [str(value) for value in values[key] if isinstance(value, Definition)]
        if twice := [name for name in names if names.count(name) > 1]:
            raise place.at(key).error(
                f"two classes are called {twice[0]}, so their rows would look alike. Rename one."
            )
    return Sweep(values, place, lines)


def tell_of_idle(key: str, codes: list[str], level: int = logging.WARNING) -> None:
    """Say that a setting does nothing for these codes."""
    if names := ", ".join(dict.fromkeys(codes)):
        have = "has" if len(set(codes)) == 1 else "have"
        notice = f"{key} does nothing for {names}, which {have} no such parameter."
        logging.getLogger("machinesim").log(level, "%s", notice)


def too_many_runs(runs: int, place: Place) -> InputError:
    return place.error(f"{runs:,} runs is past the limit of {MAX_RUNS:,} runs. Use fewer points or roots.")


def _as_taken(key: str, value: Any, entries: list[Entry[CodeEntry]], place: Place) -> Any:
    """The value as a code will see it, so that the tables say True for `yes`, and 20000 for '20000'."""
    if key in CommonKeys.model_fields:
        return getattr(place.validate(CommonKeys, {key: value}), key)
    for entry in entries:
        if entry.takes(key):
            taken = entry.changed(key, value, place).choices[key]
            return taken if type(taken) in (bool, int, float, str, Definition, Size) else value
    value = as_size(value) if is_size_key(key) else value
    return parse_scalar(value) if type(value) is str else value


def _expand(given: Any, place: Place, whole: bool) -> list[Any]:
    if isinstance(given, dict):
        for key in given:
            if str(key).lower().startswith(("step", "by", "every", "inc", "stride")):
                raise place.at(key).error(
                    f"a range has no {shown(key)}. Say how many values it has with `points`: "
                    "{from: 10, to: 50, points: 5} goes in steps of 10."
                )
        ends = {key: as_size(given.get(key)) for key in ("from", "to") if is_size_key(place.keys[-1])}
        if not (sizes := [key for key in ends if isinstance(ends[key], Size)]):
            return _spread(place.validate(Range, given), place, whole)
        span = place.validate(Range, given | dict.fromkeys(sizes, 1))
        _spread(span, place, whole)  # refuses a bad range
        start, to = (
            ends[key] if key in sizes else int(end) for key, end in (("from", span.start), ("to", span.to))
        )
        return [
            Step.between(start, to, point / max(1, span.points - 1), span.scale == "log")
            for point in range(span.points)
        ]
    if isinstance(given, range) and given[MAX_RUNS:]:
        raise too_many_runs(len(given), place)
    if isinstance(given, np.ndarray):
        given = given.tolist()
    items = given if isinstance(given, list | tuple | range) else [given]
    items = [item.item() if isinstance(item, np.generic) else item for item in items]
    if not items or not all(isinstance(item, int | float | str) for item in items):
        raise place.error(f"{shown(given)} will not do: give a list, or {{from: 1, to: 9, points: 5}}.")
    return items


def _spread(span: Range, place: Place, whole: bool) -> list[Any]:
    if span.points > MAX_RUNS:
        raise too_many_runs(span.points, place.at("points"))
    if span.scale == "log" and min(span.start, span.to) <= 0:
        raise place.error(
            f"a log scale cannot run from {span.start:g} to {span.to:g}. Make both ends positive."
        )
    space = np.geomspace if span.scale == "log" else np.linspace
    values = space(span.start, span.to, span.points).tolist()
    if whole and span.start.is_integer() and span.to.is_integer():
        return list(dict.fromkeys(round(value) for value in values))
    return list(dict.fromkeys(float(f"{value:.12g}") for value in values))
