"""TNTP road networks: `<KEY> value` lines, then a row for each link."""

import re
from dataclasses import replace
from itertools import dropwhile

import numpy as np

from machinesim.workloads.paths.networks.readers import columns, delimiter, ids, names
from machinesim.workloads.paths.networks.readers.arcs import Arcs
from machinesim.workloads.paths.networks.readers.cells import is_number
from machinesim.workloads.paths.networks.readers.lengths import read_lengths
from machinesim.workloads.paths.networks.readers.rows import BLANKS, Syntax, sample_rows
from machinesim.workloads.paths.networks.readers.source import OPENING, Source, interleaved
from machinesim.workloads.paths.networks.readers.table import Table

_TRIPS = r"^[ \t]*(<TOTAL OD FLOW>|Origin[ \t]+\d+\s+\d+[ \t]*:)"
SIGNATURE = rf"^[ \t]*<(NUMBER OF|END OF METADATA|FIRST THRU)|{_TRIPS}"

_COMMENTS = ("~", "<", "#", "```")
_STANDARD = "init_node term_node capacity length free_flow_time b power speed toll link_type".split()  # noqa: SIM905
_TIME_COLUMN = _STANDARD.index("free_flow_time")
_FREE_FLOW_TIME = re.compile("(freeflow(travel)?(time)?|fftt?|ff?time|t0|(travel)?time)(min)?")
_USE_THE_NET_FILE = "not a network. The links are in the file whose name ends in _net.tntp."


def read_tntp(source: Source, text: str) -> Arcs:
    if re.search(_TRIPS, text[:OPENING], re.IGNORECASE | re.MULTILINE):
        raise source.error(f"this is a TNTP trips table (the demand between zones), {_USE_THE_NET_FILE}")
    declared = _declared(source, text, "NUMBER OF NODES", "nodes")
    links = _declared(source, text, "NUMBER OF LINKS", "arcs")
    first_thru_node = _declared(source, text, "FIRST THR(?:U|OUGH) NODE", "nodes") or 1
    table = _find_links(source, text, declared)
    ends = columns.choose_ends(table)
    roles = dict(zip(("tail", "head", "length"), [*ends, *_choose_cost(table, ends)], strict=False))
    tails, heads, *costs = table.read(list(roles.values()))
    table.tell(roles)
    source.compare_counts(links, len(tails.cells))
    given = interleaved(ids.whole_ids(source, tails), ids.whole_ids(source, heads))
    if declared is not None and given.min() >= 1 and given.max() <= declared:
        nodes, numbers = ids.Nodes(declared, zones=min(first_thru_node - 1, declared)), given - 1
    else:
        nodes, numbers = ids.number_ids(source, given)
        nodes = replace(nodes, zones=len(np.unique(given[given < first_thru_node])) * (first_thru_node > 1))
        if declared not in (None, nodes.count):
            source.note(
                f"its ids are not the 1 to {declared:,} it declares, so the {nodes.count:,} in use were taken."
            )
    lengths = read_lengths(source, costs[0]) if costs else None
    if lengths and source.options.cost is None and not lengths.values.any():
        source.note("every free-flow time is zero. Choose another column with --cost.")
    return Arcs(nodes, numbers[::2], numbers[1::2], lengths)


def _declared(source: Source, text: str, words: str, noun: str) -> int | None:
    found = re.search(rf"< *{words.replace(' ', '[ _]*')} *>[ \t]*([^\s~;]*)", text[:OPENING], re.IGNORECASE)
    if found and found[1] != "-1":
        return source.declared_count(found[1], noun, text.count("\n", 0, found.start()) + 1)
    return None


def _find_links(source: Source, text: str, nodes: int | None) -> columns.EdgeTable:
    text = re.sub(r"\n[ \t]+", "\n", text.replace("\t;", " ").replace(";", " ")).lstrip(" \t")
    syntax = Syntax(delimiter.guess_delimiter(source, text, _COMMENTS, ("\t", BLANKS)), _COMMENTS)
    # A header need not start with ~, so links begin at the first number.
    rows = list(
        dropwhile(
            lambda row: not is_number(row.cells[0].partition(" ")[0]), sample_rows(source, text, syntax)
        )
    )
    if (width := delimiter.usual_width(rows)) < 2:
        raise source.error("there are no TNTP links in it. For an edge list, give --format edges.")
    above = [line.strip("~ \t") for line in text[: rows[0].start][-OPENING:].splitlines() if line[:1] != "<"]
    words = set(re.findall(r"[a-z]+", next(filter(None, reversed(above)), "").lower()))
    if {"x", "y"} <= words or {"xcoord", "ycoord"} <= words:
        raise source.error(f"this is a TNTP table of node coordinates, {_USE_THE_NET_FILE}")
    if words & {"volume", "flow"} and "cost" in words and not words & {"length", "free"}:
        raise source.error(f"this is a TNTP table of flows, {_USE_THE_NET_FILE}")
    sample = [row.cells for row in rows]
    if not (titles := _own_names(above, width)) or _is_out_of_step(titles, sample, width, nodes):
        titles = _STANDARD
        source.note(f"no header fits its rows, so the standard order was taken: {', '.join(titles[:width])}.")
    links = Table(source, text, syntax, rows[0], width, mend="Give every link a value in each column.")
    return columns.EdgeTable(source, (titles + [""] * width)[:width], sample, width, links.columns)


def _own_names(above: list[str], width: int) -> list[str]:
    """The header's names if they can be told apart, which is hard when they have spaces in them."""
    for line in reversed(above):
        by_tabs, by_gaps = re.split(r"\s*\t\s*", line), re.split(r"\s*\t\s*|\s{2,}", line)
        for cells in (by_tabs, by_gaps, re.split(r"\s+(?![(\[])", line)):
            if len(cells) == width and names.end_pairs(cells):
                return cells
        if len(by_tabs) > _TIME_COLUMN and names.end_pairs(by_tabs):
            return by_tabs
    return []


def _is_out_of_step(titles: list[str], sample: list[list[str]], width: int, nodes: int | None) -> bool:
    """Whether a word that heads no column has pushed the standard names along."""
    keys, ends = list(map(names.key, titles)), names.end_pairs(titles)[0]
    standard = [*ends, *(keys.index(key) for key in ("capacity", "length", "freeflowtime") if key in keys)]
    if len(titles) > width and standard == sorted(standard) != list(range(len(standard))):
        return True
    found = [ids.whole_number(cell) for row in sample for cell in row[min(ends) : max(ends) + 1]]
    first = [ids.whole_number(cell) or 0 for row in sample for cell in row[:2]]
    most = nodes if nodes and max(first) <= nodes else max(first)
    return min(ends) > 0 and (
        None in found
        or (max(filter(None, found), default=0) > most and not (names.is_row_id(titles[0]) and most != nodes))
    )


def _choose_cost(table: columns.EdgeTable, ends: tuple[int, int]) -> list[int]:
    source, cost = table.source, table.source.options.cost
    times = [column for column, name in enumerate(table.names) if _FREE_FLOW_TIME.fullmatch(names.key(name))]
    if times and (cost is None or names.key(str(cost)) in ("freeflowtime", "fftt", "time")):
        return times[:1]
    if cost is not None:
        return [column for column in [columns.choose_length(table, ends)] if column is not None]
    if table.width <= _TIME_COLUMN:
        choices = table.title(*range(table.width))
        raise source.error(f"no column is the free-flow time. Choose the lengths from {choices} with --cost.")
    source.note(f"column {table.title(_TIME_COLUMN)} was taken as the free-flow time. See --cost.")
    return [_TIME_COLUMN]
