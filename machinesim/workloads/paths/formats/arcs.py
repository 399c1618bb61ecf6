"""The arcs that any reader finds, and the steps from them to a network."""

from typing import NamedTuple

import numpy as np

from machinesim.reading.cells import Ints, Mask, interleaved
from machinesim.reading.numbers import Numbers
from machinesim.support.errors import counted

from ..networks.network import Network
from .lengths import scale
from .network_source import NetworkSource
from .node_ids import Nodes


class Arcs(NamedTuple):
    """An arc a row, in the order of the input."""

    nodes: Nodes
    tails: Ints
    heads: Ints
    lengths: Numbers | None = None  # None makes every arc 1
    two_way: Mask | bool = False  # by the input's own account, which the options override
    reverse_sign: int = 1  # -1 in a skew-symmetric matrix

    def only(self, rows: Mask) -> "Arcs":
        lengths = self.lengths and Numbers(self.lengths.values[rows], self.lengths.written[rows])
        two_way = self.two_way if isinstance(self.two_way, bool) else self.two_way[rows]
        return self._replace(tails=self.tails[rows], heads=self.heads[rows], lengths=lengths, two_way=two_way)


def build_network(source: NetworkSource, arcs: Arcs, name: str) -> Network:
    (nodes, labels, zones), facts = arcs.nodes, source.facts
    if not nodes:
        raise source.error("there are no nodes and no arcs in it.")
    if nodes > 100 * (len(arcs.tails) + 1):
        source.note(f"it has {nodes:,} nodes but only {counted(len(arcs.tails), 'arc')}. Check both counts.")
    if arcs.lengths and (missing := np.isnan(arcs.lengths.values)).any():
        if missing.all():
            raise source.error("no arc has a length. Give --cost another column, or none to make each 1.")
        left_out = f"left out {counted(missing.sum(), 'arc')} with an empty, missing or infinite length"
        source.note_any(arcs.lengths.written, missing, f"{left_out}. This is the first.")
        arcs = arcs.only(~missing)
    _, tails, heads, written, two_way, reverse_sign = arcs
    lengths, decimals, rounded = scale(source, written) if written else (np.ones_like(tails), 0, False)
    if source.options.two_way is not None:
        two_way, facts["ways"] = source.options.two_way, ""
    source.check_size(len(tails) + int((reverse := (tails != heads) & two_way).sum()))
    if reverse.any():  # each two-way arc is followed by its reverse, and a loop is its own
        kept = interleaved(np.ones_like(reverse), reverse)
        tails, heads = interleaved(tails, heads)[kept], interleaved(heads, tails)[kept]
        lengths = interleaved(lengths, reverse_sign * lengths)[kept]
    told = [f"Read {source.title} as {facts['format']}", facts["part"], facts["columns"]]
    told += ["every length 1" * (not written), facts["ways"] or ("two-way" if np.any(two_way) else "one-way")]
    told += [f"{counted(nodes, 'node')} and {counted(len(tails), 'arc')}", facts["ignored"]]
    return Network.from_arcs(
        name, nodes, tails, heads, lengths, labels=labels, decimals=decimals, rounded=rounded, zones=zones,
        notices=tuple(source.notices), reading="; ".join(filter(None, told)) + ".",
    )  # fmt: skip
