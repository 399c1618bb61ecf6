"""A quick part of the comparison with the report, on a seed that the calibration did not use."""

import re
from collections import Counter
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import machinesim as ms
from machinesim.scenario.plan import make_plan
from machinesim.validation import calibration, published, terminal
from machinesim.validation.comparison import CHOICES, FITTED_NUMBERS, Checks, Score, compare
from machinesim.validation.conclusions import conclusions
from machinesim.validation.experiments import all_tables, kept_to, paging_cells, with_default_settings
from machinesim.validation.memory import node_arrays

SEED = 7


def part_of_the_tables(networks, codes):
    cells = product(("cdc6600", "ki10"), networks, codes)
    return ms.run_scenario(kept_to(cells, all_tables(SEED).model_dump()), jobs=1).summary


@pytest.mark.slow
def test_the_simulation_is_near_the_published_times():
    summary = part_of_the_tables(
        ["transit-2", "transit-5", "random-40000-200"], ["C2V10", "C5V7", "S1V1", "S1V2", "S2V4", "S2V8"]
    )
    cells = compare(summary).query("published_status == 'ok' and status == 'ok'")
    cdc, ki10 = (Score.of(cells[cells["machine"] == machine]) for machine in ("cdc6600", "ki10"))
    assert (cdc.cells, ki10.cells) == (14, 4)
    assert cdc.tm_error <= 0.08
    assert cdc.tm_within_quarter >= 0.8
    assert cdc.cp_error <= 0.15
    assert ki10.tm_error <= 0.2


def test_the_s2_codes_examine_about_8000_arcs_whatever_the_size():
    summary = part_of_the_tables(["random-20000-200", "random-100000-200", "random-60000-10000"], ["S2V8"])
    assert len(summary) == 3
    assert summary["arcs_examined"].between(5000, 12_000).all()


@pytest.mark.parametrize(("code", "arrays"), published.NODE_ARRAYS.items())
def test_each_code_allocates_table_viiis_arrays(code, arrays):
    assert node_arrays(code) == arrays


def test_a_conclusion_follows_the_times_that_it_is_given():
    cells = published.published_times().assign(status="ok")
    cells = cells.assign(tm_s=cells["published_tm_s"].fillna(1000), cp_s=0, words_moved=1, words_billed=4)
    large = [
        {"machine": "ki10", "network": n, "code": "S1V2", "tm_s": 1} for n in published.transit(9, 10, 11, 12)
    ]

    def verdicts(cells):
        summary = pd.concat([cells, pd.DataFrame(large)]).assign(tm_io_s=lambda table: table["tm_s"])
        return {each.claim: (each.published, each.simulated) for each in conclusions(cells, summary)}

    claim = "C5V7 is cheapest on large cities on the CDC"
    assert verdicts(cells)[claim] == (True, True)
    assert verdicts(cells)["S2V4 is cheapest on small cities"] == (False, False)
    cells.loc[(cells["code"] == "C5V7") & (cells["network"] == "transit-12"), "tm_s"] = 300
    assert verdicts(cells)[claim] == (True, False)


def test_the_fit_recovers_known_prices_despite_one_wild_time():
    counts, prices = np.random.default_rng(0).uniform(1, 100, (30, 3)), np.array([2.0, 0.5, 7.0])
    times = counts @ prices
    times[0] *= 3
    assert calibration.fit(counts, times) == pytest.approx(prices, rel=0.05)
    assert calibration.leave_one_out(counts, times)[0] == pytest.approx(times[0] / 3)


def test_the_paging_cells_are_70_and_the_checks_run_just_the_timed_cells():
    def cells(scenario):
        return sorted({(cell.machine.name, cell.input.name, cell.code) for cell in make_plan(scenario).cells})

    timed = published.published_times().query("published_status == 'ok'")
    assert cells(with_default_settings(SEED)) == sorted(timed[published.CELL].itertuples(index=False))
    counts = Counter(code for _, _, code in cells(paging_cells(SEED)))
    assert [counts[code] for code in ("C2V10", "C2V13", "C5V3", "C5V6", "C5V7")] == [14, 14, 10, 6, 17]
    assert ([counts[f"S2V{n}"] for n in (1, 2, 3, 4)], counts.total()) == ([2, 1, 2, 4], 70)
    assert {key for entry in with_default_settings(SEED).codes for key in entry} == {
        "name",
        "machines",
        "networks",
    }


def test_reproduce_prints_three_errors_and_the_noise(capsys):
    cells = published.published_times().assign(status="ok", cp_s=lambda table: table["published_cp_s"])
    hard = [published.is_paging(*cell) for cell in cells[published.CELL].itertuples(index=False)]

    def off_by(easy, paging):
        return cells.assign(tm_s=cells["published_tm_s"] * np.where(hard, paging, easy))

    terminal.print_scores(
        off_by(1.02, 1.1), Checks(by_default=off_by(1.3, 1.3), on_next_seed=off_by(9, 1.25))
    )
    printed = " ".join(capsys.readouterr().out.split())
    for expected in (
        "all cells 168 2.0%",
        "paging cells 70 10.0%",
        "settings 168 30.0%",
        "networks, is 12.0%",
    ):
        assert expected in printed


def test_the_counts_of_what_was_fitted_are_those_of_the_manual():
    docs = Path(__file__).parents[2] / "docs"
    sections = (docs / "validation.md").read_text(encoding="utf-8").split("\n### ")
    numbers, choices = ([int(n) for n in re.findall(r"^\| (\d+) \|", text, re.M)] for text in sections[1:3])
    assert (sum(numbers), sum(choices)) == (FITTED_NUMBERS, CHOICES)
    assert choices[-1] == (docs / "codes.md").read_text(encoding="utf-8").count("| Fitted: ")
