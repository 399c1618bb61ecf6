"""What `pip install .` brings is enough, with none of the extras and no program on the PATH."""

import os
import subprocess
import sysconfig
import venv
from importlib.metadata import distribution, distributions
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest
from packaging.requirements import Requirement


def required(name, found):
    """A distribution, and all that it needs when no extra is asked for."""
    if (each := distribution(name)).name not in found:
        found[each.name] = each
        for need in map(Requirement, each.requires or ()):
            if not need.marker or need.marker.evaluate({"extra": ""}):
                required(need.name, found)
    return found


def plain_python(folder):
    """A new environment of links to those distributions alone, so that nothing is fetched."""
    venv.create(folder, symlinks=True)
    site = Path(sysconfig.get_path("purelib", vars={"base": str(folder)}))
    here = Path(sysconfig.get_path("purelib"))
    installed = next(iter(distributions(name="machinesim", path=[str(here)])))
    everything = [installed, *list(required("machinesim", {}).values())[1:]]
    for top in {file.parts[0] for each in everything for file in each.files} - {"..", "__pycache__"}:
        (site / top).symlink_to(here / top)
    return folder / "bin" / "python"


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="makes symbolic links")
def test_a_parallel_run_ends_and_reads_every_kind_of_file(project, environment, started):
    python = plain_python(project.parent / "plain")
    graph = nx.DiGraph([(1, 2, {"weight": 3}), (2, 3, {"weight": 4})])
    nx.write_graphml(graph, "a.graphml")
    nx.to_pandas_edgelist(graph).to_excel("b.xlsx", index=False)
    Path("s.yaml").write_text("networks: [a.graphml, b.xlsx]\ncodes: [S1V2]\nroots: [1]\nfigures: []\n")
    bare = environment | {"PATH": ""}
    assert subprocess.run([python, "-c", "import pytest"], env=bare, capture_output=True).returncode
    with started([python, "-m", "machinesim", "run", "s.yaml", "--jobs", "2"], env=bare) as run:
        assert run.wait(90) == 0
    assert list(pd.read_csv("results/s/runs.csv")["distance_sum"]) == [10, 10]
