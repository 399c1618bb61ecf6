"""The pages that a trace touches, with those that are in memory lit."""

from collections import Counter

from machinesim.workloads.programs.picture import Arrays
from machinesim.workloads.traces.requests import Ints

_MOST_CELLS = 10_000


class TouchedPages(Arrays):
    heading = "The trace"
    caption = (
        "The pages that the trace touches are drawn in their order on the disk, without the gaps. "
        "A page is the stretch that the buffer keeps or throws out as one. Those in the buffer are blue."
    )

    def __init__(self, pages: Ints) -> None:
        self._pages, self._in_a_cell = pages, len(pages) // (_MOST_CELLS + 1) + 1
        cells = -(-len(pages) // self._in_a_cell)
        super().__init__([("its pages", (cells,))], [0, cells], 1)
        if self._in_a_cell > 1:
            self.legend += f" A square is {self._in_a_cell:,} pages, and is lit if any of them is."
        self._held: Counter[int] = Counter()

    def page_moved(self, key: int, came: bool) -> None:
        cell = int(self._pages.searchsorted(key)) // self._in_a_cell
        self._held[cell] += 1 if came else -1
        super().page_moved(cell, self._held[cell] > 0)
