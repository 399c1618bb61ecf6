"""Choose the runs that `watch` records."""

import logging
from collections.abc import Callable, Sequence
from typing import Any

from machinesim.results.recordings import Recordings, is_sized, record_at_sizes
from machinesim.scenario.codes import Code, find_code
from machinesim.scenario.plan import Cell
from machinesim.scenario.single_plan import plan_one
from machinesim.support.errors import InputError, counted
from machinesim.support.settings import Place
from machinesim.workloads.inputs import find_source
from machinesim.workloads.protocol import Input

CodeChoice = str | Callable[..., Any]

_log = logging.getLogger("machinesim")
_MOST_CODES = 4
_USUAL_CODES = {
    "network": ("C2V10", "bellman-ford"),
    "records": ("paged-sort", "merge-sort"),
    "trace": ("replay",),
}
_USUAL_INPUTS = {"network": "small-city", "records": "records-8000"}


def usual_input(codes: Sequence[CodeChoice]) -> str:
    kinds = {find_code(code, Place("")).workload.input_kinds[0] for code in codes}
    return _USUAL_INPUTS["records" if kinds == {"records"} else "network"]


def record_codes(
    input: Input, codes: Sequence[CodeChoice], machine: object, root: object, settings: dict[str, Any]
) -> Recordings:
    """`settings` are those of `solve`. A parameter goes to the codes that have it."""
    if len(codes) > _MOST_CODES:
        raise InputError(f"{len(codes)} codes do not fit side by side. Give at most {_MOST_CODES}.")
    codes = codes or _USUAL_CODES[find_source(input, Place("")).kind]
    found = [find_code(code, Place("")) for code in codes]
    any_root = any(code.workload.has_roots for code in found)

    def plan(place: int) -> Cell:
        own = found[place]
        keys = {key: value for key, value in settings.items() if not _only_for_others(key, own, found)}
        return plan_one(
            input, codes[place], machine, root if own.workload.has_roots or not any_root else None, keys
        )

    cells = [plan(place) for place in range(len(codes))]
    sizes = [cell.task.job.parameters["buffer_words"] for cell in cells if is_sized(cell)]
    recorded = record_at_sizes(
        cells, sizes[0] if sizes and settings.get("buffer_words") is not None else None
    )
    _report_trouble(recorded)
    return recorded


def _only_for_others(key: str, own: Code, codes: list[Code]) -> bool:
    return key not in own.parameters.model_fields and any(
        key in code.parameters.model_fields for code in codes
    )


def _report_trouble(recorded: Recordings) -> None:
    opening = [takes[recorded.chosen] for takes in recorded.by_code]
    if not any(run.status == "ok" for run, _ in opening):
        reasons = " ".join(f"{run.code}: {run.note}." for run, _ in opening)
        raise InputError(
            f"there is nothing to watch, as no run finished. {reasons} "
            "Try --memory-words, --buffer-words, another code or --machine nvme."
        )
    for takes in recorded.by_code:
        if cut := [run for run, recorder in takes if run.status == "ok" and recorder.cut_ns is not None]:
            _log.warning(
                "%s is too long to hold at %s, so the page plays only its start there. "
                "Its bill on the curve is that of the whole run. A smaller input plays to the end.",
                cut[0].code,
                counted(len({id(run) for run in cut}), "buffer size"),
            )
