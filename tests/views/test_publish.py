"""The figures and files that a scenario gets."""

import io
import subprocess
import sys
from itertools import combinations, product
from typing import get_args
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.image import imread
from matplotlib.text import Text
from scipy.ndimage import uniform_filter

import machinesim as ms
from machinesim.scenario.keys import FigureName
from machinesim.views.drawing.chart import NARROW, WIDE, ChartFigure
from machinesim.views.drawing.files import render
from machinesim.views.figures import FURTHER_FIGURES, MAIN_FIGURE
from machinesim.views.publish import render_files
from machinesim.views.to_result_set import to_result_set


@pytest.fixture(scope="module")
def figures(curve, busy, awkward, charts):
    """Every figure of three scenarios, drawn once for all the tests that only look at it."""
    scenarios = {"curve": curve, "busy": busy, "awkward": awkward}
    return {
        scenario: {name: ChartFigure(chart) for name, chart in charts(results).items()}
        for scenario, results in scenarios.items()
    }


def drawn_texts(figure, monkeypatch):
    """Each text that reaches the canvas, with its extent."""
    found, draw = [], Text.draw

    def note(text, renderer):
        if text.get_visible() and text.get_text():
            found.append((text.get_text(), text.get_window_extent(renderer)))
        draw(text, renderer)

    with monkeypatch.context() as patch:
        patch.setattr(Text, "draw", note)
        figure.draw_without_rendering()
    return found


def assert_legible(figure, monkeypatch):
    texts = drawn_texts(figure, monkeypatch)
    assert len(texts) > 5
    assert not [(a, b) for (a, one), (b, other) in combinations(texts, 2) if one.padded(-1).overlaps(other)]
    assert not [text for text, box in texts if not all(figure.bbox.contains(*p) for p in box.get_points())]
    legends = [legend.get_window_extent() for legend in figure.legends]
    assert not any(legend.overlaps(ax.bbox) for legend in legends for ax in figure.axes)


def test_the_main_figure_has_a_panel_and_an_io_share_for_each_machine(curve, figures):
    figure = figures["curve"]["time"]
    assert [ax.get_title("left") for ax in figure.axes] == ["cdc6600", "", "s3", ""]
    rows = curve.summary.query("machine == 's3' and code == 'C5V7'")
    np.testing.assert_allclose(figure.axes[3].lines[2].get_ydata(), 100 * rows["tm_io_s"] / rows["tm_s"])
    assert figure.axes[1].get_xlabel() == "Buffer size (words)"
    assert "seconds" in figure.axes[0].get_ylabel()


def test_the_arrow_spans_the_io_of_the_result_that_it_quotes(made_up):
    rows = [("A", tm_s, {"buffer_words": size}) for size, tm_s in [(1, 50.0), (2, 40.0)]]
    figure = made_up(*rows, swept=["buffer_words"]).plot()
    arrow, words = figure.axes[0].texts
    assert (arrow.xy, arrow.xyann, words.get_text()) == ((1, 50), (1, 10), "I/O: 80%\nof the bill")


def test_a_shared_machine_leads_with_turnaround(busy, figures):
    line = figures["busy"]["time"].axes[0].lines[0]
    np.testing.assert_array_equal(line.get_ydata(), busy.summary["turnaround_s"])


def test_the_jobs_figure_shows_each_wait_for_memory(busy, boxes, figures):
    small, large = (boxes(ax, "memory_wait_s") for ax in figures["busy"]["jobs"].axes)
    assert small == []
    assert large == [pytest.approx((0.1, busy.jobs.query("job == 0")["memory_wait_s"].max()))]


def test_other_jobs_stay_with_their_run_when_its_arrival_is_swept():
    scenario = {
        "networks": [{"random": {"nodes": 20, "arcs": 90, "max_length": 9}}],
        "codes": ["C5V7"],
        "roots": 1,
        "other_jobs": [{"name": "S1V1"}],
        "sweep": {"arrive_s": [0, 0.5], "prefetch": [True]},
    }
    results = to_result_set(ms.run_scenario(scenario, jobs=1))
    assert [[job["arrive_s"] for job in each.jobs] for each in results] == [[0, 0], [0.5, 0]]


def test_a_scenario_can_ask_for_each_figure_by_name():
    assert set(get_args(FigureName)) - {MAIN_FIGURE} == set(FURTHER_FIGURES)


def test_figures_appear_only_where_there_is_something_to_show(curve, busy, made_up, charts):
    inside = ["breakdown", "words", "disk-position", "gantt", "memory", "causes"]
    assert list(charts(curve)) == ["time", "price", "cheapest", *inside]
    assert list(charts(busy))[:4] == ["time", "bill", "jobs", "breakdown"]
    assert set(render_files(made_up(("A", None)))) == {"time.png", "time.svg", "report.html"}


@pytest.mark.parametrize("name", ["breakdown", "words"])
def test_panels_that_have_their_own_scales_say_so(figures, name):
    two, one = figures["curve"][name], figures["busy"][name]
    assert two.axes[0].get_xlim() != two.axes[1].get_xlim()
    assert ["own scale" in figure.texts[1].get_text() for figure in (two, one)] == [True, False]


