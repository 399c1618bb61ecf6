"""How far a code has got with a network: on the city's map, or else along a strip of nodes."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from math import ceil, sqrt
from numbers import Real
from typing import Any

import numpy as np

from machinesim.workloads.paths.job import PathJob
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


class _Nodes(Picture):
    """A cell for each node, or for an even sample of them."""

    def __init__(self, job: PathJob) -> None:
        network, self._job = job.as_given, job
        nodes, step = np.arange(network.nodes), ceil(network.nodes / _MOST_CELLS)
        if network.columns:
            step, rows = ceil(sqrt(step)), (network.nodes - network.terminals) // network.columns
            on_map = nodes[: rows * network.columns].reshape(rows, -1)[::step, ::step]
            self.heading, self.columns = "The city", on_map.shape[1]
            self._drawn = nodes if step == 1 else on_map.ravel()
            self.caption = "Each square is a street corner (a node)"
            if network.terminals and step == 1:
                self.caption += ", and the last few are the terminals"
        else:
            self._drawn = nodes[::step]
            self.heading, self.columns = "The network", ceil(1.3 * sqrt(len(self._drawn)))
            self.caption = "Each square is a node, in the order of the file"
        self.cells = len(self._drawn)
        if step > 1:
            self.caption += f", and one node in {round(network.nodes / self.cells):,} is drawn"

    def _numbers(self) -> list[int]:
        """By which the code knows the node of each cell."""
        new = self._job.rearranged
        return list((new.numbers[self._drawn] if new else self._drawn).tolist())


class Distances(_Nodes):
    form = "grid"
    legend = "Purple: reached by a path. Yellow: its path just got shorter."

    def __init__(self, job: PathJob) -> None:
        super().__init__(job)
        job.when_tree_is_made = self._follow
        self._tree: Tree | None = None
        self._seen = [UNREACHED] * self.cells
        self.caption += ". It turns purple when a path reaches it: the darker, the longer the path."

    def changes(self) -> list[tuple[int, float]]:
        distances: Any = self._tree.distance if self._tree else ()
        nodes: Sequence[int]
        if isinstance(distances, _Noting):
            nodes, distances.set_at = sorted(distances.set_at), set()
        else:  # the code has put something of its own in the list's place
            nodes = range(len(distances := list(distances)))
        changes = []
        for node in nodes:
            if (cell := self._cell_of.get(node)) is not None and (now := distances[node]) != self._seen[cell]:
                self._seen[cell] = now
                if (type(now) is int or isinstance(now, Real)) and now < UNREACHED:
                    changes.append((cell, float(now)))
        return changes

    def _follow(self, tree: Tree) -> None:
        self._tree, tree.distance = tree, _Noting(tree.distance)
        self._cell_of = {node: cell for cell, node in enumerate(self._numbers())}


class Regions(_Nodes):
    """A cell's number says how many of its region's two pages are in memory."""

    form, scale = "regions", (0, 2)
    legend = "Blue: in memory. Grey: back on the disk. Yellow: just in. Pink: just thrown out."

    def __init__(self, job: PathJob, region_nodes: int) -> None:
        super().__init__(job)
        self._cells_of: defaultdict[int, list[int]] = defaultdict(list)
        for cell, node in enumerate(self._numbers()):
            self._cells_of[node // region_nodes].append(cell)
        self._held: Counter[int] = Counter()
        self._moved: set[int] = set()
        self.caption += (
            ". It is blue while the arcs and the distances of its region are in memory, a lighter blue "
            "while only one of the two is, and dark grey once both have gone back to the disk."
        )

    def changes(self) -> list[tuple[int, float]]:
        moved, self._moved = sorted(self._moved), set()
        return [(cell, self._held[region]) for region in moved for cell in self._cells_of[region]]

    def page_moved(self, key: int, came: bool) -> None:
        self._held[key // 2] += 1 if came else -1
        self._moved.add(key // 2)
