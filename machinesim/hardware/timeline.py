"""A job's events, kept only when someone asks for them."""

from typing import Literal, NamedTuple

Op = Literal["read", "write"]
PHASES = ("overhead", "seek", "rotate", "transfer")


class Event(NamedTuple):
    resource: str  # processor or disk; the channel is busy during the disk's transfers
    kind: str  # compute, overhead, seek, rotate or transfer
    start_ns: int
    duration_ns: int
    request: int | None = None  # counted from 1
    sector: int | None = None
    words: int | None = None
    op: Op | None = None


class Timeline:
    def __init__(self, max_requests: float = float("inf")) -> None:
        self.events: list[Event] = []
        self._requests = 0
        self._max_requests = max_requests

    def add_compute(self, start_ns: int, duration_ns: int) -> None:
        if duration_ns and self._requests <= self._max_requests:
            self.events.append(Event("processor", "compute", start_ns, duration_ns))

    def count_request(self) -> int:
        """Requests are numbered as they are made, which need not be the order in which they are served."""
        self._requests += 1
        return self._requests

    def add_request(
        self, number: int, op: Op, start_ns: int, phases: tuple[int, ...], sector: int, words: int
    ) -> None:
        if number > self._max_requests:
            return
        for kind, duration_ns in zip(PHASES, phases, strict=True):
            if duration_ns or kind == "transfer":
                self.events.append(Event("disk", kind, start_ns, duration_ns, number, sector, words, op))
            start_ns += duration_ns
