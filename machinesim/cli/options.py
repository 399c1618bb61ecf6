"""What the commands that take one input share."""

import sys
from contextlib import AbstractContextManager, redirect_stdout
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from machinesim.support.errors import InputError, shown
from machinesim.support.saving import STANDARD_OUTPUT

Machine = Annotated[
    str, Option(metavar="NAME|FILE", help="A bundled machine, or a YAML file that describes one.")
]
Root = Annotated[str | None, Option(metavar="ID", help="The node where the paths start. Default: the first.")]
MemoryWords = Annotated[
    str | None, Option(metavar="N", help="How much memory the job gets, in words. A word holds one number.")
]
Settings = Annotated[
    list[str] | None,
    Option(
        "--set",
        metavar="KEY=VALUE",
        help="Set a code's parameter (policy=lru), a job's option (preload=free) "
        "or a machine's figure (machine.disk.rpm=7200).",
    ),
]
Seed = Annotated[int, Option(metavar="N", help="The seed of the random numbers that make a generated input.")]

Cost = Annotated[
    str | None,
    Option(metavar="COLUMN", help="The name or number of the column that holds the arcs' lengths, or none."),
]
FromColumn = Annotated[
    str | None,
    Option(metavar="COLUMN", help="The name or number of the column that says where an arc starts."),
]
ToColumn = Annotated[
    str | None, Option(metavar="COLUMN", help="The name or number of the column that says where an arc ends.")
]
Decimals = Annotated[int | None, Option(metavar="N", help="How many decimal places of each length to keep.")]
FileFormat = Annotated[
    str | None,
    Option(
        "--format",
        metavar="NAME",
        help="The file's format: edges, dimacs, tntp, mtx, graphml, gml, pajek, metis, adjlist or matrix.",
    ),
]
TwoWay = Annotated[
    bool | None, Option("--two-way/--one-way", help="Whether each row is a link that runs both ways.")
]
TwoWayIf = Annotated[str | None, Option(metavar="COLUMN=VALUE", help="Rows with this value run both ways.")]
BackwardIf = Annotated[
    str | None, Option(metavar="COLUMN=VALUE", help="Rows with this value run from their end to their start.")
]
ReverseCost = Annotated[
    str | None, Option(metavar="COLUMN", help="The column that holds the length of the way back.")
]
Header = Annotated[
    bool | None, Option("--header/--no-header", help="Whether the first row names the columns.")
]
Delimiter = Annotated[
    str | None, Option(metavar="CHAR", help="What separates the columns: a character, tab or space.")
]
DecimalMark = Annotated[
    str | None, Option(metavar="CHAR", help="What comes before the decimals: a point or a comma.")
]
Encoding = Annotated[str | None, Option(metavar="NAME", help="The file's text encoding, such as cp1251.")]


def parse_settings(settings: list[str] | None, **sizes: str | None) -> dict[str, Any]:
    from machinesim.support.strict_yaml import parse_scalar

    keys: dict[str, Any] = {}
    for setting in [f"{key}={size}" for key, size in sizes.items() if size is not None] + (settings or []):
        key, equals, value = (part.strip() for part in setting.partition("="))
        if not (key and equals and value):
            raise InputError(f"--set {shown(setting)} will not do. Write KEY=VALUE, as in --set policy=lru.")
        if key in keys:
            raise InputError(f"{key} is given twice. Keep one.")
        keys[key] = parse_scalar(value)
    return keys


def refuse_overwriting(inputs: list[str], *outputs: Path | None) -> None:
    taken = [Path(name).resolve() for name in inputs if name]
    for output in filter(None, outputs):
        if output.resolve() in taken:
            name = "standard output" if output == STANDARD_OUTPUT else output
            raise InputError(f"{name} is already in use by this command. Write to another file.")
        taken.append(output.resolve())


def beside(*outputs: Path | None) -> AbstractContextManager[object]:
    """What a command prints goes to standard error, if one of its files takes standard output."""
    return redirect_stdout(sys.stderr if STANDARD_OUTPUT in outputs else sys.stdout)
