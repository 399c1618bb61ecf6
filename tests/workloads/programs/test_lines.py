"""Each request is charged to a line of the user's own."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import machinesim as ms
from machinesim.workloads.programs import touches

MINE = """\
import numpy as np

def f(job):
    a = job.array("a", np.ones((100, 100)))
    b = job.empty("b", 100)
    first = a[0].sum()
    for j in range(100):
        total = sum(a[i, j] for i in range(100))  # <b>=1
        b[j] = total
    return first
"""


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def write(**files):
        for name, text in files.items():
            path = Path(f"{name.replace('__', '/', 1) if name.startswith('pack') else name}.py")
            path.parent.mkdir(exist_ok=True)
            path.write_text(text)

    write(mine=MINE)
    return write


def costs(lines):
    return {(row.file, row.line): (row.touches, row.reads, row.writes) for row in lines.itertuples()}


def test_lines_by_hand(folder):
    """`a` has 20 pages and `b` one. Each column pushes out the page of b, which is then read again."""
    run = ms.solve(code="mine.py:f", buffer_words="3pages")
    assert list(run.lines) == ["file", "line", "text", "touches", "reads", "writes"]
    assert costs(run.lines) == {
        ("mine.py", 6): (100, 1, 0),
        ("mine.py", 8): (10_000, 1999, 0),  # the first page is there already
        ("mine.py", 9): (100, 99, 100),  # its page has never held anything at first
    }
    assert run.lines["text"].iloc[-1] == "b[j] = total" and run.requests == 2199


@settings(max_examples=60)
@given(
    steps=st.lists(st.tuples(st.integers(0, 3), st.integers(0, 23), st.integers(1, 9)), max_size=40),
    frames=st.integers(1, 4),
    batch=st.sampled_from([2, 7, 1000]),
)
def test_lines_are_charged_as_by_a_plain_cache(toy, steps, frames, batch):
    def code(job):
        a = job.array("a", np.zeros(24))
        for kind, start, count in steps:
            _ = kind == 0 and a[start]
            _ = kind == 1 and a[start : start + count].sum()
            _ = kind == 2 and a.__setitem__(start, 1)
            _ = kind == 3 and a[start : start + count].fill(1)

    held, counted = {}, np.zeros((4, 3), dtype=int)  # the last writer of each page; touches, reads, writes
    for kind, start, count in steps:
        for word in range(start, min(24, start + (count if kind % 2 else 1))):
            counted[kind] += (1, word // 4 not in held, 0)
            writer = held.pop(word // 4, None)
            if len(held) == frames and (evicted := held.pop(next(iter(held)))) is not None:
                counted[evicted, 2] += 1
            held[word // 4] = kind if kind >= 2 else writer
    for writer in held.values():
        if writer is not None:
            counted[writer, 2] += 1
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(touches, "_BATCH", batch)
        run = ms.solve(code=code, machine=toy(), block_words=4, buffer_words=4 * frames)
    first = code.__code__.co_firstlineno + 3
    wanted = {("test_lines.py", first + kind): tuple(row) for kind, row in enumerate(counted) if row[0]}
    assert costs(run.lines) == wanted


@pytest.mark.parametrize("settings", [{}, {"policy": "flush"}, {"policy": "belady", "write_pages": 4}])
@pytest.mark.parametrize(
    ("input", "code"),
    [(None, "transpose-tiles"), ("records-600", "heapsort"), ("transit-1", "paged-dijkstra")],
)
def test_the_lines_add_up_to_the_run(input, code, settings):
    run = ms.solve(input, code, buffer_words="5pages", block_words=128, **settings)
    totals = run.lines[["touches", "reads", "writes"]].sum().tolist()
    assert totals == [run.hits + run.misses, run.requests - run.writes, run.writes]
    assert run.lines["text"].str.contains(r"\[|arcs").all()


def test_a_generator_has_no_lines():
    assert ms.solve("random-2000-200", "S1V1").lines.empty


def test_the_innermost_line_of_the_users_own_is_charged_in_modules_and_packages_beside_the_file(folder):
    folder(
        main="import random, helper\nfrom pack.sums import total\nfrom pack import first\n"
        "def f(job):\n"
        "    a = job.array('a', [])\n"
        "    helper.fill(a)\n"
        "    random.Random(1).shuffle(a)\n"
        "    random.Random(2).shuffle(a)\n"
        "    return total(a) + 0 * first(a)\n",
        helper="from heapq import heappush\ndef fill(a):\n    for n in (2, 1):\n        heappush(a, n)\n",
        pack____init__="from .sums import first\n",
        pack__sums="from . import base\ndef total(a):\n    return sum(a, base.ZERO)\n"
        "first = lambda a: a[0]\n",
        pack__base="ZERO = 0\n",
    )
    run = ms.solve(code="main.py:f")
    touched = {place: counts[0] for place, counts in costs(run.lines).items()}
    assert touched == {
        ("main.py", 7): 4,
        ("main.py", 8): 4,
        ("helper.py", 4): 8,
        ("pack/sums.py", 3): 2,
        ("pack/sums.py", 4): 1,
    }
    folder(pack__base="ZERO = 10\n")
    assert (run.answer, ms.solve(code="main.py:f").answer) == (3, 13)


@pytest.mark.slow
def test_workers_give_the_same_lines_and_they_are_saved_and_read_back(folder, no_figures):
    folder(main="import pack.inner\ndef f(job):\n    return pack.inner.f(job)\n", pack__inner=MINE)
    scenario = {"codes": ["main.py:f"], "sweep": {"buffer_words": ["2pages", "3pages", "30pages"]}}
    results = ms.run_scenario(scenario, jobs=2, out="out")
    assert costs(results.lines) == costs(ms.solve(code="main.py:f", buffer_words="3pages").lines)
    assert set(results.lines["buffer_words"]) == {3 * 512}
    for again in (ms.load_results("out"), ms.run_scenario(scenario, out="out")):
        pd.testing.assert_frame_equal(again.lines, results.lines)
        assert again.files()["source.csv"] == results.files()["source.csv"]


@pytest.mark.slow
def test_a_notebooks_cell_has_its_text_also_on_workers():
    shell = pytest.importorskip("IPython").InteractiveShell()
    cell = "def mine(job):\n    a = job.array('a', [0] * 999)\n    a[0] = a[-1]\n"
    shell.run_cell(cell, store_history=True)
    scenario = {"codes": [shell.user_ns["mine"]], "sweep": {"buffer_words": [512, 1024]}}
    for lines in (ms.solve(code=shell.user_ns["mine"]).lines, ms.run_scenario(scenario, jobs=2).lines):
        assert lines[["file", "line", "text"]].to_numpy().tolist() == [
            ["the cell of mine", 3, "a[0] = a[-1]"]
        ]


def test_the_receipt_leads_with_the_bill_the_lines_and_the_arrays(folder, command_line):
    said = command_line("solve", "--code", "mine.py:f", "--buffer", "3pages").out
    headings = [
        "The bill",
        "The costliest lines",
        "The requests, by array",
        "The processor's time",
        "The clock",
    ]
    assert [line for line in said.splitlines() if line in headings] == headings
    text = " ".join(said.split())
    assert "mine.py:8 total = sum(a[i, j] for i in range(100)) # <b>=1 1,999 91%" in text
    assert "reads of the array 'a' brings 512 words and uses 5, and it reads each page 100 times." in text
    # 2,199 requests move 512 words each, at 3.8 microseconds a word, and take 139 more. A touch takes 5.
    assert "Processor (CP) moving words 92%, making requests 7%, touching numbers 1%" in text
    assert text.count("The bill leaves out") == 1 and "Take care" not in text and "slots" not in text


def test_a_line_that_mostly_writes_is_explained_by_its_writes(folder, command_line):
    folder(fills="def f(job):\n    b = job.empty('b', 5120)\n    b[::128] = 1\n")
    said = " ".join(command_line("solve", "--code", "fills.py:f").out.split())
    assert "each of its writes of the array 'b' moves 512 words, of which 4 were changed." in said


def test_the_reason_is_about_the_array_that_causes_most_of_a_lines_requests(command_line):
    """A page is 4 rows. Each column of b reads all 32 pages to change 4 words of each, and a is read once."""
    said = command_line("solve", "--code", "transpose-rows", "--set", "n=128", "--buffer", "8pages").out
    assert "array 'b' brings 512 words and changes 4, and it reads each page 128 times." in " ".join(
        said.split()
    )


def test_the_results_page_shows_the_source_as_text_with_a_bar_beside_each_line(folder):
    scenario = {"codes": [{"name": "mine.py:f", "buffer_words": "3pages"}], "figures": []}
    ms.run_scenario(scenario, out="out")
    page = Path("out/report.html").read_text()
    assert re.findall(r'class="bar" style="width: ([\d.]+)%', page) == ["0.0", "90.9", "9.0"]
    assert "<code>    for j in range(100):</code>" in page and "# &lt;b&gt;=1" in page
    Path("mine.py").unlink()
    ms.load_results("out").save("again")
    assert Path("again/report.html").read_text() == page


@pytest.mark.parametrize("name", ["line", "reads", "reason", "outside_words", "unranked", "reference"])
def test_a_parameter_may_have_the_name_of_a_new_column(folder, name, no_figures):
    folder(own=f"def f(job, {name}=1):\n    return job.array('a', [{name}])[0]\n")
    results = ms.run_scenario({"codes": ["own.py:f"], "sweep": {name: [5, 7]}}, out="out")
    for runs in (results.runs, ms.load_results("out").runs):
        assert runs[name].tolist() == runs["answer"].tolist() == [5, 7]
    assert len(results.plot().axes[0].lines) and ms.solve(code="own.py:f", **{name: 3}).answer == 3
