"""regions: finish one patch of the map in memory, and leave messages for its neighbours."""

from collections import deque
from itertools import compress
from math import ceil

from machinesim.parts import UNREACHED, Job, Process, RegionBuffer

from ..parameters import BlockWords, BufferWords
from .cut import by_region
from .mail import MESSAGE_WORDS, Mail, Message

_BLOCK_WORDS = 512  # the least that the CDC bills a request for
_BLOCKS_OF_ARCS = 4
_MAIL_SHARE = 5  # the mail gets one part in so many of the buffer


def regions(
    job: Job, root: int, buffer_words: BufferWords = None, block_words: BlockWords = None
) -> Process[RegionBuffer]:
    """Keeps the nodes on the disk too, and finishes one small patch of the map at a time."""
    size, most_arcs = _region_limits(job, block_words or max(_BLOCK_WORDS, job.sector_words))
    root = job.renumber(root, by_region, size, most_arcs)
    search = Search(job, size, buffer_words)
    yield from search.buffer.load_index()
    yield from search.send((root, 0, root))
    while search.nearest:
        region = search.choose_region()
        yield from search.deliver(region)
        if region in search.nearest:  # if no message helped, its arcs stay on the disk
            yield from search.settle(region)
    yield from search.buffer.flush()
    return search.buffer


class Search:
    """Each region has `size` node numbers, so a node's region and its place in it come from a division."""

    def __init__(self, job: Job, size: int, buffer_words: int | None) -> None:
        self.job, self.size, self.buffer = job, size, RegionBuffer(job, size)
        self.nearest: dict[int, int] = {}  # for each region that waits, the least distance that it was sent
        job.memory.allocate("waiting regions", 2 * self.buffer.regions)
        job.memory.allocate("waiting nodes", size)
        job.memory.allocate("first message of each region", self.buffer.regions)
        job.memory.allocate("messages for each region", self.buffer.regions)
        job.count(slots_tested=3 * self.buffer.regions)
        mail_words, region_words = _share_out(job, self.buffer, buffer_words)
        self.mail = Mail(job, mail_words)
        self.buffer.allocate(region_words)
        job.buffer_words = mail_words + region_words

    def choose_region(self) -> int:
        """The nearest of those that need no request. If there is none, the nearest of all."""
        choices = [region for region in self.buffer.whole_regions() if region in self.nearest] or self.nearest
        self.job.count(keys_compared=len(choices))
        return min(choices, key=self.nearest.__getitem__)

    def deliver(self, region: int) -> Process[None]:
        """Bring in the region's labels, and let its messages lower them."""
        labels = yield from self.buffer.labels(region)
        for head, distance, tail in self.mail.take(region):
            if helps := distance < labels.distance[head % self.size]:
                labels.lower(head % self.size, distance, tail)
            self.job.count(keys_compared=1, labels_changed=int(helps))
        self.job.count(slots_tested=self.size)
        if not any(labels.waits):
            del self.nearest[region]

    def settle(self, region: int) -> Process[None]:
        """Scan the region's waiting nodes until none is left."""
        del self.nearest[region]
        labels = yield from self.buffer.labels(region)
        stars = yield from self.buffer.stars(region)
        first, queue = region * self.size, deque(compress(range(self.size), labels.waits))
        while queue:
            place = queue.popleft()
            node, here, star, changed = first + place, labels.take(place), stars.star(place), 0
            for head, length in zip(star[::2], star[1::2], strict=True):
                there, distance = head - first, here + length
                if not 0 <= there < self.size:
                    if head != labels.predecessor[place]:  # going back cannot help
                        yield from self.send((head, distance, node), sender=region)
                elif distance < labels.distance[there]:
                    if not labels.waits[there]:  # a near node goes first, which saves scans
                        is_near = queue and distance < labels.distance[queue[0]]
                        (queue.appendleft if is_near else queue.append)(there)
                    labels.lower(there, distance, node)
                    changed += 1
            self.job.count(
                nodes_scanned=1, arcs_examined=len(star) // 2, labels_changed=changed, keys_compared=changed
            )

    def send(self, message: Message, sender: int | None = None) -> Process[None]:
        """Offer a path to a node of another region. It goes by mail unless the labels are in memory."""
        head, distance, tail = message
        region, place = divmod(head, self.size)
        self.job.count(slots_tested=1)
        if self.buffer.has_labels(region):
            labels = yield from self.buffer.labels(region)
            if distance >= labels.distance[place]:
                return
            labels.lower(place, distance, tail)
            self.job.count(labels_changed=1)
        else:
            self.mail.put(region, message)
        self.nearest[region] = min(distance, self.nearest.get(region, UNREACHED))
        self.job.count(keys_compared=1)
        if self.mail.is_full():
            if sender is not None:  # using its pages keeps them from being the ones that make room
                yield from self.buffer.labels(sender)
                yield from self.buffer.stars(sender)
            yield from self.deliver(self.mail.fullest())


def _region_limits(job: Job, block_words: int) -> tuple[int, int]:
    """The most nodes and the most arcs of a region. Its labels fit one block, and its arcs a few."""
    most_arcs = _BLOCKS_OF_ARCS * block_words // 2
    size = max(1, min(block_words // 2, most_arcs * job.nodes // max(1, job.arcs)))
    sector_nodes = ceil(job.sector_words / 2)
    return min(job.nodes, size // sector_nodes * sector_nodes or size), most_arcs


def _share_out(job: Job, buffer: RegionBuffer, words: int | None) -> tuple[int, int]:
    """The words for the mail, which has room for one message at least, and those for the regions."""
    least, most = buffer.least_words + MESSAGE_WORDS, buffer.most_words + MESSAGE_WORDS
    if words is None:
        words = max(least, min(job.memory.free_words, most))
    mail_words = MESSAGE_WORDS + ((words - least) // _MAIL_SHARE if least < words < most else 0)
    return mail_words, words - mail_words
