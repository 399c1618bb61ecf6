"""Every example in the README and docs/ runs, and every link leads somewhere."""

import os
import re
import runpy
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from machinesim.validation.comparison import paging

ROOT = Path(__file__).parents[1]
# The slowest page comes first, so that the other tests run beside it.
PAGES = sorted(
    [ROOT / "README.md", *ROOT.glob("docs/*.md")], key=lambda page: (page.stem != "validation", page)
)
BLOCK = re.compile(r"^(?:<!-- file: (\S+) -->\n)?```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)


def python(*arguments):
    return subprocess.run([sys.executable, *arguments], capture_output=True, encoding="utf-8", check=False)


def run_console(block):
    """Lines that are shown under a command must be in its output; `...` stands for any text."""
    for example in re.split(r"^\$ ", block.replace("\\\n", ""), flags=re.MULTILINE)[1:]:
        command, *shown = example.splitlines()
        assert command.startswith("machinesim ")
        done = python("-m", *shlex.split(command, comments=True))
        assert (done.returncode != 0) == any(line.startswith("Error:") for line in shown), done.stderr
        assert "Traceback" not in done.stderr
        output = " ".join((done.stdout + done.stderr).split())
        for piece in (piece for line in shown for piece in line.split("...")):
            assert " ".join(piece.split()) in output, done.stdout + done.stderr


@each_page
def test_the_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONIOENCODING", "utf-8")
    script = []
    for name, language, block in BLOCK.findall(page.read_text(encoding="utf-8")):
        if name:
            Path(name).parent.mkdir(exist_ok=True)
            Path(name).write_text(block, encoding="utf-8")
        elif language == "console":
            run_console(block)
        elif language == "python":
            script.append(block)
    if script:
        done = python("-c", "\n".join(script))
        assert done.returncode == 0, done.stderr
    if page.stem == "validation":
        check_the_whole_comparison(pd.read_csv("results/reproduce/comparison.csv"))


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


@each_page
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
