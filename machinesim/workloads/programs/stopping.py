"""Stop a user's function at its limit on work, even if it catches every exception."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import dropwhile, takewhile
from traceback import walk_stack
from types import FrameType
from typing import NoReturn

from machinesim.support.errors import WorkLimit
from machinesim.support.tracebacks import is_ours


def stop_despite_handlers(reason: str) -> NoReturn:
    """Raise WorkLimit, and raise it again at the next line that the function runs.

    A bare `except:` catches any exception, but not one from its own body. Only a trace function can raise
    there. Call this within `tracing_restored`.
    """

    def stop(frame: FrameType, event: str, _: object) -> object:
        if event == "line":
            raise WorkLimit(reason)
        return stop

    def in_machinesim(frame: FrameType) -> bool:
        return is_ours(frame.f_code.co_filename)

    callers = dropwhile(in_machinesim, (frame for frame, _ in walk_stack(sys._getframe())))
    for frame in takewhile(lambda frame: not in_machinesim(frame), callers):
        frame.f_trace = stop
    sys.settrace(lambda frame, event, _: None)  # without a global one, a frame's own is not called
    raise WorkLimit(reason)


@contextmanager
def tracing_restored() -> Iterator[None]:
    """Give a debugger or a coverage tool its trace function back, if the block had to be stopped."""
    before = sys.gettrace()
    try:
        yield
    except WorkLimit:
        sys.settrace(before)
        raise
