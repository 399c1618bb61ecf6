"""LRU's misses at every buffer size, from one pass over the accesses.

The *reuse distance* of an access is the number of distinct pages used since the last use of its page,
counting that page. LRU hits exactly if the buffer holds at least so many (Mattson and others, 1970).
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from machinesim.buffers.accesses import Accesses, Indices

_LEAST_CHUNK = 2**16


class MissCurve(NamedTuple):
    """A step function: the misses with 1 page, and with each larger buffer at which they change."""

    pages: NDArray[np.int64]
    misses: NDArray[np.int64]

    @property
    def fitting_pages(self) -> int:
        """The smallest buffer in which only the first use of each page misses."""
        return int(self.pages[-1])

    def misses_with(self, pages: ArrayLike) -> NDArray[np.int64]:
        """Each size is 1 page or more."""
        return np.asarray(self.misses[np.searchsorted(self.pages, pages, side="right") - 1])


def miss_curve(accesses: Accesses) -> MissCurve:
    page_count = len(accesses.stored)
    hits_at = np.zeros(page_count + 2, dtype=np.int64)  # by reuse distance
    for distances in _reuse_distances(accesses.next_use, max(_LEAST_CHUNK, page_count // 8)):
        np.add.at(hits_at, distances, 1)
    pages = np.append(1, 2 + np.flatnonzero(hits_at[2:])).astype(np.int64)
    return MissCurve(pages, len(accesses) - hits_at[pages].cumsum())


def _reuse_distances(next_use: Indices, chunk: int) -> Iterator[NDArray[np.int64]]:
    """Of all accesses but the first of each page, in no set order.

    Time runs backwards here, which gives the same distances and turns next uses into previous ones.
    """
    backwards = next_use[::-1]
    latest = np.empty(0, dtype=np.int32)  # the position of each page's latest use so far, in rising order
    for start in range(0, len(next_use), chunk):
        previous = len(next_use) - 1 - backwards[start : start + chunk]  # -1 for a first use
        reuses = np.flatnonzero(previous >= 0)
        known = len(latest)
        latest = np.append(latest, np.arange(start, start + len(previous), dtype=np.int32))
        before = np.searchsorted(latest, previous[reuses])
        # Count the entries between the two uses, less those that a reuse in this chunk has outdated.
        yield known + reuses - before - _larger_before(before)
        latest = np.delete(latest, before)


def _larger_before(values: NDArray[np.intp]) -> Indices:
    """For each of some distinct values, how many larger ones precede it.

    This is a radix sort of their ranks from the top bit down, which counts the inversions that it undoes.
    """
    places = np.arange(len(values), dtype=np.int32)
    ranks = np.empty_like(places)
    ranks[np.argsort(values)] = places
    arranged, inversions = ranks, np.zeros_like(places)
    for bit in reversed(range(len(values).bit_length())):
        is_one = (arranged >> bit) & 1
        # Ranks that share their higher bits form a group, and half of each earlier group has this bit set.
        group_start = arranged >> (bit + 1) << (bit + 1)
        ones_before = is_one.cumsum(dtype=np.int32) - is_one - (group_start >> 1)
        inversions += ones_before * (1 - is_one)
        source = np.empty(len(values), dtype=np.intp)
        source[np.where(is_one, group_start + (1 << bit) + ones_before, places - ones_before)] = places
        arranged, inversions = arranged[source], inversions[source]
    return inversions[ranks]
