"""Functions that return different answers have not done the same job, so none of them can win."""

from dataclasses import replace

from machinesim.running.outcomes import Outcome
from machinesim.scenario.plan import Cell
from machinesim.workloads.answers import Sketch

Ended = tuple[Cell, int, Outcome]  # with the root

_MOST_ANSWERS, _MOST_CODES = 4, 3  # in one sentence


def with_disputes(runs: list[Ended]) -> list[Ended]:
    """The same runs. Those of a question that got different answers say so, and are not ranked."""
    questions: dict[str, list[tuple[str, Sketch]]] = {}
    for run in runs:
        if sketch := run[2].answer.sketch:
            questions.setdefault(_question(run), []).append((run[0].code, sketch))
    disputes = {question: _dispute(answers) for question, answers in questions.items()}
    marked = []
    for run in runs:
        cell, root, outcome = run
        if outcome.answer.sketch and (dispute := disputes[_question(run)]):
            caveat = "; ".join(filter(None, [outcome.caveat, dispute]))
            outcome = replace(outcome, caveat=caveat, unranked="answer")
        marked.append((cell, root, outcome))
    return marked


def _question(run: Ended) -> str:
    cell, root, outcome = run
    point = {key: value for key, value in cell.point.items() if key != "buffer_words"}
    return repr((cell.input.name, cell.machine.name, root, outcome.answer.columns["task"], point))


def _dispute(answers: list[tuple[str, Sketch]]) -> str:
    """Empty if they agree, or if there is only one code."""
    codes_by_answer: dict[Sketch, list[str]] = {}
    for code, sketch in dict.fromkeys(answers):
        alike = next((known for known in codes_by_answer if known.matches(sketch)), sketch)
        if code not in codes_by_answer.setdefault(alike, []):
            codes_by_answer[alike].append(code)
    if len(codes_by_answer) == 1 or len({code for code, _ in answers}) == 1:
        return ""
    told = [f"{_names(codes)} returned {sketch.shown}" for sketch, codes in codes_by_answer.items()]
    if len(told) > _MOST_ANSWERS:
        told[_MOST_ANSWERS - 1 :] = [f"there are {len(told) - _MOST_ANSWERS + 1} more answers"]
    return f"the answers differ, so there is no winner ({'; '.join(told)})"


def _names(codes: list[str]) -> str:
    if len(codes) > _MOST_CODES:
        return f"{codes[0]} and {len(codes) - 1} others"
    return " and ".join(codes)
