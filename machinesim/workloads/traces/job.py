"""The job that replays a trace, and its note of every request."""

from array import array
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from machinesim.hardware.requests import Request
from machinesim.job import Allotment, Job, Process

_AT_A_TIME = 2**14
SERVED = ("request", "write", "sector", "sectors", "asked_ns", "start_ns", "service_ns", "cached")


def rows_of(*columns: NDArray[Any]) -> Iterator[Any]:
    """In Python's own numbers, of which millions at once would fill this computer's memory."""
    for start in range(0, len(columns[0]), _AT_A_TIME):
        yield from zip(*(column[start : start + _AT_A_TIME].tolist() for column in columns), strict=True)


class TraceJob(Job):
    """A trace names sectors and not files, and has no words to move and nothing to compute."""

    def __init__(self, allotment: Allotment) -> None:
        super().__init__(allotment)
        self.made = 0
        self.frames: list[list[int]] = []  # for a short list: the pages in the buffer after each step
        self._served = array("q")  # the SERVED of each request that has ended
        self._under_way: dict[int, Request] = {}

    def make(self, writes: bool, sector: int, count: int, will_wait: bool = False) -> Request:
        self.made = number = self.made + 1
        request = Request(number, "write" if writes else "read", sector, count, self.usage, self.listener)
        request.callbacks.append(self._note_end)
        self._under_way[number] = request
        self._disk.submit(request, 0, will_wait)
        if self.listener:
            self.listener.used(number, count * self._sector_words)
        return request

    def wait_for_all(self) -> Process[None]:
        while self._under_way:
            yield self._under_way.popitem()[1]

    def _note_end(self, request: Request) -> None:
        self._under_way.pop(request.number, None)
        self._served.extend((
            request.number, request.op == "write", request.sector, request.count,
            request.asked_ns, request.start_ns, sum(request.phases), request.cached,
        ))  # fmt: skip

    def served(self) -> dict[str, NDArray[np.int64]]:
        """A column for each of SERVED, in the order in which the requests ended."""
        table = np.frombuffer(self._served, dtype=np.int64).reshape(-1, len(SERVED))
        return dict(zip(SERVED, table.T, strict=True))

    def compute(self) -> Process[None]:
        yield from ()

    def progress_ns(self) -> tuple[int, int]:
        return int(self._env.now), 0

    def count_requests(self) -> None:
        usage, size, served = self.usage, self._sector_words, self.served()
        usage.requests, usage.writes = self.made, int(served["write"].sum())
        for count, times in zip(*np.unique(served["sectors"], return_counts=True), strict=True):
            usage.requests_by_words[int(count) * size] = int(times)
        usage.words_moved = usage.words_used = sum(words * n for words, n in usage.requests_by_words.items())
        usage.words_written = sum(served["sectors"][served["write"] > 0].tolist()) * size
        usage.words_asked = usage.words_moved - usage.words_written
