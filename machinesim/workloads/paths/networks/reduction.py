"""Reduce a user's question, such as one for longest paths, to a shortest-path problem."""

from dataclasses import dataclass, replace

from machinesim.support.errors import InputError
from machinesim.workloads.paths.networks.cycles import describe_cycle, levels, negative_cycle
from machinesim.workloads.paths.networks.network import Ints, Network
from machinesim.workloads.paths.networks.optimality import UNREACHED


@dataclass(frozen=True)
class Reduced:
    network: Network
    longest: bool = False
    potential: Ints | None = None  # what was added to each node to make lengths non-negative

    def answer(self, root: int, distance: list[int]) -> list[int | None]:
        """The code's labels as answers to the user's question; None where there is no path."""
        if not self.longest:
            return [int(label) if label < UNREACHED else None for label in distance]
        added = [0] * len(distance) if self.potential is None else self.potential.tolist()
        return [
            added[node] - added[root] - int(label) if label < UNREACHED else None
            for node, label in enumerate(distance)
        ]


def reduce_to_shortest(network: Network, root: int, *, longest: bool, label_setting: bool) -> Reduced:
    """Raises InputError if the question has no answer."""
    network = network.seen_from(root)
    if longest:
        return network.derived(("longest", label_setting), lambda: _longest(network, label_setting))
    if network.min_length < 0:
        cycles: dict[int, list[int] | None] = network.derived("negative cycles", dict)
        if root not in cycles:
            cycles[root] = negative_cycle(network, root)
        if cycle := cycles[root]:
            mend = "Correct the lengths of these arcs"
            if network.rounded:
                mend += (
                    ", or keep more with --decimals (key decimals): rounding can make a zero cycle negative"
                )
            raise InputError(
                f"{network.name} has a negative cycle, {describe_cycle(network, cycle)}, so no path "
                f"through it is shortest. {mend}."
            )
    return Reduced(network)


def _longest(network: Network, label_setting: bool) -> Reduced:
    level, cycle = levels(network)
    if cycle:
        raise InputError(
            f"longest paths need an acyclic network, and {network.name} has the cycle "
            f"{describe_cycle(network, cycle)}. Remove one of its arcs."
        )
    if not label_setting:
        return Reduced(replace(network, lengths=-network.lengths), longest=True)
    if (int(level.max()) + 1) * (network.max_length - network.min_length) >= 2**63:
        raise InputError(
            f"the lengths of {network.name} are too large to shift. Use a label-correcting code."
        )
    # Every arc climbs a level, so the longest length for each level climbed cancels any minus sign.
    potential = level * network.max_length
    lengths = potential[network.heads] - potential[network.tails()] - network.lengths
    return Reduced(replace(network, lengths=lengths), longest=True, potential=potential)
