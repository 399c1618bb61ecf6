"""Work and memory are what a code declares. These are the plainest signs that it left some out."""

from collections.abc import Iterator

from machinesim.support.errors import counted
from machinesim.workloads.paths.job import ARC_WORDS, PathJob

_MOST_INDEXES = 3  # no 1978 code starts with more arrays of a word a node that describe its file


def undercounts(job: PathJob, reached: int) -> Iterator[str]:
    """Every node but the root is reached by an arc, which was read and examined, and changed a label."""
    arcs, usage = reached - 1, job.usage
    lacking = [
        f"{usage.work[kind]:,} {kind.replace('_', ' ')}"
        for kind in ("arcs_examined", "labels_changed")
        if usage.work[kind] < arcs
    ]
    if lacking:
        yield (
            f"it counted {' and '.join(lacking)}, but reaching {reached:,} nodes takes at least {arcs:,}, "
            "so its processor time is too low; count each step with job.count"
        )
    if not job.pays_for_all_reads:
        return
    if usage.words_moved < ARC_WORDS * arcs:
        yield (
            f"it read {counted(usage.words_moved, 'word')}, but the arcs of its answer alone fill "
            f"{ARC_WORDS * arcs:,}, so its bill for I/O is too low"
        )
    elif job.index_words > _MOST_INDEXES * (job.nodes + 1):
        yield (
            f"its layout put {job.index_words:,} words in memory without a read, which is more than an "
            "index needs, so its bill for I/O may be too low"
        )
