"""The memory model beside the 1978 report's Tables V, VI and VIII."""

import pandas as pd

from machinesim.api import solve
from machinesim.validation import published
from machinesim.workloads.paths.networks.generators import RandomSpec

_NODES = 97  # a prime, so that no buffer is by chance as long as a node array


def memory_figures(summary: pd.DataFrame) -> pd.DataFrame:
    """A row for each figure of the three tables. An empty one is CNR."""
    runs = summary[summary["machine"] == "cdc6600"].set_index(["network", "code"])
    buffers = runs["buffer_words"].where(runs["status"] == "ok")
    # Every other star takes one request. On the random networks the first load is a request too.
    resident = (runs["reached"] - runs["requests"]).xs("S1V2", level="code")
    rows = [
        ("V", network, code, words, buffers[network, code])
        for code, sizes in published.BUFFER_WORDS.items()
        for network, words in zip(published.BUFFER_NETWORKS, sizes, strict=True)
    ]
    rows += [
        ("VI", network, "S1V2", stars, resident[network] + (network in published.RANDOM))
        for network, stars in published.RESIDENT_STARS.items()
    ]
    rows += [("VIII", "", code, arrays, node_arrays(code)) for code, arrays in published.NODE_ARRAYS.items()]
    figures = pd.DataFrame(rows, columns=["table", "network", "code", "published", "simulated"])
    return figures.round().astype({"published": "Int64", "simulated": "Int64"})


def node_arrays(code: str) -> int:
    """How many arrays of a word a node the code allocates."""
    network = RandomSpec(nodes=_NODES, arcs=3 * _NODES).generate("tiny", seed=0)
    return int((solve(network, code).memory["words"] == _NODES).sum())
