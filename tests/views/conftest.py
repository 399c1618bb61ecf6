import matplotlib
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure

import machinesim as ms
from machinesim.api.results import Results
from machinesim.results.frames import frame
from machinesim.scenario.columns import COLUMNS
from machinesim.views import figures
from machinesim.views.publish import render_files
from machinesim.views.to_result_set import to_result_set

SMALL = {"random": {"nodes": 120, "arcs": 900, "max_length": 50}}


@pytest.fixture(autouse=True)
def _no_windows():
    matplotlib.use("agg")
    yield
    pyplot.close("all")


@pytest.fixture
def ax():
    return Figure().add_subplot()


@pytest.fixture(scope="session")
def small():
    return ms.load_network(SMALL)


@pytest.fixture(scope="session")
def curve():
    """Two machines, and a buffer of 8 words in which only S1V1 runs."""
    scenario = {
        "networks": [SMALL],
        "machines": ["cdc6600", "s3"],
        "codes": ["S1V1", "C2V10", "C5V7"],
        "sweep": {"buffer_words": [8, 200, 600, 2000]},
    }
    return ms.run_scenario(scenario, jobs=1)


@pytest.fixture(scope="session")
def busy():
    scenario = {
        "networks": [SMALL],
        "codes": ["C5V7"],
        "roots": 1,
        "arrive_s": 0.1,
        "other_jobs": [{"name": "C2V10", "memory_words": 60000, "copies": 2}],
        "sweep": {"memory_words": [10000, 50000]},
    }
    return ms.run_scenario(scenario, jobs=1)


@pytest.fixture(scope="session")
def awkward_names():
    return {
        "title": '=1+1 $x_^$ [/b] <b>bold</b> </script><script>document.title = "run"</script> &amp;',
        "network": "$x_^$" + "long" * 40,
        "machine": "<img src=x>",
        "codes": ["_under", "</td> $a^^$"],
    }


@pytest.fixture(scope="session")
def awkward(awkward_names):
    """Its buffer sizes sort differently as text and as numbers."""
    labels = awkward_names["codes"]
    scenario = {
        "title": awkward_names["title"],
        "networks": [SMALL | {"name": awkward_names["network"]}],
        "machines": [{"extends": "cdc6600", "name": awkward_names["machine"]}],
        "codes": [{"name": "C2V10", "label": labels[0]}, {"name": "C5V7", "label": labels[1]}],
        "roots": 2,
        "sweep": {"buffer_words": [1000, 8, 200, 900]},
    }
    return ms.run_scenario(scenario, jobs=1)


@pytest.fixture(scope="session")
def awkward_files(awkward):
    return render_files(awkward)


@pytest.fixture(scope="session")
def made_up():
    """Results from rows of (code, TM, other columns). A TM of None could not run. I/O is 80% unless given."""

    def run(code, tm_s, more=None):
        row = dict.fromkeys(COLUMNS) | {"network": "net", "machine": "cdc6600", "code": code, "root": 1}
        row |= {"status": "cnr", "note": "needs 9 words", "memory_words": 70000, "floor_tm_s": 1.0}
        row["caveat"] = row["unranked"] = ""
        if tm_s is not None:
            row |= dict.fromkeys(("io_s", "seek_s", "rotate_s", "transfer_s", "overhead_s", "wait_s"), 0.0)
            row |= {"status": "ok", "note": "", "tm_s": tm_s, "tm_io_s": 0.8 * tm_s, "cp_s": 0.2 * tm_s}
            row |= {"requests": 1, "words_used": 100, "words_moved": 128, "words_billed": 512}
        return row | (more or {})

    def results(*rows, swept=()):
        runs = frame([run(*row) for row in rows])
        return Results("", list(swept), "", runs, jobs=frame([]), memory=frame([]), timeline=frame([]))

    return results


@pytest.fixture(scope="session")
def charts():
    """The figures that results get, by name and not yet drawn."""
    return lambda results: figures.charts(to_result_set(results), results.title)


@pytest.fixture(scope="session")
def boxes():
    """The (left, length) of each bar of one kind, from the top."""

    def of_kind(ax, kind):
        paths = [bars.get_path() for bars in ax.patches if bars.get_gid() == kind]
        corners = [box for path in paths for box in path.vertices.reshape(-1, 5, 2)]
        return [(box[0, 0], box[1, 0] - box[0, 0]) for box in sorted(corners, key=lambda box: box[0, 1])]

    return of_kind
