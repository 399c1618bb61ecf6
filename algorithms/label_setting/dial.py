"""The S1 codes: Dijkstra's method with Dial's address calculation sort (section 7.1)."""

from machinesim.parts import Buckets, InCore, Job, Ltemp, PartlyInCore, Process, Tree, label_setting

from ..parameters import BufferWords, HeaderWords, RecordWords
from ..sources import Stars


def set_labels(job: Job, tree: Tree, buckets: Buckets, stars: Stars) -> Process[Tree]:
    """Scan each node once, nearest first."""
    distance, predecessor = tree.distance, tree.predecessor
    while (node := buckets.pop()) is not None:
        star = yield from stars.fetch(node)
        here, changed = distance[node], 0
        for head, length in star:
            if here + length < distance[head]:
                buckets.move(head, distance[head], here + length)
                distance[head], predecessor[head] = here + length, node
                changed += 1
        job.count(nodes_scanned=1, arcs_examined=len(star), labels_changed=changed)
    return tree


def _tree_and_buckets(job: Job, root: int) -> tuple[Tree, Buckets]:
    # Table VIII gives these codes six arrays, and section 7.1 says what five of them hold.
    job.memory.allocate("sixth array", job.nodes)
    return Tree(job, root), Buckets(job, root)


def _partly_in_core(
    job: Job, root: int, ltemp: Ltemp, buffer_words: int | None, header_words: int
) -> Process[Tree]:
    tree, buckets = _tree_and_buckets(job, root)
    stars = PartlyInCore(job, ltemp, buffer_words, header_words)
    yield from stars.load()
    return (yield from set_labels(job, tree, buckets, stars))


@label_setting
def s1(job: Job, root: int) -> Process[Tree]:
    """Loads the whole network into memory, and visits each node once, nearest first."""
    tree, buckets, stars = Tree(job, root), Buckets(job, root), InCore(job)
    yield from stars.load()
    return (yield from set_labels(job, tree, buckets, stars))


@label_setting
def s1v1(job: Job, root: int, record_words: RecordWords = None) -> Process[Tree]:
    """Visits each node once, nearest first, and makes one disk request for each node's arcs."""
    tree, buckets = _tree_and_buckets(job, root)
    return set_labels(job, tree, buckets, Ltemp(job, record_words))


@label_setting
def s1v2(
    job: Job,
    root: int,
    buffer_words: BufferWords = None,
    record_words: RecordWords = None,
    header_words: HeaderWords = 0,
) -> Process[Tree]:
    """Keeps as many nodes' arcs in memory as fit, and makes one disk request for each other node."""
    return _partly_in_core(job, root, Ltemp(job, record_words), buffer_words, header_words)


@label_setting
def s1v3(
    job: Job,
    root: int,
    buffer_words: BufferWords = None,
    record_words: RecordWords = None,
    header_words: HeaderWords = 0,
) -> Process[Tree]:
    """Keeps as many nodes' arcs in memory as fit, and reads any other's unless the last read brought them."""
    return _partly_in_core(job, root, Ltemp(job, record_words, reuse=True), buffer_words, header_words)
