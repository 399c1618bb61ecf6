"""Measure sift, as docs/sift.md does: python -m machinesim.validation.challenge [NETWORK_FILE]...

It is held against the best published bills on five seeds. Then it meets all the 1978 codes on the
random networks and on any files given.
"""

import sys
from collections.abc import Sequence
from math import nan
from statistics import geometric_mean
from typing import Any

import pandas as pd

from machinesim.api import load_network, run_scenario
from machinesim.scenario.keys import load_scenario
from machinesim.support.errors import MachinesimError
from machinesim.validation.published import FAMILIES, RANDOM, published_times, transit
from machinesim.views.console import print_table, say
from machinesim.views.wording import one_of_each_kind

SEEDS = (1978, 11, 12, 13, 14)
_MEMORY_WORDS, _PROGRAM_WORDS = 70_000, 7_000
_ONWARD = "C5V7 onward"
_GROUPS = {
    "Cities": ("cdc6600", transit(*range(5, 13))),
    "Cities on the KI10": ("ki10", transit(5, 6)),
    "Random networks": ("cdc6600", RANDOM),
}


def best_published() -> dict[Any, float]:
    """The least TM that the 1978 report gives for each (machine, network)."""
    return published_times().groupby(["machine", "network"])["published_tm_s"].min().to_dict()


def under_the_rules(**keys: object) -> pd.DataFrame:
    return run_scenario(load_scenario("challenge").model_dump() | keys, progress=True).summary


def print_against_published(title: str, machine: str, networks: list[str]) -> None:
    published = best_published()
    best = [published[machine, network] for network in networks]
    bills = [
        under_the_rules(seed=seed, machines=[machine], networks=networks, codes=["sift"])["tm_s"].tolist()
        for seed in SEEDS
    ]
    shares = [[bill / least for bill, least in zip(of_seed, best, strict=True)] for of_seed in bills]
    rows = [
        (name, *(f"{bill:.1f}" for bill in row)) for name, *row in zip(networks, best, *bills, strict=True)
    ]
    rows += [
        (name, "", *(f"{summarise(of_seed):.3f}" for of_seed in shares))
        for name, summarise in (("ratio: geometric mean", geometric_mean), ("ratio: largest", max))
    ]
    print_table(f"{title}: sift's bill (s) by seed", ("network", "best published", *map(str, SEEDS)), rows)


def print_against_rivals(networks: Sequence[object], memory_words: int) -> None:
    rivals = [code for family in FAMILIES.values() for code in family]
    onward = {"name": "C5V7", "flag_search": "onward", "label": _ONWARD}
    summary = under_the_rules(networks=networks, codes=["sift", onward, *rivals], memory_words=memory_words)
    rows = []
    for network, runs in summary.dropna(subset="tm_s").groupby("network", sort=False):
        bills = runs.set_index("code")["tm_s"]
        others = bills.drop(["sift", _ONWARD], errors="ignore")
        if len(others) and "sift" in bills:
            figures = (bills["sift"], others.min(), bills["sift"] / others.min(), bills.get(_ONWARD, nan))
            rows.append((network, others.idxmin(), *(f"{figure:.2f}" for figure in figures)))
    headings = ("network", "best 1978 code", "sift (s)", "that code (s)", "ratio", f"{_ONWARD} (s)")
    print_table(f"All under the same rules, in {memory_words:,} words", headings, rows, left=2)
    for run in one_of_each_kind(summary.to_dict("records"), "caveat"):
        say(f"{run['code']}: {run['caveat']}.\n")


def main(files: list[str]) -> None:
    for file in files:
        network = load_network(file)
        # Room for the six arrays of most 1978 codes and a quarter of the arcs, so that they must page.
        tight = _PROGRAM_WORDS + 6 * network.nodes + network.arcs // 2
        print_against_rivals([network], _MEMORY_WORDS)
        print_against_rivals([network], tight)
    print_against_rivals(RANDOM, _MEMORY_WORDS)
    for title, (machine, networks) in _GROUPS.items():
        print_against_published(title, machine, networks)


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except MachinesimError as error:
        sys.exit(f"Error: {error}")
