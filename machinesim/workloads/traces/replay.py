"""Make a trace's requests, each at its time."""

from collections.abc import Iterator

import numpy as np
from simpy import Timeout

from machinesim.hardware.requests import Request
from machinesim.job import Allotment, Job, Process
from machinesim.workloads.traces.trace import Requests

Line = tuple[bool, int, int, int]  # whether it writes, its first sector, its sectors, and its time
Served = tuple[int, int, int, bool]  # when it arrived, when it started, how long it took, and whether cached


class TraceJob(Job):
    """A trace names sectors and not files, and has no words to move and nothing to compute."""

    def __init__(self, allotment: Allotment) -> None:
        super().__init__(allotment)
        self.served: list[Served | None] = []  # in the order of the trace; None until a request has ended
        self._under_way: dict[int, Request] = {}

    def make_on_time(self, lines: Iterator[Line]) -> Process[None]:
        """Each request arrives when the trace says, however many are waiting."""
        before_ns = 0
        for writes, sector, count, time_ns in lines:
            if time_ns > before_ns:
                yield Timeout(self._env, time_ns - before_ns)
                before_ns = time_ns
            self._make(writes, sector, count)
        while self._under_way:
            yield self._under_way.popitem()[1]

    def keep_in_flight(self, lines: Iterator[Line], in_flight: int) -> Process[None]:
        turns = (self._make_in_turn(lines, alone=in_flight == 1) for _ in range(in_flight))
        yield self._env.all_of([self._env.process(turn) for turn in turns])

    def _make_in_turn(self, lines: Iterator[Line], alone: bool) -> Process[None]:
        pause_ns = 0
        for writes, sector, count, pause_after_ns in lines:
            if pause_ns:
                yield Timeout(self._env, pause_ns)
            yield self._make(writes, sector, count, will_wait=alone)
            pause_ns = pause_after_ns

    def _make(self, writes: bool, sector: int, count: int, will_wait: bool = False) -> Request:
        self.served.append(None)
        number, usage = len(self.served), self.usage
        request = Request(number, "write" if writes else "read", sector, count, usage, self.listener)
        request.callbacks.append(self._note_end)
        self._under_way[number] = request
        self._disk.submit(request, 0, will_wait)
        return request

    def _note_end(self, request: Request) -> None:
        """Millions of whole requests would fill this computer's memory."""
        self._under_way.pop(request.number, None)
        self.served[request.number - 1] = (
            request.asked_ns,
            request.start_ns,
            sum(request.phases),
            request.cached,
        )

    def compute(self) -> Process[None]:
        yield from ()

    def count_requests(self, requests: Requests) -> None:
        usage, size = self.usage, self.sector_words
        usage.requests, usage.writes = len(requests.counts), int(requests.writes.sum())
        for count, times in zip(*np.unique(requests.counts, return_counts=True), strict=True):
            usage.requests_by_words[int(count) * size] = int(times)
        usage.words_moved = usage.words_used = sum(words * n for words, n in usage.requests_by_words.items())
        usage.words_written = sum(requests.counts[requests.writes].tolist()) * size
        usage.words_asked = usage.words_moved - usage.words_written


def replay(job: TraceJob, trace_to_replay: Requests) -> Process[None]:
    """Makes the requests of a trace, and computes nothing."""
    writes, sectors, counts, times_ns, in_flight = trace_to_replay
    lines = zip(writes.tolist(), sectors.tolist(), counts.tolist(), times_ns.tolist(), strict=True)
    if in_flight is None:
        yield from job.make_on_time(lines)
    else:
        yield from job.keep_in_flight(lines, min(in_flight, len(counts)))
    job.count_requests(trace_to_replay)
