"""The unit of work that goes to a worker."""

import hashlib
from dataclasses import dataclass
from inspect import isgenerator
from typing import Any, NamedTuple

from machinesim.hardware.machine import Machine
from machinesim.hardware.memory import Region
from machinesim.hardware.spec import HardwareSpec
from machinesim.job import Allotment, Carryover, Job
from machinesim.scenario.codes import Code
from machinesim.scenario.definitions import Definition, loaded
from machinesim.support.errors import CouldNotRun, WorkLimit
from machinesim.support.tracebacks import blaming
from machinesim.workloads.answers import Flattened
from machinesim.workloads.programs.calling import Call, call_ordinary
from machinesim.workloads.programs.job import ArrayJob
from machinesim.workloads.programs.record import Record
from machinesim.workloads.protocol import Input, Question, Workload


class Trial(NamedTuple):
    job: Job
    fits: bool
    returned: object = None  # by an ordinary function
    why_not: str = ""  # if that did not get so far


@dataclass(frozen=True)
class JobPlan:
    code: Code
    parameters: dict[str, Any]
    memory_words: int
    program_words: int
    free_preload: bool
    work_limit: int
    touch_limit: int  # which takes its place for an ordinary function
    arrive_s: float
    record: Record | None = None  # what an ordinary function did, if it has been run already
    trial: str = ""  # or else the fingerprint of what it did with another size of buffer

    def start(self, job: Job, problem: Workload) -> object:
        """Call the code. It gives a process to run, or else its answer at once."""
        job.memory.allocate("program", self.program_words)
        parameters = loaded(self.parameters)
        for given in (*self.parameters.values(), self.code):
            if isinstance(given, Definition) and given.file:
                given.file.rewind_random()
        if self.code.may_be_ordinary and isinstance(job, ArrayJob):
            call = Call(self.code.identity, parameters, self.touch_limit, self.record)
            return call_ordinary(job, problem, call)
        return self.code.function(job, *problem.make_arguments(job), **parameters)

    def try_out(self, problem: Workload, hardware: HardwareSpec, *, overcommit: bool = False) -> Trial:
        """Let the code make all its allocations on a scratch machine, and stop it before it works."""
        region, rehearsal = (
            Region(self.memory_words, overcommit=overcommit),
            Carryover(rehearsing=True, futures=[]),
        )
        job = problem.make_job(
            Allotment(Machine(hardware), region, self.work_limit, self.free_preload, rehearsal, None, 0)
        )
        fits, returned, why_not = True, None, ""
        try:
            with blaming(self.code.name):
                if isgenerator(returned := self.start(job, problem)):
                    job.allow_steps(0)
                    next(returned, None)
        except (WorkLimit, CouldNotRun) as reason:
            fits, why_not = isinstance(reason, WorkLimit), str(reason)
        if isinstance(job, ArrayJob) and job.record:
            returned, why_not = job.record.returned, job.record.stopped
        return Trial(job, fits, returned, why_not)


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
    right_answers: tuple[Flattened, ...] = ()  # for each root, if the scenario has a reference

    @property
    def jobs(self) -> tuple[JobPlan, ...]:
        return self.job, *self.other_jobs

    def problem_for(self, code: Code, input: Input, root: int) -> Workload:
        """Raises InputError if the question has no answer, or the machine or the code cannot take it."""
        bits, disk = self.hardware.word_bits, self.hardware.disk
        return code.workload(Question(input, root, self.longest, code.function, code.name, bits, disk))

    def try_out(self, input: Input, *, overcommit: bool = False) -> Trial:
        problem = self.problem_for(self.job.code, input, self.roots[0])
        return self.job.try_out(problem, self.hardware, overcommit=overcommit)

    def key(self) -> str:
        """Equal for tasks that must give equal results."""
        jobs = [
            _fingerprinted(vars(job) | {"parameters": _fingerprinted(job.parameters)}) for job in self.jobs
        ]
        hardware = self.hardware.model_dump_json(include=set(HardwareSpec.model_fields))
        answers = [answer.fingerprint for answer in self.right_answers]
        facts = (self.input, self.longest, hardware, jobs, self.roots, self.timeline_requests, answers)
        return hashlib.sha256(repr(facts).encode()).hexdigest()


def _fingerprinted(settings: dict[str, Any]) -> dict[str, Any]:
    return {
        key: value.fingerprint if isinstance(value, Definition | Record) else value
        for key, value in settings.items()
    }
