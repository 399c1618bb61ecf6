"""A recorded run as columns of numbers. Every time, place and charge is worked out before the page draws."""

from collections import defaultdict
from collections.abc import Iterable
from heapq import heappop, heappush
from itertools import accumulate
from typing import Any

from machinesim.billing import Bill
from machinesim.hardware.machine import Machine
from machinesim.hardware.timeline import PHASES
from machinesim.hardware.usage import Usage
from machinesim.results.recordings import Recording
from machinesim.results.table_rows import bill_of
from machinesim.running.recorder import Piece, Recorder
from machinesim.scenario.plan import Cell
from machinesim.views.console import plain
from machinesim.views.wording import FAILURES

Columns = dict[str, list[Any]]

SHADES = 255


def recording(take: Recording) -> dict[str, Any]:
    """Times are in nanoseconds, and charges in seconds."""
    run, recorder = take
    if run.status != "ok":
        return {"failure": plain(f"It {FAILURES[run.status]}: {run.note}.")}
    allocations, usage = run._outcome.allocations, run._outcome.usage
    pieces, most_held = _pieces(recorder.pieces)
    buffer_words = max(run._outcome.buffer_words or 0, most_held)
    return {
        "caveat": plain(run.caveat),
        "whole": {"requests": run.requests, "bill": run.tm_s, "elapsed": usage.elapsed_ns},
        "cut": recorder.cut_ns,
        "bufferWords": buffer_words,
        "otherWords": max(0, sum(allocations.values()) - buffer_words),
        "requests": _requests(take),
        "pieces": pieces,
        **_frames(run._cell, recorder),
    }


def _requests(take: Recording) -> Columns:
    """In the order in which they end."""
    cell = take.run._cell
    disk = Machine(cell.machine).disk
    times: dict[int | None, dict[str, int]] = defaultdict(lambda: dict.fromkeys(PHASES, 0))
    for event in take.run._outcome.events:
        times[event.request][event.kind] = event.duration_ns
    rows, first_cylinder, last_cylinder = [], 0, 0
    for noted in sorted(take.recorder.requests, key=lambda noted: noted.at_disk.done_ns):
        request, words = noted.at_disk, noted.at_disk.count * disk.sector_words
        charged = _charge(cell, requests=1, requests_by_words={words: 1}, transfer_ns=request.busy_ns)
        if request.cached and request.op == "read":  # the arm has no part in it
            first_cylinder = last_cylinder
        else:
            ends = request.sector, request.sector + request.count - 1
            first_cylinder, last_cylinder = map(disk.drive.cylinder_of, ends)
        rows.append(
            times[request.number]
            | {
                "queued": request.start_ns - request.asked_ns,
                "start": request.start_ns,
                "busy": request.busy_ns,
                "write": int(request.op == "write"),
                "cached": int(request.cached),
                "cylinder": first_cylinder,
                "lastCylinder": last_cylinder,
                "firstCell": noted.cells[0],
                "endCell": noted.cells[1],
                "used": noted.words_used,
                "moved": words,
                "billed": charged.words_billed,
                "charge": _short(charged.io_s),
            }
        )
    return _columns(rows)


def _frames(cell: Cell, recorder: Recorder) -> dict[str, Any]:
    """Each frame gives where its own part ends in `changes` and in `piecesHit`."""
    frames = recorder.frames
    charges = [_charge(cell, cp_ns=frame.cp_ns, elapsed_ns=frame.time_ns) for frame in frames]
    changes = [change for frame in frames for change in frame.changes]
    at_the_end = dict(changes).values()
    low, high = min(at_the_end, default=0), max(at_the_end, default=0)
    shades = [min(SHADES, max(0, round(SHADES * (value - low) / (high - low or 1)))) for _, value in changes]
    return {
        "frames": {
            "time": [frame.time_ns for frame in frames],
            "processor": [_short(charge.cp_s) for charge in charges],
            "memory": [_short(charge.memory_s) for charge in charges],
            "hits": [frame.hits for frame in frames],
            "changesEnd": list(accumulate(len(frame.changes) for frame in frames)),
            "piecesHitEnd": list(accumulate(len(frame.pieces_hit) for frame in frames)),
        },
        "changes": {"cell": [place for place, _ in changes], "shade": shades},
        "piecesHit": [piece for frame in frames for piece in frame.pieces_hit],
    }


def _pieces(pieces: list[Piece]) -> tuple[Columns, int]:
    """A newcomer takes the first slot that is empty. Also returns the most words that were ever held."""
    rows: list[dict[str, Any]] = []
    leaving: list[tuple[int, int, int]] = []  # when, the slot, the words
    empty: list[int] = []
    slots = held = most_held = 0
    for piece in pieces:
        while leaving and leaving[0][0] <= piece.came_ns:
            _, slot, words = heappop(leaving)
            heappush(empty, slot)
            held -= words
        slot = heappop(empty) if empty else slots
        slots, held = max(slots, slot + 1), held + piece.words
        most_held = max(most_held, held)
        if piece.left_ns is not None:
            heappush(leaving, (piece.left_ns, slot, piece.words))
        stay = {"came": piece.came_ns, "left": piece.left_ns, "thrownOut": int(piece.thrown_out)}
        rows.append(stay | {"words": piece.words, "slot": slot})
    return _columns(rows), most_held


def _charge(cell: Cell, **usage: Any) -> Bill:
    return bill_of(cell, cell.task.job, Usage(**usage))


def _columns(rows: Iterable[dict[str, Any]]) -> Columns:
    columns: Columns = {}
    for row in rows:
        for name, value in row.items():
            columns.setdefault(name, []).append(value)
    return columns


def _short(charge: float) -> float:
    return float(f"{charge:.9g}")
