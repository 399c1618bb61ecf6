"""The command that writes a page on which runs are played."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from machinesim.cli import options
from machinesim.support.errors import InputError
from machinesim.support.saving import STANDARD_OUTPUT

_USUAL_FILE = Path("watch.html")


@options.also_taking(options.INPUT_OPTIONS)
def watch(
    network: Annotated[
        str | None,
        Argument(
            metavar="INPUT",
            help="An input that `solve` takes. Default: small-city, or records for a sort, or none.",
        ),
    ] = None,
    codes: Annotated[
        list[str] | None,
        Option(
            "--code",
            metavar="NAME",
            help="A code's name, or my_code.py:function. Give up to four. Default: two bundled codes.",
        ),
    ] = None,
    machine: options.Machine = None,
    buffer_words: Annotated[
        str | None, options.buffer("The buffer size that the page shows first. Default: a medium one.")
    ] = None,
    out: Annotated[
        Path | None, Option(metavar="FILE", help=f"The page to write. Default: {_USUAL_FILE}.")
    ] = None,
    root: options.Root = None,
    memory_words: options.MemoryWords = None,
    settings: options.Settings = None,
    seed: options.Seed = options.USUAL_SEED,
    **reading: Any,
) -> None:
    """Write a web page that plays runs side by side: the disk, the memory, the problem and the bill."""
    from machinesim.api.watching import record_codes, usual_input
    from machinesim.views.animation.page import SIGNATURE, render_animation
    from machinesim.views.console import say
    from machinesim.views.receipt import print_recordings

    keys = options.parse_settings(settings, memory_words=memory_words, buffer_words=buffer_words)
    codes, file = codes or [], out or _USUAL_FILE
    options.refuse_overwriting([network, machine, *(code.rpartition(":")[0] for code in codes)], file)
    if not out and file.is_file() and SIGNATURE.encode() not in file.read_bytes():
        raise InputError(
            f"{file} was not written by machinesim, so it will not be replaced. Give --out FILE."
        )
    with options.simulating():
        loaded = options.load_input(network or usual_input(codes), seed, reading)
        recorded = record_codes(loaded, codes, machine, root, keys)
        page = render_animation(recorded)
    page.save(file)
    with options.beside(file):
        print_recordings(recorded)
    if file != STANDARD_OUTPUT:
        say(f"Open this in a browser: {file}")
