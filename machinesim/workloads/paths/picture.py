"""The distances that a code has found so far: on the city's map, or else along a strip of nodes."""

from math import ceil, sqrt
from numbers import Real

from machinesim.workloads.paths.job import PathJob
from machinesim.workloads.paths.networks.network import Network
from machinesim.workloads.paths.networks.optimality import UNREACHED
from machinesim.workloads.protocol import Picture

_MOST_CELLS = 12_000
_CHUNK = 64  # comparing slices is far quicker than comparing their items one by one


class Distances(Picture):
    form = "grid"
    legend = "Blue: reached by a path. Yellow: its path just got shorter."

    def __init__(self, job: PathJob, network: Network) -> None:
        self._job = job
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
        distances, seen = self._job.distances(), self._seen
        now = (distances if isinstance(distances, list) else list(distances))[:: self._step]
        if len(now) != len(seen) or now == seen:
            return []
        self._seen = now
        return [
            (cell, float(now[cell]))
            for first in range(0, len(now), _CHUNK)
            if now[first : first + _CHUNK] != seen[first : first + _CHUNK]
            for cell in range(first, min(first + _CHUNK, len(now)))
            if now[cell] != seen[cell] and isinstance(now[cell], Real) and now[cell] < UNREACHED
        ]
