"""A function that needs no input, as a workload. It makes its own arrays, and only a reference judges it."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from machinesim.job import Allotment, Job
from machinesim.support.errors import counted
from machinesim.workloads.answers import Flattened
from machinesim.workloads.programs.job import ArrayJob
from machinesim.workloads.programs.picture import Arrays
from machinesim.workloads.protocol import LARGEST_ANSWER, Answer, Picture, Rootless, Workload, WrongAnswer


@dataclass(frozen=True)
class NoInput(Rootless):
    name: str = "own arrays"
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
        return answer


def plain_answer(job: Job, returned: object, verdict: str) -> Answer:
    """For what a function returned, where its workload has no check to make."""
    if isinstance(job, ArrayJob) and job.is_ordinary and not job.array_words:
        job.add_unranked(
            "it put no numbers on the disk with job.array, so nothing that it did there is billed"
        )
    number = returned.item() if isinstance(returned, np.generic) else returned
    if type(number) in (int, float) and isinstance(number, int | float) and abs(number) < LARGEST_ANSWER:
        return Answer({"task": "program", "answer": number}, f"It returned {number:,}, {verdict}.")
    return Answer({"task": "program"})


def judged_answer(job: Job, problem: Workload, returned: object, right: Flattened) -> Answer:
    """With a reference in place of the workload's own check. Raises WrongAnswer."""
    found = Flattened.of(returned)
    if not (job.is_ordinary or found.is_comparable):  # a generator's tree or file
        job.add_caveat(
            "machinesim checked its answer, as the reference judges only numbers, lists and arrays"
        )
        answer = problem.check(job, returned)
        answer.columns["task"] = "program"
        return answer
    if difference := found.difference_from(right):
        raise WrongAnswer(difference)
    answer = plain_answer(job, returned, "as the reference does")
    if not problem.argument:
        answer.columns["input_words"] = job.array_words
    return answer
