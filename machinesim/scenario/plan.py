"""Expand a scenario into tasks, refusing whatever is wrong with it before anything runs."""

import logging
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import product
from typing import Any

from machinesim.hardware.seeks import unhonoured_mean
from machinesim.scenario.code_entries import Entry, label_entries, read_entry
from machinesim.scenario.comparison import checked_comparison
from machinesim.scenario.keys import CodeEntry, Comparison, JobOptions, OtherJobEntry, Scenario
from machinesim.scenario.machines import MachineSpec, load_machine
from machinesim.scenario.roots import choose_roots, count_roots
from machinesim.scenario.sweep import Point, Sweep, read_sweep, too_many_runs
from machinesim.scenario.tasks import JobPlan, Task
from machinesim.support.errors import shown, suggest
from machinesim.support.limits import MAX_RUNS
from machinesim.support.settings import Place
from machinesim.workloads.inputs import Source, find_source
from machinesim.workloads.protocol import Input

_log = logging.getLogger("machinesim")

SAMPLED_CODES = 6
SAMPLED_REQUESTS = 2000


@dataclass(frozen=True)
class Cell:
    """A task, and what its rows are called."""

    input_name: str
    input: Input
    code: str
    machine: MachineSpec
    point: Point
    task: Task


@dataclass
class Plan:
    scenario: Scenario
    sources: list[Source]
    machines: list[MachineSpec]
    entries: list[Entry[CodeEntry]]
    labels: list[str]
    others: list[Entry[OtherJobEntry]]
    sweep: Sweep
    comparison: Comparison | None = None
    cells: list[Cell] = field(default_factory=list)

    def roots_of(self, source: Source) -> tuple[Any, Place]:
        if source.entry.roots is None:
            return self.scenario.roots, self.scenario._place.at("roots")
        return source.entry.roots, source.place.at("roots")

    def is_longest(self, source: Source) -> bool:
        return self.scenario.longest if source.entry.longest is None else source.entry.longest

    def entries_for(self, source: Source, machine: MachineSpec) -> list[tuple[str, Entry[CodeEntry]]]:
        pairs = zip(self.labels, self.entries, strict=True)
        return [
            (label, entry)
            for label, entry in pairs
            if entry.settings.runs_on(source.name, machine.name) and entry.can_take(source)
        ]


def make_plan(scenario: Scenario) -> Plan:
    plan = _read_parts(scenario)
    runs = 0
    for source, machine in product(plan.sources, plan.machines):
        roots = count_roots(*plan.roots_of(source))  # refuses a bad value, even where no code needs roots
        runs += sum(roots if e.code.workload.has_roots else 1 for _, e in plan.entries_for(source, machine))
    runs *= plan.sweep.size * (1 + sum(other.settings.copies for other in plan.others))
    if runs > MAX_RUNS:
        raise too_many_runs(runs, plan.sweep.place if plan.sweep.values else scenario._place.at("roots"))
    for source, point in product(filter(plan.sweep.changes_input, plan.sources), plan.sweep.points()):
        plan.sweep.source_at(point, source)  # refuse an input that is too large before generating any
    for source in plan.sources:
        plan.cells += _cells(plan, source)
    _choose_sample(plan)
    for cell in plan.cells:
        if warn_of_memory(cell.task, cell.machine):
            break
    warn_of_seeks(cell.machine for cell in plan.cells)
    return plan


def warn_of_seeks(machines: Iterable[MachineSpec]) -> None:
    """Once for each name, however many disks a sweep makes of it."""
    disks = {(machine.name, machine.disk): None for machine in machines}
    doubts = {
        name: doubt for name, disk in disks if disk.kind == "rotating" and (doubt := unhonoured_mean(disk))
    }
    for name, doubt in doubts.items():
        _log.warning("%s: %s", name, doubt)


def warn_of_memory(task: Task, machine: MachineSpec) -> bool:
    too_much = not task.other_jobs and task.job.memory_words > machine.memory.total_words
    if too_much:
        _log.warning(
            "%s has %s words in all; running with %s as if it had more.",
            *(machine.name, f"{machine.memory.total_words:,}", f"{task.job.memory_words:,}"),
        )
    return too_much


