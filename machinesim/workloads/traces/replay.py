"""Make a trace's requests, each at its time, or let a buffer make those that it must."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np
from pydantic import Field
from simpy import Timeout

from machinesim.buffers.blocks import BlockBuffer
from machinesim.buffers.policies import PolicyName
from machinesim.job import Process
from machinesim.workloads.traces.buffered import play_through_buffer
from machinesim.workloads.traces.job import TraceJob, rows_of
from machinesim.workloads.traces.requests import MOVED, Requests, geometry_of

_NEVER_NS = 2**63 - 1

Line = tuple[bool, int, int, int]  # whether it writes, its first sector, its sectors, and its time
BufferWords = Annotated[
    int | None, Field(ge=0, description="Words in a buffer in front of the disk, if any.")
]
PageWords = Annotated[
    int | None, Field(ge=1, le=10**9, description="Words in a page of the trace; by default 4 KiB.")
]


def replay(
    job: TraceJob,
    trace_to_replay: Requests,
    buffer_words: BufferWords = None,
    block_words: PageWords = None,
    policy: PolicyName = "lru",
) -> Process[None]:
    """Makes the requests of a trace, and computes nothing."""
    requests, disk = trace_to_replay, geometry_of(job.allotment.machine.spec, block_words)
    stretches = requests.on(disk)
    if stretches.moved:
        job.add_caveat(MOVED)
    rehearsing = job.allotment.carryover.rehearsing  # only to learn what sizes of buffer there could be
    if buffer_words is not None or rehearsing:
        job.array_words = job.paged_words = stretches.distinct_pages * disk.page_words
        frames = BlockBuffer(job, buffer_words, disk.page_words, most_blocks=stretches.distinct_pages).blocks
        if rehearsing:
            return
        yield from play_through_buffer(job, requests.writes, stretches, frames, policy)
    else:
        idle = ["policy"] * (policy != "lru") + ["block_words"] * (
            bool(block_words) and requests.unit != "page"
        )
        if idle:
            job.add_caveat(f"there is no buffer, so setting {' and '.join(idle)} does nothing")
        sectors = stretches.starts // disk.sector_words
        counts = -(-stretches.ends // disk.sector_words) - sectors
        columns = requests.writes, sectors, counts, requests.times_ns
        if requests.in_flight is None:
            yield from job.make_on_time(rows_of(*columns, np.append(requests.times_ns[1:], _NEVER_NS)))
        else:
            yield from _keep_in_flight(job, rows_of(*columns), min(requests.in_flight, len(counts)))
    job.count_requests()


def _keep_in_flight(job: TraceJob, lines: Iterator[Line], in_flight: int) -> Process[None]:
    env = job.allotment.machine.env

    def make_in_turn() -> Process[None]:
        pause_ns = 0
        for writes, sector, count, pause_after_ns in lines:
            if pause_ns:
                yield Timeout(env, pause_ns)
            yield job.make(writes, sector, count, will_wait=in_flight == 1)
            pause_ns = pause_after_ns

    yield env.all_of([env.process(make_in_turn()) for _ in range(in_flight)])
