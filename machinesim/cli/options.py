"""What the commands that take one input share."""

import sys
from contextlib import AbstractContextManager, redirect_stdout
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from machinesim.errors import InputError, shown
from machinesim.saving import STANDARD_OUTPUT

Machine = Annotated[str, Option(metavar="NAME|FILE", help="A preset or a machine file.")]
Root = Annotated[str | None, Option(metavar="ID", help="Default: the first node.")]
MemoryWords = Annotated[str | None, Option(metavar="N", help="The job's region.")]
Settings = Annotated[
    list[str] | None,
    Option("--set", metavar="KEY=VALUE", help="A code's parameter, a job option, or machine.FIGURE."),
]
Seed = Annotated[int, Option(metavar="N", help="For a generated input.")]

Cost = Annotated[str | None, Option(metavar="COLUMN", help="Of lengths: a name, a number, or none.")]
FromColumn = Annotated[str | None, Option(metavar="COLUMN", help="Of tails: a name or a number.")]
ToColumn = Annotated[str | None, Option(metavar="COLUMN", help="Of heads: a name or a number.")]
Decimals = Annotated[int | None, Option(metavar="N", help="Decimal places of a length to keep.")]
FileFormat = Annotated[
    str | None,
    Option(
        "--format",
        metavar="NAME",
        help="edges, dimacs, tntp, mtx, graphml, gml, pajek, metis, adjlist or matrix.",
    ),
]
TwoWay = Annotated[bool | None, Option("--two-way/--one-way", help="Whether rows are two-way.")]
TwoWayIf = Annotated[str | None, Option(metavar="COLUMN=VALUE", help="Marks the two-way rows.")]
BackwardIf = Annotated[str | None, Option(metavar="COLUMN=VALUE", help="Marks rows that run backward.")]
ReverseCost = Annotated[str | None, Option(metavar="COLUMN", help="Of the reverse arcs' lengths.")]
Header = Annotated[bool | None, Option("--header/--no-header", help="Whether columns are named.")]
Delimiter = Annotated[str | None, Option(metavar="CHAR", help="A character, tab or space.")]
DecimalMark = Annotated[str | None, Option(metavar="CHAR", help="A point or a comma.")]
Encoding = Annotated[str | None, Option(metavar="NAME", help="Such as cp1251.")]


def parse_settings(settings: list[str] | None, **sizes: str | None) -> dict[str, Any]:
    from machinesim.yamlfile import parse_scalar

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
