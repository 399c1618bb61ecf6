"""Report a code's failure by its author's own lines, without machinesim's."""

import contextlib
import heapq
import re
import traceback
from collections.abc import Callable, Iterable, Iterator
from dis import opname
from inspect import isgenerator
from itertools import takewhile
from pathlib import Path
from types import FrameType
from typing import Any

from machinesim.support.arguments import wrong_argument
from machinesim.support.errors import CodeError, CouldNotRun

_OWN_FOLDER = Path(__file__).parents[1]
_PYTHONS_OWN = ("<frozen", contextlib.__file__, heapq.__file__)  # which we call on a code's behalf
_HINTS = {  # what Python says of the usual slips, and how to mend them
    "'generator'|non-iterable (Request|Timeout)": "A call that may wait for the disk needs `yield from` "
    "before it.",
    "TypeError.*'File'": "A file has `words` words, which come through a Reader or job.read. "
    "Making one needs no `yield from`.",
    "TypeError.*'Reader'": "Take its records with `yield from reader.next()`, or with `next_block`.",
    "TypeError.*'PagedArray'": "Use `yield from array.get(i)` and `yield from array.put(i, record)`.",
    "'ArcWindows'.*'_load'": "Call its `load()` first, with `yield from`.",
    "'RegionBuffer'.*'_(cache|starts)'": "Call its `allocate`, and then `load_index()` with `yield from`.",
    "TypeError: unhashable type: .list": "For a key, or an option of a layout, give a tuple for a list.",
    "you are shuffling a": "NumPy cannot shuffle the rows of an array on the disk. Write "
    "a[:] = a[rng.permutation(len(a))], or swap two rows with a[[i, j]] = a[[j, i]].",
    "ValueError.*read-only": "If this is np.asarray(a) of an array on the disk, a change would go unbilled. "
    "Change `a` itself, or a copy in memory from np.array(a).",
    r"Job.count\(\) takes": "Name the kind of work, as in job.count(nodes_scanned=1).",
}


def _source(filename: str) -> str:
    return "A notebook's cell" if is_cell(filename) else f'File "{filename}"'


def is_cell(filename: str) -> bool:
    """A notebook gives each cell the name of a temporary file, which tells its author nothing."""
    return Path(filename).parent.name.startswith("ipykernel_") or filename.startswith("<ipython-input")


def is_ours(filename: str) -> bool:
    return Path(filename).is_relative_to(_OWN_FOLDER)


def _authors_lines(frames: Iterable[traceback.FrameSummary]) -> str:
    lines = [
        f"  {_source(frame.filename)}, line {frame.lineno}, in {frame.name}\n    {frame.line}\n"
        for frame in frames
        if not is_ours(frame.filename) and not frame.filename.startswith(_PYTHONS_OWN)
    ]
    return "".join(lines[-6:])


def line_of(frame: FrameType) -> str:
    """Where a function is, or where it ended."""
    return _authors_lines(traceback.extract_stack(frame, limit=1)).rstrip()


def defined_at(function: Callable[..., Any]) -> str:
    code = getattr(function, "__code__", None)
    frames = [traceback.FrameSummary(code.co_filename, code.co_firstlineno, code.co_name)] if code else []
    return _authors_lines(frames).rstrip()


def blame_yield(generators: Iterable[Any]) -> CodeError:
    """The line at which one of these jobs yielded something itself, where only the machine's parts should."""
    frames: list[traceback.FrameSummary] = []
    mend = "Write `yield from`, not `yield`."
    for generator in generators:
        while isgenerator(generator.gi_yieldfrom):
            generator = generator.gi_yieldfrom
        if generator.gi_frame:
            frames += traceback.extract_stack(generator.gi_frame, limit=1)
        if generator.gi_yieldfrom is not None:  # it is walking a list, or the like
            mend = "`yield from` goes only before a call that may wait for the disk. Take it out here."
    return CodeError(f"the machine cannot wait for this:\n{_authors_lines(frames)}{mend}")


@contextlib.contextmanager
def blaming(name: str) -> Iterator[None]:
    """What goes wrong in the block is this code's fault, unless it is a result or our lack of memory."""
    try:
        yield
    except (CouldNotRun, MemoryError):
        raise
    except (Exception, SystemExit) as error:
        raise blame(error, name) from None


def blame(error: BaseException, name: str) -> CodeError:
    """An exception as the lines of the code's author that led to it."""
    if isinstance(error, RuntimeError) and isinstance(error.__cause__, StopIteration):
        error = error.__cause__  # Python replaces this one as it leaves a generator, and drops its lines
    reason = "".join(traceback.format_exception_only(error)).rstrip()
    if wrong := _argument_behind(error):
        reason = f"{wrong}\n(Python said: {error})"
    reason += "".join(f"\n{hint}" for sign, hint in _HINTS.items() if re.search(sign, reason))
    return CodeError(f"{name} failed:\n{_authors_lines(traceback.extract_tb(error.__traceback__))}{reason}")


def _argument_behind(error: BaseException) -> str | None:
    """What was wrong in the author's last call to machinesim, unless a `raise` has said that already."""
    with contextlib.suppress(Exception):  # failing to explain an error must not hide it
        frames = [frame for frame, _ in traceback.walk_tb(error.__traceback__)]
        *_, called = takewhile(lambda frame: is_ours(frame.f_code.co_filename), reversed(frames))
        if opname[frames[-1].f_code.co_code[frames[-1].f_lasti]] != "RAISE_VARARGS":
            job = next(({"job": each.f_locals["job"]} for each in frames if "job" in each.f_locals), {})
            return wrong_argument(called, job)
    return None
