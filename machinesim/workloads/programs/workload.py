"""A function that needs no input, as a workload. It makes its own arrays, and its answer is not judged."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from machinesim.job import Allotment, Job
from machinesim.support.errors import counted
from machinesim.workloads.programs.job import ArrayJob
from machinesim.workloads.programs.picture import Arrays
from machinesim.workloads.protocol import LARGEST_ANSWER, Answer, Picture, Rootless, Workload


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
        if not job.array_words:
            job.add_caveat(
                "it put no numbers on the disk with job.array, so nothing that it did there is billed"
            )
        columns: dict[str, Any] = {"task": "program", "input_words": job.array_words}
        summary = f"Its arrays fill {counted(job.array_words, 'word')} on the disk."
        number = returned.item() if isinstance(returned, np.generic) else returned
        if type(number) in (int, float) and isinstance(number, int | float) and abs(number) < LARGEST_ANSWER:
            columns["answer"] = number
            summary += f" It returned {number:,}, which was not checked."
        return Answer(columns, summary)
