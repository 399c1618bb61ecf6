"""Check the comparison that a scenario states against what it runs."""

from typing import Any

from machinesim.scenario.definitions import named
from machinesim.scenario.keys import Comparison
from machinesim.support.errors import shown, suggest
from machinesim.support.settings import Place


def checked_comparison(given: Comparison, values: dict[str, list[Any]], place: Place) -> Comparison:
    """With keys and values as the tables spell them. `values` has all those of each key."""
    between = _key(given.between, values, place.at("between"))
    only = {}
    for name, choice in given.only.items():
        at = place.at("only", name)
        key = _key(name, values, at)
        known = [named({key: value})[key] for value in values[key]]
        wanted = choice if isinstance(choice, list | tuple) else [choice]
        if not wanted:
            raise at.error("this list is empty. Give a value, or leave the key out.")
        only[key] = [_value(each, known, at) for each in wanted]
    return given.model_copy(update={"between": between, "only": only})


def _key(given: str, values: dict[str, list[Any]], place: Place) -> str:
    """A dotted key may go by its last part."""
    name = given.strip().lower()
    name = {"input": "network", "inputs": "network", "networks": "network"}.get(name, name)
    matches = [key for key in values if name in (key.lower(), f"{key}s", key.rpartition(".")[2])]
    if given in values or len(matches) == 1:
        return given if given in values else matches[0]
    choices = ["input" if key == "network" else key for key in values]
    raise place.error(
        f"this scenario has nothing called {shown(given)} to compare. {suggest(given, choices)}"
    )


def _value(given: object, known: list[Any], place: Place) -> Any:
    for alike in (lambda value: value == given, lambda value: str(value).casefold() == str(given).casefold()):
        if found := list(filter(alike, known)):
            return found[0]
    raise place.error(f"no run has {shown(given)} here. {suggest(given, map(str, known))}")
