"""Every example in the README and docs/ runs, and every link leads somewhere."""

import os
import re
import runpy
import shlex
import shutil
import subprocess
import sys
from functools import partial
from pathlib import Path

import pandas as pd
import pytest

from machinesim.validation.comparison import paging

ROOT = Path(__file__).parents[1]
README = ROOT / "README.md"
MANUAL = sorted(
    ROOT.glob("docs/*.md"), key=lambda page: (page.stem != "validation", page)
)  # the slowest first
PAGES = [README, *MANUAL]
BLOCK = re.compile(r"^(?:<!-- file: (\S+) -->\n)?```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def fresh_python(*arguments):
    done = subprocess.run([sys.executable, *arguments], capture_output=True, encoding="utf-8", check=False)
    return done.returncode, done.stdout, done.stderr


def run_console(block, command_line):
    """Lines that are shown under a command must be in its output; `...` stands for any text."""
    for example in re.split(r"^\$ ", block.replace("\\\n", ""), flags=re.MULTILINE)[1:]:
        command, *shown = example.splitlines()
        assert command.startswith("machinesim ")
        status, out, err = command_line(*shlex.split(command, comments=True)[1:])
        assert (status != 0) == any(line.startswith("Error:") for line in shown), err
        assert "Traceback" not in err
        output = " ".join((out + err).split())
        for piece in (piece for line in shown for piece in line.split("...")):
            assert " ".join(piece.split()) in output, out + err


def run_blocks(page, command_line):
    """Save the page's files and run its commands. Its Python is returned, as one script."""
    script = []
    for name, language, block in BLOCK.findall(page.read_text(encoding="utf-8")):
        if name:
            Path(name).parent.mkdir(exist_ok=True)
            Path(name).write_text(block, encoding="utf-8")
        elif language == "console":
            run_console(block, command_line)
        elif language == "python":
            script.append(block)
    return "\n".join(script)


@pytest.mark.slow
@pytest.mark.parametrize("page", MANUAL, ids=lambda page: page.stem)
def test_the_examples_run(page, command_line, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    if (
        page.stem != "validation"
    ):  # the other tests have the other cores, so workers would only add their start
        monkeypatch.setenv("LOKY_MAX_CPU_COUNT", "1")
    exec(compile(run_blocks(page, command_line), page.name, "exec"), {"__name__": "__main__"})
    if page.stem == "validation":
        check_the_whole_comparison(pd.read_csv("results/reproduce/comparison.csv"))


@pytest.mark.slow
def test_the_examples_of_the_readme_run_each_in_a_fresh_process(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONIOENCODING", "utf-8")
    status, _, err = fresh_python("-c", run_blocks(README, partial(fresh_python, "-m", "machinesim")))
    assert status == 0, err


def check_the_whole_comparison(cells):
    assert (
        " ".join(cells)
        == "table machine network code published_status status published_cp_s cp_s published_tm_s tm_s"
    )
    timed = cells[cells["published_status"] == "ok"]
    assert (len(cells), len(timed), set(timed["status"])) == (280, 178, {"ok"})
    assert (cells[cells["published_status"] == "cnr"]["status"] == "cnr").sum() == 38
    tm, cp = ((timed[time] / timed[f"published_{time}"] - 1).abs() for time in ("tm_s", "cp_s"))
    cdc = timed["machine"] == "cdc6600"
    assert tm[cdc].median() <= 0.05
    assert (tm[cdc] <= 0.25).mean() >= 0.8
    assert cp[cdc].median() <= 0.15
    assert tm[paging(cells).index].median() <= 0.1
    assert tm[~cdc].median() <= 0.2
    winners = timed.loc[timed.groupby(["machine", "network"])["tm_s"].idxmin()]
    winner = winners.set_index(["machine", "network"])["code"]
    assert [winner["cdc6600", f"transit-{n}"] for n in (6, 8, 9, 10, 11, 12)] == ["S2V4"] * 2 + ["C5V7"] * 4
    assert set(winner["ki10"]) == {"S1V2"}
    assert set(winner["cdc6600"].filter(regex="random-(?!20000)")) <= {"S2V6", "S2V8"}


@pytest.mark.skipif(not shutil.which("make"), reason="needs make")
def test_every_make_target_that_is_named_exists():
    text = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    targets = set(re.findall(r"(?:^|`)make ([a-z]+)", text, flags=re.MULTILINE))
    assert {"demo", "test", "lessons", "calibrate", "bench"} <= targets
    plain = {key: value for key, value in os.environ.items() if not key.startswith("MAKE")}
    subprocess.run(["make", "--dry-run", *targets], cwd=ROOT, env=plain, check=True, capture_output=True)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), flags=re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings
            ]


def test_the_reference_is_up_to_date():
    generated = runpy.run_path(str(ROOT / "docs/generate.py"))["reference"]()
    assert (ROOT / "docs/reference.md").read_text(encoding="utf-8") == generated, "run `make docs`"
