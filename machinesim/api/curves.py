"""Make the scenario of a curve, by running its codes at more and more buffer sizes."""

import logging
from collections.abc import Sequence
from typing import Any

import numpy as np

from machinesim.api.watching import CodeChoice, usual_codes
from machinesim.results import curve_sizes
from machinesim.results.table_rows import bill_of
from machinesim.running.execution import Execution, execute
from machinesim.scenario.arguments import ARGUMENTS, scenario_of, spelt_out
from machinesim.scenario.buffer_range import buffer_range, is_sized
from machinesim.scenario.codes import Code, find_code
from machinesim.scenario.keys import CommonKeys, Comparison
from machinesim.scenario.plan import Cell, Plan, expanded, make_plan
from machinesim.scenario.sweep import tell_of_idle
from machinesim.support.errors import InputError, MachinesimError

SIZE = "buffer_words"
_ONE_SIZE = (
    "the curve is a single point, as the smallest buffer that runs (%s words) is also the largest that is of "
    "use. Try a larger input, or another code."
)


def plan_curve(
    input: object,
    codes: Sequence[CodeChoice],
    machine: object,
    settings: dict[str, Any],
    how: Execution,
    **keys: Any,
) -> Plan:
    """A setting with several values is swept. `keys` are `root`, `longest` and the scenario's `seed`."""
    found = [find_code(code, ARGUMENTS) for code in codes or usual_codes(input)]
    settings = {key: value for key, value in spelt_out(settings, found).items() if value is not None}
    if not any(SIZE in code.parameters.model_fields for code in found):
        raise InputError(
            f"there is no curve, as {found[0].name} has no buffer of a size that can be set. "
            "Add a code that has the parameter buffer_words, or an ordinary function."
        )
    sizes = settings.pop(SIZE, {})
    chooses = isinstance(sizes, dict) and sizes.keys() <= {"from", "to"}
    several = (list, tuple, range, dict, np.ndarray)
    sweep = {key: settings.pop(key) for key in list(settings) if isinstance(settings[key], several)}
    sweep |= {} if chooses else {SIZE: sizes}
    scenario = scenario_of(input, found, machine, settings, sweep=sweep, **keys)
    entries = [_any_size(entry["name"]) | entry for entry in scenario.codes]
    plan = make_plan(scenario.model_copy(update={"codes": entries}))
    if chooses:
        tell_of_idle(SIZE, [cell.code for cell in plan.cells if not is_sized(cell)])
        plan.sweep = plan.sweep.over(SIZE, _choose_sizes(plan, sizes, how))
    measure = found[0].workload.measure
    question = f"How does the {'disk time' if measure else 'bill'} change with the size of the buffer?"
    plan.scenario = plan.scenario.model_copy(
        update={"question": question, "compare": Comparison(between=SIZE, by=measure)}
    )
    return expanded(plan, plan.sweep)


def _any_size(code: Code) -> dict[str, int]:
    """For a code that has no default for it. The sweep takes its place."""
    field = code.parameters.model_fields.get(SIZE)
    return {SIZE: 2048} if field and field.is_required() else {}


def _choose_sizes(plan: Plan, given: dict[str, Any], how: Execution) -> list[int]:
    def cells_at(sizes: list[Any]) -> list[Cell]:
        return expanded(plan, plan.sweep.over(SIZE, sizes), final=False).cells

    def end(key: str) -> list[int]:
        size = ARGUMENTS.at(key).validate(CommonKeys, {SIZE: given.get(key)}).buffer_words
        return [] if size is None else [cell.point[SIZE] for cell in cells_at([size])]

    low, high = min(end("from"), default=None), max(end("to"), default=None)
    if low is not None and high is not None and low > high:
        raise InputError(f"the curve cannot go from {low:,} words down to {high:,}. Swap the two.")
    if not (ranges := [found for cell in plan.cells if is_sized(cell) and (found := buffer_range(cell))]):
        raise _no_curve(plan.cells, how)
    ends = [low, high, *(size for each in ranges for size in (each[0], each[-1]))]
    within = {
        size for size in ends if size is not None and (low or 0) <= size <= (size if high is None else high)
    }
    step = max(each.step for each in ranges)
    sizes = curve_sizes.first_sizes(within, step)
    for _ in range(curve_sizes.ROUNDS):
        lines: dict[object, dict[int, float]] = {}
        for cell, (outcome,) in zip(cells := cells_at(sizes), execute(cells, how), strict=True):
            if outcome.status == "ok":
                line = lines.setdefault((cell.code, repr(cell.point | {SIZE: None})), {})
                line[cell.point[SIZE]] = bill_of(cell, cell.task.job, outcome.usage).tm_s
        if not lines:
            raise _no_curve(cells[-1:], how)
        sizes = sorted(sizes + curve_sizes.further_sizes(sizes, lines.values(), step))
    if len(sizes) == 1 and low is None and high is None:
        logging.getLogger("machinesim").warning(_ONE_SIZE, f"{sizes[0]:,}")
    return sizes


def _no_curve(cells: list[Cell], how: Execution) -> MachinesimError:
    notes = {
        f"{cell.code}: {outcome.note or 'it uses no job.array, and so no buffer'}.": None
        for cell, (outcome,) in zip(cells, execute(cells, how), strict=True)
        if is_sized(cell) or outcome.note
    }
    return MachinesimError(f"there is no curve, as nothing ran with a buffer. {' '.join(notes)}")
