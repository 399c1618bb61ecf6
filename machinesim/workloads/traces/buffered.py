"""A buffer in front of the disk, which makes only the requests that it cannot answer itself."""

import numpy as np
from numpy.typing import NDArray

from machinesim.buffers.page_cache import PageCache
from machinesim.buffers.policies import PolicyChoice
from machinesim.hardware.requests import Request
from machinesim.job import Process
from machinesim.support.errors import WorkLimit
from machinesim.workloads.traces.job import TraceJob, rows_of
from machinesim.workloads.traces.picture import TouchedPages
from machinesim.workloads.traces.requests import MOST_STEPS, Stretches

_FRAMES = 50


def play_through_buffer(
    job: TraceJob, writes: NDArray[np.bool_], stretches: Stretches, frames: int, policy: PolicyChoice
) -> Process[None]:
    """Each request follows the one before with no pause. It touches its pages in rising order."""
    size, usage, (firsts, ends) = stretches.page_words, job.usage, stretches.pages
    if (touches := int((ends - firsts).sum(dtype=float))) > (limit := job.allotment.work_limit):
        raise WorkLimit(
            f"the requests touch {touches:,} pages, which is past the limit of {limit:,}; "
            "give a larger block_words, or raise work_limit to go on"
        )
    listener = job.page_listener
    if listener:
        listener.shows(TouchedPages(np.unique(stretches.touches())))
    cache: PageCache[bool] = PageCache(job, frames * size, policy, stretches.touches)
    held, hit, changed = cache.pages, cache.hit_teller(), cache.changed
    sector_words, last_sector = job.sector_words, job.allotment.machine.spec.disk.sectors

    def move(write: bool, first: int, end: int) -> Request:
        sector = first * size // sector_words
        return job.make(
            write, sector, min(last_sector, -(-end * size // sector_words)) - sector, will_wait=True
        )

    # A write of a whole page has no need of what the page held.
    whole_firsts, whole_ends = -(-stretches.starts // size), stretches.ends // size * writes
    lines = rows_of(writes, firsts, ends, whole_firsts, whole_ends)
    touched = 0
    for number, (write, first, end, whole_first, whole_end) in enumerate(lines):
        leaving: list[int] = []
        to_read: list[list[int]] = []  # the first and the end of each stretch of neighbours
        for page in range(first, end):
            if page in held:
                hit(page)
            else:
                usage.misses += 1
                for victim, _ in cache.make_room(size):
                    if victim in changed:
                        changed.remove(victim)
                        leaving.append(victim)
                cache.add(page, size, True)
                if not whole_first <= page < whole_end:
                    if to_read and to_read[-1][1] == page:
                        to_read[-1][1] += 1
                    else:
                        to_read.append([page, page + 1])
            if write:
                changed.add(page)
        touched += end - first
        usage.hits = touched - usage.misses
        for page in leaving:
            yield move(True, page, page + 1)
        for start, stop in to_read:
            yield move(False, start, stop)
        if touches <= MOST_STEPS:
            job.frames.append(list(held))
        if listener and not number % (len(writes) // _FRAMES + 1):
            listener.progressed()
    for page in sorted(changed):
        yield move(True, page, page + 1)
