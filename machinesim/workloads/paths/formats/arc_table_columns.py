"""A table with an arc in each row, and which of its columns hold an arc's ends and its length."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from machinesim.reading.cells import Cells, are_numbers, is_time, is_word
from machinesim.reading.named_columns import NamedColumns, matching
from machinesim.reading.rows import SAMPLE_ROWS
from machinesim.reading.tables import HEADER_WITHIN
from machinesim.support.errors import shown

from .arc_table_names import end_pairs, means, without_way
from .network_source import NetworkSource

Pair = tuple[int, int]

_NAME_THE_ENDS = "Name the ends with --from-column and --to-column."
_NAME_THE_LENGTH = "Choose with --cost; none makes every arc 1."
_LIKE_A_LENGTH = re.compile(r"[\d=]")
_UNIX_TIME = re.compile(r"([6-9]\d{8}|1\d{9}(\d{3})?)(\.\d+)?")  # 1989 to 2033, in seconds or milliseconds


@dataclass(frozen=True)
class ArcTable(NamedColumns):
    """From a file, a DataFrame or a graph."""

    source: NetworkSource
    undirected: bool = False  # by its own account
    comma_likely: bool = False
    usual_length: int | None = None  # where its format has a rule
    attributes: bool = False  # as in NetworkX: two ends, then values that any edge may lack
    graph_nodes: Cells | None = None  # a graph lists them all, and has directions of its own

    @property
    def is_undirected_graph(self) -> bool:
        return self.undirected and self.graph_nodes is not None

    @property
    def is_longer_than_its_sample(self) -> bool:
        return len(self.sample) >= SAMPLE_ROWS - HEADER_WITHIN

    def is_empty(self, column: int) -> bool:
        return set(self.cells(column)) <= {"", "->"}

    def means(self, column: int, kinds: str) -> bool:
        return self.has_names and means(self.names[column], kinds)

    def tell(self, roles: dict[str, int]) -> None:
        """Put the columns that were used, and the others, in the line that says how it was read."""
        ends = f"arcs from {self.title(roles['tail'])} to {self.title(roles['head'])}"
        used = [] if self.attributes else [ends]
        used += [f"lengths in {self.title(roles['length'])}"] if "length" in roles else []
        unused = self.title(*(c for c in self.others(roles.values()) if self.names[c] or any(self.cells(c))))
        self.source.facts.update(columns=", ".join(used), ignored=unused and f"ignored {unused}")

    def choose_ends(self) -> Pair:
        tail = self.find(self.source.options.from_column, "--from-column")
        head = self.find(self.source.options.to_column, "--to-column")
        if tail is None or head is None:
            both_sides = set(filter(is_word, self.names[1:])) & set(self.cells(0))
            if len(both_sides) > 1 and are_numbers(self.cells(1)) and not self.attributes:
                raise self.source.error(
                    "this looks like a matrix. Make it square, and drop any column options."
                )
            usual = (0, 1) if self.attributes else self._named_ends() or self._ends_by_position()
            tail, head = usual[0] if tail is None else tail, usual[1] if head is None else head
        if tail == head:
            raise self.source.error(f"{self.title(tail)} cannot hold both ends of an arc. {_NAME_THE_ENDS}")
        return tail, head

    def _named_ends(self) -> Pair | None:
        if not (pairs := end_pairs(self.names)):
            return None
        timed = [pair for pair in pairs if all(any(map(is_time, self.cells(end))) for end in pair)]
        if timed == pairs and len(self.names) > 3:
            self.source.note(f"{self.title(*pairs[0])} hold times, but were taken as nodes. {_NAME_THE_ENDS}")
        pairs = [pair for pair in pairs if pair not in timed] or pairs
        # OSMnx names a street by u, v and key. Its `from` and `to`, if the same nodes, are in the true order.
        uv = [pair for pair in pairs if self.names[pair[0]] in "uU"]
        if uv and matching(self.names, "key"):
            return pairs[0] if self._nodes(pairs[0]) == self._nodes(uv[0]) else uv[0]
        if twice := [column for column in pairs[0] if self.names.count(self.names[column]) > 1]:
            raise self.source.error(f"several columns are named {self.title(twice[0])}. {_NAME_THE_ENDS}")
        if len(pairs) > 1:
            self.source.note(f"{self.title(*pairs[1])} might hold the arcs' ends instead. {_NAME_THE_ENDS}")
        return pairs[0]

    def _nodes(self, ends: Pair) -> list[set[str]]:
        return [{row[end].removesuffix(".0") for end in ends if end < len(row)} for row in self.sample]

    def _ends_by_position(self) -> Pair:
        columns = [c for c in self.others() if not self.is_empty(c) and not self.means(c, "row length")]
        # A number and then two words is more likely a row's own id and its ends.
        own_id = [are_numbers(self.cells(column)) for column in columns[:3]] == [True, False, False]
        of_nodes = any(self.means(column, "node") for column in self.others())
        if len(columns) < 2 or of_nodes or (len(columns) > 3 and (own_id or self.has_names)):
            raise self.source.error(f"which of {self.title(*self.others())} hold the nodes? {_NAME_THE_ENDS}")
        if self.has_names or len(columns) > 3:
            self.source.note(f"{self.title(*columns[:2])} were taken to hold the nodes. {_NAME_THE_ENDS}")
        return columns[0], columns[1]

    def choose_length(self, ends: Pair, unlikely: Iterable[int | None] = ()) -> int | None:
        """The column of lengths. None makes every arc 1."""
        source, free = self.source, self.others([*ends, *unlikely])
        if (given := None if source.unit_lengths else self.find(source.options.cost, "--cost")) in ends:
            raise source.error(f"{shown(source.options.cost)} is in use for the nodes. {_NAME_THE_LENGTH}")
        if source.options.cost is not None or self.usual_length is not None:
            return self.usual_length if source.options.cost is None else given
        named = [column for column in free if self.means(column, "length")]
        free = [column for column in free if not self.means(column, "row tag")]
        # A third column such as "12 km" or "=2+3" is meant as lengths, and deserves an error.
        with_units = [c for c in free if len(free) == 1 and any(map(_LIKE_A_LENGTH.match, self.cells(c)))]
        numeric = [column for column in free if are_numbers(self.cells(column))] or with_units
        if len(found := [column for column in named if not self.is_empty(column)] or named or numeric) > 1:
            other = (
                "" if self.has_names else " If it is a trace of disk requests, `replay` tells how to read it."
            )
            raise source.error(f"any of {self.title(*found)} may hold the lengths. {_NAME_THE_LENGTH}{other}")
        if not found:
            source.note("no column of lengths was found, so every arc is 1. To use a column, give --cost.")
        elif len(cells := self.cells(*found)) >= 10 and all(map(_UNIX_TIME.fullmatch, cells)):
            raise source.error(f"{self.title(*found)} looks like timestamps: {cells[0]}. {_NAME_THE_LENGTH}")
        elif not (named or self.names == [""] * 3 or means(without_way(self.names[found[0]]))):
            source.note(f"{self.title(*found)} was taken to hold the lengths. {_NAME_THE_LENGTH}")
        return found[0] if found else None
