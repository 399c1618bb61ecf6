"""A table with an arc in each row, and which of its columns hold an arc's ends and its length."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from machinesim.errors import shown, suggest
from machinesim.workloads.paths.networks.readers import names
from machinesim.workloads.paths.networks.readers.cells import are_numbers, are_timestamps
from machinesim.workloads.paths.networks.readers.source import Cells, Column, Source

_NAME_THE_ENDS = "Name them with --from-column and --to-column."
_NAME_THE_LENGTH = "Choose with --cost; none makes every arc 1."
_MOST_LISTED = 30


@dataclass(frozen=True)
class EdgeTable:
    """From a file, a DataFrame or a graph. Guesses are made from `sample`, which is its first rows."""

    source: Source
    names: list[str]  # empty if the columns have none
    sample: list[list[str]]
    width: int
    read: Callable[[list[int]], list[Column]]
    undirected: bool = False  # by its own account
    comma_likely: bool = False
    usual_length: int | None = None  # where its format has a rule
    attributes: bool = False  # as in NetworkX: two ends, then values that any edge may lack
    nodes: Cells | None = None  # a graph lists them all, and has its own directions

    @property
    def is_undirected_graph(self) -> bool:
        return self.undirected and self.nodes is not None

    def name(self, column: int) -> str:
        return self.names[column] if self.names else ""

    def cells(self, column: int) -> list[str]:
        return [row[column] for row in self.sample if column < len(row)]

    def is_empty(self, column: int) -> bool:
        return set(self.cells(column)) <= {"", "->"}

    def is_other_matter(self, column: int) -> bool:
        return bool(self.names) and names.is_other_matter(self.names[column])

    def title(self, *columns: int) -> str:
        titles = [shown(self.name(c)) if self.name(c) else str(c + 1) for c in columns[:_MOST_LISTED]]
        return ", ".join(titles) + ", ..." * (len(columns) > _MOST_LISTED)

    def typed(self, column: int, value: str | None = None) -> str:
        """A column, or `column=value`, as an option's value in a shell."""
        clear = (
            "=" not in (name := self.name(column)) and name and names.matching(self.names, name) == [column]
        )
        text = (name if clear else str(column + 1)) + ("" if value is None else f"={value.strip('_')}")
        return "'" + text.replace("'", "'\"'\"'") + "'"

    def others(self, taken: Iterable[int | None]) -> list[int]:
        return sorted(set(range(self.width)).difference(taken))

    def tell(self, roles: dict[str, int]) -> None:
        """Put the columns that were used, and the others, in the line that says how it was read."""
        word, used = (
            "column " * (not self.names),
            {role: self.title(column) for role, column in roles.items()},
        )
        ends = "" if self.attributes else f"arcs from {word}{used['tail']} to {word}{used['head']}, "
        self.source.facts["columns"] = ends + (
            f"lengths in {word}{used['length']}" if "length" in used else "every length 1"
        )
        if steering := list(
            dict.fromkeys(used[role] for role in used if role not in ("tail", "head", "length"))
        ):
            self.source.facts["by"] = f", by {word}{' and '.join(steering)}"
        if unused := [c for c in self.others(roles.values()) if self.name(c) or not self.is_empty(c)]:
            self.source.facts["ignored"] = f"ignored {word}{self.title(*unused)}"

    def find(self, given: object, flag: str) -> int | None:
        """The column that an option gives, by name or by number."""
        if given is None:
            return None
        found = names.matching(self.names, wanted := str(given).strip())
        if len(found) > 1:
            numbers = " and ".join(str(column + 1) for column in found)
            raise self.source.error(f"columns {numbers} are named {shown(wanted)}. Give {flag} a number.")
        if found or (wanted.isdecimal() and len(wanted) < 10 and 1 <= int(wanted) <= self.width):
            return found[0] if found else int(wanted) - 1
        hint = suggest(wanted, filter(None, self.names)) if self.names else "Its columns have no names."
        hint += f" A number from 1 to {self.width} also picks a column." * (not self.attributes)
        raise self.source.error(f"there is no column {shown(wanted)} for {flag}. {hint}")


