"""A scenario's question, the figure that answers it, and the claims of the bundled ones."""

import re
from functools import cache
from pathlib import Path

import pytest

import machinesim as ms
from machinesim import plots
from machinesim.scenario.keys import load_scenario
from machinesim.views.drawing.chart import NARROW, WIDE, ChartFigure
from machinesim.views.findings import findings
from machinesim.views.report.page import render_page
from machinesim.views.to_result_set import to_result_set

TOWN = {"transit": {"rows": 8, "columns": 9, "terminals": 2, "terminal_degree": 12}}


def bundled(name, **changes):
    return ms.run_scenario(load_scenario(name).model_dump() | changes, jobs=1)


@cache
def why_io():
    """On another seed than its own, and at three of its sizes."""
    return bundled("why-io", seed=5, sweep={"buffer_words": [6000, 24000, 30000]})


def test_why_io_bears_out_its_title_and_the_readme():
    runs = why_io().runs.set_index(["machine", "buffer_words", "code"]).sort_index()
    on_disk = runs.query("buffer_words < input_words and requests > 0")
    assert len(on_disk) == 12
    assert (on_disk["tm_io_s"] > 0.5 * on_disk["tm_s"]).all()
    assert set(runs["caveat"]) == {""}
    one, stream, sift, in_memory = why_io().runs["code"].unique()
    for machine, cheapest_first in {"cdc6600": [stream, one], "ki10": [one, stream]}.items():
        assert list(runs.loc[machine, 6000]["tm_s"].sort_values().index) == [in_memory, sift, *cheapest_first]


def test_each_line_is_named_at_its_end_beside_its_share_of_io(charts):
    figure = why_io().plot()
    for ax, machine in zip(figure.axes, ("cdc6600", "ki10"), strict=True):
        rows = why_io().runs.query(f"machine == '{machine}' and buffer_words == 6000").sort_values("tm_s")
        names = [" ".join(text.get_text().split()) for text in ax.texts if text.get_gid() == "name"]
        whole, shares = (
            [bar.get_width() for bar in ax.patches if bar.get_gid() == gid] for gid in ("whole", "share")
        )
        assert names == rows["code"].tolist()
        assert [share / bar for share, bar in zip(shares, whole, strict=True)] == pytest.approx(
            (rows["tm_io_s"] / rows["tm_s"]).tolist()
        )
        assert [list(line.get_xdata()) for line in ax.lines if line.get_gid() == "landmark"] == [
            [30000, 30000]
        ]
    assert any("(This is bellman-ford.)" in text.get_text() for text in figure.texts)
    assert list(charts(why_io())) == ["time", "breakdown", "words"]


def test_labels_stay_apart_even_where_lines_end_together():
    figure = bundled("policies", networks=[TOWN], roots=1, sweep={"buffer_words": [900, 999]}).plot()
    for inches in (WIDE, NARROW):
        figure.lay_out(inches)
        labels = [text for text in figure.axes[0].texts if text.get_gid() in ("name", "figure")]
        boxes = [text.get_window_extent() for text in labels]
        assert [box.count_overlaps(boxes) for box in boxes] == [1] * 8
        assert all(figure.bbox.contains(*corner) for box in boxes for corner in box.get_points())
    widths = [line.get_linewidth() for line in figure.axes[0].lines if line.get_gid() is None]
    assert widths[1] > widths[2] > widths[3]  # so that none is hidden


def test_policies_compares_the_three_real_ones_and_draws_like_rows_once(charts):
    results = bundled("policies", seed=5, roots=1, sweep={"buffer_words": [8000]})
    flush, fifo, lru, _ = results.runs["tm_s"]
    assert flush > 1.1 * fifo
    assert fifo < 1.1 * lru
    answer = findings(to_result_set(results))[0]
    assert re.fullmatch(r"The bill of each: .*lru.*, .*fifo.* and .*flush.*", answer.details[-1])
    drawn = {name: ChartFigure(charts(results)[name]).axes[0] for name in ("memory", "gantt")}
    assert [len(ax.get_yticks()) for ax in drawn.values()] == [1, 3]
    assert "distances (d)" in [text.get_text() for text in drawn["memory"].texts]


