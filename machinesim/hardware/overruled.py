"""A disk's measured curves are used in place of its single figures, so editing one of those is in vain."""

from functools import partial
from math import isclose
from operator import attrgetter

from machinesim.hardware.disk_spec import FlatDiskSpec, RotatingDiskSpec, TimesBySize
from machinesim.hardware.seeks import mean_seek_ms, seek_curve

_agree = partial(isclose, rel_tol=0.03)  # as the bundled drives do, and what `measure` writes


def overruled(disk: RotatingDiskSpec | FlatDiskSpec) -> dict[str, list[str]]:
    """For each curve, the figures that disagree with it."""
    if disk.kind == "flat":
        reads, writes = ["latency_ms", "words_per_s"], ["write_latency_ms", "write_words_per_s"]
        lines = {"read_curve": reads, "write_curve": writes}
        return {curve: keys for curve, keys in lines.items() if _misses(*attrgetter(curve, *keys)(disk))}
    if not disk.seek_curve or disk.cylinders < 2:
        return {}
    least, most = map(seek_curve(disk), (1, disk.cylinders - 1))
    actual = {"seek_min_ms": least, "seek_avg_ms": mean_seek_ms(disk), "seek_max_ms": most}
    return {"seek_curve": [key for key, ms in actual.items() if not _agree(ms, getattr(disk, key))]}


def _misses(curve: TimesBySize, latency_ms: float | None, words_per_s: float | None) -> bool:
    """The two make a straight line through the ends of a rising curve, or above them with no latency."""
    if not curve or latency_ms is None or words_per_s is None:
        return False
    ends = (curve[0], curve[-1]) if curve[-1][1] > curve[0][1] else curve[:1]
    pairs = [(latency_ms + 1000 * words / words_per_s, ms) for words, ms in ends]
    return any(not _agree(line, ms) and (latency_ms or line < ms) for line, ms in pairs)
