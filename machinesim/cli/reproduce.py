"""The command that repeats the 1978 report's experiments."""

from pathlib import Path
from typing import Annotated

from typer import Option

from machinesim.cli.run import Jobs, resumable


def reproduce(
    seed: Annotated[int, Option(metavar="N", help="Gives the networks and the roots.")] = 1978,
    out: Annotated[Path, Option(metavar="DIR", help="The output folder.")] = Path("results", "reproduce"),
    jobs: Jobs = None,
    full: Annotated[
        bool,
        Option(
            "--full/--quick",
            help="--full takes twice as long: it also tries default settings, and a second seed.",
        ),
    ] = False,
) -> None:
    """Simulate Tables II to IV of the 1978 report, beside the published times."""
    from machinesim.api import run_scenario
    from machinesim.results.output_folder import output_folder
    from machinesim.results.tables import frame_to_csv
    from machinesim.validation import terminal
    from machinesim.validation.comparison import Checks, compare
    from machinesim.validation.conclusions import conclusions
    from machinesim.validation.experiments import all_tables, paging_cells, with_default_settings
    from machinesim.validation.figure import comparison_chart
    from machinesim.validation.memory import memory_figures
    from machinesim.views.console import say
    from machinesim.views.publish import chart_files

    scenario = all_tables(seed)
    further = [("default-settings", with_default_settings, seed), ("next-seed", paging_cells, seed + 1)]
    with output_folder(out) as output, resumable():
        output.claim(("comparison.csv", "comparison.png", "comparison.svg", "memory-tables.csv"))
        summary = run_scenario(scenario, out=out, jobs=jobs, progress=True).summary
        checked = [
            run_scenario(make(its_seed), out=out / folder, jobs=jobs, progress=True).summary
            for folder, make, its_seed in (further if full else [])
        ]
        comparison, memory = compare(summary), memory_figures(summary)
        tables = {
            "comparison.csv": frame_to_csv(comparison.drop(columns="note")),
            "memory-tables.csv": frame_to_csv(memory),
        }
        output.write(tables | chart_files("comparison", comparison_chart(comparison, seed)))
    terminal.print_times(comparison)
    terminal.print_memory(memory)
    terminal.print_conclusions(conclusions(comparison, summary))
    terminal.print_scores(comparison, Checks(*map(compare, checked)) if full else None)
    say(f"Table:  {out / 'comparison.csv'}")
    say(f"Figure: {out / 'comparison.png'}")
