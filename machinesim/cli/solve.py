"""The command that runs one code once."""

import json
import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Exit, Option

from machinesim.cli import options
from machinesim.support.saving import STANDARD_OUTPUT, write_file


def solve(
    network: Annotated[
        str, Argument(help="The input: a file, transit-1 to transit-12, random-ARCS-MAXLENGTH, or records-N.")
    ],
    code: Annotated[
        str, Option(metavar="NAME", help="The program to run: a code's name, or my_code.py:function.")
    ],
    machine: options.Machine = "cdc6600",
    root: options.Root = None,
    memory_words: options.MemoryWords = None,
    buffer_words: Annotated[
        str | None,
        Option(
            metavar="N",
            help="How much memory holds what was read from the disk. "
            "Default: all that is left; for C5V7, 2,000 words.",
        ),
    ] = None,
    settings: options.Settings = None,
    longest: Annotated[
        bool, Option("--longest", help="Find the longest paths. The network must have no cycle.")
    ] = False,
    seed: options.Seed = 1978,
    tree: Annotated[
        Path | None,
        Option(
            metavar="FILE", help="Write each node's distance and the node before it as CSV; - prints them."
        ),
    ] = None,
    trace: Annotated[
        Path | None, Option(metavar="FILE", help="Write the run's events in a file for the viewer Perfetto.")
    ] = None,
    as_json: Annotated[bool, Option("--json", help="Print the columns of runs.csv as JSON.")] = False,
    cost: options.Cost = None,
    from_column: options.FromColumn = None,
    to_column: options.ToColumn = None,
    decimals: options.Decimals = None,
    file_format: options.FileFormat = None,
    two_way: options.TwoWay = None,
    two_way_if: options.TwoWayIf = None,
    backward_if: options.BackwardIf = None,
    reverse_cost: options.ReverseCost = None,
    header: options.Header = None,
    delimiter: options.Delimiter = None,
    decimal_mark: options.DecimalMark = None,
    encoding: options.Encoding = None,
) -> None:
    """Run one code on one input, and print its bill and its memory."""
    from machinesim.api import load_network
    from machinesim.results.single_run import solve_cell
    from machinesim.scenario.columns import COLUMNS
    from machinesim.scenario.single_plan import plan_one
    from machinesim.views.console import notice
    from machinesim.views.progress import progress_bar
    from machinesim.views.receipt import print_run

    keys = options.parse_settings(settings, memory_words=memory_words, buffer_words=buffer_words)
    options.refuse_overwriting(
        [network, machine, code.rpartition(":")[0]], tree, trace, STANDARD_OUTPUT if as_json else None
    )
    with progress_bar(shown=True, counted=False):
        loaded = load_network(
            network, seed=seed, cost=cost, from_column=from_column, to_column=to_column, decimals=decimals,
            format=file_format, two_way=two_way, header=header, delimiter=delimiter,
            decimal_mark=decimal_mark, encoding=encoding, two_way_if=two_way_if, backward_if=backward_if,
            reverse_cost=reverse_cost,
        )  # fmt: skip
        with redirect_stdout(sys.stderr):  # what a user's code prints is no part of the results
            run = solve_cell(
                plan_one(loaded, code, machine, root, keys, longest=longest, timeline=trace is not None)
            )
    if run.status == "ok":
        _write_files(run, tree, trace)
    if as_json:
        print(json.dumps({column: getattr(run, column) for column in COLUMNS}))
    elif run.status == "ok":
        with options.beside(tree, trace):
            print_run(run)
    if run.status != "ok":
        notice(f"{run.code} did not finish ({run.status}): {run.note}. {_hint(run)}")
        raise Exit(1)


def _hint(run: Any) -> str:
    if run.status == "limit":
        return "Try --set work_limit=N."
    if run._outcome.short_of_disk:
        return "Try another code, or a machine with a larger disk, such as --machine nvme."
    return "Try --memory-words, --buffer-words, another code or --machine nvme."


def _write_files(run: Any, tree: Path | None, trace: Path | None) -> None:
    from machinesim.results.spreadsheet import to_csv

    if tree:
        columns = run._tree()
        write_file(tree, to_csv(columns, zip(*columns.values(), strict=True)))
    if trace:
        from machinesim.views.trace import chrome_trace

        write_file(trace, chrome_trace(run.timeline).encode())
