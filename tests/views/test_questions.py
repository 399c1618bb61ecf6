"""A scenario's question, and the figure that answers it."""

import re
from functools import cache
from pathlib import Path

import pytest

import machinesim as ms
from machinesim import plots
from machinesim.scenario.keys import load_scenario
from machinesim.support.strict_yaml import parse_yaml
from machinesim.views.drawing.chart import NARROW, WIDE, ChartFigure
from machinesim.views.findings import findings
from machinesim.views.report.page import render_page
from machinesim.views.to_result_set import to_result_set

TOWN = {"transit": {"rows": 8, "columns": 9, "terminals": 2, "terminal_degree": 12}}


def bundled(name, **changes):
    return ms.run_scenario(load_scenario(name).model_dump() | changes, jobs=1)


@cache
def why_io():
    """On another seed than its own, and at two of its sizes."""
    return bundled("why-io", seed=5, sweep={"buffer_words": [6000, 30000]})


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
    answer = findings(to_result_set(results))[0]
    assert re.fullmatch(r"The bill of each: .*lru.*, .*fifo.* and .*flush.*", answer.details[-1])
    drawn = {name: ChartFigure(charts(results)[name]).axes[0] for name in ("memory", "gantt")}
    assert [len(ax.get_yticks()) for ax in drawn.values()] == [1, 3]
    assert "distances (d)" in [text.get_text() for text in drawn["memory"].texts]


@cache
def the_bill():
    keys = load_scenario("the-bill").model_dump()
    measured = [bill | {"input": "town", "buffer_words": 300, "tm_s": 9.0} for bill in keys["measured"]]
    changes = {"inputs": [TOWN | {"name": "town"}], "measured": measured, "roots": 1}
    return bundled("the-bill", sweep={"buffer_words": [100, 200, 400]}, **changes)


def with_gid(artists, gid):
    return [artist for artist in artists if artist.get_gid() == gid]


def test_one_codes_share_of_io_is_stacked_on_its_computing_on_one_scale():
    figure = the_bill().plot()
    for ax, (_, runs) in zip(figure.axes, the_bill().runs.groupby("machine"), strict=True):
        for gid, low, high in (("rest", 0 * runs["cp_s"], runs["cp_s"]), ("io", runs["cp_s"], runs["tm_s"])):
            corners = with_gid(ax.collections, gid)[0].get_paths()[0].vertices
            edges = [corners[corners[:, 0] == size, 1] for size in runs["buffer_words"]]
            assert [edge.min() for edge in edges] == pytest.approx(low.tolist())
            assert [edge.max() for edge in edges] == pytest.approx(high.tolist())
    assert figure.axes[0].get_ylim() == figure.axes[1].get_ylim()
    assert [text.get_text() for text in figure.texts[2:]] == [load_scenario("the-bill").footnote]  # one line


@pytest.mark.parametrize("compare", [{"between": "buffer_words", "by": "io_share"}, "buffer_words", None])
def test_a_measured_bill_is_marked_in_every_form_of_curve_also_once_it_is_stored(
    compare, tmp_path, no_figures
):
    keys = parse_yaml(the_bill().scenario_yaml, "s.yaml", tmp_path)[0] | {"compare": compare}
    keys["measured"] = keys["measured"][1:]
    ms.run_scenario(keys, out=tmp_path, jobs=1)
    results = ms.load_results(tmp_path)
    (ax,) = (ax for ax in results.plot().axes if with_gid(ax.lines, "measured"))
    assert "ki10" in ax.get_title("left").lower() and ax.get_ylim()[1] > 9
    assert with_gid(ax.lines, "measured")[0].get_xydata().tolist() == [[300, 9]]
    assert with_gid(ax.texts, "measured")[0].get_text().split() == ["Measured", "in", "1978:", "9.00", "s"]
    assert not any(with_gid(ax.lines, "measured") for ax in results.plot(y="requests").axes)


@pytest.mark.parametrize("change", [{"machine": "ki1"}, {"input": "transit-5"}, {"buffer_words": 401}])
def test_a_measured_bill_that_no_line_passes_gets_a_warning(change, caplog, tmp_path):
    keys = parse_yaml(the_bill().scenario_yaml, "s.yaml", tmp_path)[0]
    results = ms.run_scenario(keys | {"measured": keys["measured"][0] | change}, jobs=1)
    assert "measured: this bill is not drawn" in caplog.text
    assert not any(with_gid(ax.lines, "measured") for ax in results.plot().axes)


@pytest.mark.parametrize(
    "change",
    [{"machines": ["nvme", "s3"]}, {"sweep": {"buffer_words": [2, 200]}}, {"codes": ["S1V2", "S1V3"]}],
)
def test_bills_that_would_not_show_as_areas_on_one_scale_are_drawn_as_lines(change, tmp_path):
    keys = parse_yaml(the_bill().scenario_yaml, "s.yaml", tmp_path)[0] | {"measured": []} | change
    assert all(with_gid(ax.texts, "name") for ax in ms.run_scenario(keys, jobs=1).plot().axes)


def test_a_measured_bill_takes_its_buffer_in_words_and_says_so():
    bill = {"input": "transit-5", "machine": "ki10", "buffer_words": "3pages", "tm_s": 1}
    with pytest.raises(ms.InputError, match=r"measured.buffer_words: '3pages' .* as a number of words"):
        bundled("the-bill", measured=[bill])


def test_a_bound_is_drawn_and_named_as_a_line_is():
    codes = [{"name": "multiply-tiles", "n": 24, "block_words": 2}]
    results = bundled("multiply", codes=codes, sweep={"buffer_words": [32, 96]})
    (ax,) = results.plot().axes
    assert with_gid(ax.lines, "bound")[0].get_ydata().tolist() == results.runs["bound_tm_s"].tolist()
    names = [" ".join(text.get_text().split()) for text in with_gid(ax.texts, "name")]
    assert (names, ax.get_yscale()) == (["the least that theory allows", "multiply-tiles"], "log")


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
