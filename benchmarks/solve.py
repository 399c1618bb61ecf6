"""`solve`, its check included, against a plain code plus SimPy's cost for as many requests."""

from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

import machinesim as ms
from benchmarks import plain
from benchmarks.measure import paired, show
from machinesim.workloads.paths.networks.network import Network

PAIRS = 41


def main() -> None:
    network = ms.load_network("transit-10")
    arcs = list(zip(network.heads.tolist(), network.lengths.tolist(), strict=True))
    stars = [arcs[start:end] for start, end in pairwise(network.first.tolist())]
    by_length = [sorted(star, key=lambda arc: arc[1]) for star in stars]
    _compare(network, "S1V1", lambda: plain.dijkstra(stars, 0))
    _compare(network, "C2V10", lambda: plain.pape(stars, 0))
    _compare(network, "C5V7", lambda: plain.flag_sweep(stars, 0))
    _compare(network, "S2V4", lambda: plain.dantzig(by_length, 0), memory_words=77_100)


def _compare(
    network: Network, code: str, in_memory: Callable[[], list[float]], memory_words: int | None = None
) -> None:
    run = ms.solve(network, code, memory_words=memory_words)
    assert run.requests and run.distance_sum == sum(in_memory())

    def baseline() -> None:
        in_memory()
        plain.simpy_requests(run.requests or 0)

    pair = paired(lambda: ms.solve(network, code, memory_words=memory_words), baseline, PAIRS)
    show(f"solve {code} / baseline", str(pair))
    # A copy has yet to be laid out on the disk, and none of its stars has been decoded.
    first = paired(lambda: ms.solve(replace(network), code, memory_words=memory_words), baseline, PAIRS // 2)
    show("  the first run on a network / baseline", str(first))
