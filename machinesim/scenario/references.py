"""Run a scenario's reference to learn the right answers, before any code is simulated."""

from inspect import signature

from machinesim.scenario.code_entries import Entry
from machinesim.scenario.keys import CodeEntry
from machinesim.scenario.tasks import Task
from machinesim.support.errors import CodeError
from machinesim.workloads.answers import Flattened
from machinesim.workloads.protocol import Input


class RightAnswers:
    """The reference is called once for each question, however many codes and buffers there are."""

    def __init__(self) -> None:
        self._known: dict[str, Flattened] = {}

    def to(self, task: Task, input: Input, reference: Entry[CodeEntry]) -> tuple[Flattened, ...]:
        """One for each of the task's roots."""
        job = reference.plan(input, task.hardware)
        asked = signature(job.code.function).parameters
        parameters = {key: value for key, value in job.parameters.items() if key in asked}
        answers = []
        for root in task.roots:
            if (key := repr((input.fingerprint, root, task.longest, parameters))) not in self._known:
                own_task = Task(task.input, task.longest, task.hardware, job, (root,))
                self._known[key] = _answer(own_task, input, reference)
            answers.append(self._known[key])
        return tuple(answers)


def _answer(task: Task, input: Input, reference: Entry[CodeEntry]) -> Flattened:
    name, place = reference.code.name, reference.place
    with place.blamed(CodeError):
        trial = task.try_out(input, overcommit=True)
    if trial.why_not:
        raise place.error(f"{name} did not finish, so no answer can be checked: {trial.why_not}.")
    answer = Flattened.of(trial.returned)
    if trial.returned is None or not answer.is_comparable:
        raise place.error(
            f"{name} returned {answer.shown}. End it by returning the answer: a number, a list or an array."
        )
    return answer
