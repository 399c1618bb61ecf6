"""The command that draws the bill against the size of the buffer."""

import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from machinesim.cli import options
from machinesim.cli.run import Jobs, say_where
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
            help="The smallest buffer: words, or as in 64KiB, 3pages or 10%. Default: the least that runs.",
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
    from machinesim.api import run_curve
    from machinesim.support.strict_yaml import parse_scalar
    from machinesim.workloads.inputs import input_entry

    keys = options.parse_settings(settings, several=True, memory_words=memory_words)
    if ends := {
        key: parse_scalar(size) for key, size in (("from", smallest), ("to", largest)) if size is not None
    }:
        if "buffer_words" in keys:
            raise InputError("--set buffer_words gives the sizes itself. Leave out that, or --from and --to.")
        keys["buffer_words"] = ends
    if network is None:
        options.refuse_reading(options.USUAL_SEED, reading)
    folder, entry = out or _USUAL_FOLDER, network and input_entry(network, reading)
    with redirect_stdout(sys.stderr):  # what a user's code prints is no part of the results
        results = run_curve(
            entry,
            codes or [],
            machine,
            keys,
            folder,
            jobs,
            progress=True,
            root=root,
            longest=longest,
            seed=seed,
        )
    from machinesim.views.summary import print_curve

    print_curve(results)
    say_where(folder, "summary")
