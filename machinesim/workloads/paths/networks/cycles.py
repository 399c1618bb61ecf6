"""Find the cycles that leave a path problem without an answer."""

from collections import deque

import numpy as np

from machinesim.workloads.paths.networks.counting import tally
from machinesim.workloads.paths.networks.network import Ints, Network
from machinesim.workloads.paths.networks.optimality import NO_NODE, UNREACHED


def negative_cycle(network: Network, root: int) -> list[int] | None:
    """A cycle of negative length that `root` can reach, by Bellman and Ford's method.

    Such a cycle soon shows among the predecessors, so they are searched after every
    `nodes` changes, which at most doubles the work.
    """
    first, heads, lengths = network.first.tolist(), network.heads.tolist(), network.lengths.tolist()
    distance, predecessor = [UNREACHED] * network.nodes, [NO_NODE] * network.nodes
    distance[root] = 0
    queue, queued, changes = deque([root]), {root}, 0
    while queue:
        node = queue.popleft()
        queued.remove(node)
        for arc in range(first[node], first[node + 1]):
            head = heads[arc]
            if distance[node] + lengths[arc] < distance[head]:
                distance[head], predecessor[head] = distance[node] + lengths[arc], node
                changes += 1
                if head not in queued:
                    queued.add(head)
                    queue.append(head)
        if changes >= network.nodes:
            changes = 0
            if cycle := _cycle_among(predecessor):
                return cycle
    return None


def levels(network: Network) -> tuple[Ints, list[int] | None]:
    """A level for each node such that every arc leads to a higher one, or else a cycle."""
    first, heads = network.first.tolist(), network.heads.tolist()
    arcs_in = tally(network.heads, network.nodes).tolist()
    level = [0] * network.nodes
    ready = [node for node, count in enumerate(arcs_in) if not count]
    for node in ready:
        for head in heads[first[node] : first[node + 1]]:
            level[head] = max(level[head], level[node] + 1)
            arcs_in[head] -= 1
            if not arcs_in[head]:
                ready.append(head)
    # Each node left over has an arc from another such node, so walking back must loop.
    tails, predecessor = network.tails(), np.full(network.nodes, NO_NODE)
    stuck = np.array(arcs_in)[tails] > 0
    predecessor[network.heads[stuck]] = tails[stuck]
    return np.array(level), _cycle_among(predecessor.tolist())


def describe_cycle(network: Network, cycle: list[int]) -> str:
    names = [str(network.label(node)) for node in (*cycle, cycle[0])]
    if len(names) > 60:
        names[50:-5] = [f"({len(names) - 55:,} more)"]
    return " -> ".join(names)


def _cycle_among(predecessor: list[int]) -> list[int] | None:
    walk_of = [NO_NODE] * len(predecessor)
    for start in range(len(predecessor)):
        node = start
        while node != NO_NODE and walk_of[node] == NO_NODE:
            walk_of[node], node = start, predecessor[node]
        if node != NO_NODE and walk_of[node] == start:
            cycle = [node]
            while predecessor[cycle[-1]] != node:
                cycle.append(predecessor[cycle[-1]])
            cycle.reverse()
            lowest = cycle.index(min(cycle))
            return cycle[lowest:] + cycle[:lowest]
    return None
