"""The distances that a code has found so far: on the city's map, or else along a strip of nodes."""

from collections.abc import Sequence
from math import ceil, sqrt
from numbers import Real
from typing import Any

import numpy as np

from machinesim.workloads.paths.job import PathJob
from machinesim.workloads.paths.networks.network import Network
from machinesim.workloads.paths.networks.optimality import UNREACHED
from machinesim.workloads.paths.structures.tree import Tree
from machinesim.workloads.protocol import Picture

_MOST_CELLS = 12_000


class _Noting(list[int]):
    """A list that notes where it is set, so that nobody has to compare it all at every request."""

    def __init__(self, items: list[int]) -> None:
        super().__init__(items)
        self.set_at: set[int] = set(range(len(items)))

    def __setitem__(self, place: Any, item: Any) -> None:
        list.__setitem__(self, place, item)
        if type(place) is int:
            self.set_at.add(place % len(self))
        else:
            self.set_at.update(np.atleast_1d(range(len(self))[place]).tolist())


class Distances(Picture):
    form = "grid"
    legend = "Blue: reached by a path. Yellow: its path just got shorter."

    def __init__(self, job: PathJob, network: Network) -> None:
        job.when_tree_is_made = self._follow
        self._tree: Tree | None = None
        self._step = ceil(network.nodes / _MOST_CELLS)
        self.cells = ceil(network.nodes / self._step)
        self._seen = [UNREACHED] * self.cells
        if network.columns and self._step == 1:
            self.heading, self.columns = "The city", network.columns
            cell = "Each square is a street corner (a node)"
            if network.terminals:
                cell += ", and the last few are the terminals"
        else:
            self.heading, self.columns = "The network", ceil(1.3 * sqrt(self.cells))
            cell = "Each square is a node, in the order of the file"
            if self._step > 1:
                cell += f", and one node in {self._step:,} is drawn"
        self.caption = f"{cell}. It turns blue when a path reaches it: the darker, the longer the path."

    def changes(self) -> list[tuple[int, float]]:
        distances: Any = self._tree.distance if self._tree else ()
        nodes: Sequence[int]
        if isinstance(distances, _Noting):
            nodes, distances.set_at = sorted(distances.set_at), set()
        else:  # the code has put something of its own in the list's place
            nodes = range(len(distances := list(distances)))
        changes = []
        for node in nodes:
            cell, undrawn = divmod(node, self._step)
            if not undrawn and cell < self.cells and (now := distances[node]) != self._seen[cell]:
                self._seen[cell] = now
                if (type(now) is int or isinstance(now, Real)) and now < UNREACHED:
                    changes.append((cell, float(now)))
        return changes

    def _follow(self, tree: Tree) -> None:
        self._tree, tree.distance = tree, _Noting(tree.distance)
