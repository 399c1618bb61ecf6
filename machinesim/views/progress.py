"""A progress bar on standard error. It imports little, so that it can be shown at once."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_QUIET_S = 5  # between the lines that stand in for a bar in a log


@contextmanager
def progress_bar(
    shown: bool, *, counted: bool = True, doing: str = "Simulating"
) -> Iterator[Callable[[int, int], None]]:
    """Gives a function to call with how much is finished, and how much there is in all.

    Until its first call, the bar pulses. The spinner and the clock move all the time.
    """
    if not shown:
        yield lambda finished, total: None
    elif not sys.stderr.isatty():
        yield _Lines(doing)
    else:
        from rich import progress
        from rich.console import Console

        columns = [progress.SpinnerColumn("line"), progress.TextColumn(doing), progress.BarColumn()]
        if counted:
            columns.append(progress.TaskProgressColumn("{task.completed}/{task.total}"))
        columns.append(progress.TimeElapsedColumn())
        console = Console(stderr=True, soft_wrap=True)
        with progress.Progress(*columns, console=console, transient=True) as bar:
            task = bar.add_task("", total=None)
            yield lambda finished, total: bar.update(task, completed=finished, total=total)


class _Lines:
    def __init__(self, doing: str) -> None:
        self._doing, self._last = doing, time.monotonic()

    def __call__(self, finished: int, total: int) -> None:
        if time.monotonic() - self._last >= _QUIET_S:
            self._last = time.monotonic()
            print(f"{self._doing}: {finished}/{total}", file=sys.stderr)
