"""Open each row of a table forward, backward or both ways, as its columns say."""

import re
from dataclasses import replace

import numpy as np

from machinesim.errors import counted
from machinesim.workloads.paths.networks.readers import directions, names, scaling
from machinesim.workloads.paths.networks.readers.arcs import Arcs
from machinesim.workloads.paths.networks.readers.columns import EdgeTable
from machinesim.workloads.paths.networks.readers.lengths import read_lengths
from machinesim.workloads.paths.networks.readers.source import Column, Mask, interleaved

_NEARLY_ALL = 0.9


def oriented(table: EdgeTable, arcs: Arcs, roles: dict[str, int], read: dict[str, Column]) -> Arcs:
    """A role that turns out to be of no use is taken out of `roles`."""
    source, everywhere = table.source, np.ones(len(arcs.tails), dtype=bool)
    flagged = _flagged(table, arcs, roles, read)
    pair = ("length", "reverse") if "reverse" in roles else ("out", "back")
    if not (flagged or pair[1] in roles):
        return arcs
    forward, backward = (~flagged[1], flagged[0] | flagged[1]) if flagged else (everywhere, everywhere)
    if pair[1] in roles:
        out, back = (read_lengths(source, read[role], table.comma_likely).values for role in pair)
        closed = (values := interleaved(out, back)) < 0  # pgRouting's mark for no arc
        if "back" in roles and not flagged and not np.isnan(values).all():
            closed |= np.isnan(values) | scaling.far_above(values)
        if source.options.two_way is not None:
            del roles["reverse"]
            if closed[::2].any():
                source.note(f"left out {counted(closed[::2].sum(), 'row')} with a negative length.")
            return arcs.only(~closed[::2])
        forward, backward = forward & ~closed[::2], backward & ~closed[1::2]
    both, turned, shut = forward & backward, backward & ~forward, ~forward & ~backward
    effects = {"makes {} two-way": both, "turns {} round": turned, "closes {}": shut}
    if told := [effect.format(counted(rows.sum(), "row")) for effect, rows in effects.items() if rows.any()]:
        by = " with ".join(table.title(roles[role]) for role in ("flag", "reverse", "back") if role in roles)
        if by and not (source.options.reverse_cost or read.keys() & {"both", "backward"}):
            source.note(f"the column {by} {' and '.join(told)}. To ignore it, give --one-way.")
    source.facts.setdefault("ways", f"{both.sum():,} of {counted(len(both), 'row')} two-way")
    if "reverse" in roles:
        cells = Column(
            interleaved(read["length"].cells, read["reverse"].cells), read["length"].lines.repeat(2)
        )
        tails, heads = interleaved(arcs.tails, arcs.heads), interleaved(arcs.heads, arcs.tails)
        return Arcs(arcs.nodes, tails, heads, read_lengths(source, cells, table.comma_likely)).only(
            interleaved(forward, backward)
        )
    tails, heads = np.where(turned, arcs.heads, arcs.tails), np.where(turned, arcs.tails, arcs.heads)
    return replace(arcs, tails=tails, heads=heads, two_way=both).only(~shut)


def _flagged(
    table: EdgeTable, arcs: Arcs, roles: dict[str, int], read: dict[str, Column]
) -> tuple[Mask, Mask] | None:
    """The two-way rows and the backward ones, by the user's options or else by a column of directions."""
    options, nowhere = table.source.options, np.zeros(len(arcs.tails), dtype=bool)
    if roles.keys() & {"both", "backward"}:
        marks = (("both", options.two_way_if), ("backward", options.backward_if))
        both, backward = (
            directions.marked_rows(table, mark, read[role]) if mark else nowhere for role, mark in marks
        )
        return both, backward
    if (place := roles.pop("flag", None)) is None:
        return None
    lenient = bool(
        table.attributes or roles.keys() & {"reverse", "back"} or names.matching(table.names, "key")
    )
    if not (found := directions.read_directions(table, place, read["flag"], lenient)):
        return None
    both, backward = found[0] & (arcs.tails != arcs.heads), found[1]
    listed = (
        _listed_both_ways(arcs, both)
        if re.fullmatch(directions.ONE_WAY, names.key(table.name(place)))
        else nowhere
    )
    if table.nodes is not None and ((both & ~listed) | backward).any():  # a graph's own directions stand
        return None
    if listed.any():
        table.source.facts["ways"] = (
            f"two-way streets have a row for each way, but for {(both & ~listed).sum():,}".removesuffix(
                ", but for 0"
            )
        )
    roles["flag"] = place
    return both & ~listed, backward


def _listed_both_ways(arcs: Arcs, both: Mask) -> Mask:
    """The two-way streets whose way back has a row of its own, as OSMnx lists them."""
    out, back = arcs.tails * arcs.nodes.count + arcs.heads, arcs.heads * arcs.nodes.count + arcs.tails
    listed = both.copy()
    listed[both] = np.isin(back[both], out[both])
    if arcs.lengths and listed.sum() < _NEARLY_ALL * both.sum():  # a row of another length is another street
        lengths = 1j * arcs.lengths.values[listed]
        listed[listed] = np.isin(back[listed] + lengths, out[listed] + lengths)
    return listed
