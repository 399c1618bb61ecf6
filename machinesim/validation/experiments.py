"""The 1978 report's three experiments as one scenario, and two more that check it."""

from collections.abc import Iterable
from typing import Any

from machinesim.scenario.keys import CommonKeys, JobOptions, Scenario, load_scenario
from machinesim.support.settings import Place
from machinesim.validation.published import CELL, is_paging, published_times, timed, transit

TABLES = ("table-2", "table-3", "table-4")
LARGE_CITIES = transit(9, 10, 11, 12)
_PLACES = ("networks", "machines")


def all_tables(seed: int) -> Scenario:
    """Each code keeps the networks, the machine and the protocol of its own table."""
    Place("").validate(CommonKeys, {"seed": seed})
    tables = [load_scenario(name) for name in TABLES]
    codes = [_standing_alone(entry, table) for table in tables for entry in table.codes]
    for entry in codes:
        # Section 8.1 expects S1V2 to beat C5V7 on large cities on the KI10, but did not try it.
        if entry["machines"] == ["ki10"] and entry["name"] in ("S1V2", "C5V7"):
            entry["networks"] = entry["networks"] + LARGE_CITIES
    return load_scenario(
        {
            "title": "The 1978 report's Tables II to IV",
            "seed": seed,
            "networks": list(dict.fromkeys(network for table in tables for network in table.networks)),
            "machines": list(dict.fromkeys(machine for table in tables for machine in table.machines)),
            "codes": codes,
            "roots": tables[0].roots,
        }
    )


def with_default_settings(seed: int) -> Scenario:
    """Every cell with a published time, with nothing set but the code's name."""
    keys, cells = all_tables(seed).model_dump(), timed_cells()
    pairs = dict.fromkeys((machine, code) for machine, _, code in cells)
    codes = [{"name": code, "machines": [machine], "networks": keys["networks"]} for machine, code in pairs]
    return kept_to(
        cells, keys | {"title": "The 1978 report's timed cells, with default settings", "codes": codes}
    )


def paging_cells(seed: int) -> Scenario:
    keys = all_tables(seed).model_dump() | {"title": f"The 1978 report's paging cells, on seed {seed}"}
    return kept_to([cell for cell in timed_cells() if is_paging(*cell)], keys)


def kept_to(cells: Iterable[tuple[str, str, str]], keys: dict[str, Any]) -> Scenario:
    """A scenario whose entries each name one machine, cut down to these (machine, network, code)."""
    wanted = set(cells)
    entries = [
        entry
        | {"networks": [n for n in entry["networks"] if (*entry["machines"], n, entry["name"]) in wanted]}
        for entry in keys["codes"]
    ]
    entries = [entry for entry in entries if entry["networks"]]
    used = {
        key: [name for name in keys[key] if any(name in entry[key] for entry in entries)] for key in _PLACES
    }
    return load_scenario(keys | used | {"codes": entries})


def timed_cells() -> list[tuple[str, str, str]]:
    """The (machine, network, code) of each cell that has a published time."""
    return list(timed(published_times())[CELL].itertuples(index=False, name=None))


def _standing_alone(entry: str | dict[str, Any], table: Scenario) -> dict[str, Any]:
    inherited = {key: getattr(table, key) for key in (*JobOptions.model_fields, *_PLACES)}
    return inherited | (entry if isinstance(entry, dict) else {"name": entry})
