"""Taking an arc buffer from central memory."""

from machinesim.support.errors import CouldNotRun
from machinesim.workloads.paths.job import PathJob

BUFFER = "buffer B_A"


def take_buffer(job: PathJob, wanted: int | None, *, most: int | None = None) -> int:
    """Allocate `wanted` words, or else the memory that is left, up to `most`. Return the size.

    Every buffer must be able to hold the largest star (Table VIII).
    """
    least = max(1, job.largest_star_words)
    if wanted is None:
        wanted = max(least, job.memory.free_words if most is None else min(most, job.memory.free_words))
    if wanted < least:
        raise CouldNotRun(f"the largest star needs a buffer of {least:,} words, not {wanted:,}")
    job.memory.allocate(BUFFER, wanted)
    job.buffer_words = int(wanted)
    return job.buffer_words
