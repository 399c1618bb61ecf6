"""The drives that the authors of DiskSim 4.0 measured at Carnegie Mellon University, and their traces."""

import csv
import logging
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path
from typing import Any

import pandas as pd

from machinesim.api import load_network, solve
from machinesim.support.errors import InputError
from machinesim.workloads.traces.trace import RecordedTrace

Figures = dict[str, Any]  # under keys such as machine.disk.overhead_ms

READ_OVERHEAD = "machine.disk.overhead_ms"
WRITE_OVERHEAD = "machine.disk.write_overhead_ms"
HIT_OVERHEAD = "machine.disk.cache.hit_overhead_ms"
READ_AHEAD = "machine.disk.cache.read_ahead_sectors"
_SOURCE = "They are in the folder valid/ of DiskSim 4.0, from https://www.pdl.cmu.edu/DiskSim/."


@dataclass(frozen=True)
class Drive:
    name: str  # of its trace
    first_sector: int  # of the trace's first request
    fitted_requests: int  # so many, from that one on, were used for fitting
    disksim_demerit: float
    as_published: Figures  # those that a fit may change, before it

    @property
    def machine(self) -> str:
        return f"drive-{self.name.lower()}"

    def fitted_in(self, trace: RecordedTrace) -> int:
        """How many of the requests were fitted to. A later part of the trace has none."""
        return min(self.fitted_requests, trace.size) if trace.requests.firsts[0] == self.first_sector else 0

    def replay(self, trace: RecordedTrace, figures: Figures | None = None) -> pd.DataFrame:
        """A row for each request, with `service_s` and `measured_s`."""
        return solve(trace, "replay", machine=self.machine, **figures or {}).served


def measured_drives() -> list[Drive]:
    with files(__package__).joinpath("measured-drives.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    keys = READ_OVERHEAD, WRITE_OVERHEAD, HIT_OVERHEAD, READ_AHEAD
    return [
        Drive(
            row["name"],
            int(row["first_sector"]),
            int(row["fitted_requests"]),
            float(row["disksim_demerit"]),
            {key: float(row[key.rpartition(".")[2]]) for key in keys},
        )
        for row in rows
    ]


def traces_in(folder: Path) -> list[tuple[Drive, RecordedTrace]]:
    """Each drive that has a file NAME.trace there, with that trace."""
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder. Give the one that holds the traces. {_SOURCE}")
    paths = {path.name.lower(): path for path in sorted(folder.iterdir())}
    wanted = [(drive, paths.get(f"{drive.name.lower()}.trace")) for drive in measured_drives()]
    missing = [f"{drive.name}.trace" for drive, path in wanted if path is None]
    if len(missing) == len(wanted):
        raise InputError(f"{folder} holds none of the traces, such as {missing[0]}. {_SOURCE}")
    if missing:
        logging.getLogger("machinesim").warning("%s lacks %s.", folder, ", ".join(missing))
    return [(drive, _read(path)) for drive, path in wanted if path]


def _read(path: Path) -> RecordedTrace:
    trace = load_network({"trace": path})
    assert isinstance(trace, RecordedTrace)
    if trace.measured_ns is None:
        raise InputError(f"{path} has no measured times to compare with. Use DiskSim's traces. {_SOURCE}")
    return trace
