"""Records in everything that a network can be in: scenarios, sweeps, workers, folders and shared machines."""

import logging
from pathlib import Path

import pandas as pd
import pytest

import machinesim as ms

pytestmark = pytest.mark.usefixtures("project", "no_figures")

MIXED = """
inputs: [roads.csv, {records: 300, name: parcels}]
machines: [cdc6600, s3]
codes: [C2V10, scan, merge-sort, {name: paged-sort, inputs: [parcels]}]
roots: 2
sweep: {buffer_words: [12, 96], block_words: [6]}
"""


def test_each_code_runs_on_the_inputs_that_it_can_take_and_a_sort_only_once():
    Path("s.yaml").write_text(MIXED)
    runs = ms.run_scenario("s.yaml").runs.query("machine == 's3' and buffer_words == 96")
    assert (runs["network"] + " " + runs["code"] + " " + runs["task"]).tolist() == [
        *["roads C2V10 paths"] * 2,
        *("roads scan scan", "roads merge-sort sort"),
        *("parcels scan scan", "parcels merge-sort sort", "parcels paged-sort sort"),
    ]
    assert runs["root"].isna().tolist() == [False] * 2 + [True] * 5


def test_workers_resuming_the_record_and_the_folder_all_give_the_same_tables(caplog):
    Path("s.yaml").write_text(MIXED)
    first = ms.run_scenario("s.yaml", jobs=1)
    assert ms.run_scenario("s.yaml", out="out", jobs=2).files() == first.files()
    with caplog.at_level(logging.INFO, "machinesim"):
        assert ms.run_scenario("s.yaml", out="out").files() == first.files()
    assert "28 of 28 simulations are already done" in caplog.text
    assert ms.run_scenario("out/scenario.yaml").files() == first.files()
    loaded = ms.load_results("out")
    for table in ("runs", "summary", "memory", "timeline"):
        pd.testing.assert_frame_equal(getattr(loaded, table), getattr(first, table))


def test_the_seed_and_the_count_can_be_swept():
    scenario = {
        "networks": "records-9",
        "codes": "scan",
        "sweep": {"seed": [1, 2], "input.count": [256, 512]},
    }
    runs = ms.run_scenario(scenario).runs
    assert (set(runs["network"]), runs["requests"].tolist()) == ({"records"}, [1, 2, 1, 2])
    assert runs["answer"].is_unique
    assert runs["answer"][3] == ms.solve(ms.load_network("records-512", seed=2), "scan").answer


@pytest.mark.parametrize(
    ("own", "other"), [("merge-sort", "C2V10"), ("C2V10", "paged-sort"), ("paged-sort",) * 2]
)
def test_sorts_and_paths_share_a_machine_each_with_files_of_its_own(own, other):
    scenario = {"inputs": "random-900-9", "codes": own, "roots": [3], "memory_words": 20_000}
    alone = ms.run_scenario(scenario).runs
    shared = ms.run_scenario(scenario | {"other_jobs": {"name": other, "memory_words": 20_000, "copies": 2}})
    assert shared.jobs["status"].tolist() == ["ok"] * 3
    assert shared.runs[["tm_s", "writes"]].equals(alone[["tm_s", "writes"]])
    assert shared.runs["wait_s"][0] > 0


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "inputs: [records-9]\ncodes: [scan, S1]",
            r"line 2: codes: S1 takes a network, which records-9 is not.*scan",
        ),
        ("inputs: [records-9, transit-1]\ncodes: [S1]", "S1 takes a network, which records-9 is not"),
        ("inputs: [records-9]\ncodes: [scan]\nother_jobs: [S1]", "line 3: other_jobs: S1 takes a network"),
        (
            "inputs: [records-9, transit-1]\ncodes: [scan, {name: S1, inputs: [records-9]}]",
            "S1 takes a network",
        ),
        ("inputs: [records-9]\ncodes: [{name: scan, inputs: [records-8]}]", "no input is called 'records-8'"),
        ("inputs: [records-0]\ncodes: [scan]", "line 1: .*0 will not do"),
        ("inputs: [records-1e12]\ncodes: [scan]", "past the limit of 50,000,000"),
        ("inputs: [{records: many}]\ncodes: [scan]", "'many' will not do"),
        ("inputs: [{records: true}]\ncodes: [scan]", "will not do"),
        ("inputs: [{records: 9, roots: 2}]\ncodes: [scan]", "roots: this is for a network"),
        ("inputs: [{records: 9, cost: km}]\ncodes: [scan]", "cost: this is for reading a file"),
        ("input: [records-9]\ncodes: [scan]", "Did you mean 'inputs'"),
        ("inputs: [records-9]\ncodes: [scan]\nroots: 1.5", "line 3: roots: 1.5 will not do"),
        ("codes: [scan]", "'inputs' .* is missing"),
        (
            "inputs: [records-9]\ncodes: [scan]\nsweep:\n  input.count: [5, 0]",
            "line 4: sweep.input.count: 0 will",
        ),
        (
            "inputs: [records-9]\ncodes: [scan]\nmachines: [{extends: s3, word_bits: 16}]",
            "not fit a 16-bit word",
        ),
    ],
)
def test_a_bad_scenario_is_refused(text, message):
    Path("s.yaml").write_text(text)
    with pytest.raises(ms.InputError, match=message):
        ms.run_scenario("s.yaml")
