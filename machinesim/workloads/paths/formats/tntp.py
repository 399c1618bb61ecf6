"""TNTP road networks: `<KEY> value` lines, then a row for each link."""

import re
from functools import partial
from itertools import dropwhile

from machinesim.reading.cells import is_number, joined
from machinesim.reading.named_columns import key
from machinesim.reading.rows import OPENING
from machinesim.reading.tables import TableKind, split_text, usual_width

from .arc_table_columns import ArcTable, Pair
from .arc_table_names import end_pairs, means, names_ends
from .arcs import Arcs
from .lengths import read_lengths
from .network_source import NetworkSource
from .node_ids import Nodes, number_ends, whole_ids, whole_number

_TRIPS = r"^[ \t]*(<TOTAL OD FLOW>|Origin[ \t]+\d+\s+\d+[ \t]*:)"
SIGNATURE = rf"^[ \t]*<(NUMBER OF|END OF METADATA|FIRST THRU)|{_TRIPS}"

_DECLARED = {"NUMBER OF NODES": "nodes", "NUMBER OF LINKS": "arcs", "FIRST THR(?:U|OUGH) NODE": "nodes"}
_STANDARD = "init_node term_node capacity length free_flow_time b power speed toll link_type"
_TIME_COLUMN = _STANDARD.split().index("free_flow_time")
_FREE_FLOW_TIME = re.compile("(freeflow(travel)?(time)?|fftt?|ff?time|t0|(travel)?time)(min)?")
_LINKS = TableKind(names_ends, comments=("~", "<", "#", "```"), delimiters="\t ")
_USE_THE_NET_FILE = "not a network. The links are in the file whose name ends in _net.tntp."


def read_tntp(source: NetworkSource, text: str) -> Arcs:
    if re.search(_TRIPS, text[:OPENING], re.IGNORECASE | re.MULTILINE):
        raise source.error(f"this is a TNTP trips table (the demand between zones), {_USE_THE_NET_FILE}")
    declared, links, first_thru_node = (_declared(source, text, *tag) for tag in _DECLARED.items())
    ends = (table := _find_links(source, text, declared)).choose_ends()
    cost = _choose_cost(table, ends)
    table.tell(roles := {"tail": ends[0], "head": ends[1]} | ({} if cost is None else {"length": cost}))
    columns = table.read(list(roles.values()))
    tails, heads = (whole_ids(source, column) for column in columns[:2])
    source.compare_counts(links, len(tails))
    given, zones = joined([tails, heads]), (first_thru_node or 1) - 1
    if declared is not None and given.min() >= 1 and given.max() <= declared:
        arcs = Arcs(Nodes(declared, zones=min(zones, declared)), tails - 1, heads - 1)
    else:
        nodes, tails, heads = number_ends(source, tails, heads)
        arcs = Arcs(nodes._replace(zones=zones and len(set(given[given <= zones]))), tails, heads)
        if declared not in (None, nodes.size):
            source.note(f"its ids are not the 1 to {declared:,} it declares, and {nodes.size:,} are in use.")
    lengths = None if cost is None else read_lengths(source, columns[2])
    if lengths and source.options.cost is None and not lengths.values.any():
        source.note("every free-flow time is zero. Choose another column with --cost.")
    return arcs._replace(lengths=lengths)


def _declared(source: NetworkSource, text: str, tag: str, noun: str) -> int | None:
    found = re.search(rf"< *{tag.replace(' ', '[ _]*')} *>[ \t]*([^\s~;]*)", text[:OPENING], re.IGNORECASE)
    if found and found[1] != "-1":
        return source.declared_count(found[1], noun, text.count("\n", 0, found.start()) + 1)
    return None


def _find_links(source: NetworkSource, text: str, nodes: int | None) -> ArcTable:
    text = re.sub(r"\n[ \t]+", "\n", text.replace("\t;", " ").replace(";", " ")).lstrip(" \t")
    table = split_text(source, text, _LINKS)
    # A header need not start with ~, so links begin at the first number.
    rows = list(dropwhile(lambda row: not is_number(row.cells[0].partition(" ")[0]), table.sample()))
    if (width := usual_width(rows)) < 2:
        raise source.error("there are no TNTP links in it. For an edge list, give --format edges.")
    above = [line.strip("~ \t") for line in text[: rows[0].start][-OPENING:].splitlines() if line[:1] != "<"]
    header = set(re.findall(r"[a-z]+", next(filter(None, reversed(above)), "").lower()))
    if {"x", "y"} <= header or {"xcoord", "ycoord"} <= header:
        raise source.error(f"this is a TNTP table of node coordinates, {_USE_THE_NET_FILE}")
    if header & {"volume", "flow"} and "cost" in header and not header & {"length", "free"}:
        raise source.error(f"this is a TNTP table of flows, {_USE_THE_NET_FILE}")
    sample = [row.cells for row in rows]
    if not (names := _own_names(above, width)) or _is_out_of_step(names, sample, width, nodes):
        names = _STANDARD.split()
        source.note(f"no header fits its rows, so they were taken as {', '.join(names[:width])}.")
    read = partial(table.columns, rows, width, "Give every link a value in each column.")
    return ArcTable(source, (names + [""] * width)[:width], sample, read)


def _own_names(above: list[str], width: int) -> list[str]:
    """The header's names if they can be told apart, which is hard when they have spaces in them."""
    for line in reversed(above):
        splits = [re.split(gap, line) for gap in (r"\s*\t\s*", r"\s*\t\s*|\s{2,}", r"\s+(?![(\[])")]
        for cells in [cells for cells in splits if len(cells) == width] + splits[:1] * (len(splits[0]) > 4):
            if end_pairs(cells):
                return cells
    return []


def _is_out_of_step(names: list[str], sample: list[list[str]], width: int, nodes: int | None) -> bool:
    """Whether a word that heads no column has pushed the standard names along."""
    keys, ends = list(map(key, names)), end_pairs(names)[0]
    places = [*ends, *(keys.index(key) for key in ("capacity", "length", "freeflowtime") if key in keys)]
    if len(names) > width and places == sorted(places) != list(range(len(places))):
        return True
    found = [[whole_number(cell) for row in sample for cell in row[c : c + 2]] for c in (min(ends), 0)]
    named_fit, first_fit = (all(n is not None and n <= (nodes or n) for n in each) for each in found)
    return min(ends) > 0 and first_fit and not (named_fit and means(names[0], "row"))


def _choose_cost(table: ArcTable, ends: Pair) -> int | None:
    source, cost = table.source, table.source.options.cost
    times = [column for column, name in enumerate(table.names) if _FREE_FLOW_TIME.fullmatch(key(name))]
    if times and (cost is None or key(str(cost)) in ("freeflowtime", "fftt", "time")):
        return times[0]
    if cost is None and len(table.names) <= _TIME_COLUMN:
        raise source.error(f"none of {table.title(*table.others())} is the free-flow time. Give --cost.")
    if cost is None:
        source.note(f"{table.title(_TIME_COLUMN)} was taken as the free-flow time. See --cost.")
    return _TIME_COLUMN if cost is None else table.choose_length(ends)
