"""One request to the disk, from when it is made until it ends."""

from collections.abc import Callable
from typing import Literal

from simpy import Event

from machinesim.hardware.usage import Usage

Op = Literal["read", "write"]
Phases = tuple[int, int, int, int]  # nanoseconds of each of these:
PHASES = ("overhead", "seek", "rotate", "transfer")


class Request(Event):
    """It is also the SimPy event of its own end, so a process waits for it by yielding it."""

    __slots__ = (
        "_ok", "_value", "asked_ns", "busy_ns", "cached", "callbacks", "count", "done_ns", "number", "op",
        "phases", "sector", "start_ns", "usage", "when_timed", "words",
    )  # fmt: skip

    words: memoryview  # those that it read or wrote; a trace has none

    # The disk fills these in, and then calls `when_timed`.
    asked_ns: int
    start_ns: int
    done_ns: int
    phases: Phases
    busy_ns: int  # its share of the time that the disk worked

    def __init__(self, number: int, op: Op, sector: int, count: int, usage: Usage) -> None:
        self.callbacks, self._ok, self._value = [], True, None  # what SimPy asks of an event that cannot fail
        self.number = number  # among those of its job, from 1
        self.op = op
        self.sector = sector
        self.count = count
        self.usage = usage  # of its job
        self.cached = False  # whether the drive's cache answered it
        self.when_timed: Callable[[Request], None] | None = None
