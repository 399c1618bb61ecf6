"""The unit of work that goes to a worker."""

import hashlib
from dataclasses import dataclass
from typing import Any

from machinesim.hardware.spec import HardwareSpec
from machinesim.scenario.codes import Code
from machinesim.scenario.definitions import Definition
from machinesim.workloads.protocol import Input, Question, Workload


@dataclass(frozen=True)
class JobPlan:
    code: Code
    parameters: dict[str, Any]
    memory_words: int
    program_words: int
    free_preload: bool
    work_limit: int
    arrive_s: float


@dataclass(frozen=True)
class Task:
    """One simulation of one machine. It holds no tariff: bills are worked out afterwards."""

    input: str  # the input's fingerprint
    longest: bool
    hardware: HardwareSpec
    job: JobPlan
    roots: tuple[int, ...]  # more than one only when the buffer is kept between them
    other_jobs: tuple[JobPlan, ...] = ()
    timeline_requests: float = 0  # how many of the first root's requests to keep the events of

    @property
    def jobs(self) -> tuple[JobPlan, ...]:
        return self.job, *self.other_jobs

    def problem_for(self, code: Code, input: Input, root: int) -> Workload:
        """Raises InputError if the question has no answer, or the machine or the code cannot take it."""
        bits, disk = self.hardware.word_bits, self.hardware.disk
        return code.workload(Question(input, root, self.longest, code.function, code.name, bits, disk))

    def key(self) -> str:
        """Equal for tasks that must give equal results."""
        jobs = [
            _fingerprinted(vars(job) | {"parameters": _fingerprinted(job.parameters)}) for job in self.jobs
        ]
        hardware = self.hardware.model_dump_json(include=set(HardwareSpec.model_fields))
        facts = (self.input, self.longest, hardware, jobs, self.roots, self.timeline_requests)
        return hashlib.sha256(repr(facts).encode()).hexdigest()


def _fingerprinted(settings: dict[str, Any]) -> dict[str, Any]:
    return {
        key: value.fingerprint if isinstance(value, Definition) else value for key, value in settings.items()
    }
