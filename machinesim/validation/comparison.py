"""Simulated times beside published ones, and how far apart they are."""

from dataclasses import dataclass

import pandas as pd

from machinesim.validation.published import CELL, is_paging, published_times, random_networks, timed, transit

_COMPARED = ("status", "cp_s", "tm_s")
FITTED_NETWORKS = [*transit(1, 2, 5, 6, 9, 10), *random_networks(200)]
# What was settled with the published times in view. docs/validation.md lists each one.
FITTED_NUMBERS, CHOICES = 17, 16
ALL, PAGING, KI10 = "CDC, all cells", "CDC, paging cells", "KI10"


def compare(summary: pd.DataFrame) -> pd.DataFrame:
    """A row for every cell of Tables II to IV."""
    both = published_times().merge(summary[[*CELL, *_COMPARED]], on=CELL, how="left", validate="one_to_one")
    pairs = [name for column in _COMPARED for name in (f"published_{column}", column)]
    return both[["table", *CELL, *pairs, "suspect"]]


def errors(cells: pd.DataFrame, time: str) -> pd.Series:
    """|simulated / published - 1|. A cell that did not run is infinitely wrong."""
    return (cells[time] / cells[f"published_{time}"] - 1).abs().fillna(float("inf"))


@dataclass(frozen=True)
class Checks:
    """Two more comparisons, which show what the first one rests on."""

    by_default: pd.DataFrame
    on_next_seed: pd.DataFrame


@dataclass(frozen=True)
class Score:
    cells: int
    tm_error: float  # medians
    cp_error: float | None
    mean_tm_error: float
    tm_within_quarter: float  # the share of cells within 25%

    @classmethod
    def of(cls, cells: pd.DataFrame) -> "Score":
        tm = errors(cells, "tm_s")
        cp = errors(cells, "cp_s").median() if cells["published_cp_s"].notna().all() else None
        return cls(len(cells), tm.median(), cp, tm.mean(), (tm <= 0.25).mean())


def scores(comparison: pd.DataFrame, by_default: pd.DataFrame | None = None) -> dict[str, Score]:
    """`by_default` is the comparison of the same cells with default settings."""
    groups = {ALL: timed(comparison, "cdc6600"), PAGING: paging(comparison)}
    if by_default is not None:
        groups[f"{ALL} with default settings"] = timed(by_default, "cdc6600")
    groups[KI10] = timed(comparison, "ki10")
    if by_default is not None:
        groups["KI10, with default settings"] = timed(by_default, "ki10")
    return {name: Score.of(cells) for name, cells in groups.items()}


def paging(comparison: pd.DataFrame) -> pd.DataFrame:
    cells = timed(comparison)
    return cells[[is_paging(*cell) for cell in cells[CELL].itertuples(index=False)]]


def noise(comparison: pd.DataFrame, on_another_seed: pd.DataFrame) -> float:
    """The median error of the paging cells' TM, if one seed's times were the published ones."""
    return float(errors(paging(comparison).assign(published_tm_s=on_another_seed["tm_s"]), "tm_s").median())


def refusals(comparison: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The cells that could not run in 1978: those that the memory model refuses too, and the rest."""
    marked = comparison[comparison["published_status"] == "cnr"]
    return marked[marked["status"] == "cnr"], marked[marked["status"] != "cnr"]
