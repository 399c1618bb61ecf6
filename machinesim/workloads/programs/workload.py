"""A function that needs no input, as a workload. It makes its own arrays, and only a reference judges it."""

from dataclasses import dataclass
from typing import Any

from machinesim.job import Allotment, Job
from machinesim.support.errors import counted
from machinesim.workloads.answers import Flattened
from machinesim.workloads.programs.job import ArrayJob
from machinesim.workloads.programs.judging import plain_answer
from machinesim.workloads.programs.picture import Arrays
from machinesim.workloads.protocol import NO_INPUT_NAME, Answer, Picture, Rootless, Workload


@dataclass(frozen=True)
class NoInput(Rootless):
    name: str = NO_INPUT_NAME
    fingerprint: str = "none"
    size: int = 0


class OwnArrays(Workload):
    argument = ""
    input_kinds = ("nothing",)
    has_roots = False
    effort = 0
    on_disk = None

    @staticmethod
    def words_of(input: Any) -> None:
        return None

    def make_job(self, allotment: Allotment) -> Job:
        return ArrayJob(allotment)

    def make_arguments(self, job: Job) -> tuple[()]:
        return ()

    def make_picture(self, job: Job) -> Picture:
        return Arrays([], [0], 1)

    def check(self, job: Job, returned: object) -> Answer:
        answer = plain_answer(job, returned, "which was not checked")
        answer.columns["input_words"] = job.array_words
        answer.summary = (
            f"Its arrays fill {counted(job.array_words, 'word')} on the disk. {answer.summary}".strip()
        )
        answer.sketch = None if returned is None else Flattened.of(returned).sketch()
        assert isinstance(job, ArrayJob)
        if job.bound and job.page_words:
            moved, written = job.bound
            answer.bound = moved / job.page_words, job.page_words, written / moved
        return answer
