"""What a scenario tells its reader: its question, what answers it, and what the names mean."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, Self

from machinesim.scenario.codes import Code, installed
from machinesim.scenario.keys import Comparison, MeasuredBill
from machinesim.support.errors import MachinesimError


@dataclass(frozen=True)
class Presentation:
    question: str = ""
    about: str = ""
    compare: Comparison | None = None
    figures: list[str] | None = None  # None for all that have something to show
    codes: dict[str, str] = field(default_factory=dict)  # a line on each, by its label
    machines: dict[str, str] = field(default_factory=dict)
    word_bits: dict[str, Any] = field(default_factory=dict)  # by machine
    policies: dict[str, Any] = field(default_factory=dict)  # of each code, unless that is swept
    sweep: dict[str, Any] = field(default_factory=dict)  # as it was given, with its units
    is_curve: bool = False
    measured: list[MeasuredBill] = field(default_factory=list)
    footnote: str = ""

    @classmethod
    def of(cls, keys: Mapping[str, Any]) -> Self:
        """From a scenario with its defaults filled in. No file of the user's is opened."""
        codes, machines = ([e for e in keys[kind] if isinstance(e, dict)] for kind in ("codes", "machines"))
        return cls(
            keys["question"].strip(),
            keys["about"].strip(),
            keys["compare"] and Comparison.model_validate(keys["compare"]),
            keys["figures"],
            {str(entry.get("label")): _description(entry) for entry in codes},
            {str(machine.get("name")): str(machine.get("description", "")) for machine in machines},
            {str(machine.get("name")): machine.get("word_bits") for machine in machines},
            {str(entry.get("label")): entry.get("policy") for entry in codes},
            keys["sweep"],
            keys["miss_curve"],
            [MeasuredBill.model_validate(bill) for bill in keys["measured"]],
            keys["footnote"].strip(),
        )


def _description(entry: dict[str, Any]) -> str:
    """Where the label hides an installed code's name, that is added."""
    name, given = str(entry.get("name")), entry.get("description")
    text = given.strip() if isinstance(given, str) else ""
    if name not in installed():
        return text
    with suppress(MachinesimError):  # a broken plug-in must not keep stored results from opening
        text = text or Code(name).summary
    return text if name in str(entry.get("label")) else f"{text} (This is {name}.)".strip()
