"""The scenario that the arguments of a command, or of a call such as `solve`, stand for."""

from collections.abc import Sequence
from typing import Any

from machinesim.scenario.codes import Code, find_code
from machinesim.scenario.keys import CommonKeys, JobOptions, Scenario
from machinesim.scenario.machines import (
    MachineSpec,
    change_figures,
    dotted_figures,
    figure_in_full,
    load_machine,
    nest,
    usual_machine,
)
from machinesim.scenario.roots import FIRST_NODE
from machinesim.scenario.sweep import tell_of_idle
from machinesim.support.errors import shown, suggest
from machinesim.support.settings import Place
from machinesim.workloads.inputs import READING_KEYS, find_source

ARGUMENTS = Place("")  # they have no file, and so no line to blame
_FOR_EVERY_CODE = (*JobOptions.model_fields, "label")


def scenario_of(
    input: object,
    codes: Sequence[object],
    machine: object,
    settings: dict[str, Any],
    root: object = None,
    longest: bool = False,
    **scenario_keys: Any,
) -> Scenario:
    """`settings` holds job options, figures like machine.disk.rpm, and parameters of any of the codes.

    `input` is None where the codes need none, and `machine` for the usual one.
    """
    found = [find_code(code, ARGUMENTS) for code in codes]
    settings = spelt_out(settings, found)
    inputs = [] if input is None else [find_source(input, ARGUMENTS)]
    spec = usual_machine(inputs, ARGUMENTS) if machine is None else load_machine(machine, ARGUMENTS)
    spec = change_figures(spec, nest(settings), ARGUMENTS.at("machine"))
    keys = {
        key: value for key, value in settings.items() if value is not None and not key.startswith("machine.")
    }
    known = [(*code.parameters.model_fields, *_FOR_EVERY_CODE) for code in found]
    for key in [key for key in keys if not any(key in own for own in known)]:
        if key != "buffer_words":
            raise ARGUMENTS.at(key).error(_no_such_parameter(key, found[0], known[0], spec))
        ARGUMENTS.validate(CommonKeys, {key: keys[key]})
    for key, given in (("root", root is not None), ("longest", longest)):
        if given and not any(code.workload.has_roots for code in found):
            raise ARGUMENTS.at(key).error(
                f"{found[0].name} works on the whole input, and finds no paths. Leave this out."
            )
    if input is None and (needy := [code for code in found if code.workload.argument]):
        raise ARGUMENTS.error(
            f"{needy[0].name} needs an input, such as transit-1 or a file. Give it first. "
            "For a function to need none, give a default to each of its parameters after `job`."
        )
    for key in keys:
        tell_of_idle(key, [code.name for code, own in zip(found, known, strict=True) if key not in own])
    entries = [
        {key: keys[key] for key in keys if key in own} | {"name": code}
        for code, own in zip(found, known, strict=True)
    ]
    roots = [FIRST_NODE if root is None else root]
    given_keys = {"inputs": inputs, "machines": [spec], "codes": entries, "roots": roots}
    as_meant = longest if longest and isinstance(longest, str) else bool(longest)  # "false" is not true
    return Scenario._at(ARGUMENTS, given_keys | {"longest": as_meant} | scenario_keys)


def spelt_out(settings: dict[str, Any], codes: Sequence[Code]) -> dict[str, Any]:
    """With machine.disk.rpm for disk.rpm, unless a code has a parameter of that name."""
    own = {key for code in codes for key in code.parameters.model_fields}
    in_full: dict[str, Any] = {}
    for key, value in settings.items():
        if (key := key if key in own else figure_in_full(key)) in in_full:
            raise ARGUMENTS.error(f"{key} is given twice. Keep one.")
        in_full[key] = value
    return in_full


def _no_such_parameter(key: str, code: Code, known: Sequence[str], machine: MachineSpec) -> str:
    if advice := code.default_needed(key):
        return advice
    if key in READING_KEYS or key == "seed":
        flag = key.replace("_", "-")
        mend = f"It belongs to the input: give --{flag}, or in Python load_network(..., {key}=...)."
    elif key in ("machine", "machines"):
        mend = "Choose the machine with --machine, or in Python with machine=."
    else:
        figures = [figure for figure in dotted_figures(machine) if figure.endswith(f".{key}")]
        mend = suggest(key, [*known, *figures])
    return f"{code.name} has no parameter {shown(key)}. {mend}"
