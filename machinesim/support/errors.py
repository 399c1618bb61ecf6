"""The ways a run can end early. Each takes one message, so SimPy and pickle can rebuild it."""

import difflib
from collections.abc import Iterable


class MachinesimError(Exception):
    """A failure whose message is complete: the command line prints it without a traceback."""


class InputError(MachinesimError, ValueError):
    """Something the user gave is wrong. The message says where, and how to mend it."""


class CodeError(MachinesimError):
    """A code raised an exception, or returned a tree that is not a shortest-path tree."""


class CouldNotRun(MachinesimError):
    """The job does not fit the machine: the 1978 report's CNR. A result, not a fault."""


class ShortOfDisk(CouldNotRun):
    """It is the disk that is too small, and not the memory."""


class WorkLimit(BaseException):
    """The job counted more operations than it was allowed. A code's `except Exception` must not catch it."""


def suggest(value: object, choices: Iterable[str]) -> str:
    """Name the choice nearest to `value`, and list the rest when they are few."""
    by_folded = {choice.casefold(): choice for choice in choices}
    if not by_folded:
        return "There are none to choose from."
    listing = f"Choose from: {', '.join(by_folded.values())}." if len(by_folded) <= 30 else ""
    folded = str(value)[:100].casefold()
    dotted = [choice for choice in by_folded if choice.endswith(f".{folded}")]
    nearest = dotted or difflib.get_close_matches(folded, by_folded, n=1, cutoff=0.4)
    guess = f"Did you mean '{by_folded[nearest[0]]}'?" if nearest else ""
    return f"{guess} {listing}".strip()


def shown(value: object) -> str:
    """A user's value, quoted and cut short enough for a message."""
    text = repr(value)
    return text if len(text) <= 80 else f"{text[:76]}...{text[-1]}"


def counted(count: int, noun: str) -> str:
    ending = "es" if noun.endswith(("s", "sh")) else "s"
    return f"{count:,} {noun}{'' if count == 1 else ending}"
