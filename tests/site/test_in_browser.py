"""The site, in Chromium. MACHINESIM_PYODIDE names a local copy of Pyodide; without it these are skipped."""

import json
import os
import subprocess
import sys
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import urljoin

import pytest
from playwright.sync_api import expect, sync_playwright

import machinesim as ms

ROOT = Path(__file__).parents[2]
PYODIDE = os.environ.get("MACHINESIM_PYODIDE")
LESSONS = sorted(path.name for path in ROOT.glob("notebooks/*.ipynb"))
pytestmark = pytest.mark.skipif(not PYODIDE, reason="set MACHINESIM_PYODIDE to a local copy of Pyodide")

NOTEBOOK = "window.jupyterapp?.shell.currentWidget"
EVERY_CODE = """
import machinesim as ms
from machinesim.scenario.codes import Code, installed

inputs = {
    "network": ["transit-1", "random-20000-200"],
    "records": ["records-5000"],
    "nothing": [None],
    "trace": [{"requests": {"count": 200}}],
}
runs = [ms.solve(each, name) for name in installed() for each in inputs[Code(name).workload.input_kinds[0]]]
bills = [[run.code, run.network, run.status, run.requests, run.tm_s] for run in runs]
"""
FILES_AND_FOLDERS = """
import logging, pathlib
import networkx as nx
import machinesim as ms

logging.getLogger("machinesim").setLevel(logging.ERROR)  # its notices would go to standard error
graph = nx.DiGraph([(1, 2, {"weight": 3}), (2, 3, {"weight": 4})])
nx.write_graphml(graph, "a.graphml")
nx.write_gml(graph, "b.gml")
nx.to_pandas_edgelist(graph).to_excel("c.xlsx", index=False)
scenario = {"networks": ["a.graphml", "b.gml", "c.xlsx"], "codes": ["S1V2"], "roots": [1]}
ms.run_scenario(scenario | {"roots": [2]}, out="run")
ms.run_scenario(scenario, out="run", jobs=2)  # into a folder that is not empty
ms.curve("roads-400", ["regions", "paged-dijkstra"], out="curve")
found = {
    folder: {
        "runs": ms.load_results(folder).runs[["network", "code", "status", "distance_sum"]].to_csv(),
        "files": sorted(path.name for path in pathlib.Path(folder).iterdir()),
        "finished": len(pathlib.Path(folder, "finished.jsonl").read_text().splitlines()),
    }
    for folder in ("run", "curve")
}
"""
LINES_AND_MEMORY = """
import heapq
import numpy as np
import machinesim as ms

def mine(job):
    a = job.array("a", np.arange(20_000, dtype=np.int64)[::-1])
    heap = job.array("heap", [])
    for place in range(0, 20_000, 100):
        heapq.heappush(heap, a[place])
    np.add.at(a, [0, 0, 9999], 1)
    alias = kept = [0]
    kept += heap
    return len({number for number in a}) + len(alias)

run = ms.solve(code=mine, buffer_words="3pages")
found = [run.answer, run.outside_words, run.unranked, run.lines.drop(columns="file").to_csv()]
"""
BEYOND_A_BROWSER = """
import runpy
import machinesim as ms

try:
    ms.run_scenario({"networks": "transit-1", "codes": "S1V2"}, scheduler="tcp://127.0.0.1:8786")
except ms.MachinesimError as error:
    print(error)
try:
    runpy.run_module("machinesim", run_name="__main__")
except ms.MachinesimError as error:
    print(error)
"""


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    """The site is served from a subfolder, as on GitHub Pages."""
    folder = tmp_path_factory.mktemp("host")
    build = [sys.executable, "-m", "website", "--out", folder / "class", "--pyodide", Path(PYODIDE).resolve()]
    subprocess.run(build, cwd=ROOT, check=True)
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=folder)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/class/"
        server.shutdown()


