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
    """Label-setting with Dantzig's sorted stars, searching for an improving arc, all in core."""
    return set_labels_by_arcs(job, root, partial(SortedInCore, job), search=True)


@label_setting
def s2a(job: Job, root: int) -> Process[Tree]:
    """S2, taking each node's next arc whether it improves or not."""
    return set_labels_by_arcs(job, root, partial(SortedInCore, job), search=False)


@label_setting
def s2v1(
    job: Job, root: int, buffer_words: BufferWords = None, isize: Isize = None,
    ksize: Ksize = None, ltemp_words: LtempWords = None, record_words: RecordWords = None,
) -> Process[Tree]:  # fmt: skip
    """S2 with the next few arcs of every star in the buffer, more for terminals."""
    arcs = partial(ArcWindows, job, buffer_words, isize, ltemp_words, record_words, ksize=ksize)
    return set_labels_by_arcs(job, root, arcs, search=True)


@label_setting
def s2v2(
    job: Job, root: int, buffer_words: BufferWords = None, isize: Isize = None,
    ksize: Ksize = None, ltemp_words: LtempWords = None, record_words: RecordWords = None,
) -> Process[Tree]:  # fmt: skip
    """S2A with the next few arcs of every star in the buffer, more for terminals."""
    arcs = partial(ArcWindows, job, buffer_words, isize, ltemp_words, record_words, ksize=ksize)
    return set_labels_by_arcs(job, root, arcs, search=False)


@label_setting
def s2v3(
    job: Job, root: int, buffer_words: BufferWords = None, isize: Isize = None, jsize: Jsize = 6,
    ksize: Ksize = None, ltemp_words: LtempWords = 512, record_words: RecordWords = None,
) -> Process[Tree]:  # fmt: skip
    """S2 with the next few arcs of every star in the buffer, more for terminals, and a second file."""
    arcs = partial(ArcWindows, job, buffer_words, isize, ltemp_words, record_words, jsize=jsize, ksize=ksize)
    return set_labels_by_arcs(job, root, arcs, search=True)


@label_setting
def s2v4(
    job: Job, root: int, buffer_words: BufferWords = None, isize: Isize = None, jsize: Jsize = 6,
    ksize: Ksize = None, ltemp_words: LtempWords = 512, record_words: RecordWords = None,
) -> Process[Tree]:  # fmt: skip
    """S2A with the next few arcs of every star in the buffer, more for terminals, and a second file."""
    arcs = partial(ArcWindows, job, buffer_words, isize, ltemp_words, record_words, jsize=jsize, ksize=ksize)
    return set_labels_by_arcs(job, root, arcs, search=False)


@label_setting
def s2v5(
    job: Job, root: int, buffer_words: BufferWords = None, isize: Isize = None,
    ltemp_words: LtempWords = None, record_words: RecordWords = None,
) -> Process[Tree]:  # fmt: skip
    """S2 with the next few arcs of every star in the buffer."""
    arcs = partial(ArcWindows, job, buffer_words, isize, ltemp_words, record_words, terminals=0)
    return set_labels_by_arcs(job, root, arcs, search=True)


@label_setting
def s2v6(
    job: Job, root: int, buffer_words: BufferWords = None, isize: Isize = None,
    ltemp_words: LtempWords = None, record_words: RecordWords = None,
) -> Process[Tree]:  # fmt: skip
    """S2A with the next few arcs of every star in the buffer."""
    arcs = partial(ArcWindows, job, buffer_words, isize, ltemp_words, record_words, terminals=0)
    return set_labels_by_arcs(job, root, arcs, search=False)


@label_setting
def s2v7(
    job: Job, root: int, buffer_words: BufferWords = None, isize: Isize = None, jsize: Jsize = 6,
    ltemp_words: LtempWords = 512, record_words: RecordWords = None,
) -> Process[Tree]:  # fmt: skip
    """S2 with the next few arcs of every star in the buffer, and a second file."""
    arcs = partial(ArcWindows, job, buffer_words, isize, ltemp_words, record_words, jsize=jsize, terminals=0)
    return set_labels_by_arcs(job, root, arcs, search=True)


@label_setting
def s2v8(
    job: Job, root: int, buffer_words: BufferWords = None, isize: Isize = None, jsize: Jsize = 6,
    ltemp_words: LtempWords = 512, record_words: RecordWords = None,
) -> Process[Tree]:  # fmt: skip
    """S2A with the next few arcs of every star in the buffer, and a second file."""
    arcs = partial(ArcWindows, job, buffer_words, isize, ltemp_words, record_words, jsize=jsize, terminals=0)
    return set_labels_by_arcs(job, root, arcs, search=False)
