"""The workloads that there are."""

from machinesim.workloads.paths.workload import Paths
from machinesim.workloads.programs.workload import OwnArrays
from machinesim.workloads.protocol import Workload
from machinesim.workloads.records.times import RecordTimes
from machinesim.workloads.records.workload import ScanOrSort
from machinesim.workloads.traces.workload import Replay

WORKLOADS: tuple[type[Workload], ...] = (Paths, ScanOrSort, Replay, OwnArrays)


class AllOperationTimes(RecordTimes):
    """Microseconds of processor time for one of each thing that a job counts."""


def workload_for(argument: str) -> type[Workload]:
    """The workload of a code whose second parameter has this name, or "" for none. A root has any name."""
    return next((workload for workload in WORKLOADS if workload.argument == argument), Paths)
