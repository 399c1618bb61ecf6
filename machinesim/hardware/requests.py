"""One request to the disk, from when it is made until it ends."""

from collections.abc import Callable
from typing import Literal, Self

from simpy import Environment, Event

from machinesim.hardware.usage import Usage

Op = Literal["read", "write"]
Phases = tuple[int, int, int, int]  # nanoseconds of each of these:
PHASES = ("overhead", "seek", "rotate", "transfer")


class Request(Event):
    """It is also the SimPy event of its own end, so a process waits for it by yielding it."""

    _ok, _value = True, None  # what SimPy asks of an event that cannot fail

    words = memoryview(b"")  # those that it reads or writes; a trace has none
    words_used = 0  # grows for as long as a buffer keeps them
    when_timed: Callable[[Self], None] | None = None  # is called once the disk has filled in the rest:

    asked_ns: int
    start_ns: int
    done_ns: int
    phases: Phases
    busy_ns: int  # its share of the time that the disk worked
    cached = False  # whether the drive's cache answered it

    def __init__(self, env: Environment, op: Op, sector: int, count: int, usage: Usage) -> None:
        self.env, self.callbacks = env, []
        self.op = op
        self.sector = sector
        self.count = count
        self.usage = usage  # of the job that made it
