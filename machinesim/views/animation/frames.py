"""A recorded run as columns of numbers. Every time, place and charge is worked out before the page draws."""

from functools import cache
from itertools import accumulate
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from machinesim.billing import Bill, one_request
from machinesim.hardware.machine import Machine
from machinesim.hardware.requests import PHASES
from machinesim.hardware.usage import Usage
from machinesim.results.recordings import Recording
from machinesim.results.table_rows import bill_of
from machinesim.running.recorder import Recorder
from machinesim.scenario.plan import Cell
from machinesim.views.wording import FAILURES, plain

Columns = dict[str, list[Any]]
Numbers = NDArray[Any]

SHADES = 255


def columns_of(recording: Recording) -> dict[str, Any]:
    """Times are in nanoseconds, and charges in seconds."""
    run, recorder = recording
    if run.status != "ok":
        return {"failure": plain(f"It {FAILURES[run.status]}: {run.note}.")}
    buffer_words = max(run._outcome.buffer_words or 0, recorder.most_words_held)
    return {
        "caveat": plain(run.caveat),
        "whole": {"requests": run.requests, "bill": run.tm_s, "end": recorder.frames[-1].time_ns},
        "cut": recorder.cut_ns,
        "bufferWords": buffer_words,
        "otherWords": max(0, sum(run._outcome.allocations.values()) - buffer_words),
        "requests": _requests(run._cell, recorder),
        "snapshots": _snapshots(run._cell, recorder),
        "stays": _stays(recorder),
        "picture": {key: getattr(recorder.picture, key) for key in ("form", "cells", "columns", "layout")},
        **_frames(run._cell, recorder, run._outcome.usage.elapsed_ns),
    }


def _requests(cell: Cell, recorder: Recorder) -> Columns:
    """In the order in which they end."""
    disk = Machine(cell.machine).disk
    noted = sorted(recorder.requests, key=lambda each: each[0].done_ns)
    requests = [request for request, _ in noted]
    cylinder_of, arm = cache(disk.drive.cylinder_of), [(0, 0)]
    for request in requests:
        if request.cached and request.op == "read":  # the arm has no part in it
            arm.append((arm[-1][1], arm[-1][1]))
        else:
            arm.append((cylinder_of(request.sector), cylinder_of(request.sector + request.count - 1)))
    busy = np.array([request.busy_ns for request in requests])
    moved = np.array([request.count * disk.sector_words for request in requests])
    writes = np.array([int(request.op == "write") for request in requests])
    billed, charges = _prices(cell, writes, moved, busy)
    return {
        **{phase: [request.phases[place] for request in requests] for place, phase in enumerate(PHASES)},
        "queued": [request.start_ns - request.asked_ns for request in requests],
        "start": [request.start_ns for request in requests],
        "busy": busy.tolist(),
        "write": writes.tolist(),
        "cached": [int(request.cached) for request in requests],
        "cylinder": [first for first, _ in arm[1:]],
        "lastCylinder": [last for _, last in arm[1:]],
        "firstCell": [first for _, (first, _) in noted],
        "endCell": [end for _, (_, end) in noted],
        "used": [recorder.words_used[request.number] for request in requests],
        "moved": moved.tolist(),
        "billed": billed.tolist(),
        "charge": _short(charges),
    }


def _snapshots(cell: Cell, recorder: Recorder) -> Columns:
    """For each frame from the cut on, the totals of all the requests that have ended by then."""
    if recorder.cut_ns is None:
        return {"time": []}
    times = sorted({frame.time_ns for frame in recorder.frames if frame.time_ns >= recorder.cut_ns})
    served = recorder.served()
    ended = np.searchsorted(served["done_ns"], times, side="right")
    moved = served["sectors"] * cell.machine.disk.sector_words
    billed, charges = _prices(cell, served["write"], moved, served["busy_ns"])
    used = np.array([recorder.words_used[number] for number in served["number"].tolist()])
    amounts = {"used": used, "moved": moved, "billed": billed, "charge": charges, "busy": served["busy_ns"]}
    totals = {name: np.append(0, each.cumsum())[ended].tolist() for name, each in amounts.items()}
    return {"time": times, "requests": ended.tolist(), **totals}


def _prices(cell: Cell, writes: Numbers, moved: Numbers, busy_ns: Numbers) -> tuple[Numbers, Numbers]:
    """The words billed and the charge for each request."""
    kinds = list(zip(writes.tolist(), moved.tolist(), strict=True))
    bills = {
        (is_write, words): bill_of(cell, cell.task.job, one_request("write" if is_write else "read", words))
        for is_write, words in set(kinds)
    }
    billed = np.array([bills[kind].words_billed for kind in kinds])
    for_time = _charge(cell, transfer_ns=busy_ns.astype(float)).disk_time_s
    return billed, np.array([bills[kind].io_s for kind in kinds]) + for_time


def _frames(cell: Cell, recorder: Recorder, elapsed_ns: int) -> dict[str, Any]:
    """Each frame gives where its own part ends in `changes` and in `staysHit`."""
    times, cp_times, hits, evictions, changed, stays_hit = zip(*recorder.frames, strict=True)
    arrived_ns = times[-1] - elapsed_ns
    in_memory_ns = (np.array(times, dtype=float) - arrived_ns).clip(0)
    charges = _charge(cell, cp_ns=np.array(cp_times, dtype=float), elapsed_ns=in_memory_ns)
    changes = [change for of_frame in changed for change in of_frame]
    at_the_end = dict(changes).values()
    low, high = recorder.picture.scale or (min(at_the_end, default=0), max(at_the_end, default=0))
    shades = SHADES * (np.array([value for _, value in changes]) - low) / (high - low or 1)
    return {
        "frames": {
            "time": times,
            "processor": _short(charges.cp_s),
            "memory": _short(charges.memory_s),
            "hits": hits,
            "evictions": evictions,
            "changesEnd": list(accumulate(map(len, changed))),
            "staysHitEnd": list(accumulate(map(len, stays_hit))),
        },
        "changes": {
            "cell": [place for place, _ in changes],
            "shade": shades.clip(0, SHADES).round().astype(int).tolist(),
        },
        "staysHit": [stay for of_frame in stays_hit for stay in of_frame],
    }


def _stays(recorder: Recorder) -> Columns:
    stays = recorder.stays
    return {
        "came": [stay.came_ns for stay in stays],
        "left": [stay.left_ns for stay in stays],
        "thrownOut": [int(stay.thrown_out) for stay in stays],
        "words": [stay.words for stay in stays],
        "slot": [stay.slot for stay in stays],
        "name": [recorder.picture.page_name(stay.key) for stay in stays],
    }


def _charge(cell: Cell, **usage: Any) -> Bill:
    """A time may be an array, and its charge is then an array too."""
    return bill_of(cell, cell.task.job, Usage(**usage))


def _short(charges: ArrayLike) -> list[float]:
    """Nine digits are all that the page needs."""
    distinct, places = np.unique(charges, return_inverse=True)
    return list(np.array([float(f"{charge:.9g}") for charge in distinct.tolist()])[places].tolist())