def test_many_networks_and_codes_make_a_table(made_up, monkeypatch):
    rows = [
        (f"code{c}", None if c == n else 10.0 + (c - n) % 6, {"network": f"net{n}"})
        for n, c in product(range(6), repeat=2)
    ]
    figure = made_up(*rows).plot()
    cells = {text.get_position(): text for text in figure.axes[0].texts}
    assert [cells[column, 1].get_text() for column in range(3)] == ["15.0", "cnr", "11.0"]
    assert [place for place, text in cells.items() if text.get_weight() == "bold"] == [
        ((n + 1) % 6, n) for n in range(6)
    ]
    assert_legible(figure, monkeypatch)


def test_a_wide_table_with_long_row_names_keeps_its_text_apart(made_up, monkeypatch):
    networks = ["random-100000-10000, cdc6600", "random-20000-10000, cdc6600"]
    rows = [(f"C2V{10 + c}", 0.466 + c / 100, {"network": name}) for name in networks for c in range(17)]
    texts = drawn_texts(made_up(*rows).plot(), monkeypatch)
    assert len([text for text, _ in texts if text.startswith("0.")]) == len(rows)
    assert not [(a, b) for (a, one), (b, other) in combinations(texts, 2) if one.padded(1).overlaps(other)]


def test_a_shallow_map_has_room_for_its_label(made_up, charts):
    keys = ["buffer_words", "machine.tariff.min_words"]
    rows = [(code, 1.0, dict(zip(keys, p, strict=True))) for code, *p in product("AB", (1, 2, 3), (64, 512))]
    figure = ChartFigure(charts(made_up(*rows, swept=keys))["cheapest"])
    figure.draw_without_rendering()
    assert figure.axes[0].yaxis.label.get_window_extent().height <= figure.axes[0].bbox.height


def test_a_figure_says_when_it_leaves_settings_out(made_up):
    keys = ["buffer_words", "jsize", "isize"]
    points = product(range(1, 8), range(3), range(5))
    figure = made_up(*[("A", 5.0, dict(zip(keys, p, strict=True))) for p in points], swept=keys).plot()
    assert [ax.get_title("left") for ax in figure.axes[::2]] == ["jsize 0", "jsize 1", "jsize 2"]
    assert "isize 2; 3 of the 15 settings" in figure.texts[1].get_text()


@pytest.mark.parametrize("scenario", ["curve", "awkward", "busy"])
def test_no_label_overlaps_another_or_leaves_the_figure(scenario, figures, monkeypatch):
    main = figures[scenario]["time"]
    main.lay_out(NARROW)
    assert_legible(main, monkeypatch)
    main.lay_out(WIDE)
    for figure in figures[scenario].values():
        assert_legible(figure, monkeypatch)


def test_the_saved_picture_is_what_matplotlib_would_save(figures, awkward_files):
    """The files take short cuts with letters and ticks."""
    usual = io.BytesIO()
    with matplotlib.rc_context({"text.hinting": "no_hinting"}):
        figures["awkward"]["words"].savefig(usual, dpi=140)
    ours, theirs = (imread(io.BytesIO(png))[..., 0] for png in (awkward_files["words.png"], usual.getvalue()))
    assert ours.shape == theirs.shape
    blurred = [uniform_filter(picture, 21) for picture in (ours, theirs)]  # letters lie a little apart
    assert abs(blurred[0] - blurred[1]).max() < 0.15


def test_a_cloud_of_requests_has_a_dot_for_each_in_svg(charts):
    network = {"random": {"nodes": 400, "arcs": 4000, "max_length": 9}}
    results = ms.run_scenario({"networks": [network], "codes": ["S1V1"], "roots": 1}, jobs=1)
    paths = ElementTree.fromstring(render(charts(results)["disk-position"]).svg).iterfind(".//{*}path")
    assert max(path.get("d").count("M") for path in paths) == results.runs["requests"][0] > 300


def test_names_stay_text_in_svg(awkward_files, awkward_names):
    texts = list(ElementTree.fromstring(awkward_files["time.svg"]).itertext())
    assert set(awkward_names["codes"]) <= set(texts)
    assert awkward_names["title"] in " ".join(" ".join(texts).split())


def test_letters_without_a_font_give_one_notice(made_up, caplog, recwarn):
    files = render_files(made_up(("\U0010fff0\x1b", None), ("\U0010fff1", None)))
    assert [record.name for record in caplog.records] == ["machinesim"]
    assert not recwarn.list
    assert "\U0010fff0\\x1b" in ElementTree.fromstring(files["time.svg"]).itertext()


def test_saved_tables_give_the_same_bytes_whatever_the_users_settings(awkward, awkward_files, tmp_path):
    for name, content in awkward.files().items():
        (tmp_path / name).write_bytes(content)
    with matplotlib.rc_context({"lines.linewidth": 9, "savefig.bbox": "tight", "font.size": 20}):
        before = matplotlib.rcParams.copy()
        again = render_files(ms.load_results(tmp_path))
        assert matplotlib.rcParams == before
    assert [name for name in awkward_files if again[name] != awkward_files[name]] == []


def test_a_notebook_shows_the_main_figure_once(busy):
    assert busy.plot()._repr_png_().startswith(b"\x89PNG")
    assert not pyplot.get_fignums()  # pyplot would show it a second time


def test_plotting_chooses_no_backend(tmp_path):
    script = (
        "import sys, machinesim as ms\n"
        "network = {'random': {'nodes': 9, 'arcs': 30, 'max_length': 9}}\n"
        "ms.run_scenario({'networks': [network], 'codes': ['S1']}).plot()\n"
        "sys.exit('matplotlib.pyplot' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)
