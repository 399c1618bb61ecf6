"""The figures of Klingman, Mote and Whitman, Research Report CCS 322, University of Texas, 1978."""

from importlib.resources import files

import pandas as pd

CELL = ["machine", "network", "code"]


def transit(*problems: int) -> list[str]:
    return [f"transit-{problem}" for problem in problems]


def random_networks(longest: int) -> list[str]:
    return [f"random-{arcs}-{longest}" for arcs in range(20_000, 100_001, 20_000)]


RANDOM = random_networks(200) + random_networks(10_000)
FAMILIES = {
    "C2": ("C2", "C2V10", "C2V13"),
    "C5": ("C5", "C5V3", "C5V6", "C5V7"),
    "S1": ("S1", "S1V1", "S1V2", "S1V3"),
    "S2": ("S2", "S2A", *(f"S2V{variant}" for variant in range(1, 9))),
}

# Times of Table II that look misprinted or misread. They are scored as printed, but not fitted to.
_SUSPECT = {
    ("transit-1", "S2V2"): "tm",  # this and the next seem to have changed places
    ("transit-2", "S2V2"): "cp",
    ("transit-3", "S2V2"): "tm",  # likewise
    ("transit-4", "S2V2"): "cp",
    ("transit-9", "C2V10"): "cp",  # the twin problem has 17.9
    ("transit-11", "C5V7"): "tm",  # the twin problem has 54.6
}

# The codes that page, each with the networks on which it still reads its arcs about once.
# The S1 codes are not among them, as their bills follow from the tariff.
_PAGING_EXCEPT_ON = {
    **{code: [*transit(1, 3), "random-20000-200"] for code in ("C2V10", "C2V13", "C5V3", "C5V6")},
    **{code: transit(1, 3) for code in ("S2V1", "S2V3")},
    **{code: transit(1, 2, 3, 4) for code in ("S2V2", "S2V4")},
    "C5V7": [],
}

# Table V: words in B_A. None is CNR.
BUFFER_NETWORKS = (*transit(1, 5, 9), "random-20000-200")
BUFFER_WORDS = {
    "C2V10": (48_000, 33_000, 18_000, 57_000),
    "C2V13": (48_000, 33_000, 13_000, 57_000),
    "C5V3": (38_000, 13_000, None, 53_000),
    "C5V6": (34_000, 7_000, None, 51_000),
    "C5V7": (2_000, 2_000, 2_000, 2_000),
}

# Table VI: stars that S1V2 keeps in B_A.
RESIDENT_STARS = dict(
    zip(
        [*transit(*range(1, 13)), *RANDOM],
        (
            *(2500, 2438, 2500, 2436, 3221, 1709, 3224, 1719, 1926, 1009, 1919, 1016),
            *(1000, 777, 496, 388, 302, 1000, 653, 419, 323, 253),
        ),
        strict=True,
    )
)

# Table VIII: arrays of a word a node.
NODE_ARRAYS = {"C2V10": 6, "C2V13": 6, "C5V3": 10, "C5V6": 11, "C5V7": 6, "S1V1": 6, "S1V2": 6, "S1V3": 6}
NODE_ARRAYS |= {"S2V1": 7, "S2V2": 7, "S2V3": 7, "S2V4": 7}


def is_paging(machine: str, network: str, code: str) -> bool:
    """Whether a cell's bill turns on what its code chooses to read, and so tests the model of that code."""
    return machine == "cdc6600" and code in _PAGING_EXCEPT_ON and network not in _PAGING_EXCEPT_ON[code]


def published_times() -> pd.DataFrame:
    """Tables II to IV, a cell a row. The status is ok, cnr (could not run) or dnr (did not run)."""
    with files("machinesim.validation").joinpath("published-times.csv").open(encoding="utf-8") as file:
        times = pd.read_csv(file)
    times["suspect"] = [_SUSPECT.get(cell, "") for cell in zip(times["network"], times["code"], strict=True)]
    return times.rename(columns={key: f"published_{key}" for key in ("status", "cp_s", "tm_s")})


def timed(cells: pd.DataFrame, machine: str | None = None) -> pd.DataFrame:
    """Those that have a published time."""
    found = cells[cells["published_status"] == "ok"]
    return found if machine is None else found[found["machine"] == machine]
