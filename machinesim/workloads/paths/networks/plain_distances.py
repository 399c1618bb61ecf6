"""Make a tree from the bare distances that an ordinary function returns, to be checked like any other."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from machinesim.support.errors import shown
from machinesim.workloads.paths.networks.network import Network
from machinesim.workloads.paths.networks.optimality import NO_NODE, UNREACHED, as_arrays
from machinesim.workloads.protocol import WrongAnswer


def tree_of(network: Network, root: int, returned: object) -> tuple[list[int], list[int]]:
    """The distances and the predecessors. Raises WrongAnswer if these are no distances at all."""
    farthest = network.nodes * max(network.max_length, 1)
    distances = [
        _distance(network, node, given, farthest) for node, given in enumerate(_by_node(network, returned))
    ]
    reached, labels = as_arrays(distances, network)
    tails, heads = network.tails(), network.heads
    exact = reached[tails] & reached[heads] & (labels[tails] + network.lengths == labels[heads])
    return distances, _parents(network.nodes, tails[exact], heads[exact], root)


def _parents(nodes: int, tails: NDArray[Any], heads: NDArray[Any], root: int) -> list[int]:
    """A breadth-first search along these arcs. SciPy has one, but a browser would have to download it."""
    order = np.lexsort((heads, tails))
    first = np.searchsorted(tails[order], np.arange(nodes + 1)).tolist()
    successors = heads[order].tolist()
    parents, queue = [NO_NODE] * nodes, [root]
    for node in queue:
        for head in successors[first[node] : first[node + 1]]:
            if parents[head] == NO_NODE and head != root:
                parents[head] = node
                queue.append(head)
    return parents


def _by_node(network: Network, returned: object) -> list[Any]:
    nodes = range(network.nodes)
    if isinstance(returned, Mapping):
        for key in returned:
            if not (isinstance(key, int | np.integer) and int(key) in nodes):
                raise WrongAnswer(f"gave a distance for {shown(key)}, but the nodes are 0 to {nodes[-1]:,}")
        return [returned.get(node) for node in nodes]
    listed = returned.ravel().tolist() if isinstance(returned, np.ndarray) else returned
    if not isinstance(listed, Sequence) or len(listed) != len(nodes):
        raise WrongAnswer(
            f"returned {shown(listed)}. Return the distances: a dict from each reached node to its distance, "
            f"or a list with one for each of the {len(nodes):,} nodes"
        )
    return list(listed)


def _distance(network: Network, node: int, given: Any, farthest: int) -> int:
    """People mark an unreached node with None, -1, infinity, or a number that no path could have."""
    if given is None:
        return UNREACHED
    if isinstance(given, int | float | np.integer | np.floating):
        if given > farthest or (given == -1 and network.min_length >= 0):
            return UNREACHED
        if given >= -UNREACHED and given == int(given):
            return int(given)
    raise WrongAnswer(
        f"gave {shown(given)} as the distance of node {network.label(node)}, not a whole number"
    )
