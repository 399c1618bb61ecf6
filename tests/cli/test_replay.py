"""The replay command, mostly on the toy machine: a turn takes 100 ms, a sector 10 ms and a seek 25 ms."""

import json
import re
from pathlib import Path

import pandas as pd
import pytest

import machinesim as ms

HEAD = "time_s,op,sector,sectors\n"
QUEUED = HEAD + "0,R,0,1\n0.001,R,1500,1\n0.002,W,40,1\n"


def disksim(first_us, second_us):
    """Sector 0 takes 10 ms. After a gap of 15 ms, sector 5 is 25 ms away, and so takes 35 ms."""
    return f"R Hit 0 1 {first_us} 15000.0\nR Hit 5 1 {second_us} 999000.0\n"


@pytest.fixture
def replay(cli, toy):
    Path("toy.yaml").write_text(json.dumps(toy()))
    return lambda text, flags="": cli(f"replay t.txt --machine toy.yaml {flags}", {"t.txt": text})


@pytest.mark.parametrize("place", [0, 1, 2])
@pytest.mark.parametrize(
    ("bad", "value", "mend"),
    [
        ("0,R,5", "'0,R,5'", "Fill it in"),
        ("0,R,5,1,9", "'0,R,5,1,9'", "Mend the row"),
        ("0,X,5,1", "'X'", "Write R or W"),
        ("0,R,five,1", "'five'", "Write a"),
        ("0,R,-5,1", "'-5'", "0 or more"),
        ("0,R,5.5,1", "'5.5'", "whole number"),
        ("0,R,5,0", "'0'", "1 or more"),
        ("-1,R,5,1", "'-1'", "0 or more"),
        ("NaN,R,5,1", "'NaN'", "Write a number"),
        ("#N/A,R,5,1", "'#N/A'", "Write a number"),
        ("0,R,inf,1", "'inf'", "Write a number"),
        ("0,R,1999,2", "sector 1999", "larger disk"),
        ("R Hit 5 1 9.0", "'R Hit 5 1 9.0'", "such as"),
        ("R Hit 5 1 9.0 9.0 9", "'R Hit 5 1 9.0 9.0 9'", "such as"),
        ("X Hit 5 1 9.0 9.0", "'X'", "Write R or W"),
        ("R Hit 5 0 9.0 9.0", "'0'", "1 or more"),
        ("R Hit 5 1 nan 9.0", "'nan'", "Write a number"),
        ("R Hit 5 1 9.0 -9.0", "'-9.0'", "0 or more"),
        ("R Hit 2000 1 9.0 9.0", "sector 2000", "larger disk"),
    ],
)
def test_a_bad_line_is_named_with_its_value_and_the_mend(replay, bad, value, mend, place):
    top, good = ("# a note\n", "R Hit 1999 1 9.0 9.0") if "Hit" in bad else (HEAD, "0,R,1999,1")
    lines = [good, good]
    lines.insert(place, bad)
    status, out, err = replay(top + "\n".join(lines) + "\n")
    assert (status, out) == (2, "")
    assert all(part in err for part in (f"t.txt, line {place + 2}:", value, mend)), err


def test_time_may_not_go_backwards(replay):
    status, _, err = replay(HEAD + "2.5,R,1,1\n\n1.5,R,1,1\n")
    assert status == 2
    assert "t.txt, line 4: '1.5' goes backwards from the time before it, 2.5. Sort" in err


def test_a_gap_runs_from_the_end_of_one_request_to_the_start_of_the_next(replay):
    assert replay(disksim(1, 1), "--out o.csv").status == 0
    rows = pd.read_csv("o.csv")[["request", "arrive_s", "start_s", "done_s"]].to_numpy().tolist()
    assert rows == [[1, 0, 0, 0.01], [2, 0.025, 0.025, 0.06]]


def test_measured_times_change_no_simulated_time(replay):
    tables = []
    for measured in ((1, 1), (900_000, 70_000)):
        replay(disksim(*measured), "--out o.csv")
        tables.append(pd.read_csv("o.csv").drop(columns="measured_s"))
    assert tables[0].equals(tables[1])