@pytest.fixture
def page(address, chromium):
    with sync_playwright() as playwright:
        no_other_host = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
        browser = playwright.chromium.launch(executable_path=chromium, args=[no_other_host])
        context, asked = browser.new_context(), []
        context.set_default_timeout(120_000)
        context.on("request", lambda request: asked.append(request.url))
        page = context.new_page()
        page.goto(address)
        yield page
        browser.close()
    assert any(url.endswith(".wasm") for url in asked), "the kernel's own requests were not seen"
    assert [url for url in asked if not url.startswith((urljoin(address, "/"), "blob:", "data:"))] == []


def run_lesson(page, lesson, last_cell=None):
    """Follow the front page's link, and run every cell. Returns the code cells."""
    page.click(f'nav a[href$="={lesson}"]')
    page.wait_for_function(f"{NOTEBOOK}?.sessionContext?.session?.kernel?.status === 'idle'")
    if last_cell:
        cell = {"cell_type": "code", "source": last_cell}
        page.evaluate(f"cell => void {NOTEBOOK}.model.sharedModel.addCell(cell)", cell)
    page.evaluate("jupyterapp.commands.execute('notebook:clear-all-cell-outputs')")
    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")
    cells = [c for c in page.evaluate(f"{NOTEBOOK}.model.toJSON()")["cells"] if c["cell_type"] == "code"]
    outputs = [output for cell in cells for output in cell["outputs"]]
    assert [each for each in outputs if each["output_type"] == "error" or each.get("name") == "stderr"] == []
    assert all(cell["execution_count"] for cell in cells)
    return cells


@pytest.mark.parametrize("lesson", LESSONS)
def test_a_lesson_runs_to_its_end(page, lesson):
    run_lesson(page, lesson)
    assert page.locator(".jp-MarkdownCell img").first.evaluate("picture => picture.naturalWidth") > 0
    if lesson.startswith("02"):
        for slider, value in (("buffer", "6000"), ("root", "7")):
            readout = page.locator(".widget-slider", has_text=slider).locator(".widget-readout")
            readout.fill(value)
            readout.press("Enter")
        run = ms.solve("transit-1", "S1V2", root=7, buffer_words=6000)
        said = (
            f"root 7, with a buffer of 6,000 words: {run.requests:,} requests, and a bill of {run.tm_s:.1f} s"
        )
        expect(page.locator(".widget-label", has_text="requests")).to_contain_text(said, timeout=60_000)


def printed_by(page, program):
    return "".join(output["text"] for output in run_lesson(page, LESSONS[0], program)[-1]["outputs"])


def test_workbooks_graphs_and_output_folders_are_as_on_a_computer(page, tmp_path, monkeypatch, caplog):
    there = json.loads(printed_by(page, f"{FILES_AND_FOLDERS}import json; print(json.dumps(found))"))
    monkeypatch.chdir(tmp_path)
    caplog.set_level("ERROR", "machinesim")  # so that the level is put back afterwards
    exec(FILES_AND_FOLDERS, here := {})
    assert there == here["found"]
    assert there["run"]["runs"].count("S1V2,ok,10") == 3
    assert all(f"{code},ok" in there["curve"]["runs"] for code in ("regions", "paged-dijkstra"))


def test_the_lines_of_a_cell_and_its_memory_are_as_on_a_computer(page):
    said = printed_by(page, f"{LINES_AND_MEMORY}import json; print(json.dumps([found, run.lines.file[0]]))")
    shell = pytest.importorskip("IPython").InteractiveShell()
    shell.run_cell(LINES_AND_MEMORY).raise_error()
    assert json.loads(said) == [shell.user_ns["found"], "the cell of mine"]
    assert "heapq.heappush(heap, a[place])" in said


def test_a_cluster_and_the_command_line_are_refused_in_words(page):
    said = printed_by(page, BEYOND_A_BROWSER)
    assert "a browser cannot reach a cluster" in said and "a browser cannot run the command line" in said


def test_every_bundled_code_makes_the_same_requests_for_the_same_bill(page):
    there = json.loads(printed_by(page, f"{EVERY_CODE}import json; print(json.dumps(bills))"))
    exec(EVERY_CODE, here := {})
    assert there == here["bills"]
    assert {code for code, _, status, _, _ in here["bills"] if status == "ok"} == set(here["installed"]())
