"""What `machinesim reproduce` prints."""

from collections.abc import Iterable
from typing import Any

import pandas as pd

from machinesim.validation.comparison import CHOICES, FITTED_NUMBERS, Checks, noise, refusals, scores
from machinesim.validation.conclusions import Conclusion
from machinesim.views.console import print_table, say, say_wrapped

_MOST_COLUMNS = 6  # to fit 80 characters
_YES_NO = {True: "yes", False: "no", None: "untried"}


def print_times(comparison: pd.DataFrame) -> None:
    say("Seconds, as simulated/published. cnr: could not run. dnr: not run in 1978. *: looks misread.\n")
    for table, cells in comparison.groupby("table", sort=False):
        for time in ("tm", "cp") if cells["published_cp_s"].notna().any() else ("tm",):
            texts = [_time_pair(cell, time) for cell in cells.to_dict("records")]
            title = f"Table {table}: {time.upper()} on {cells['machine'].iloc[0]}"
            _print_grid(title, cells.assign(text=texts))


def print_memory(figures: pd.DataFrame) -> None:
    pairs = zip(figures["simulated"], figures["published"], strict=True)
    figures = figures.assign(
        text=["/".join("cnr" if pd.isna(n) else f"{n:,}" for n in pair) for pair in pairs]
    )
    buffers, stars, arrays = (figures[figures["table"] == table] for table in ("V", "VI", "VIII"))
    _print_grid("Table V: words in the buffer", buffers)
    print_table("Table VI: stars in S1V2's buffer", ("network", "stars"), _columns(stars, "network", "text"))
    print_table("Table VIII: node-length arrays", ("code", "arrays"), _columns(arrays, "code", "text"))


def print_conclusions(conclusions: list[Conclusion]) -> None:
    rows = [
        (each.claim, _YES_NO[each.published], _YES_NO[each.simulated], each.evidence) for each in conclusions
    ]
    headings = ("conclusion", "holds in 1978's times", "holds here", "evidence here")
    print_table("Section 8.1", headings, rows, left=4)


def print_scores(comparison: pd.DataFrame, checks: Checks | None) -> None:
    rows = [
        (name, s.cells, *map(_share, (s.tm_error, s.mean_tm_error, s.tm_within_quarter, s.cp_error)))
        for name, s in scores(comparison, checks.by_default if checks else None).items()
    ]
    print_table("Errors", ("cells of", "cells", "median TM", "mean TM", "in 25%", "median CP"), rows)
    its_noise = (
        f"Their seed-to-seed noise, the median change in TM with the next seed's networks, is "
        f"{noise(comparison, checks.on_next_seed):.1%}."
        if checks
        else "These runs use the settings that were inferred for 1978, and default settings fit less well. "
        "Add --full to measure by how much, and how far the errors move from one seed to the next."
    )
    text = (
        f"The paging cells are the hard ones, whose bills turn on what a code chooses to read. {its_noise} "
        f"The model has {FITTED_NUMBERS} fitted numbers and {CHOICES} choices. They were settled with the "
        "published times in view, so these errors are not an independent test."
    )
    say_wrapped(text)
    agreed, others = refusals(comparison)
    say(f"The memory model refuses {len(agreed)} of the {len(agreed) + len(others)} CNR cells.")
    for code, cells in others.groupby("code"):
        say(f"It lets {code} run on {', '.join(cells['network'])}.")
    say()


def _print_grid(title: str, cells: pd.DataFrame) -> None:
    text = {(code, network): text for code, network, text in _columns(cells, "code", "network", "text")}
    networks, codes = list(cells["network"].unique()), list(cells["code"].unique())
    step = -(-len(networks) // -(-len(networks) // _MOST_COLUMNS))  # blocks of equal width
    for start in range(0, len(networks), step):
        block = networks[start : start + step]
        rows = [(code, *(text[code, network] for network in block)) for code in codes]
        print_table(title, ("code", *(network.removeprefix("random-") for network in block)), rows)


def _time_pair(cell: dict[Any, Any], time: str) -> str:
    ours, theirs = (
        f"{value:.{0 if value >= 99.95 else 1}f}" if status == "ok" else status
        for value, status in (
            (cell[f"{time}_s"], cell["status"]),
            (cell[f"published_{time}_s"], cell["published_status"]),
        )
    )
    return f"{ours}/{theirs}{'*' if cell['suspect'] == time else ''}"


def _columns(table: pd.DataFrame, *names: str) -> Iterable[tuple[Any, ...]]:
    return table[list(names)].itertuples(index=False)


def _share(value: float | None) -> str:
    return "" if value is None else f"{value:.1%}"
