"""Write reference.md from the schemas, and draw the manual's figures again: `make docs`."""

import inspect
import re
import runpy
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from dataclasses import fields
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo
from typer.main import get_command

import machinesim
from machinesim.billing import Tariff
from machinesim.cli import app
from machinesim.hardware import disk_spec, spec
from machinesim.scenario.codes import Code, installed
from machinesim.scenario.columns import Row
from machinesim.scenario.keys import (
    CodeEntry,
    Comparison,
    JobOptions,
    MeasuredBill,
    OtherJobEntry,
    Range,
    Scenario,
)
from machinesim.scenario.machines import MachineSpec
from machinesim.views.publish import chart_files
from machinesim.workloads.inputs import InputEntry
from machinesim.workloads.paths.networks.generators import RandomSpec, RoadsSpec, TransitSpec
from machinesim.workloads.records.records import RecordsSpec
from machinesim.workloads.registry import AllOperationTimes
from machinesim.workloads.traces.trace import RequestsSpec

DOCS = Path(__file__).parent
_SAVED_BLOCK = re.compile(r"<!-- file: (\S+) -->\n```\w*\n(.*?)```", re.DOTALL)
SCENARIO_PARTS: dict[str, type[BaseModel]] = {
    "Scenario": Scenario,
    "Job options": JobOptions,
    "`compare`": Comparison,
    "An entry of `measured`": MeasuredBill,
    "An entry of `codes`": CodeEntry,
    "An entry of `other_jobs`": OtherJobEntry,
    "An entry of `inputs`": InputEntry,
    "`random`": RandomSpec,
    "`transit`": TransitSpec,
    "`roads`": RoadsSpec,
    "`records`": RecordsSpec,
    "`requests`": RequestsSpec,
    "A range in `sweep`": Range,
}
MACHINE_PARTS: dict[str, type[BaseModel]] = {
    "Machine": MachineSpec,
    "`processor`": spec.ProcessorSpec,
    "`processor.operation_us`": AllOperationTimes,
    "`memory`": spec.MemorySpec,
    "`channel`": spec.ChannelSpec,
    "`disk`, rotating": disk_spec.RotatingDiskSpec,
    "`disk.cache`": disk_spec.CacheSpec,
    "`disk`, flat": disk_spec.FlatDiskSpec,
    "`tariff`": Tariff,
}
FIGURES = {
    "the-bill.png": (["run", "the-bill"], "time.png"),
    "why-io.png": (["run", "why-io"], "time.png"),
    "sums.png": (["curve", "--code", "sums.py:by_rows", "--code", "sums.py:by_columns"], "time.png"),
    "sift-curve.png": (["curve", "transit-5", "--code", "C2V10", "--code", "sift"], "time.png"),
    "buffer-curve.png": (["run", "buffer-curve"], "time.png"),
    "sorting.png": (["run", "sorting"], "time.png"),
    "block-size.png": (["run", "block-size"], "time.png"),
    "then-and-now.png": (["run", "then-and-now"], "time.png"),
    "misses.png": (["run", "misses"], "time.png"),
    "big-city.png": (["run", "big-city"], "time.png"),
    "comparison.png": (["reproduce"], "comparison.png"),
}


def reference() -> str:
    columns = [(f"`{column.name}`", column.metadata["meaning"]) for column in fields(Row)]
    parts = [
        "# Reference\n\n`make docs` writes this page from the source.",
        "## Commands\n\nResults go to standard output, and progress and notices to standard error. The exit "
        "status is 0 when done, 2 for bad input, and 1 for anything else, such as a `solve` that cannot run.",
        *_commands(),
        "## Scenario keys\n\nJob options go at the top level, or in an entry of `codes` or `other_jobs`.",
        *(_keys(title, model) for title, model in SCENARIO_PARTS.items()),
        "## Parameters of the bundled codes\n\n`machinesim list codes` gives the defaults.",
        _table(("parameter", "meaning", "codes"), _parameters()),
        "## Machine figures\n\nA machine that `extends` another needs only the figures that differ.",
        *(_keys(title, model) for title, model in MACHINE_PARTS.items()),
        "## Columns of runs.csv\n\nEach swept key adds a column. Times are in seconds.",
        _table(("column", "meaning"), columns),
        "## Python\n\nThe public names are these, `machinesim.plots` ([figures](figures.md)) and "
        "`machinesim.parts` ([the parts](parts.md), [your own code](own-code.md) and [files](files.md)). "
        "[An ordinary function](functions.md) also has `job.array`, `job.empty` and `job.arcs`, "
        "and [a curve's results](curves.md) have `plot`, `miss_curve` and `no_buffer`.",
        _table(("`machinesim.`", "what it is"), map(_public_name, machinesim.__all__)),
    ]
    return "\n\n".join(parts) + "\n"