def test_the_receipt_and_the_json_agree_with_a_hand_calculation(replay):
    # Sorted, 10 and 35 ms meet 11 and 42: the gaps are 1 and 7, whose root mean square is 5.
    text = disksim(42_000, 11_000)
    row = json.loads(replay(text, "--json").out)
    expected = {"mean_error": 22.5 / 26.5 - 1, "demerit": 5 / 26.5, "service_s": 0.0225, "elapsed_s": 0.06}
    assert {key: row[key] for key in expected} == pytest.approx(expected)
    receipt = " ".join(replay(text).out.split())
    for part in (
        r"The bill .* Total \(TM\) 0\.0640",
        r"Seek [a-z' ]+ 0\.00000 Rotation [a-z ]+ 0\.02500 Transfer [a-z ]+ 0\.02000",
        r"Mean 22\.5 Median 22\.5 95% are within 33\.8 99% are within 34\.8",
        r"error of the mean is -15\.1% and the demerit is 18\.9%",
    ):
        assert re.search(part, receipt), receipt


@pytest.mark.parametrize("text", [QUEUED, disksim(0, 0)])
def test_without_measured_times_nothing_is_compared(replay, text):
    receipt, row = replay(text).out, json.loads(replay(text, "--json").out)
    assert "Median" in receipt and "demerit" not in receipt
    assert (row["mean_error"], row["demerit"]) == (None, None)


@pytest.mark.parametrize(
    ("flags", "order"),
    [
        ("", [1, 2, 3]),
        ("--set disk.scheduling=sstf", [1, 3, 2]),
        ("--set machine.disk.scheduling=sstf", [1, 3, 2]),
    ],
)
def test_rows_keep_the_traces_order_whichever_is_served_first(replay, flags, order):
    replay(QUEUED, f"--out o.csv {flags}")
    rows = pd.read_csv("o.csv")
    assert (rows.request.tolist(), rows.sector.tolist()) == ([1, 2, 3], [0, 1500, 40])
    assert rows.sort_values("start_s").request.tolist() == order


def test_the_receipt_says_how_many_requests_the_drives_cache_answered(cli):
    again = {"t.csv": HEAD + "0,R,5000,8\n1,R,5000,8\n2,R,5000,8\n"}
    assert "cache dealt with 2 requests" in " ".join(cli("replay t.csv --machine hdd", again)[1].split())
    assert "cache" not in cli("replay t.csv", again)[1]


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        ("--set disk.schedulin=sstf", "Did you mean 'scheduling'?"),
        ("--set scheduling=sstf", "Did you mean 'machine.disk.scheduling'?"),
        ("--set disk.scheduling=best", "fcfs, sstf, elevator"),
        ("--set disk.scheduling", "KEY=VALUE"),
        ("--set disk.scheduling=sstf --set machine.disk.scheduling=fcfs", "given twice"),
        ("--set extends=hdd", "Give 'hdd' as the machine"),
        ("--out ./t.txt", "Write to another file"),
    ],
)
def test_bad_options_are_refused(replay, flags, said):
    status, out, err = replay(QUEUED, flags)
    assert (status, out, Path("t.txt").read_text()) == (2, "", QUEUED)
    assert said in err


@pytest.mark.parametrize("entry", ["{trace: t.csv}", "t.csv"])
def test_a_scenario_sweeps_a_trace_and_its_copy_runs_again(cli, entry):
    scenario = f"inputs: [{entry}]\ncodes: [replay]\nsweep: {{machine.disk.scheduling: [fcfs, sstf]}}\n"
    trace = HEAD + "0,R,0,1\n0,R,150000,1\n0,W,900,1\n"
    assert cli("run s.yaml --out first", {"s.yaml": scenario, "t.csv": trace}).status == 0
    assert cli("run first/scenario.yaml --out again").status == 0
    first, again = (pd.read_csv(f"{folder}/runs.csv") for folder in ("first", "again"))
    assert first.equals(again)
    assert first.seek_s[0] == pytest.approx(ms.solve({"trace": "t.csv"}, "replay").seek_s)
    assert first.seek_s[1] < first.seek_s[0]
