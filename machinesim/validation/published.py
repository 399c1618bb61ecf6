"""The figures of Klingman, Mote and Whitman, Research Report CCS 322, University of Texas, 1978."""

from importlib.resources import files

import pandas as pd

CELL = ["machine", "network", "code"]


def transit(*problems: int) -> list[str]:
    return [f"transit-{problem}" for problem in problems]


def random_networks(longest: int) -> list[str]:
    return [f"random-{arcs}-{longest}" for arcs in range(20_000, 100_001, 20_000)]


# Cells of Table II that look misprinted or misread. They are scored as printed, but not fitted to.
SUSPECT = {
    ("transit-1", "S2V2"): "TM seems to have changed places with the CP of problem 2",
    ("transit-2", "S2V2"): "CP seems to have changed places with the TM of problem 1",
    ("transit-3", "S2V2"): "TM seems to have changed places with the CP of problem 4",
    ("transit-4", "S2V2"): "CP seems to have changed places with the TM of problem 3",
    ("transit-9", "C2V10"): "CP looks misread: the twin problem has 17.9",
    ("transit-11", "C5V7"): "TM looks misread: the twin problem has 54.6",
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
        [*transit(*range(1, 13)), *random_networks(200), *random_networks(10_000)],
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
    """Whether a cell's bill turns on what its code chooses to read, and so tests the model of that code.

    The S1 codes' bills follow from the tariff, and the others left out here read their arcs about once.
    """
    if machine != "cdc6600" or code.startswith("S1") or "V" not in code:
        return False
    if code.startswith("S2"):
        easy = transit(1, 2, 3, 4) if code in ("S2V2", "S2V4") else transit(1, 3)
        return network.startswith("transit") and network not in easy
    return code == "C5V7" or network not in (*transit(1, 3), "random-20000-200")


def published_times() -> pd.DataFrame:
    """Tables II to IV, a cell a row. The status is ok, cnr (could not run) or dnr (did not run)."""
    with files("machinesim.validation").joinpath("published-times.csv").open(encoding="utf-8") as file:
        times = pd.read_csv(file)
    notes = [SUSPECT.get(cell, "") for cell in zip(times["network"], times["code"], strict=True)]
    return times.rename(columns={key: f"published_{key}" for key in ("status", "cp_s", "tm_s")}).assign(
        note=notes
    )
