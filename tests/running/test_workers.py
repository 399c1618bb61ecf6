"""However the runs are spread or interrupted, the tables are the same."""

import os
import runpy
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

import machinesim as ms

pytestmark = pytest.mark.usefixtures("project", "no_figures")
posix_only = pytest.mark.skipif(os.name != "posix", reason="sends signals to a process group")


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def lines_in(name):
    return Path(name).read_text().count("\n") if Path(name).exists() else 0


def has_ended(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


def test_two_workers_give_the_tables_of_one(expected, calls):
    assert ms.run_scenario("s.yaml", jobs=2).files() == expected
    assert os.getpid() not in calls()


def test_a_small_scenario_starts_no_workers(calls):
    ms.run_scenario("s.yaml")
    assert set(calls()) == {os.getpid()}


def test_a_function_that_cannot_travel_says_so():
    lock, mine = threading.Lock(), runpy.run_path("my_code.py")["mine"]
    scenario = {"networks": "roads.csv", "codes": lambda job, root: lock and mine(job, root)}
    with pytest.raises(ms.InputError, match="jobs=1"):
        ms.run_scenario(scenario, jobs=2)


TOP_LEVEL = """
import machinesim as ms
keys = {"networks": "roads.csv", "machines": ["cdc6600", "ki10"], "codes": ["S1V2", mine], "roots": 2}
results = ms.run_scenario(keys | {"sweep": {"buffer_words": [6, 18, 40]}}, jobs=2)
Path("runs.csv").write_bytes(results.files()["runs.csv"])
"""


def test_a_script_needs_no_main_guard_even_beside_an_algorithms_py(expected, calls, environment):
    Path("algorithms.py").write_text("raise SystemExit('the wrong algorithms')")
    Path("script.py").write_text(Path("my_code.py").read_text() + TOP_LEVEL)
    subprocess.run([sys.executable, "script.py"], env=environment, check=True)
    assert (Path("runs.csv").read_bytes(), len(calls())) == (expected["runs.csv"], 12)


def test_a_code_defined_in_a_notebook_runs_on_workers(expected):
    import nbclient
    from nbformat.v4 import new_code_cell, new_notebook

    cells = [new_code_cell(Path("my_code.py").read_text()), new_code_cell(TOP_LEVEL)]
    nbclient.execute(new_notebook(cells=cells), cwd=".", timeout=60)
    assert Path("runs.csv").read_bytes() == expected["runs.csv"]


@posix_only
@pytest.mark.parametrize(
    ("jobs", "victim", "number", "message"),
    [
        (1, "group", "SIGINT", "Error: interrupted"),
        (2, "group", "SIGINT", "Error: interrupted"),
        (2, "parent", "SIGKILL", ""),
        (2, "worker", "SIGKILL", "Error: a worker died"),
    ],
)
def test_the_same_command_does_only_what_is_left(
    expected, calls, environment, started, jobs, victim, number, message
):
    Path("hold").touch()
    Path("temp").mkdir()
    script = (
        "import signal as s; s.signal(s.SIGINT, s.default_int_handler); import machinesim.cli as c; c.main()"
    )
    command = [sys.executable, "-c", script, "run", "s.yaml", "--out", "out", "--jobs", str(jobs)]
    with started(command, env=environment | {"TMPDIR": "temp"}, stderr=subprocess.PIPE) as process:
        wait_until(lambda: (lines_in("calls"), lines_in("out/finished.jsonl")) == (6 + jobs, 18))
        children = psutil.Process(process.pid).children(recursive=True)
        os.kill(
            {"group": -process.pid, "parent": process.pid, "worker": calls()[-1]}[victim],
            signal.Signals[number],
        )
        errors = process.communicate(timeout=60)[1]
        wait_until(lambda: all(map(has_ended, children)))
    assert message in errors
    assert "Traceback" not in errors
    assert process.returncode == (1 if message else -signal.SIGKILL)
    assert not [*Path("temp").iterdir(), *Path("out").glob("*.csv")]

    Path("hold").unlink()
    calls()
    assert ms.run_scenario("s.yaml", out="out").files() == expected
    assert len(calls()) == 6


@posix_only
def test_a_second_run_in_one_folder_is_refused_and_spoils_nothing(
    expected, environment, started, command_line
):
    Path("hold").touch()
    command = ["run", "s.yaml", "--out", "out", "--jobs", "1"]
    script = "import machinesim.views.publish as p; p.render_files = lambda tables: {}; "
    script += "import machinesim.cli as c; c.main()"
    with started([sys.executable, "-c", script, *command], env=environment) as first:
        wait_until(lambda: lines_in("calls") == 7)
        journal = Path("out/finished.jsonl").read_bytes()
        second = command_line(*command)
        assert (second.status, Path("out/finished.jsonl").read_bytes()) == (2, journal)
        assert "another run is using the folder out" in second.err
        with pytest.raises(ms.InputError, match="another run"):
            ms.run_scenario({"networks": "roads.csv", "codes": "S1"}).save(Path("out").absolute())
        Path("hold").unlink()
        assert first.wait(60) == 0
    assert {name: Path("out", name).read_bytes() for name in expected} == expected
    assert not list(Path("out").glob(".*"))


@pytest.mark.parametrize("how", [{"jobs": "2"}, {"jobs": 1.5}, {"jobs": 0}, {"scheduler": ""}])
def test_a_bad_way_of_running_is_refused(how):
    with pytest.raises(ms.InputError, match=next(iter(how))):
        ms.run_scenario("s.yaml", **how)
