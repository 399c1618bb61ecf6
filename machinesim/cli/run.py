"""The commands that write an output folder."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from machinesim.support.errors import MachinesimError

Jobs = Annotated[
    int | None,
    Option(metavar="N", help="How many simulations run at once. Default: up to one for each core."),
]


def run(
    scenario: Annotated[str, Argument(help="A YAML file, or a name that `machinesim list` shows.")],
    out: Annotated[
        Path | None, Option(metavar="DIR", help="The folder to write. Default: results/NAME.")
    ] = None,
    jobs: Jobs = None,
    scheduler: Annotated[
        str | None,
        Option(metavar="ADDRESS", help="Run on the Dask cluster whose scheduler has this address."),
    ] = None,
) -> None:
    """Run a scenario, and write its tables, figures and results page."""
    from machinesim.api import run_scenario

    folder = out or Path("results", Path(scenario).stem)
    with resumable():
        results = run_scenario(scenario, out=folder, jobs=jobs, scheduler=scheduler, progress=True)
    from machinesim.views.summary import print_summary

    print_summary(results)
    say_where(folder, "summary")


def report(folder: Annotated[Path, Argument(metavar="DIR", help="A folder that `run` wrote.")]) -> None:
    """Draw the figures and the results page again from saved tables."""
    from machinesim.api import load_results
    from machinesim.results.output_folder import output_folder
    from machinesim.views.publish import render_files

    results = load_results(folder)
    with output_folder(folder) as output:
        output.write(render_files(results))
    say_where(folder)


@contextmanager
def resumable() -> Iterator[None]:
    try:
        yield
    except KeyboardInterrupt:
        raise MachinesimError(
            "interrupted. Finished runs are saved: the same command does the rest."
        ) from None


def say_where(folder: Path, table: str = "", figure: str = "") -> None:
    """With no other `figure`, it is a scenario's main one, which comes with a results page."""
    from machinesim.views.console import say
    from machinesim.views.publish import MAIN_FIGURE

    if table:
        say(f"Table:  {folder / table}.csv")
    say(f"Figure: {folder / (figure or MAIN_FIGURE)}.png")
    if not figure:
        say(f"Results page: {folder / 'report.html'}")