def choose_ends(table: EdgeTable) -> tuple[int, int]:
    options = table.source.options
    tail, head = (
        table.find(options.from_column, "--from-column"),
        table.find(options.to_column, "--to-column"),
    )
    if tail is None or head is None:
        usual = _named_ends(table) or _ends_by_position(table)
        tail, head = usual[0] if tail is None else tail, usual[1] if head is None else head
    if tail == head:
        raise table.source.error(f"column {table.title(tail)} cannot hold both ends. {_NAME_THE_ENDS}")
    return tail, head


def _named_ends(table: EdgeTable) -> tuple[int, int] | None:
    if table.attributes:
        return 0, 1
    pairs = names.end_pairs(table.names)
    # OSMnx names a street by u, v and key. Its `from` and `to`, if the same two nodes, are in the true order.
    if osmnx := [
        pair for pair in pairs if table.name(pair[0]).lower() == "u" and names.matching(table.names, "key")
    ]:
        return pairs[0] if _nodes(table, pairs[0]) == _nodes(table, osmnx[0]) else osmnx[0]
    for name in map(table.name, pairs[0] if pairs else ()):
        if table.names.count(name) > 1:
            raise table.source.error(f"several columns are named {shown(name)}. {_NAME_THE_ENDS}")
    if len(pairs) > 1:
        table.source.note(f"columns {table.title(*pairs[1])} might hold the arcs' ends too. {_NAME_THE_ENDS}")
    return pairs[0] if pairs else None


def _nodes(table: EdgeTable, pair: tuple[int, int]) -> list[set[str]]:
    return [{cell.removesuffix(".0") for cell in ends} for ends in zip(*map(table.cells, pair), strict=False)]


def _ends_by_position(table: EdgeTable) -> tuple[int, int]:
    columns = [column for column in range(table.width) if not table.is_empty(column)]
    if named := table.names:
        columns = [c for c in columns if not names.is_row_id(named[c]) and not names.is_length(named[c])]
        clear = 2 <= len(columns) <= 3 and not any(map(names.describes_nodes, named))
    else:
        # A number and then two words is more likely a row's own id and its ends.
        kinds = [are_numbers(table.cells(column)) for column in columns[:3]]
        clear = len(columns) >= 2 and (len(columns) <= 3 or kinds != [True, False, False])
    if not clear:
        every = table.title(*range(table.width))
        raise table.source.error(f"which of the columns {every} hold an arc's two ends? {_NAME_THE_ENDS}")
    if named or len(columns) > 3:
        table.source.note(f"columns {table.title(*columns[:2])} were taken as the ends. {_NAME_THE_ENDS}")
    return columns[0], columns[1]


def choose_length(table: EdgeTable, ends: tuple[int, int], unlikely: Iterable[int | None] = ()) -> int | None:
    """The column of lengths. None makes every arc 1."""
    source, free = table.source, table.others([*ends, *unlikely])
    if source.unit_lengths:
        return None
    if (given := table.find(source.options.cost, "--cost")) in ends:
        raise source.error(
            f"column {shown(source.options.cost)} is in use, and holds no lengths. {_NAME_THE_LENGTH}"
        )
    if given is not None or table.usual_length is not None:
        return table.usual_length if given is None else given
    named = [column for column in free if names.is_length(table.name(column))]
    found = [column for column in named if not table.is_empty(column)] or named or _numeric(table, free)
    if len(found) > 1:
        raise source.error(
            f"any of the columns {table.title(*found)} may hold the lengths. {_NAME_THE_LENGTH}"
        )
    if not found:
        source.note("no column of lengths was found, so every arc is 1. To use a column, give --cost.")
        return None
    title, cells = table.title(*found), table.cells(*found)
    if are_timestamps(cells):
        raise source.error(f"column {title} looks like timestamps, such as {cells[0]}. {_NAME_THE_LENGTH}")
    if not named and (table.names or table.width != 3):
        source.note(f"{title} was taken to hold the lengths. {_NAME_THE_LENGTH}")
    return found[0]


def _numeric(table: EdgeTable, free: list[int]) -> list[int]:
    free = [column for column in free if not (table.names and names.is_never_length(table.name(column)))]
    numeric = [column for column in free if are_numbers(table.cells(column))]
    # A third column such as "12 km" is meant as lengths, and deserves an error.
    with_units = [column for column in free if any(cell[:1].isdigit() for cell in table.cells(column))]
    return numeric or (with_units if len(free) == 1 else [])
