"""Ways to lay a network out on disk. Each runs before the clock starts, and none knows the root."""

from typing import Protocol

import numpy as np
from numpy.typing import NDArray

Numbers = NDArray[np.int64]

ARC_WORDS = 2  # its head and its length
NEW_LENGTH = -1  # stands where a tail would, as no node has this number


class Arcs(Protocol):
    """What these layouts look at. Arcs are grouped by tail, and `first` says where each node's begin."""

    nodes: int
    first: Numbers
    heads: Numbers
    lengths: Numbers

    def tails(self) -> Numbers: ...


def node_by_node(network: Arcs) -> tuple[Numbers, Numbers]:
    """The (head, length) of every arc, and an index: node u's arcs run from first[u] up to first[u + 1]."""
    return np.column_stack((network.heads, network.lengths)), network.first


def short_arcs(network: Arcs, count: int) -> tuple[Numbers]:
    """The (head, length) of the `count` shortest arcs, node by node."""
    arcs = np.sort(_shortest_first(network)[:count])
    return (np.column_stack((network.heads[arcs], network.lengths[arcs])),)


def short_arcs_index(network: Arcs, count: int) -> tuple[Numbers]:
    """Where each node's arcs begin in `short_arcs`. It goes on disk too, so that its load is billed."""
    arcs = np.sort(_shortest_first(network)[:count])
    return (np.searchsorted(arcs, network.first),)


def long_arcs(network: Arcs, count: int) -> tuple[Numbers]:
    """The (tail, head) of all other arcs, shortest first. A pair (NEW_LENGTH, length) begins each length."""
    arcs = _shortest_first(network)[count:]
    pairs = np.column_stack((network.tails()[arcs], network.heads[arcs]))
    lengths, starts = np.unique(network.lengths[arcs], return_index=True)
    return (np.insert(pairs, starts, np.column_stack((np.full_like(lengths, NEW_LENGTH), lengths)), axis=0),)


def _shortest_first(network: Arcs) -> Numbers:
    return np.argsort(network.lengths, kind="stable")