def _commands() -> Iterable[str]:
    group: Any = get_command(app)
    for name, command in group.commands.items():
        rows = [
            (", ".join(f"`{opt}`" for opt in (*each.opts, *each.secondary_opts)), each.help or "")
            for each in command.params
        ]
        yield f"### `machinesim {name}`\n\n{command.help}\n\n{_table(('argument', 'meaning'), rows)}"


def _keys(title: str, model: type[BaseModel]) -> str:
    inherited = JobOptions.model_fields if model is not JobOptions and issubclass(model, JobOptions) else {}
    rows = [
        (f"`{info.alias or name}`", _default(info), _meaning(info))
        for name, info in model.model_fields.items()
        if name not in inherited
    ]
    table = _table(("key", "default", "meaning"), rows)
    return f"### {title}\n\n{model.__doc__}\n\n{table}" if model.__doc__ else f"### {title}\n\n{table}"


def _default(info: FieldInfo) -> str:
    if info.is_required():
        return "required"
    return "" if info.default in (None, "", [], {}, ()) else f"`{str(info.default).lower()}`".replace("'", "")


def _meaning(info: FieldInfo) -> str:
    kinds = [kind for kind in (info.annotation, *get_args(info.annotation)) if get_origin(kind) is Literal]
    choices = [f"`{choice}`" for kind in kinds for choice in get_args(kind)]
    return (info.description or "See below.") + (f" One of {', '.join(choices)}." if len(choices) > 1 else "")


def _parameters() -> Iterable[tuple[str, str, str]]:
    takers: dict[tuple[str, str], list[str]] = {}
    for code in installed():
        for name, info in Code(code).parameters.model_fields.items():
            takers.setdefault((f"`{name}`", _meaning(info)), []).append(code)
    return [(*parameter, ", ".join(codes)) for parameter, codes in sorted(takers.items())]


def _public_name(name: str) -> tuple[str, str]:
    value = getattr(machinesim, name)
    if isinstance(value, str):
        return f"`{name}`", "The version."
    if inspect.isfunction(value):
        signature = inspect.signature(value)
        bare = [each.replace(annotation=each.empty) for each in signature.parameters.values()]
        name += str(signature.replace(parameters=bare, return_annotation=signature.empty))
    return f"`{name}`", " ".join(value.__doc__.split())


def _table(headings: tuple[str, ...], rows: Iterable[tuple[str, ...]]) -> str:
    lines = [headings, ("---",) * len(headings), *rows]
    return "\n".join("| " + " | ".join(cell.replace("|", "\\|") for cell in line) + " |" for line in lines)


def main() -> None:
    drawn = chart_files("sift", runpy.run_path(str(DOCS / "sift_figure.py"))["chart"]())
    (DOCS / "images" / "sift.png").write_bytes(drawn["sift.png"])
    runpy.run_path(str(DOCS / "watch_gif.py"))["film"](DOCS / "images" / "watch.gif")
    (DOCS / "reference.md").write_text(reference(), encoding="utf-8")
    readme_files = _SAVED_BLOCK.findall((DOCS.parent / "README.md").read_text(encoding="utf-8"))
    for name, (command, figure) in FIGURES.items():
        with tempfile.TemporaryDirectory() as folder:
            for file, text in readme_files:
                Path(folder, file).write_text(text, encoding="utf-8")
            subprocess.run(
                [sys.executable, "-m", "machinesim", *command, "--out", "."], cwd=folder, check=True
            )
            shutil.copyfile(Path(folder, figure), DOCS / "images" / name)


if __name__ == "__main__":
    main()
