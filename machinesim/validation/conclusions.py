"""The conclusions of section 8.1, each as a test that any table of times can be put to."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from statistics import median

import pandas as pd

from machinesim.validation.experiments import LARGE_CITIES
from machinesim.validation.published import CELL, random_networks, timed, transit

Times = dict[tuple[str, str], dict[str, float]]  # (machine, network) -> code -> TM
Verdict = tuple[bool, str]  # whether a claim holds, and the evidence

CDC = "cdc6600"
IN_CORE = ("C2", "S2", "S2A")
LITTLE = 0.15  # a median change below this is "little dependence"


@dataclass(frozen=True)
class Conclusion:
    claim: str
    published: bool | None  # whether the published times bear it out; None where there are none
    simulated: bool
    evidence: str  # from the simulation


def conclusions(comparison: pd.DataFrame, summary: pd.DataFrame) -> list[Conclusion]:
    theirs, ours = (_times(timed(comparison), column) for column in ("published_tm_s", "tm_s"))
    predicted = _times(summary, "tm_s")
    for_words_moved = summary["tm_io_s"] * summary["words_moved"] / summary["words_billed"]
    fair = _times(summary.assign(fair_s=summary["cp_s"] + for_words_moved), "fair_s")
    squarer, longer = transit(1, 2, 5, 6, 9, 10), transit(3, 4, 7, 8, 11, 12)
    short_arcs, long_arcs = random_networks(200), random_networks(10_000)

    def tested(claim: str, test: Callable[..., Verdict], *details: object) -> Conclusion:
        return Conclusion(claim, test(theirs, *details)[0], *test(ours, *details))

    def untried(claim: str, verdict: Verdict) -> Conclusion:
        return Conclusion(claim, None, *verdict)

    return [
        tested("Out of core, C5V7, S1V2 and S2V4 all beat the C2 codes on cities", _c2_is_beaten),
        tested("The shape of the grid matters little", _differ_little, squarer, longer),
        tested("The range of lengths matters little", _differ_little, short_arcs, long_arcs),
        tested("Topology matters: cities and random networks rank codes differently", _topology_matters),
        tested("S2V4 is cheapest on small cities", _wins, ["S2V4"], transit(1, 2, 3, 4)),
        tested("S2V4 is cheapest on medium cities", _wins, ["S2V4"], transit(5, 6, 7, 8)),
        tested("C5V7 is cheapest on large cities on the CDC", _wins, ["C5V7"], LARGE_CITIES),
        tested("S1V2 is cheapest on medium cities on the KI10", _wins, ["S1V2"], transit(5, 6), "ki10"),
        untried(
            "S1V2 is cheapest on large cities on the KI10", _wins(predicted, ["S1V2"], LARGE_CITIES, "ki10")
        ),
        untried("The CDC bills S1V2 for about four times what it moves", _overcharge(summary)),
        untried(
            "Billed for what it moves, S1V2 or its twin S1V3 is cheapest on problems 5 to 12",
            _wins(fair, ["S1V2", "S1V3"], transit(*range(5, 13))),
        ),
        tested(
            "S2V8, or its twin S2V6, is cheapest on random networks from 40,000 arcs",
            _wins,
            ["S2V6", "S2V8"],
            short_arcs[1:] + long_arcs[1:],
        ),
        untried("With little memory, S1V2 or C5V7 beats S2V4", _dantzig_needs_memory(predicted)),
    ]


def _times(cells: pd.DataFrame, column: str) -> Times:
    times: Times = {}
    for machine, network, code, time in cells[[*CELL, column]].dropna().itertuples(index=False):
        if code not in IN_CORE:
            times.setdefault((machine, network), {})[code] = time
    return times


def _wins(times: Times, codes: list[str], networks: list[str], machine: str = CDC) -> Verdict:
    winners = Counter(_cheapest(times[machine, network]) for network in networks)
    tally = ", ".join(f"{code} wins {count}" for code, count in winners.most_common())
    return set(winners) <= set(codes), f"{tally} of {len(networks)}"


def _cheapest(times: dict[str, float]) -> str:
    return min(times, key=times.__getitem__)


def _c2_is_beaten(times: Times) -> Verdict:
    least = min(
        min(row["C2V10"], row["C2V13"]) / max(row.get(code, 0) for code in ("C5V7", "S1V2", "S2V4"))
        for row in (times[CDC, network] for network in transit(*range(1, 13)))
    )
    return least > 1, f"by {least:.1f} times at least"


def _differ_little(times: Times, networks: list[str], twins: list[str]) -> Verdict:
    change = median(
        abs(times[CDC, twin][code] / times[CDC, network][code] - 1)
        for network, twin in zip(networks, twins, strict=True)
        for code in times[CDC, network].keys() & times[CDC, twin].keys()
    )
    return change < LITTLE, f"the median change is {change:.0%}"


def _topology_matters(times: Times) -> Verdict:
    """On two networks of about 80,000 arcs."""
    city, random = (
        times[CDC, name]["C5V7"] / times[CDC, name]["S1V2"] for name in ("transit-10", "random-80000-200")
    )
    evidence = f"C5V7 / S1V2 is {city:.1f} on transit-10, {random:.1f} on random-80000-200"
    return (city < 1) != (random < 1), evidence


def _overcharge(summary: pd.DataFrame) -> Verdict:
    on_cities = summary["network"].isin(transit(*range(5, 13)))
    runs = summary[on_cities & (summary["code"] == "S1V2") & (summary["machine"] == CDC)]
    factor = runs["words_billed"].sum() / runs["words_moved"].sum()
    return round(factor) == 4, f"{factor:.1f} times"


def _dantzig_needs_memory(times: Times) -> Verdict:
    rows = [times[CDC, network] for network in LARGE_CITIES]
    least = min(row["S2V4"] / min(row["S1V2"], row["C5V7"]) for row in rows)
    return least > 1, f"with ISIZE 1, by {least:.1f} times at least"
