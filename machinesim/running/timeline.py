"""A job's events, kept only when someone asks for them."""

from typing import NamedTuple

from machinesim.hardware.requests import PHASES, Listener, Op, Request


class Event(NamedTuple):
    resource: str  # processor or disk; the channel is busy during the disk's transfers
    kind: str  # compute, overhead, seek, rotate or transfer
    start_ns: int
    duration_ns: int
    request: int | None = None  # counted from 1
    sector: int | None = None
    words: int | None = None
    op: Op | None = None


class Timeline(Listener):
    def __init__(self, sector_words: int, most_requests: float) -> None:
        self.events: list[Event] = []
        self._sector_words, self._most_requests = sector_words, most_requests
        self._requests = 0

    def computed(self, start_ns: int, duration_ns: int) -> None:
        if self._requests <= self._most_requests:
            self.events.append(Event("processor", "compute", start_ns, duration_ns))

    def asked(self, request: Request) -> None:
        self._requests = request.number

    def timed(self, request: Request) -> None:
        number = request.number  # the order in which they are made, which need not be that of their service
        if number > self._most_requests:
            return
        start_ns, words = request.start_ns, request.count * self._sector_words
        for kind, duration_ns in zip(PHASES, request.phases, strict=True):
            if duration_ns or kind == "transfer":
                event = Event("disk", kind, start_ns, duration_ns, number, request.sector, words, request.op)
                self.events.append(event)
            start_ns += duration_ns
