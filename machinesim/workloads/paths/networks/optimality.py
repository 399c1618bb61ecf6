"""Prove that a tree is a shortest-path tree, outside the simulated clock."""

from array import array
from collections.abc import Iterator, Mapping, Sequence, Set, Sized
from contextlib import suppress
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from machinesim.support.errors import shown
from machinesim.workloads.paths.networks.counting import repeated
from machinesim.workloads.paths.networks.network import Ints, Network

UNREACHED = 2**127  # the 1978 report's infinity: more than any path of 64-bit lengths
NO_NODE = -1
_BLOCK_ARCS = 2**15
_WORD = 2**63
_WANTED = {"distance": "a whole number", "predecessor": "a node's number, or -1 for none"}


def first_flaw(
    network: Network, root: int, distance: Sequence[int], predecessor: Sequence[int]
) -> str | None:
    """What proves the tree wrong, or None if it is right.

    No arc may shorten a label, each label must be met by an arc from its predecessor,
    and the predecessors must lead back to the root.
    """
    for values, noun in ((distance, "distance"), (predecessor, "predecessor")):
        if not isinstance(values, Sized) or isinstance(values, Mapping | Set) or len(values) != network.nodes:
            return f"it needs a distance and a predecessor for each of the {network.nodes:,} nodes"
        if (node := _first_misfit(values, noun)) is not None:
            return f"the {noun} of node {network.label(node)} is {shown(values[node])}, not {_WANTED[noun]}"
    if distance[root] != 0:
        return f"the root {network.label(root)} should be at distance 0"
    reached, labels = as_arrays(distance, network)
    parents = np.array(predecessor, dtype=np.int64)

    def at(node: int) -> str:
        where = f"at {network.in_units(int(labels[node]))}" if reached[node] else "unreached"
        return f"node {network.label(node)} is {where}"

    unexplained = reached.copy()
    unexplained[root] = False
    for arcs, tails in _blocks(network):
        heads, from_tree = network.heads[arcs], reached[tails]
        slack = labels[tails] + network.lengths[arcs] - labels[heads]
        shortens = from_tree & ((slack < 0) | ~reached[heads])
        if shortens.any():
            arc = int(shortens.argmax())
            ends = f"{at(tails[arc])}, but {at(heads[arc])}"
            return f"the arc {network.describe_arc(arcs.start + arc)} gives a shorter path: {ends}"
        tight = np.flatnonzero(from_tree & (slack == 0))
        unexplained[heads[tight[parents[heads[tight]] == tails[tight]]]] = False
    if unexplained.any():
        node = int(unexplained.argmax())
        return f"{at(node)}, but {_best_arc_in(network, node, parents[node])}"

    parents[~reached] = parents[root] = root
    for _ in range(network.nodes.bit_length()):
        parents = parents[parents]
    if (parents != root).any():
        astray = network.label(int((parents != root).argmax()))
        return f"the predecessors of node {astray} never lead to the root"
    return None


def _first_misfit(values: Sequence[Any], noun: str) -> int | None:
    """Whatever passes here is safe to compute with, so that any later fault is the check's own."""
    is_distance = noun == "distance"
    if _as_words(values) is not None or (is_distance and set(map(type, values)) == {int}):
        return None
    for node, value in enumerate(values):
        with suppress(TypeError, ValueError, ArithmeticError):
            if is_distance and not value < UNREACHED:  # such as inf
                continue
            if value == int(value) and (is_distance or abs(int(value)) < _WORD):
                continue
        return node
    return None


def as_arrays(distance: Sequence[int], network: Network) -> tuple[NDArray[np.bool_], NDArray[Any]]:
    """Which nodes were reached, and their labels: as Python's own numbers if 64 bits could overflow."""
    if (labels := _as_words(distance)) is None:  # NumPy's narrow integers would overflow, so `int` is used
        labels = np.array(
            [int(label) if label < UNREACHED else UNREACHED for label in distance], dtype=object
        )
        reached = labels < UNREACHED
        labels[~reached] = 0
    else:
        reached = np.ones(len(labels), dtype=np.bool_)
    largest = 2 * max(int(labels.max()), -int(labels.min())) + max(network.max_length, -network.min_length)
    return reached, labels.astype(np.int64 if largest < 2**63 else object)


def _as_words(values: Sequence[Any]) -> NDArray[Any] | None:
    """The usual case, which needs no look at each value: all are integers of 64 bits."""
    with suppress(TypeError, OverflowError):
        return np.asarray(array("q", list(values)))
    return None


def _blocks(network: Network) -> Iterator[tuple[slice, Ints]]:
    """The arcs and their tails, in stretches small enough for the processor's cache."""
    cuts = np.searchsorted(network.first, np.arange(0, network.arcs, _BLOCK_ARCS)).tolist()
    for start, stop in pairwise([*cuts, network.nodes]):
        tails = repeated(np.arange(start, stop), network.degrees[start:stop])
        yield slice(int(network.first[start]), int(network.first[stop])), tails


def _best_arc_in(network: Network, node: int, parent: int) -> str:
    if parent == NO_NODE:
        return "it has no predecessor on a path of that length"
    arcs = np.flatnonzero((network.heads == node) & (network.tails() == parent))
    if not len(arcs):
        name = network.label(parent) if 0 <= parent < network.nodes else "which is no node"
        return f"no arc leads to it from its predecessor, {name}"
    shortest = int(arcs[network.lengths[arcs].argmin()])
    return f"the arc from its predecessor, {network.describe_arc(shortest)}, does not give that distance"
