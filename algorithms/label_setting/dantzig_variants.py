"""The S2 codes: Dantzig's loop, with one file or two, searching for an improving arc or not.

S2V5 to S2V8 are S2V1 to S2V4 with no special treatment of terminals: KSIZE is ISIZE.
"""

from functools import partial

from machinesim.parts import ArcWindows, Job, Process, Tree, label_setting

from ..parameters import BufferWords, Isize, Jsize, Ksize, LtempWords, RecordWords
from .dantzig import set_labels_by_arcs
from .sorted_in_core import SortedInCore


@label_setting
def s2(job: Job, root: int) -> Process[Tree]:
    """Loads the whole network into memory, and tries each node's arcs, shortest first, until one helps."""
    return set_labels_by_arcs(job, root, partial(SortedInCore, job), search=True)


@label_setting
def s2a(job: Job, root: int) -> Process[Tree]:
    """Loads the whole network into memory, and tries each node's arcs one at a time, shortest first."""
    return set_labels_by_arcs(job, root, partial(SortedInCore, job), search=False)


@label_setting
def s2v1(
    job: Job, root: int, buffer_words: BufferWords = None, isize: Isize = None,
    ksize: Ksize = None, ltemp_words: LtempWords = None, record_words: RecordWords = None,
) -> Process[Tree]:  # fmt: skip
    """Keeps each node's shortest arcs in memory, more for hubs, and tries them until one helps."""
    arcs = partial(ArcWindows, job, buffer_words, isize, ltemp_words, record_words, ksize=ksize)
    return set_labels_by_arcs(job, root, arcs, search=True)


@label_setting
def s2v2(
    job: Job, root: int, buffer_words: BufferWords = None, isize: Isize = None,
    ksize: Ksize = None, ltemp_words: LtempWords = None, record_words: RecordWords = None,
) -> Process[Tree]:  # fmt: skip
    """Keeps each node's shortest arcs in memory, more for hubs, and tries them one at a time."""
    arcs = partial(ArcWindows, job, buffer_words, isize, ltemp_words, record_words, ksize=ksize)
    return set_labels_by_arcs(job, root, arcs, search=False)


@label_setting
def s2v3(
    job: Job, root: int, buffer_words: BufferWords = None, isize: Isize = None, jsize: Jsize = 6,
    ksize: Ksize = None, ltemp_words: LtempWords = 512, record_words: RecordWords = None,
) -> Process[Tree]:  # fmt: skip
    """Keeps each node's shortest arcs in memory, more for hubs, seeks one that helps, and refills in bulk."""
    arcs = partial(ArcWindows, job, buffer_words, isize, ltemp_words, record_words, jsize=jsize, ksize=ksize)
    return set_labels_by_arcs(job, root, arcs, search=True)


@label_setting
def s2v4(
    job: Job, root: int, buffer_words: BufferWords = None, isize: Isize = None, jsize: Jsize = 6,
    ksize: Ksize = None, ltemp_words: LtempWords = 512, record_words: RecordWords = None,
) -> Process[Tree]:  # fmt: skip
    """Keeps each node's shortest arcs in memory, more for hubs, tries one at a time, and refills in bulk."""
    arcs = partial(ArcWindows, job, buffer_words, isize, ltemp_words, record_words, jsize=jsize, ksize=ksize)
    return set_labels_by_arcs(job, root, arcs, search=False)


@label_setting
def s2v5(
    job: Job, root: int, buffer_words: BufferWords = None, isize: Isize = None,
    ltemp_words: LtempWords = None, record_words: RecordWords = None,
) -> Process[Tree]:  # fmt: skip
    """Keeps each node's shortest arcs in memory, and tries them until one helps."""
    arcs = partial(ArcWindows, job, buffer_words, isize, ltemp_words, record_words, terminals=0)
    return set_labels_by_arcs(job, root, arcs, search=True)


@label_setting
def s2v6(
    job: Job, root: int, buffer_words: BufferWords = None, isize: Isize = None,
    ltemp_words: LtempWords = None, record_words: RecordWords = None,
) -> Process[Tree]:  # fmt: skip
    """Keeps each node's shortest arcs in memory, and tries them one at a time."""
    arcs = partial(ArcWindows, job, buffer_words, isize, ltemp_words, record_words, terminals=0)
    return set_labels_by_arcs(job, root, arcs, search=False)


@label_setting
def s2v7(
    job: Job, root: int, buffer_words: BufferWords = None, isize: Isize = None, jsize: Jsize = 6,
    ltemp_words: LtempWords = 512, record_words: RecordWords = None,
) -> Process[Tree]:  # fmt: skip
    """Keeps each node's shortest arcs in memory, tries them until one helps, and refills in bulk."""
    arcs = partial(ArcWindows, job, buffer_words, isize, ltemp_words, record_words, jsize=jsize, terminals=0)
    return set_labels_by_arcs(job, root, arcs, search=True)


@label_setting
def s2v8(
    job: Job, root: int, buffer_words: BufferWords = None, isize: Isize = None, jsize: Jsize = 6,
    ltemp_words: LtempWords = 512, record_words: RecordWords = None,
) -> Process[Tree]:  # fmt: skip
    """Keeps each node's shortest arcs in memory, tries them one at a time, and refills in bulk."""
    arcs = partial(ArcWindows, job, buffer_words, isize, ltemp_words, record_words, jsize=jsize, terminals=0)
    return set_labels_by_arcs(job, root, arcs, search=False)
