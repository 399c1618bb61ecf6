"""A scenario's `roots`: a count to draw, or a list of ids."""

import logging
from typing import Any

from machinesim.support.errors import counted, shown
from machinesim.support.limits import MAX_RUNS
from machinesim.support.settings import Place
from machinesim.workloads.protocol import Input

_log = logging.getLogger("machinesim")

FIRST_NODE = object()  # in a list of ids, where `solve` starts if it is given no root


def count_roots(roots: object, place: Place) -> int:
    if isinstance(roots, list | tuple | range) and 0 < len(roots) <= MAX_RUNS:
        return len(roots)
    if isinstance(roots, int) and not isinstance(roots, bool) and roots > 0:
        return roots
    raise place.error(
        f"{shown(roots)} will not do: give a count of 1 or more, or a list of ids such as [1, 7]."
    )


def choose_roots(input: Input, roots: Any, seed: int, place: Place) -> list[int]:
    if isinstance(roots, int):
        drawn = input.draw_roots(roots, seed)
        if len(drawn) < roots:
            only = f"{input.name} has only {counted(len(drawn), 'node')}"
            _log.warning("%s", place.error(f"{only}, so there are that many roots, not {roots:,}."))
        return drawn
    chosen = []
    for index, label in enumerate(roots):
        with place.at(index).blamed():
            chosen.append(0 if label is FIRST_NODE else input.root_called(place.at(index).spelling(label)))
    return chosen
