"""Dijkstra's method as textbooks give it, run as virtual memory would run it."""

from collections.abc import Callable
from heapq import heappop, heappush
from typing import Any

import numpy as np

from machinesim.parts import Job, label_setting

from ..parameters import Layout
from .cut import clustered
from .node_records import NodeRecords

_UNREACHED = -1
_CLUSTER_NODES = 64  # on roads, their arcs fill about a page


@label_setting
def paged_dijkstra(job: Job, root: int, layout: Layout = "file", *, block_words: int) -> object:
    """Takes the nearest node from a heap, and leaves it to one buffer to page in its arcs and distances."""
    if layout == "records":
        nodes = NodeRecords(job, root, block_words, _UNREACHED)
        _search(job, nodes.root, nodes.arcs, nodes.distance, nodes.predecessor)
        return nodes.distances()
    if layout == "clustered":
        root = job.renumber(root, clustered, _CLUSTER_NODES)
    distance = job.array("distances", np.full(job.nodes, _UNREACHED, dtype=np.int64))
    predecessor = job.array("predecessors", np.full(job.nodes, _UNREACHED, dtype=np.int64))
    _search(job, root, job.arcs, distance, predecessor)
    return distance


def _search(
    job: Job, root: int, arcs: Callable[[int], list[tuple[int, int]]], distance: Any, predecessor: Any
) -> None:
    distance[root] = 0
    heap, longest = [(0, root)], 1
    while heap:
        here, node = heappop(heap)
        levels = len(heap).bit_length()  # heapq compares and moves about once on each, and twice for a push
        job.count(keys_compared=levels + 2, records_moved=levels + 2)
        if here > distance[node]:  # the node was scanned at a shorter distance
            continue
        star, changed = arcs(node), 0
        for head, length in star:
            if not 0 <= distance[head] <= here + length:
                distance[head], predecessor[head] = here + length, node
                heappush(heap, (here + length, head))
                changed += 1
        job.count(nodes_scanned=1, arcs_examined=len(star), labels_changed=changed)
        longest = max(longest, len(heap))
    job.memory.allocate("heap", 2 * longest)  # the buffer gets what this leaves
