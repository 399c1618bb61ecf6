"""Write a scenario out with every default filled in, so that running it gives the same tables."""

import io
from contextlib import suppress
from enum import Enum
from pathlib import Path
from typing import Any

import numpy as np
from ruamel.yaml import YAML
from ruamel.yaml.representer import SafeRepresenter

from machinesim.results.output_folder import SCENARIO
from machinesim.scenario.code_entries import Entry
from machinesim.scenario.definitions import Definition
from machinesim.scenario.keys import FORMAT, JobOptions
from machinesim.scenario.plan import Plan
from machinesim.scenario.roots import FIRST_NODE
from machinesim.support.sizes import Step
from machinesim.support.strict_yaml import parse_scalar
from machinesim.support.version import __version__
from machinesim.workloads.inputs import InputSource

_LISTED_POINTS = 1000


class _Writer(SafeRepresenter):
    def ignore_aliases(self, data: Any) -> bool:
        return True

    def text(self, value: str) -> Any:
        """Quoted wherever our reader would take it for something else."""
        plain = value.isprintable() and parse_scalar(value) == value
        return self.represent_scalar("tag:yaml.org,2002:str", value, style=None if plain else '"')


_Writer.add_representer(str, _Writer.text)


def filled_in(plan: Plan) -> dict[str, Any]:
    scenario = plan.scenario
    options = {key: getattr(scenario, key) for key in JobOptions.model_fields}
    if not any(key.startswith("machine.memory") for key in plan.sweep.values):
        for option, figure in (("memory_words", "region_words"), ("program_words", "program_words")):
            defaults = {getattr(machine.memory, figure) for machine in plan.machines}
            if options[option] is None and len(defaults) == 1:
                options[option] = defaults.pop()
    return {
        "format": FORMAT,
        "version": __version__,
        "title": scenario.title,
        "question": scenario.question,
        "about": scenario.about,
        "compare": plan.comparison and plan.comparison.model_dump(),
        "figures": scenario.figures,
        "measured": [bill.model_dump() for bill in scenario.measured],
        "footnote": scenario.footnote,
        "miss_curve": scenario.miss_curve,
        "seed": scenario.seed,
        "inputs" if scenario.inputs else "networks": [
            _input(plan, source) for source in plan.sources if source.kind != "nothing"
        ],
        "codes": [
            {"name": "", "label": entry.label} | _own_description(entry) | _entry(entry, scenario)
            for entry in plan.entries
        ],
        "reference": plan.entries[0].reference and plan.entries[0].reference.code.reference,
        "roots": _roots(plan, scenario.roots, scenario._place_of("roots")),
        "longest": scenario.longest,
        **options,
        "other_jobs": [_entry(other, JobOptions()) for other in plan.others],
        "sweep": {  # a long range, written out, would pass the limits of a YAML file
            key: scenario.sweep[key]
            if len(values) > _LISTED_POINTS or isinstance(values[0], Step)
            else values
            for key, values in plan.sweep.values.items()
        },
        "machines": [_machine(machine.model_dump()) for machine in plan.machines],
    }


def scenario_yaml(keys: dict[str, Any]) -> str:
    yaml, text = YAML(typ="safe", pure=True), io.StringIO()
    yaml.Representer, yaml.default_flow_style, yaml.width = _Writer, None, 110
    yaml.sort_base_mapping_type_on_output = False  # type: ignore[assignment]
    yaml.dump(_plain(keys), text)
    return f"# Every default is filled in; null means that it is derived for each run.\n{text.getvalue()}"


def holds_another(folder: Path, plan: Plan) -> bool:
    """Whether a folder has the results of another scenario. A curve's title is only what it found."""
    with suppress(OSError):
        stored = (folder / SCENARIO).read_text(encoding="utf-8", errors="replace")
        ours = scenario_yaml(filled_in(plan))
        return stored.partition("\nquestion:")[2] != ours.partition("\nquestion:")[2]
    return False


def _input(plan: Plan, source: InputSource) -> dict[str, Any]:
    keys = {"name": source.name} | source.entry.model_dump(exclude_none=True)
    keys["name"] = source.name
    if source.entry.roots is not None:
        keys["roots"] = _roots(plan, *plan.roots_of(source))
    for key in keys.keys() & {"file", "trace"}:  # the record is run from another folder than the scenario was
        keys[key] = Path(keys[key]).absolute()
    if source.given is not None:
        keys["file"] = "(this input was passed in from Python)"
    return keys


def _roots(plan: Plan, roots: Any, place: Any) -> Any:
    if isinstance(roots, int):
        return roots
    labels = [plan.cells[0].input.label(0) if label is FIRST_NODE else label for label in roots]
    spelt = [place.at(index).spelling(label) for index, label in enumerate(labels)]
    return [parse_scalar(text) if text.isdecimal() and text == str(int(text)) else text for text in spelt]


def _entry(entry: Entry[Any], defaults: JobOptions) -> dict[str, Any]:
    own = {
        key: value
        for key, value in entry.settings
        if (value != getattr(defaults, key) if key in JobOptions.model_fields else value is not None)
    }
    fields = entry.code.parameters.model_fields
    parameters = {  # a default that YAML cannot hold, such as a function, comes back by being left out
        key: value
        for key, value in entry.parameters.items()
        if isinstance(value, int | float | str | None) or repr(value) != repr(fields[key].default)
    }
    if entry.reference:  # which is told what the scenario sets, and so must not get a hand-in's defaults
        parameters = {key: value for key, value in parameters.items() if key in entry.given}
    return {"name": ""} | own | {"name": entry.code.reference} | parameters


def _own_description(entry: Entry[Any]) -> dict[str, str]:
    """A user's file may be gone by the time that the results are drawn again."""
    lacking = not entry.code.package and "description" not in entry.parameters
    return {"description": entry.code.summary} if lacking and entry.code.summary else {}


def _machine(figures: dict[str, Any]) -> dict[str, Any]:
    return {key: figures[key] for key in ("name", "description")} | figures


def _plain(value: Any) -> Any:
    """Only what YAML can hold; any other value of a user's parameter is recorded as text."""
    if isinstance(value, dict):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, Definition):
        return value.reference
    if isinstance(value, Enum):
        return _plain(value.value)
    if isinstance(value, np.ndarray | np.generic):
        return _plain(value.tolist())
    if isinstance(value, list | tuple | range):
        return [_plain(item) for item in value]
    return value if type(value) in (bool, int, float, str, type(None)) else str(value)
