"""The command that makes a machine of the user's own disk."""

import shlex
from math import ceil
from pathlib import Path
from tempfile import TemporaryFile
from typing import Annotated

from typer import Argument, Option

from machinesim.support.errors import InputError
from machinesim.support.saving import STANDARD_OUTPUT, is_special, replace_files, writing


def measure(
    out: Annotated[
        Path,
        Option(metavar="FILE", help="The machine file to write. A figure goes beside it, ending in .png."),
    ],
    folder: Annotated[
        Path,
        Argument(
            metavar="FOLDER", help="A folder on the disk to measure. Default: this one.", show_default=False
        ),
    ] = Path(),
    force: Annotated[bool, Option("--force", help="Replace those two files if they exist.")] = False,
) -> None:
    """Time your own disk for about ten seconds, and write a machine file for it."""
    from machinesim.hardware.real_disk import MIB
    from machinesim.validation.own_disk.figure import measurement_chart
    from machinesim.validation.own_disk.measurement import Measurement
    from machinesim.validation.own_disk.probes import MOST_WRITTEN_BYTES, real_times
    from machinesim.views.console import notice, say
    from machinesim.views.progress import progress_bar
    from machinesim.views.publish import chart_files

    if out == STANDARD_OUTPUT or out.name in ("", "..") or out.suffix.lower() == ".png":
        raise InputError(f"{out} cannot be the machine file. Give --out a name such as mine.yaml.")
    figure = out.with_suffix(".png")
    _check_free_to_write([out, figure], force)
    most_mib = ceil(MOST_WRITTEN_BYTES / MIB)
    notice(
        f"Measuring the disk of {folder.absolute()}, which writes at most {most_mib} MiB to a scratch file."
    )
    with progress_bar(shown=True, doing="Measuring") as advance:
        disk = Measurement.of(folder, real_times(folder, advance))
    picture = chart_files("check", measurement_chart(disk))["check.png"]
    disk.print()
    _check_free_to_write([out, figure], force)  # again, since time has passed
    replace_files({out: disk.machine_file().encode(), figure: picture})
    say(f"\nMachine: {out}\nFigure:  {figure}")
    say(f"Next, try: machinesim curve --machine {shlex.quote(str(out))}")


def _check_free_to_write(paths: list[Path], force: bool) -> None:
    for path in paths:
        with writing(path):
            if is_special(path):
                raise InputError(f"{path} is not an ordinary file. Give --out another name.")
            if path.exists() and not force:
                raise InputError(
                    f"{path} exists already. Give --out another name, or add --force to replace it."
                )
            TemporaryFile(dir=path.parent).close()
