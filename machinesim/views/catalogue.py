"""What `machinesim list` prints."""

from pathlib import Path

from machinesim.scenario.codes import Code, installed
from machinesim.scenario.keys import bundled_names, bundled_text
from machinesim.scenario.machines import PRESETS, bundled_machines, preset
from machinesim.support.errors import MachinesimError
from machinesim.support.settings import Place
from machinesim.support.strict_yaml import parse_yaml
from machinesim.views.console import print_table
from machinesim.workloads.inputs import INPUT_NAMES, named_input


def list_codes() -> None:
    print_table(
        "Codes", ("name", "what it does", "parameters"), [_code(Code(name)) for name in installed()], left=3
    )


def list_machines() -> None:
    drives = [name for name in bundled_machines() if name not in PRESETS]
    for title, names in (("Machines", PRESETS), ("Measured drives, for `replay`", drives)):
        print_table(
            title, ("name", "what it is"), [(name, preset(name).description) for name in names], left=2
        )


def list_inputs() -> None:
    rows = [(name, found.description) for name in INPUT_NAMES if (found := named_input(name, Place("")))]
    print_table("Inputs: networks and records", ("name", "what it is"), rows, left=2)


def list_scenarios() -> None:
    rows = [(name, parse_yaml(bundled_text(name), name, Path())[0]["title"]) for name in bundled_names()]
    print_table("Scenarios", ("name", "title"), rows, left=2)


def _code(code: Code) -> tuple[str, str, str]:
    try:
        fields = code.parameters.model_fields
    except MachinesimError as error:  # one broken plug-in must not hide the rest
        return code.name, f"cannot be loaded: {str(error).splitlines()[-1]}", ""
    parameters = [
        name if f.default is None or f.is_required() else f"{name}={f.default}" for name, f in fields.items()
    ]
    return code.name, code.summary, ", ".join(parameters)
