"""The kinds of work that sorts count. Nothing was measured in 1978, so their times are assumed."""

from pydantic import Field

from machinesim.hardware.disk_spec import Time
from machinesim.workloads.paths.times import PathTimes


class RecordTimes(PathTimes):
    keys_compared: Time | None = Field(
        None, description="Compare the keys of two records. Assumed by default to equal `arcs_examined`."
    )
    records_moved: Time | None = Field(
        None, description="Copy one record in memory. Assumed by default to be twice `slots_tested`."
    )

    def by_kind(self) -> dict[str, float]:
        derived = {"keys_compared": self.arcs_examined, "records_moved": 2 * self.slots_tested}
        return {kind: derived[kind] if time is None else time for kind, time in self}
