"""The three ways in which the 1978 report's codes lay a network out on disk.

An arc is two words: its head, then its length.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from struct import Struct

import numpy as np

from machinesim.hardware.files import File, FileSystem, whole
from machinesim.workloads.paths.job import ARC_WORDS, NETWORK_FILE
from machinesim.workloads.paths.networks.counting import repeated
from machinesim.workloads.paths.networks.network import Ints, Network

Arc = tuple[int, int]
Star = tuple[Arc, ...]

_MOST_WORDS_KEPT = 400_000  # decoded, they take some 20 MB of this computer's memory
_unpack_arcs = Struct("qq").iter_unpack


@dataclass(frozen=True)
class Layout:
    words: memoryview
    start: Sequence[int]  # the first word of each node's star
    size: Sequence[int]  # and its number of words
    page_first: list[int] = field(default_factory=list)  # the first node of each page, then `nodes`
    _decoder: list["Decoder"] = field(default_factory=list, init=False)

    def decoder_of(self, file: File) -> "Decoder":
        """Runs share one for as long as they find the very same words on the disk."""
        on_disk = file.peek(0, 0).obj
        if not self._decoder or self._decoder[0].on_disk is not on_disk:
            self._decoder[:] = [Decoder(self.size, on_disk)]
        return self._decoder[0]


class Decoder:
    """Turns words into stars. No code can write to such a file, so each star needs decoding only once."""

    def __init__(self, size: Sequence[int], on_disk: object) -> None:
        self.on_disk, self._size = on_disk, size
        self.known: list[Star] = [()] * len(size)  # by node; empty until its words have been read
        self._room = _MOST_WORDS_KEPT

    def decode(self, node: int, words: memoryview, start: int) -> Star:
        """The node's arcs, from words that came from the disk, in which they begin at `start`."""
        size = self._size[node]
        star = tuple(_unpack_arcs(words[start : start + size]))
        if size <= self._room:
            self._room -= size
            self.known[node] = star
        return star


@dataclass(frozen=True)
class Slots:
    """A fixed stretch of every star, as in the S2 codes' files. Each is (grid node, terminal)."""

    skip: tuple[int, int]
    take: tuple[int, int]

    def words(self, nodes: int, terminals: int) -> int:
        return ARC_WORDS * ((nodes - terminals) * self.take[0] + terminals * self.take[1])

    def cut(self, network: Network) -> tuple[Network, Ints]:
        """The arcs that fall in the slots, and each slot's size in words."""
        kinds = (network.nodes - network.terminals, network.terminals)
        skip, take, tails = repeated(self.skip, kinds), repeated(self.take, kinds), network.tails()
        rank = np.arange(network.arcs) - (network.first[:-1] + skip)[tails]
        kept = (rank >= 0) & (rank < take[tails])
        arcs = tails[kept], network.heads[kept], network.lengths[kept]
        return Network.from_arcs(network.name, network.nodes, *arcs), ARC_WORDS * take


def sector_aligned(network: Network, disk: FileSystem) -> Layout:
    """Every star begins a sector (section 6.1)."""
    room = -(-ARC_WORDS * network.degrees // disk.sector_words) * disk.sector_words
    return _write(network, disk, np.cumsum(room) - room, int(room.sum()))


def packed(network: Network, disk: FileSystem, sort: bool, slots: Slots | None, record_words: int) -> Layout:
    """Every star, or every node's slot, begins where the last one ended (sections 7.1 and 7.2).

    The words are cut into records, each of which begins a sector. `start` counts words
    as if the records touched, which they do unless a record leaves its last sector part empty.
    """
    network = network.sorted() if sort else network
    room = ARC_WORDS * network.degrees
    if slots:
        disk.check_room(NETWORK_FILE, slots.words(network.nodes, network.terminals))
        network, room = slots.cut(network)
    total = whole(int(room.sum()) + 1, record_words)
    layout = _write(network, disk, np.cumsum(room) - room, total)
    if padding := whole(record_words, disk.sector_words) - record_words:
        disk.check_room(NETWORK_FILE, total // record_words * (record_words + padding))
        records = np.asarray(layout.words).reshape(-1, record_words)
        return replace(layout, words=np.pad(records, ((0, 0), (0, padding))).ravel().data.toreadonly())
    return layout


def paged(network: Network, disk: FileSystem, page_words: int) -> Layout:
    """Pages of whole stars, as many consecutive ones as fit; every page begins a sector (section 6.1)."""
    offset = ARC_WORDS * network.first
    page_first = [0]
    while page_first[-1] < network.nodes:
        fitting = int(np.searchsorted(offset, offset[page_first[-1]] + page_words, side="right")) - 1
        if fitting == page_first[-1]:
            raise ValueError(f"a page of {page_words} words cannot hold the largest star")
        page_first.append(fitting)
    stride, pages = whole(page_words, disk.sector_words), len(page_first) - 1
    shift = repeated(stride * np.arange(pages) - offset[page_first[:-1]], np.diff(page_first))
    layout = _write(network, disk, offset[:-1] + shift, stride * pages)
    layout.page_first.extend(page_first)
    return layout


def _write(network: Network, disk: FileSystem, start: Ints, total_words: int) -> Layout:
    disk.check_room(NETWORK_FILE, total_words)
    words = np.zeros(total_words, dtype=np.int64)
    shift = start - ARC_WORDS * network.first[:-1]
    if shift.any():
        at = repeated(shift, network.degrees) + np.arange(0, ARC_WORDS * network.arcs, ARC_WORDS)
        words[at], words[1:][at] = network.heads, network.lengths
    else:  # no gaps, so no index as long as the network is needed
        end = ARC_WORDS * network.arcs
        words[0:end:ARC_WORDS], words[1:end:ARC_WORDS] = network.heads, network.lengths
    return Layout(words.data.toreadonly(), start.data, (ARC_WORDS * network.degrees).data)
