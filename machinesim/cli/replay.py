"""The commands that send recorded requests to a simulated disk."""

import json
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from machinesim.cli import options
from machinesim.support.errors import InputError
from machinesim.support.saving import STANDARD_OUTPUT, write_file


def replay(
    trace: Annotated[
        str,
        Argument(help="A CSV file with the columns time_s,op,sector,sectors, or a DiskSim validation trace."),
    ],
    machine: options.Machine = "cdc6600",
    settings: Annotated[
        list[str] | None,
        Option("--set", metavar="KEY=VALUE", help="A figure of the machine, as in disk.scheduling=sstf."),
    ] = None,
    out: Annotated[Path | None, Option(metavar="FILE", help="Write each request's times as CSV.")] = None,
    as_json: Annotated[bool, Option("--json", help="Print the columns of runs.csv as JSON.")] = False,
    delimiter: options.Delimiter = None,
    decimal_mark: options.DecimalMark = None,
    encoding: options.Encoding = None,
) -> None:
    """Send the requests of a trace to a machine's disk, and print the bill and the times."""
    from machinesim.api import load_network
    from machinesim.results.single_run import solve_cell
    from machinesim.results.spreadsheet import to_csv
    from machinesim.scenario.columns import COLUMNS
    from machinesim.scenario.machines import MachineSpec
    from machinesim.scenario.single_plan import plan_one
    from machinesim.views.progress import progress_bar
    from machinesim.views.receipt import print_run

    keys: dict[str, object] = {}
    for given, value in options.parse_settings(settings).items():
        key = f"machine.{given}" if given.partition(".")[0] in MachineSpec.model_fields else given
        if key in keys:
            raise InputError(f"{key} is given twice. Keep one.")
        keys[key] = value
    options.refuse_overwriting([trace, machine], out, STANDARD_OUTPUT if as_json else None)
    with progress_bar(shown=True, counted=False):
        loaded = load_network(
            {"trace": trace}, delimiter=delimiter, decimal_mark=decimal_mark, encoding=encoding
        )
        run = solve_cell(plan_one(loaded, "replay", machine, None, keys))
    if run.status != "ok":
        raise InputError(f"{run.machine} cannot run the replay: {run.note}. Give it more memory.")
    if out:
        served = run._served()
        write_file(out, to_csv(served, zip(*served.values(), strict=True)))
    if as_json:
        print(json.dumps({column: getattr(run, column) for column in COLUMNS}))
    else:
        with options.beside(out):
            print_run(run)


def drives(
    folder: Annotated[Path, Argument(help="It holds the traces from the folder valid/ of DiskSim 4.0.")],
    out: Annotated[Path, Option(metavar="DIR", help="The output folder.")] = Path("results", "drives"),
) -> None:
    """Replay the traces of eleven real drives, and compare the simulated times with the measured ones."""
    import pandas as pd

    from machinesim.results.output_folder import output_folder
    from machinesim.results.tables import frame_to_csv
    from machinesim.validation.drives.comparison import compare, print_scores
    from machinesim.validation.drives.figure import drives_chart
    from machinesim.validation.drives.measured import traces_in
    from machinesim.views.console import say
    from machinesim.views.publish import chart_files

    comparisons = [compare(drive, trace) for drive, trace in traces_in(folder)]
    scores = pd.DataFrame(each.row() for each in comparisons)
    files = {"drives.csv": frame_to_csv(scores)} | chart_files("drives", drives_chart(comparisons))
    with output_folder(out) as output:
        output.write(files)
    print_scores(scores)
    say(f"Table:  {out / 'drives.csv'}")
    say(f"Figure: {out / 'drives.png'}")
