"""A table's columns, as a user calls them: by a name in any spelling, or by a number from 1."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

from machinesim.support.errors import shown, suggest

from .cells import Column
from .messages import Source


@dataclass(frozen=True)
class NamedColumns:
    """From a file or a Python object. Guesses are made from `sample`, which is its first rows."""

    source: Source
    names: list[str]  # all empty if the columns have none
    sample: list[list[str]]
    read: Callable[[list[int]], list[Column]]
    ordered: bool = field(default=True, kw_only=True)  # whether the user can see their numbers

    @cached_property
    def has_names(self) -> bool:
        return any(self.names)

    def cells(self, column: int) -> list[str]:
        return [row[column] for row in self.sample if column < len(row)]

    def title(self, *columns: int) -> str:
        titles = [shown(self.names[c]) if self.names[c] else f"column {c + 1}" for c in columns[:30]]
        return ", ".join(titles) + ", ..." * (len(columns) > len(titles))

    def typed(self, column: int, value: str = "") -> str:
        """A column, or with a value `column=value`, as it is typed in a shell. `_` is an empty value."""
        clear = "=" not in (name := self.names[column]) and name and self.names.count(name) == 1
        text = f"{name if clear else column + 1}{'=' * bool(value)}{'' if value == '_' else value}"
        return "'" + text.replace("'", "'\"'\"'") + "'"

    def others(self, taken: Iterable[int | None] = ()) -> list[int]:
        return sorted(set(range(len(self.names))).difference(taken))

    def find(self, given: object, flag: str) -> int | None:
        """The column that an option gives, by name or by number."""
        if given is None:
            return None
        wanted, width = str(given).strip(), len(self.names)
        found = matching(self.names, wanted) if wanted else []
        if len(found) > 1:
            raise self.source.error(f"several columns are named {shown(wanted)}. Give {flag} a number.")
        if found or (wanted.isdecimal() and len(wanted) < 10 and 1 <= int(wanted) <= width):
            return found[0] if found else int(wanted) - 1
        hint = suggest(wanted, filter(None, self.names)) if self.has_names else "Its columns have no names."
        hint += f" A number from 1 to {width} also picks a column." * self.ordered
        raise self.source.error(f"there is no column {shown(wanted)} for {flag}. {hint}")


@lru_cache(maxsize=4096)
def key(name: str) -> str:
    """A name reduced to its letters and digits, without a unit in brackets."""
    bare = re.sub(r"(?<=.)[(\[].*", "", name[:200])
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", bare.casefold())))


def matching(names: Sequence[str], wanted: str) -> list[int]:
    """The columns that `wanted` may mean: as spelt, or failing that more loosely."""
    exact = [column for column, name in enumerate(names) if name == wanted]
    same_key = [column for column, name in enumerate(names) if key(name) == key(wanted) != ""]
    cut = [column for column, name in enumerate(names) if is_cut(name) and key(wanted).startswith(key(name))]
    return exact or same_key or cut


def is_cut(name: str) -> bool:
    return len(name) == 10 and len(key(name)) > 5  # a shapefile cuts longer names to ten characters
