"""A function's source, with the requests that each of its lines caused."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from machinesim.views.wording import percent


class ListedLine(NamedTuple):
    file: str
    number: int
    text: str
    reads: int
    writes: int
    reason: str  # only the costliest has one

    @property
    def requests(self) -> int:
        return self.reads + self.writes


class Listing(NamedTuple):
    lines: list[ListedLine]  # in the order of the source

    @classmethod
    def of(cls, source: Iterable[Mapping[str, Any]], costs: Iterable[Mapping[str, Any]]) -> "Listing":
        """From a run's rows of source.csv and of lines.csv."""
        counts = {(row["file"], row["line"]): (row["reads"], row["writes"]) for row in costs}
        lines = []
        for row in source:
            reads, writes = counts.get((row["file"], row["line"]), (0, 0))
            lines.append(ListedLine(row["file"], row["line"], row["text"], reads, writes, row["reason"]))
        return cls(lines)

    @property
    def requests(self) -> int:
        return sum(line.requests for line in self.lines)

    def by_cost(self) -> list[ListedLine]:
        """Those that caused any request, the costliest first."""
        return sorted((line for line in self.lines if line.requests), key=lambda line: -line.requests)

    def share(self, line: ListedLine) -> str:
        return percent(line.requests / self.requests)

    def blame(self) -> str:
        """The costliest line, and why."""
        line = self.by_cost()[0]
        return f"Line {line.number} of {line.file} causes {self.share(line)} of the requests. {line.reason}"
