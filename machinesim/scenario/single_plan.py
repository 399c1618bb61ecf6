"""Plan one job from the settings of `solve`, as a scenario with one run would."""

from typing import Any

from machinesim.scenario.code_entries import read_entry
from machinesim.scenario.codes import Code, find_code
from machinesim.scenario.keys import CodeEntry, CommonKeys, JobOptions
from machinesim.scenario.machines import MachineSpec, change_figures, dotted_figures, load_machine, nest
from machinesim.scenario.plan import Cell, warn_of_memory, warn_of_seeks
from machinesim.scenario.tasks import Task
from machinesim.support.errors import shown, suggest
from machinesim.support.settings import Place
from machinesim.workloads.inputs import READING_KEYS, find_source
from machinesim.workloads.protocol import Input


def plan_one(
    input: Input,
    code: object,
    machine: object,
    root: object,
    settings: dict[str, Any],
    *,
    longest: bool = False,
    timeline: bool = False,
) -> Cell:
    """`settings` holds the job's options, the code's parameters, and figures like machine.disk.rpm."""
    place = Place("")
    spec = load_machine(machine, place)
    if figures := nest(settings):
        spec = change_figures(spec, figures, place.at("machine"))
    keys = {
        key: value for key, value in settings.items() if value is not None and not key.startswith("machine.")
    }
    found = find_code(code, place)
    if "buffer_words" not in found.parameters.model_fields:
        place.validate(CommonKeys, {"buffer_words": keys.pop("buffer_words", None)})
    _refuse_unknown(keys, found, spec, place)
    entry = read_entry(keys | {"name": code}, place, CodeEntry, JobOptions())
    entry.check_kind(find_source(input, place))
    for key, given in (("root", root is not None), ("longest", longest)):
        if given and not found.workload.has_roots:
            raise place.at(key).error(
                f"{found.name} works on the whole input, and finds no paths. Leave this out."
            )
    roots = (0 if root is None else input.root_called(root),)
    task = Task(
        "", longest, spec, entry.plan(input, spec), roots, timeline_requests=float("inf") if timeline else 0
    )
    entry.check(task, input)
    warn_of_memory(task, spec)
    warn_of_seeks([spec])
    return Cell(input.name, input, entry.settings.label or entry.code.name, spec, {}, task)


def _refuse_unknown(keys: dict[str, Any], code: Code, machine: MachineSpec, place: Place) -> None:
    """The keys that pick a scenario's code, networks and machines mean nothing to one run."""
    known = [*code.parameters.model_fields, *JobOptions.model_fields, "label"]
    for key in keys:
        if key in known:
            continue
        if key in READING_KEYS or key == "seed":
            flag = key.replace("_", "-")
            mend = f"It belongs to the input: give --{flag}, or in Python load_network(..., {key}=...)."
        elif key in ("machine", "machines"):
            mend = "Choose the machine with --machine, or in Python with machine=."
        else:
            figures = [figure for figure in dotted_figures(machine) if figure.endswith(f".{key}")]
            mend = suggest(key, [*known, *figures])
        raise place.at(key).error(f"{code.name} has no parameter {shown(key)}. {mend}")
