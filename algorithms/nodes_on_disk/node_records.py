"""A layout with one record for each node and one patch of the map on each page, as a database would have it.

A page starts with its records, and the rest of it holds their arcs. So scanning a node touches one page,
unless an arc leads out of the patch.
"""

from math import ceil
from typing import Any

import numpy as np

from machinesim.parts import Job

from ..arc_files import ARC_WORDS, Arcs, Numbers
from .cut import by_region

_RECORD_WORDS = 3
_DISTANCE, _PREDECESSOR, _FIRST_ARC = range(_RECORD_WORDS)
_LEAST_PATCH_WORDS = 8  # for a record, the one after it, and an arc


class Field:
    """The same word of every record, by node number."""

    def __init__(self, pages: Any, slots: int, word: int) -> None:
        self._pages, self._slots, self._word = pages, slots, word

    def __getitem__(self, node: int) -> Any:
        page, slot = divmod(node, self._slots)
        return self._pages[page, _RECORD_WORDS * slot + self._word]

    def __setitem__(self, node: int, value: int) -> None:
        page, slot = divmod(node, self._slots)
        self._pages[page, _RECORD_WORDS * slot + self._word] = value


class NodeRecords:
    """Renumbers the nodes, so that `root` is the root's new number. Labels start as `unreached`."""

    def __init__(self, job: Job, root: int, page_words: int, unreached: int) -> None:
        patch_words = page_words * ceil(_LEAST_PATCH_WORDS / page_words)
        room = patch_words - _RECORD_WORDS  # one more record says where the last node's arcs end
        mean_node_words = _RECORD_WORDS + ARC_WORDS * job.arcs / job.nodes
        self._slots = max(1, min(job.nodes, int(room / mean_node_words)))
        most_arcs = (room - _RECORD_WORDS * self._slots) // ARC_WORDS
        self.root = job.renumber(root, _by_patch, self._slots, most_arcs)

        self._words = job.arranged_array("records", _lay_out, self._slots, patch_words, unreached)
        self._pages = self._words[: job.nodes // self._slots * patch_words].reshape(-1, patch_words)
        self.distance = Field(self._pages, self._slots, _DISTANCE)
        self.predecessor = Field(self._pages, self._slots, _PREDECESSOR)

    def arcs(self, node: int) -> list[tuple[int, int]]:
        """The head and the length of each arc that leaves a node."""
        page, slot = divmod(node, self._slots)
        word = _RECORD_WORDS * slot + _FIRST_ARC
        words = self._words[self._pages[page, word] : self._pages[page, word + _RECORD_WORDS]].tolist()
        return list(zip(words[::2], words[1::2], strict=True))

    def distances(self) -> Any:
        """A view of them all, with a row for each page."""
        return self._pages[:, _DISTANCE : _RECORD_WORDS * self._slots : _RECORD_WORDS]


def _by_patch(network: Arcs, slots: int, most_arcs: int) -> Numbers:
    """Each patch fills its slots from the last, so that the node numbers end where a page does."""
    numbers = by_region(network, slots, most_arcs)
    patch, place = numbers // slots, numbers % slots
    return (patch + 1) * slots - 1 - place


def _lay_out(network: Arcs, slots: int, patch_words: int, unreached: int) -> Numbers:
    """The pages, and after them the arcs of any node that has too many for a page."""
    patches, record_words = network.nodes // slots, _RECORD_WORDS * (slots + 1)
    arcs = np.column_stack((network.heads, network.lengths)).ravel()
    pages, overflow, end = (
        np.full((patches, patch_words), unreached, dtype=np.int64),
        [],
        patches * patch_words,
    )
    for patch, page in enumerate(pages):
        firsts = ARC_WORDS * network.first[patch * slots : (patch + 1) * slots + 1]
        own = arcs[firsts[0] : firsts[-1]]
        if record_words + len(own) <= patch_words:
            start = patch * patch_words + record_words
            page[record_words : record_words + len(own)] = own
        else:
            start, end = end, end + len(own)
            overflow.append(own)
        page[_FIRST_ARC:record_words:_RECORD_WORDS] = start + firsts - firsts[0]
    return np.concatenate([pages.ravel(), *overflow])