def test_then_and_now_bears_out_its_title_and_what_it_says_of_caches_and_queues(charts):
    results = bundled("then-and-now", seed=5)
    disk_s = results.runs.set_index(["network", "machine"])["io_s"]
    scattered, at_once, in_order = (disk_s[name] for name in results.runs["network"].unique())
    assert scattered["cdc6600"] / scattered["hdd"] == pytest.approx(4, rel=0.1)
    assert scattered["cdc6600"] / scattered["nvme"] == pytest.approx(700, rel=0.1)
    assert scattered["hdd"] == pytest.approx(scattered["hdd without cache"], rel=0.03)
    assert in_order["hdd without cache"] > 100 * in_order["hdd"]
    gain = scattered / at_once
    assert gain["cdc6600"] == 1 < 1.5 < gain["hdd"] < 10 < gain["nvme"] < gain["s3"] <= 32
    assert [panel.title for panel in charts(results)["time"].panels] == list(results.runs["network"].unique())
    assert findings(to_result_set(results))[0].lead.startswith("With scattered reads, nvme has the lowest")


def test_a_comparison_by_the_share_of_io_draws_each_bill_as_a_whole(boxes):
    keys = {"inputs": [TOWN], "machines": ["cdc6600", "nvme"], "codes": ["S1V1"], "roots": 1}
    results = ms.run_scenario(keys | {"compare": {"between": "machine", "by": "io_share"}}, jobs=1)
    drawn = [length for ax in results.plot().axes for _, length in boxes(ax, "io_share")]
    assert drawn == pytest.approx(list(100 * results.runs["tm_io_s"] / results.runs["tm_s"]))


def test_a_map_marks_a_win_by_default(made_up, ax, boxes):
    bills = {("A", 1): 5.0, ("B", 1): None, ("A", 2): 5.0, ("B", 2): 9.0}
    rows = [(code, bill, {"jsize": size, "machine": m}) for (code, size), bill in bills.items() for m in "XY"]
    plots.cheapest(made_up(*rows, swept=["jsize"]), ax)
    assert boxes(ax, "walkover") == [(-0.5, 1), (-0.5, 1)]
    assert sorted(text.get_text() for text in ax.texts) == ["A", "A", "A*", "A*"]


def test_the_question_and_a_users_description_outlast_the_users_file(project, edit, no_figures):
    edit("my_code.py", "float = 1):\n", 'float = 1):\n    """Reads <i>my</i> way."""\n')
    edit(
        "s.yaml",
        "roots: 2",
        "roots: 1\nquestion: Is <b> better?\ncompare: {between: Machines, only: {code: MINE}}",
    )
    before = ms.run_scenario("s.yaml", out="out", jobs=1)
    Path("my_code.py").unlink()
    pages = [render_page(results, to_result_set(results), []) for results in (before, ms.load_results("out"))]
    assert pages[0] == pages[1]
    assert re.search(
        r"<h1>Is &lt;b&gt; better\?</h1>.*?<h2>With mine, ki10 has the lowest", pages[0], re.DOTALL
    )
    assert "Reads &lt;i&gt;my&lt;/i&gt; way." in pages[0]


@pytest.mark.parametrize(
    ("compare", "told"),
    [
        ("machin", r"line 4: compare.between: .*Did you mean 'machine'"),
        ("{by: io-share}", r"line 4: compare.by: .*Did you mean 'io_share'"),
        ("{only: {buffer_words: 7}}", r"line 4: compare.only.buffer_words: no run has 7 .*6, 18, 40"),
        ("{only: {code: []}}", r"compare.only.code: this list is empty"),
        ("[code]", r"line 4: compare: \['code'\] will not do"),
    ],
)
def test_a_bad_comparison_is_refused_before_anything_runs(project, edit, calls, compare, told):
    edit("s.yaml", "codes:", f"compare: {compare}\ncodes:")
    with pytest.raises(ms.InputError, match=told):
        ms.run_scenario("s.yaml")
    assert not calls()


def test_a_code_may_still_have_a_parameter_called_description():
    def mine(job, records, description=3):
        return description

    scenario = {"inputs": ["records-5"], "codes": [{"name": mine, "description": 7}]}
    assert ms.run_scenario(scenario, jobs=1).runs["answer"].tolist() == [7]
