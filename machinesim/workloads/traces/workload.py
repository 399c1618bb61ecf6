"""Replaying a trace, as a workload."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from machinesim.hardware.usage import NS_PER_S
from machinesim.job import Allotment, Job
from machinesim.support.errors import InputError, counted
from machinesim.workloads.protocol import Answer, Picture, Question, Table, Workload, WrongAnswer
from machinesim.workloads.traces.replay import Served, TraceJob
from machinesim.workloads.traces.trace import Ints, RecordedTrace, Requests

PERCENTILES = (50, 95, 99)
_USUAL_SECTOR_WORDS = 64  # 512 bytes


def demerit(simulated: ArrayLike, measured: ArrayLike) -> float:
    """Ruemmler and Wilkes' figure: the root mean square gap between the sorted times, over the true mean."""
    ours, theirs = (np.sort(np.asarray(times, dtype=float)) for times in (simulated, measured))
    return float(np.sqrt(np.mean((ours - theirs) ** 2)) / theirs.mean())


def mean_error(simulated: ArrayLike, measured: ArrayLike) -> float:
    return float(np.asarray(simulated, dtype=float).mean() / np.asarray(measured, dtype=float).mean() - 1)


class Replay(Workload):
    argument = "trace_to_replay"
    input_kinds = ("trace",)
    has_roots = False
    effort = 20

    def __init__(self, question: Question) -> None:
        super().__init__(question)
        self.on_disk = trace = question.input
        self._requests: Requests = trace.requests_to(question.disk)
        self._measured_ns = trace.measured_ns if isinstance(trace, RecordedTrace) else None

    @staticmethod
    def words_of(input: Any) -> None:
        return None

    def make_job(self, allotment: Allotment) -> Job:
        return TraceJob(allotment)

    def make_arguments(self, job: Job) -> tuple[Requests]:
        return (self._requests,)

    def make_picture(self, job: Job) -> Picture:
        raise InputError(f"{self.question.input.name} is a trace, which cannot be watched. Use `replay`.")

    def check(self, job: Job, returned: object) -> Answer:
        assert isinstance(job, TraceJob)
        served, size = list(filter(None, job.served)), self.question.input.size
        if len(served) != size:
            raise WrongAnswer(f"did not see all {size:,} requests to their end")
        service_s = np.array([service_ns for _, _, service_ns, _ in served], dtype=float) / NS_PER_S
        columns: dict[str, Any] = {"service_s": float(service_s.mean())}
        for share, time in zip(PERCENTILES, np.percentile(service_s, PERCENTILES).tolist(), strict=True):
            columns[f"service_p{share}_s"] = time
        columns["response_s"] = columns["service_s"] + job.usage.disk_wait_ns / NS_PER_S / size
        if self._measured_ns is not None:
            times = service_s, self._measured_ns / NS_PER_S
            columns |= {"mean_error": mean_error(*times), "demerit": demerit(*times)}
        sector = counted(job.sector_words, "word")
        if isinstance(self.question.input, RecordedTrace) and job.sector_words != _USUAL_SECTOR_WORDS:
            job.add_caveat(f"the trace's sectors were taken to be this machine's, of {sector}, not 512 bytes")
        columns = {key: float(f"{value:.12g}") for key, value in columns.items()} | {"task": "replay"}
        summary = f"The trace has {counted(size, 'request')}, and a sector of this disk is {sector}."
        return Answer(columns, summary, served=lambda: _table(self._requests, served, self._measured_ns))


def _table(requests: Requests, served: list[Served], measured_ns: Ints | None) -> Table:
    table: Table = {
        "request": list(range(1, len(served) + 1)),
        "arrive_s": [asked_ns / NS_PER_S for asked_ns, *_ in served],
        "start_s": [start_ns / NS_PER_S for _, start_ns, *_ in served],
        "done_s": [(start_ns + service_ns) / NS_PER_S for _, start_ns, service_ns, _ in served],
        "op": ["W" if writes else "R" for writes in requests.writes.tolist()],
        "sector": requests.sectors.tolist(),
        "sectors": requests.counts.tolist(),
        "cached": [int(cached) for *_, cached in served],
        "service_s": [service_ns / NS_PER_S for _, _, service_ns, _ in served],
    }
    return table if measured_ns is None else table | {"measured_s": (measured_ns / NS_PER_S).tolist()}
