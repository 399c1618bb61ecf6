"""The command that draws the bill against the size of the buffer."""

import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from machinesim.cli import options
from machinesim.cli.run import Jobs, resumable, say_where
from machinesim.support.errors import InputError

_USUAL_FOLDER = Path("results", "curve")


@options.also_taking(options.INPUT_OPTIONS)
def curve(
    network: Annotated[
        str | None,
        Argument(
            metavar="INPUT", help="An input that `solve` takes. A function with its own arrays needs none."
        ),
    ] = None,
    codes: Annotated[
        list[str] | None,
        Option(
            "--code",
            metavar="NAME",
            help="A code's name, or my_code.py:function. Each gets a line. Default: two bundled codes.",
        ),
    ] = None,
    machine: options.Machine = None,
    smallest: Annotated[
        str | None,
        Option(
            "--from",
            metavar="SIZE",
            help="The smallest buffer: words, or as in 64KiB, 3pages or 10%. "
            "Default: the smallest useful one.",
        ),
    ] = None,
    largest: Annotated[
        str | None,
        Option(
            "--to",
            metavar="SIZE",
            help="The largest. Default: one that holds everything, or fills the memory.",
        ),
    ] = None,
    settings: Annotated[
        list[str] | None,
        Option(
            "--set",
            metavar="KEY=VALUE[,VALUE]",
            help="As for `solve`. Several values, as in policy=lru,fifo, give a line each.",
        ),
    ] = None,
    x: Annotated[
        str | None,
        Option("--x", metavar="KEY", help="Draw against this key, to which --set gives several values."),
    ] = None,
    y: Annotated[
        str | None,
        Option(
            "--y",
            metavar="COLUMN",
            help="Draw this column of runs.csv, such as requests. Default: the bill; for a trace, io_s.",
        ),
    ] = None,
    out: Annotated[
        Path | None, Option(metavar="DIR", help=f"The folder to write. Default: {_USUAL_FOLDER.as_posix()}.")
    ] = None,
    root: options.Root = None,
    memory_words: options.MemoryWords = None,
    longest: options.Longest = False,
    seed: options.Seed = options.USUAL_SEED,
    jobs: Jobs = None,
    **reading: Any,
) -> None:
    """Draw the bill against the size of the buffer, choosing the sizes where the lines bend."""
    from machinesim.views.progress import progress_bar

    folder = out or _USUAL_FOLDER
    # The bar comes before the slow imports. What a user's code prints is no part of the results.
    with resumable(), progress_bar(shown=True) as advance, redirect_stdout(sys.stderr):
        from machinesim.api import run_curve
        from machinesim.running.execution import Execution
        from machinesim.workloads.inputs import input_entry

        keys = options.parse_settings(settings, several=True, memory_words=memory_words)
        keys |= _ends(smallest, largest, keys)
        if network is None:
            options.refuse_reading(options.USUAL_SEED, reading)
        results = run_curve(
            network and input_entry(network, reading),
            codes or [],
            machine,
            keys,
            folder,
            Execution(jobs, progress=advance),
            warn_if_replacing=out is None,
            x=x,
            y=y,
            root=root,
            longest=longest,
            seed=seed,
        )
    from machinesim.views.summary import print_curve

    print_curve(results)
    say_where(folder, "summary")


def _ends(smallest: str | None, largest: str | None, keys: dict[str, Any]) -> dict[str, Any]:
    """The setting that --from and --to stand for, if either is given."""
    from machinesim.support.strict_yaml import parse_scalar

    given = {"from": smallest, "to": largest}
    ends = {key: parse_scalar(size) for key, size in given.items() if size is not None}
    if ends and "buffer_words" in keys:
        raise InputError("--set buffer_words gives the sizes itself. Leave out that, or --from and --to.")
    return {"buffer_words": ends} if ends else {}
