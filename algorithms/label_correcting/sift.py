"""sift: keep the short arcs in memory, and sift the long ones from the disk. docs/sift.md explains it."""

from collections.abc import Sequence

from machinesim.parts import UNREACHED, BlockBuffer, Job, Process, Reader, Tree

from ..arc_files import NEW_LENGTH, long_arcs, short_arcs, short_arcs_index
from ..parameters import BlockWords, BufferWords, ReadsInFlight
from ..sources import Arc
from .short_list import ShortList
from .two_way import correct_labels

_BLOCK_WORDS = 512  # the least that the CDC bills a request for
_TABLE_WORDS = 2  # what a BlockBuffer takes to keep track of a block


def sift(
    job: Job,
    root: int,
    buffer_words: BufferWords = None,
    block_words: BlockWords = None,
    reads_in_flight: ReadsInFlight = 1,
) -> Process[Tree]:
    """Keeps the shortest arcs in memory, and reads through the longer ones until none of them helps."""
    tree, waiting = Tree(job, root), ShortList(job, root)
    job.memory.allocate("pool index", job.nodes + 1)
    buffer_words, block_words = _choose_sizes(job, buffer_words, block_words, reads_in_flight)
    stream_words = min(buffer_words, block_words * reads_in_flight)
    pool = Pool(job, buffer_words - stream_words)
    stream = BlockBuffer(job, stream_words, block_words, least_blocks=reads_in_flight)
    (file,) = job.lay_out(long_arcs, pool.capacity)

    yield from pool.load()
    yield from correct_labels(job, tree, waiting, pool)
    unchecked = file.words  # at first, all the blocks
    while unchecked:
        reader = Reader(stream, file, in_flight=reads_in_flight)
        unchecked = yield from sift_once(job, tree, waiting, pool, reader, unchecked)
    return tree


def sift_once(
    job: Job, tree: Tree, waiting: ShortList, pool: "Pool", reader: Reader, unchecked: int
) -> Process[int]:
    """One pass over the long arcs. It stops after `unchecked` blocks if none of these lowered a distance.

    Returns how many blocks the next pass must check: those up to the last one that lowered a distance.
    """
    distance, predecessor = tree.distance, tree.predecessor
    blocks = last_change = length = 0
    far = 0  # no node before this one is farther from the root than `length`
    while far < job.nodes and (last_change or blocks < unchecked):
        if not (block := (yield from reader.next_block())):
            break
        blocks += 1
        for tail, head in block:
            if tail == NEW_LENGTH:
                length = head
            elif distance[tail] + length < distance[head] and distance[tail] != UNREACHED:
                distance[head], predecessor[head] = distance[tail] + length, tail
                waiting.add(head)
                job.count(labels_changed=1)
                last_change = blocks
        job.count(arcs_examined=len(block), slots_tested=len(block) + 1)
        yield from correct_labels(job, tree, waiting, pool)
        # Once no node is farther than this length, longer arcs cannot help, unless some are negative.
        while far < job.nodes and distance[far] <= length and job.min_length >= 0:
            far += 1
    job.count(slots_tested=far)
    reader.close()
    return last_change


class Pool:
    """The shortest arcs, which stay in memory from the start of a run to its end."""

    def __init__(self, job: Job, words: int) -> None:
        self._job, self.capacity = job, words // 2
        self._buffer = BlockBuffer(job, words, block_words=max(2, words), least_blocks=0)

    def load(self) -> Process[None]:
        job = self._job
        (index,), (arcs,) = (job.lay_out(part, self.capacity) for part in (short_arcs_index, short_arcs))
        self._first = yield from job.read(index, 0, index.words)
        self._arcs: list[Arc] = yield from Reader(self._buffer, arcs).next_block()

    def fetch(self, node: int) -> Process[Sequence[Arc]]:
        return self._arcs[self._first[node] : self._first[node + 1]]
        yield  # never waits, but is fetched from as if it might


def _choose_sizes(
    job: Job, buffer_words: int | None, block_words: int | None, blocks: int
) -> tuple[int, int]:
    """The whole buffer, and each of the `blocks` that the long arcs pass through. The rest is the pool."""
    usual_block = block_words or max(_BLOCK_WORDS, job.sector_words)
    if buffer_words is None:
        # With random lengths, shortest paths seldom use an arc beyond the n log n shortest.
        worth_having = 2 * min(job.arcs, job.nodes * job.nodes.bit_length()) + blocks * usual_block
        room = job.memory.free_words - _TABLE_WORDS * (blocks + 1)
        buffer_words = max(blocks * (block_words or 2), min(room, worth_having))
    half_in_whole_arcs = max(2, buffer_words // (4 * blocks) * 2)
    return buffer_words, block_words or min(usual_block, half_in_whole_arcs)
