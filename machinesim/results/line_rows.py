"""The cost of each line of a function, as rows of the result tables."""

from collections.abc import Iterator
from typing import Any

from machinesim.running.outcomes import Outcome
from machinesim.workloads.programs.line_costs import LineCost
from machinesim.workloads.programs.source import text_of

LINE_COLUMNS = ("file", "line", "text", "touches", "reads", "writes")
SOURCE_COLUMNS = ("file", "line", "text", "reason")


def line_rows(outcome: Outcome) -> Iterator[dict[str, Any]]:
    """The lines that touched an array."""
    for cost in outcome.lines:
        if cost.touches:
            yield {column: getattr(cost, column) for column in LINE_COLUMNS} | {"text": _text(cost).strip()}


def source_rows(outcome: Outcome) -> Iterator[dict[str, Any]]:
    """All the lines of the functions that those are in. The costliest has a reason."""
    for cost in outcome.lines:
        yield {"file": cost.file, "line": cost.line, "text": _text(cost), "reason": cost.reason}


def _text(cost: LineCost) -> str:
    """A worker lacks the source of a notebook's cell, which this process has."""
    return cost.text or text_of(cost.path, cost.line)
