"""The command that sets problems to work on paper."""

import re
from collections.abc import Callable
from itertools import islice
from pathlib import Path
from random import Random, randrange
from typing import TYPE_CHECKING, Annotated

from typer import Option

from machinesim.support.errors import InputError, counted, shown, suggest

if TYPE_CHECKING:
    from machinesim.teaching.exercise import Exercise

_MOST_DIGITS = 30
_MOST_STUDENTS = 1000
_FOR_A_CLASS = 'as in --class 30 --secret "a few words" --out homework'


def exercise(
    seed: Annotated[
        str | None, Option(metavar="N", help="The same number gives the same problem. Default: any.")
    ] = None,
    answers: Annotated[bool, Option("--answers", help="Add the working, step by step.")] = False,
    kind: Annotated[
        str, Option(metavar="NAME", help="`paths` follows a shortest-path code, and `sort` a merge sort.")
    ] = "paths",
    students: Annotated[
        str | None,
        Option("--class", metavar="N", help="Write a sheet for each of N students, the answers and key.csv."),
    ] = None,
    secret: Annotated[
        str | None, Option(metavar="TEXT", help="With --class: the same secret gives the same sheets.")
    ] = None,
    out: Annotated[Path | None, Option(metavar="DIR", help="With --class: the folder to write.")] = None,
) -> None:
    """Print a small problem to work on paper, or write a different one for each student of a class."""
    from machinesim.teaching.paths.handout import paths_exercise
    from machinesim.teaching.sorting import sort_exercise

    kinds = {"paths": paths_exercise, "sort": sort_exercise}
    if (draw := kinds.get(kind.strip().lower())) is None:
        raise InputError(f"there is no --kind {shown(kind)}. {suggest(kind, kinds)}")
    if students is None and secret is None and out is None:
        return _print_one(draw, seed, answers, "" if draw is paths_exercise else " --kind sort")
    if students is None or secret is None or out is None:
        given = {"--class": students, "--secret": secret, "--out": out}
        missing = " and ".join(flag for flag, value in given.items() if value is None)
        raise InputError(f"to write the sheets of a class, add {missing}, {_FOR_A_CLASS}.")
    if seed is not None:
        raise InputError("with --class, the secret chooses the problems. Leave out --seed.")
    wanted = f"the number of students, from 1 to {_MOST_STUDENTS}"
    size = _whole_number("--class", students, range(1, _MOST_STUDENTS + 1), wanted)
    _write_for_class(draw, size, secret.strip(), out)


def _print_one(draw: "Callable[[Random], Exercise]", seed: str | None, answers: bool, kind_flag: str) -> None:
    from machinesim.teaching.exercise import as_text
    from machinesim.views.console import notice

    wanted = f"a whole number, 0 or more and of at most {_MOST_DIGITS} digits, as in --seed 7"
    number = (
        randrange(1, 100_000)
        if seed is None
        else _whole_number("--seed", seed, range(10**_MOST_DIGITS), wanted)
    )
    drawn = draw(Random(number))
    working = ["Working", *drawn.solution] if answers else []
    print(as_text(f"Exercise {number}", *drawn.sheet, *working), end="")
    if seed is None:
        again = f"machinesim exercise{kind_flag} --seed {number} --answers"
        notice(f"\nFor this problem again, with its answers: {again}")


def _write_for_class(draw: "Callable[[Random], Exercise]", students: int, secret: str, out: Path) -> None:
    from machinesim.teaching.kit import ANSWERS, KEY, SHEETS, draw_exercises, write_kit
    from machinesim.views.console import say
    from machinesim.views.progress import progress_bar

    if not secret:
        raise InputError(f"--secret is empty. Give words that students cannot guess, {_FOR_A_CLASS}.")
    exercises = []
    with progress_bar(shown=True) as advance:
        for drawn in islice(draw_exercises(draw, secret), students):
            exercises.append(drawn)
            advance(len(exercises), students)
    write_kit(exercises, out)
    say(f"Wrote {counted(students, 'sheet')}. Hand out only these:")
    say(f"  {out / SHEETS}.html to print, or the text files in {out / SHEETS}")
    say("Keep these to yourself:")
    say(f"  {out / KEY} to mark from")
    say(f"  {out / ANSWERS}.html, or the text files in {out / ANSWERS}, for the working")


def _whole_number(flag: str, text: str, allowed: range, wanted: str) -> int:
    if not (re.fullmatch(f"[0-9]{{1,{_MOST_DIGITS}}}", text.strip()) and int(text) in allowed):
        raise InputError(f"{flag} {shown(text)} will not do. Give {wanted}.")
    return int(text)
