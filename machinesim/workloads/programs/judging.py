"""What a function returned as an answer, where its workload's own check does not judge it."""

import numpy as np

from machinesim.job import Job
from machinesim.workloads.answers import Flattened
from machinesim.workloads.programs.job import ArrayJob
from machinesim.workloads.protocol import LARGEST_ANSWER, Answer, Workload, WrongAnswer


def plain_answer(job: Job, returned: object, verdict: str) -> Answer:
    """`verdict` ends the sentence that tells a number."""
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
