"""The processor: counted operations in, time out."""

from operator import mul

from machinesim.hardware.spec import ProcessorSpec
from machinesim.hardware.usage import Usage, ns_of


class Processor:
    def __init__(self, spec: ProcessorSpec) -> None:
        self.time_slice_ns = ns_of(spec.time_slice_ms)
        self._free_at_ns = 0

    def claim(self, now_ns: int, burst_ns: int) -> int:
        """Queue a burst of work, first come first served, and return when it starts."""
        start_ns = max(now_ns, self._free_at_ns)
        self._free_at_ns = start_ns + burst_ns
        return start_ns


class WorkMeter:
    """Turns what one job has counted into processor time."""

    def __init__(self, spec: ProcessorSpec, usage: Usage) -> None:
        self._slowdown, self._usage = spec.slowdown, usage
        times = spec.operation_us.by_kind()
        self._request_ps = self._picoseconds(times.pop("requests"))
        self._word_ps = self._picoseconds(times.pop("words_moved"))
        self._work_ps: list[int] = []  # in the order of usage.work
        self._counts = usage.work.values()
        for kind, microseconds in times.items():
            self.add_kind(kind, microseconds)

    def add_kind(self, kind: str, microseconds: float) -> None:
        self._usage.work[kind] = 0
        self._work_ps.append(self._picoseconds(microseconds))

    def unspent_ns(self) -> int:
        """The time for all that is counted, less what has reached the clock."""
        usage = self._usage
        work_ps: int = sum(map(mul, self._work_ps, self._counts))
        io_ps = self._request_ps * usage.requests + self._word_ps * usage.words_moved
        return (work_ps + io_ps) // 1000 - usage.cp_ns

    def _picoseconds(self, microseconds: float) -> int:
        """A present-day machine does some operations in under a nanosecond."""
        return round(microseconds * self._slowdown * 1e6)
