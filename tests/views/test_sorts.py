"""Writes, passes and the I/O model's bound in the figures, the trace and the results page."""

import json

import pytest
from matplotlib.text import Text

import machinesim as ms
from machinesim import plots
from machinesim.views.drawing.chart import ChartFigure
from machinesim.views.findings import findings
from machinesim.views.report.page import render_page
from machinesim.views.to_result_set import to_result_set
from machinesim.views.trace import chrome_trace


@pytest.fixture(scope="module")
def sorts():
    """27 blocks, with room for 2, 3, 4, 6 and 27."""
    sweep = {"buffer_words": [128, 192, 256, 384, 1728], "block_words": [64]}
    return ms.run_scenario(
        {"inputs": "records-864", "codes": ["scan", "merge-sort", "paged-sort"], "sweep": sweep}
    )


@pytest.fixture(scope="module")
def run():
    return ms.solve("records-864", "merge-sort", buffer_words=384, block_words=64, timeline=True)


def test_the_curve_names_its_steps_and_has_the_bound(sorts, ax):
    plots.time(sorts, ax, y="tm_io_s")
    labels = [(text.get_position()[0], text.get_text()) for text in ax.texts if text.get_gid() == "passes"]
    assert labels == [(192, "5 passes"), (256, "3 passes"), (384, "2 passes"), (1728, "1 pass")]
    (bound,) = (line for line in ax.lines if line.get_gid() == "bound")
    assert bound.get_ydata()[[1, -1]] == pytest.approx([2 * 27 * 3 * 0.032, 2 * 27 * 0.032])


def test_a_scan_does_not_beat_a_sort(sorts):
    text = " ".join(" ".join([lead, *details]) for lead, details, *_ in findings(to_result_set(sorts)))
    assert "scan has the lowest" not in text
    assert "if scan is left out" in text
    assert "merge-sort makes 5 passes at 192 words; 3 passes at 256 words" in text


def test_a_map_of_winners_refuses_codes_with_different_tasks():
    scenario = {
        "inputs": ["records-9", "records-99"],
        "codes": ["scan", "merge-sort"],
        "machines": ["ki10", "s3"],
    }
    with pytest.raises(ms.InputError, match=r"different tasks \(scan; merge-sort\)"):
        plots.cheapest(ms.run_scenario(scenario))


def test_the_page_shows_writes_and_hits_and_speaks_of_no_root(sorts, charts):
    made = charts(sorts)
    page = render_page(sorts, to_result_set(sorts), []).partition('id="scenario"')[0].partition("<body>")[2]
    time, gantt = (
        " ".join(text.get_text() for text in ChartFigure(made[name]).findobj(Text)).replace("\n", " ")
        for name in ("time", "gantt")
    )
    captions = [f"{chart.title} {chart.subtitle} {chart.caption}" for chart in made.values()]
    assert all(heading in page for heading in ("Of which writes", "Hit rate"))
    assert "assumed, not measured" in time
    assert "io-charge" in made
    for text in (page, time, gantt, *captions):
        assert " root" not in text


def test_writes_are_marked_apart_from_reads(run, boxes):
    writes = run.timeline.query("kind == 'transfer' and op == 'write'")
    (marks,) = (line for line in plots.disk_position(run).lines if line.get_gid() == "write")
    assert marks.get_ydata().tolist() == writes["sector"].tolist()
    gantt = plots.gantt(run, span_s=(0, run.elapsed_s))
    assert len(boxes(gantt, "write")) == 2 * run.writes == 108  # on the channel and on the disk


def test_the_trace_gives_writes_a_track(run):
    events = json.loads(chrome_trace(run.timeline))["traceEvents"]
    writes = [event for event in events if event.get("cat") == "writes" and event["name"] == "transfer"]
    assert sum(event["args"]["words"] for event in writes) == run.words_written
    assert {event["args"]["op"] for event in events if event.get("cat") == "disk"} == {"read", "write"}
