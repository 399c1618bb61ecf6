"""Make arcs from a table with an arc in each row, whether a file, a DataFrame or a graph holds it."""

import re
from dataclasses import replace

import numpy as np

from machinesim.errors import counted
from machinesim.workloads.paths.networks.readers import columns, directions, ids, names, suspects, ways
from machinesim.workloads.paths.networks.readers.arcs import Arcs
from machinesim.workloads.paths.networks.readers.columns import EdgeTable
from machinesim.workloads.paths.networks.readers.lengths import read_lengths
from machinesim.workloads.paths.networks.readers.source import Column, Mask

_TOTAL = re.compile(r"(grand )?totals?:?|sum|summe|gesamt", re.IGNORECASE)


def table_arcs(table: EdgeTable) -> Arcs:
    source, roles = table.source, _choose_roles(table)
    read = dict(zip(roles, table.read(list(roles.values())), strict=True))
    if not table.attributes:
        rows = _arc_rows(table, roles, read["tail"], read["head"])
        read = {role: column[rows] for role, column in read.items()}
    elif "length" in read and (lacking := read["length"].equals("")).any():
        title = table.title(roles["length"])
        source.note(f"{counted(lacking.sum(), 'edge')} without {title} took the length 1, as in NetworkX.")
        read["length"].cells[lacking] = "1"
    nodes, tails, heads = ids.number_ends(source, read.pop("tail").cells, read.pop("head").cells, table.nodes)
    lengths = read_lengths(source, read["length"], table.comma_likely) if "length" in read else None
    arcs = ways.oriented(table, Arcs(nodes, tails, heads, lengths, table.undirected), roles, read)
    unused = table.others(roles.values())
    if source.options.two_way is None:
        settled = not roles.keys() <= {"tail", "head", "length"}
        partners = names.reverse_partners(table.names).values() if settled else ()
        suspects.note_directions(table, [] if settled else unused)
        if "reverse" not in roles:
            suspects.note_reverse_lengths(
                table, [c for c in unused if c not in partners], roles.get("length")
            )
    table.tell(roles)
    return arcs


def _choose_roles(table: EdgeTable) -> dict[str, int]:
    """Which column plays each part. `out` and `back` are another pair of lengths, which shows closed ways."""
    options, ends = table.source.options, columns.choose_ends(table)
    given = {
        "both": directions.marked_column(table, options.two_way_if, "--two-way-if"),
        "backward": directions.marked_column(table, options.backward_if, "--backward-if"),
        "reverse": table.find(options.reverse_cost, "--reverse-cost"),
    }
    if options.two_way is not None and set(given.values()) != {None}:
        raise table.source.error(
            "--two-way and --one-way speak for all rows. Leave them out to name a column."
        )
    flag, partners = (
        directions.direction_column(table, table.others(ends)),
        names.reverse_partners(table.names),
    )
    pairs = [column for column in partners if names.is_length(names.without_way(table.name(column)))]
    if routing := [column for column in pairs if names.key(table.name(column)) == "cost"]:  # pgRouting
        table, pairs = replace(table, usual_length=routing[0]), routing
    length = columns.choose_length(table, ends, [flag, *given.values(), *partners.values()])
    roles = {"tail": ends[0], "head": ends[1], "length": length, **given}
    if given["both"] is given["backward"] is options.two_way is None and not table.is_undirected_graph:
        roles["flag"] = flag
    if given["reverse"] is None and table.nodes is None:
        if length is not None and length in partners:
            roles["reverse"] = partners[length]
        elif pairs and options.two_way is None:
            roles |= {"out": pairs[0], "back": partners[pairs[0]]}
    if length is None and given["reverse"] is not None:
        raise table.source.error("--reverse-cost needs a column of lengths beside it. Name that with --cost.")
    return {role: column for role, column in roles.items() if column is not None}


def _arc_rows(table: EdgeTable, roles: dict[str, int], tails: Column, heads: Column) -> Mask:
    """All rows but those of units or totals, and the header where joined files repeat it."""
    source, no_tail, no_head = table.source, tails.equals(""), heads.equals("")
    other = (no_tail | tails.equals("-")) & (no_head | heads.equals("-"))
    other |= tails.equals(table.name(roles["tail"])) & heads.equals(table.name(roles["head"]))
    if len(other) > 1 and _TOTAL.fullmatch(str(tails.cells[-1])):
        other[-1] |= no_head[-1] or np.strings.isdigit(tails.cells[:-1]).all()
    if (halves := (no_tail | no_head) & ~other).any():
        raise source.error(
            "one end of the arc is empty. Fill it in, or remove the row.", tails.first(halves)[1]
        )
    if other.any():
        first = f"{source.unit} {tails.first(other)[1]}"
        source.note(f"left out {counted(other.sum(), 'row')} with no arc (the first at {first}).")
    return ~other
