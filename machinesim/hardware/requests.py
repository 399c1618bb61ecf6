"""One request to the disk, from when it is made until it ends, and whoever listens to its job."""

from __future__ import annotations

from collections.abc import Hashable
from math import inf
from typing import Any, Literal

from simpy import Event

from machinesim.hardware.files import File
from machinesim.hardware.usage import Usage

Op = Literal["read", "write"]
Page = tuple[Hashable, int]  # its cache, and its key there
Phases = tuple[int, int, int, int]  # nanoseconds of each of these:
PHASES = ("overhead", "seek", "rotate", "transfer")


class Request(Event):
    """It is also the SimPy event of its own end, so a process waits for it by yielding it."""

    __slots__ = (
        "_ok", "_value", "asked_ns", "busy_ns", "cached", "callbacks", "count", "file", "listener",
        "number", "op", "phases", "sector", "start", "start_ns", "stop", "usage",
    )  # fmt: skip

    # A code's request is for these words of a file. A trace's has only sectors.
    file: File
    start: int
    stop: int

    # The disk fills these in.
    asked_ns: int
    start_ns: int
    phases: Phases
    busy_ns: int  # its share of the time that the disk worked

    def __init__(
        self, number: int, op: Op, sector: int, count: int, usage: Usage, listener: Listener | None = None
    ) -> None:
        self.callbacks, self._ok, self._value = [], True, None  # what SimPy asks of an event that cannot fail
        self.number = number  # among those of its job, from 1
        self.op = op
        self.sector = sector
        self.count = count
        self.usage, self.listener = usage, listener  # those of its job
        self.cached = False  # whether the drive's cache answered it

    @property
    def done_ns(self) -> int:
        return self.start_ns + sum(self.phases)

    def words(self) -> memoryview:
        """What it moved. Take them before the job writes again."""
        return self.file.peek(self.start, self.stop)


class Listener:
    """The one place from which a job can be followed. It changes nothing, and takes up only what it needs."""

    every_steps: float = inf  # how often to call `progressed`
    follows_pages = False  # whether it is told what a buffer holds

    def progressed(self) -> None:
        """The job has counted some more steps."""

    def shows(self, picture: Any) -> None:
        """The job starts afresh, and this picture shows it better than that of its workload."""

    def computed(self, start_ns: int, duration_ns: int) -> None:
        """The processor has taken on a stretch of the job's work."""

    def asked(self, request: Request) -> None:
        """The request has reached the disk."""

    def timed(self, request: Request) -> None:
        """The disk has filled in its times."""

    def used(self, request: int, words: int) -> None:
        """The code has looked at some of the words that the request with this number moved."""

    def page_came(self, page: Page, words: int) -> None: ...

    def page_hit(self, page: Page) -> None: ...

    def page_left(self, page: Page, thrown_out: bool) -> None: ...
