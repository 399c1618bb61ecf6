"""Call a function that has no `yield`, unless its record is at hand."""

import threading
from collections.abc import Hashable
from inspect import isgenerator, signature
from typing import Any, NamedTuple

from machinesim.buffers.blocks import TABLE_WORDS
from machinesim.job import usual_block_words
from machinesim.support.errors import WorkLimit
from machinesim.workloads.programs.heaps import heapq_for_arrays
from machinesim.workloads.programs.job import ArrayJob, only_for_ordinary
from machinesim.workloads.programs.record import Paging, Record
from machinesim.workloads.programs.store import Notes
from machinesim.workloads.protocol import Workload

_MOST_KEPT = 16_000_000  # touches and words, in the records that wait for another use

_kept: dict[Hashable, Record] = {}  # by age
_keeping = threading.Lock()  # a Dask worker may have several threads


class Call(NamedTuple):
    identity: str  # the same only within one command, as a function may read what has changed since
    parameters: dict[str, Any]  # its own, and those of the buffer
    touch_limit: int


def call_ordinary(job: ArrayJob, problem: Workload, call: Call) -> object:
    """A process to run. Or else what the function returned, if it turns out to use no array."""
    question = problem.question
    paging = Paging(
        **{key: call.parameters[key] for key in Paging._fields if call.parameters[key] is not None}
    )
    own = _own_parameters(job, problem, call.parameters)
    key = (call.identity, question.input.fingerprint, question.root, question.longest, repr(own))
    anywhere = (key, call.touch_limit)
    only_here = (*anywhere, job.sector_words, job.memory.free_words)
    if record := _kept.get(anywhere) or _kept.get(only_here):
        return record.play(job, paging)

    _forget_old_records()
    job.notes = notes = Notes(call.touch_limit, job.allotment.machine.disk.files.check_room)
    arguments, returned, stopped = problem.make_arguments(job), None, None
    job.looked_at_machine = False
    try:
        with heapq_for_arrays(question.code):
            returned = question.code(job, *arguments, **own)
    except WorkLimit as limit:
        if not notes.stores:
            raise
        stopped = limit
    finally:
        job.notes = None
    if not notes.stores:
        job.is_ordinary = not isgenerator(returned)
        changed = [key for key, usual in Paging._field_defaults.items() if getattr(paging, key) != usual]
        if idle := [key for key in changed if key not in own]:
            job.add_caveat(f"it uses no job.array, so setting {' and '.join(idle)} does nothing")
        return returned
    if isgenerator(returned):
        raise only_for_ordinary("an array on the disk")
    record = Record.of(job, notes, problem.answer_in(returned), stopped)
    with _keeping:
        _kept[only_here if job.looked_at_machine else anywhere] = record
    return record.play(job, paging)


def _own_parameters(job: ArrayJob, problem: Workload, parameters: dict[str, Any]) -> dict[str, Any]:
    """A function that asks for a size that nobody gave is told what it will be.

    But one with an input keeps a default of None, since it may hand that on to a generator.
    """
    asked = signature(problem.question.code).parameters
    page = parameters["block_words"] or usual_block_words(job.sector_words, job.record_words)
    usual = Paging(job.memory.free_words // (page + TABLE_WORDS) * page, page)._asdict()
    own = {key: value for key, value in parameters.items() if key in asked or key not in usual}
    for key in own.keys() & usual.keys():
        if own[key] is None and (asked[key].default is not None or not problem.argument):
            own[key] = usual[key]
    return own


def _forget_old_records() -> None:
    with _keeping:
        while sum(len(record.touches) + record.words + 10_000 for record in _kept.values()) > _MOST_KEPT:
            del _kept[next(iter(_kept))]