def _read_parts(scenario: Scenario) -> Plan:
    def each(key: str) -> list[tuple[Any, Place]]:
        place = scenario._place.at(key)
        listed = (key, 0) in place.lines  # a single item may stand without brackets
        return [(item, place.at(i) if listed else place) for i, item in enumerate(getattr(scenario, key))]

    sources = [find_source(item, place) for item, place in each("networks") + each("inputs")]
    if "codes" not in scenario.model_fields_set and any(source.kind != "trace" for source in sources):
        raise scenario._place.error("the key 'codes' is missing. Add it.")
    machines = [load_machine(item, place) for item, place in each("machines")]
    entries = [read_entry(item, place, CodeEntry, scenario) for item, place in each("codes")]
    others = [read_entry(item, place, OtherJobEntry, JobOptions()) for item, place in each("other_jobs")]
    sweep = read_sweep(scenario, sources, machines, entries)
    # A name such as random-20000-200 would be untrue of a network whose figures are swept.
    sources = [
        replace(s, name=s.name.partition("-")[0]) if sweep.changes_input(s) and not s.entry.name else s
        for s in sources
    ]
    names = _distinct([source.name for source in sources])
    sources = [replace(source, name=name) for source, name in zip(sources, names, strict=True)]
    machine_names = _distinct([machine.name for machine in machines])
    machines = [m.model_copy(update={"name": name}) for m, name in zip(machines, machine_names, strict=True)]
    lists = {"input": names, "network": names, "machine": machine_names}
    for entry, (kind, known) in product(entries, lists.items()):
        for name in getattr(entry.settings, f"{kind}s") or ():
            if name not in known:
                raise entry.place.at(f"{kind}s").error(
                    f"no {kind} is called {shown(name)}. {suggest(name, known)}"
                )
    _check_kinds(sources, entries, others)
    labels = label_entries(entries, sweep.values)
    values = {"code": list(dict.fromkeys(labels)), "network": names, "machine": machine_names, **sweep.values}
    comparison = scenario.compare and checked_comparison(
        scenario.compare, values, scenario._place.at("compare")
    )
    return Plan(scenario, sources, machines, entries, labels, others, sweep, comparison)


def _check_kinds(
    sources: list[Source], entries: list[Entry[CodeEntry]], others: list[Entry[OtherJobEntry]]
) -> None:
    """A code passes over inputs of another kind, unless that leaves it, or the input, with no run."""
    for entry, source in product(entries, sources):
        asked_for = source.name in (entry.settings.input_names or ())
        if asked_for or not any(map(entry.can_take, sources)) or not any(e.can_take(source) for e in entries):
            entry.check_kind(source)
    for other, source in product(others, sources):
        other.check_kind(source)


def _distinct(names: list[str]) -> list[str]:
    return [
        f"{name} ({names[:i].count(name) + 1})" if name in names[:i] else name for i, name in enumerate(names)
    ]


def _cells(plan: Plan, source: Source) -> Iterator[Cell]:
    loaded: dict[object, Input] = {}
    chosen: dict[object, list[int]] = {}
    rooted = [entry.code.workload.has_roots for entry in plan.entries if entry.can_take(source)]
    rooted += [other.code.workload.has_roots for other in plan.others]
    variants = []
    for point in plan.sweep.points():
        variant, seed = plan.sweep.source_at(point, source), point.get("seed", plan.scenario.seed)
        key = (variant.generator, seed) if variant.generator else None
        if key not in loaded:
            loaded[key] = variant.load(seed)
        roots, place = plan.roots_of(source)
        if (key, seed) not in chosen:
            chosen[key, seed] = choose_roots(loaded[key], roots if any(rooted) else 1, seed, place)
        variants.append((point, loaded[key], chosen[key, seed]))

    for base_machine in plan.machines:
        machines = [plan.sweep.machine_at(point, base_machine) for point, _, _ in variants]
        for (label, base), (machine, (point, input, roots)) in product(
            plan.entries_for(source, base_machine), list(zip(machines, variants, strict=True))
        ):
            entry = plan.sweep.entry_at(point, base)
            job, others = entry.plan(input, machine), _other_jobs(plan, input, machine)
            kept = entry.settings.between_roots == "kept"
            if kept and others:
                raise entry.place.error(
                    "a buffer cannot be kept on a shared machine. Use `between_roots: cleared`."
                )
            starts = roots if entry.code.workload.has_roots else roots[:1]
            for group in [tuple(starts)] if kept else [(root,) for root in starts]:
                task = Task(input.fingerprint, plan.is_longest(source), machine, job, group, others)
                entry.check(task, input)
                for other in plan.others:
                    other.check(task, input)
                yield Cell(source.name, input, label, machine, point, task)


def _other_jobs(plan: Plan, input: Input, machine: MachineSpec) -> tuple[JobPlan, ...]:
    return tuple(
        replace(other.plan(input, machine), arrive_s=other.settings.arrive_s + copy * other.settings.every_s)
        for other in plan.others
        for copy in range(other.settings.copies)
    )


def _choose_sample(plan: Plan) -> None:
    """Keep the first events of one run of each code, for the figures that look inside a run."""
    first = (plan.cells[0].input_name, plan.cells[0].machine.name, plan.sweep.middle())
    sampled: set[str] = set()
    for index, cell in enumerate(plan.cells):
        alike = (cell.input_name, cell.machine.name, cell.point) == first
        if alike and cell.code not in sampled and len(sampled) < SAMPLED_CODES:
            sampled.add(cell.code)
            plan.cells[index] = replace(cell, task=replace(cell.task, timeline_requests=SAMPLED_REQUESTS))
