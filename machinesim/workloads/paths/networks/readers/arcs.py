"""The arcs that any reader finds, and the steps from them to a network."""

from dataclasses import dataclass

import numpy as np

from machinesim.errors import counted
from machinesim.workloads.paths.networks.network import Ints, Network
from machinesim.workloads.paths.networks.readers.ids import Nodes
from machinesim.workloads.paths.networks.readers.lengths import Lengths
from machinesim.workloads.paths.networks.readers.scaling import scale
from machinesim.workloads.paths.networks.readers.source import Mask, Source, interleaved

_MOSTLY_UNUSED = 100  # nodes for each arc


@dataclass(frozen=True)
class Arcs:
    """An arc a row, in the order of the input."""

    nodes: Nodes
    tails: Ints
    heads: Ints
    lengths: Lengths | None  # None makes every arc 1
    two_way: Mask | bool = False  # by its own account, which the options override
    reverse_sign: int = 1  # -1 in a skew-symmetric matrix

    def only(self, rows: Mask) -> "Arcs":
        lengths = None if self.lengths is None else self.lengths[rows]
        two_way = self.two_way if isinstance(self.two_way, bool) else self.two_way[rows]
        return Arcs(self.nodes, self.tails[rows], self.heads[rows], lengths, two_way, self.reverse_sign)


def build_network(source: Source, arcs: Arcs, name: str) -> Network:
    nodes, facts = arcs.nodes, source.facts
    if not nodes.count:
        raise source.error("there are no nodes and no arcs in it.")
    if nodes.count > _MOSTLY_UNUSED * (len(arcs.tails) + 1):
        source.note(f"it has {nodes.count:,} nodes but only {counted(len(arcs.tails), 'arc')}. Check both.")
    if arcs.lengths and (missing := np.isnan(arcs.lengths.values)).any():
        if missing.all():
            raise source.error(
                "no arc has a length. Give --cost another column, or none to make every arc 1."
            )
        first = f"the first at {source.unit} {arcs.lengths.written.first(missing)[1]}"
        source.note(
            f"left out {counted(missing.sum(), 'arc')} with an empty, missing or infinite length ({first})."
        )
        arcs = arcs.only(~missing)
    lengths, decimals = scale(source, arcs.lengths) if arcs.lengths else (np.ones_like(arcs.tails), 0)
    two_way = arcs.two_way if source.options.two_way is None else source.options.two_way
    tails, heads, reverse = arcs.tails, arcs.heads, (arcs.tails != arcs.heads) & two_way
    source.check_size(arcs=len(reverse) + int(reverse.sum()))
    if reverse.any():  # each two-way arc is followed by its reverse, and a loop is its own
        kept = interleaved(np.ones_like(reverse), reverse)
        tails, heads = interleaved(tails, heads)[kept], interleaved(heads, tails)[kept]
        lengths = interleaved(lengths, arcs.reverse_sign * lengths)[kept]
    told = [
        f"Read {source.title} as {facts['format']}",
        facts.get("member"),
        facts.get("columns") or ("its own lengths" if arcs.lengths else "every length 1"),
        facts.get("ways", "two-way" if two_way is True else "one-way") + facts.get("by", ""),
        f"{counted(nodes.count, 'node')} and {counted(len(tails), 'arc')}",
        facts.get("ignored"),
    ]
    details = {"notices": tuple(source.notices), "reading": "; ".join(filter(None, told)) + "."}
    return Network.from_arcs(
        name,
        nodes.count,
        tails,
        heads,
        lengths,
        labels=nodes.labels,
        decimals=decimals,
        zones=nodes.zones,
        **details,
    )
