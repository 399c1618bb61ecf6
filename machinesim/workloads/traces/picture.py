"""The pages that a trace touches, with those that are in memory lit."""

from collections import Counter
from math import ceil

from machinesim.workloads.programs.picture import Arrays
from machinesim.workloads.protocol import Picture
from machinesim.workloads.traces.requests import Ints

_MOST_CELLS = 10_000
_MOST_NAMED = 200  # on more pages than this, no number would fit


class TouchedPages(Picture):
    """A cell is a page, or a few neighbours. Its number is 1 while any of them is in the buffer."""

    form, scale = "pages", (0, 1)
    heading = "The trace's pages"
    legend = Arrays.legend
    caption = (
        "The pages that the trace touches are drawn in their order on the disk, without the gaps, "
        "and with their numbers where those fit. A page is the stretch that the buffer keeps or throws out "
        "as one. Those in the buffer are blue."
    )

    def __init__(self, pages: Ints, names: dict[int, str]) -> None:
        """`names` are what the file calls its pages. By default, a page has its number on the disk."""
        self._pages, self._in_a_cell = pages, len(pages) // (_MOST_CELLS + 1) + 1
        self.cells = self.columns = ceil(len(pages) / self._in_a_cell)
        named = pages.tolist() if len(pages) <= _MOST_NAMED else []
        self._names = {page: names.get(page, str(page)) for page in named}
        self.layout = {"names": list(self._names.values())}
        if self._in_a_cell > 1:
            self.legend += f" A square is {self._in_a_cell:,} pages, and is lit if any of them is."
        self._held: Counter[int] = Counter()
        self._changes: dict[int, float] = {}

    def changes(self) -> list[tuple[int, float]]:
        changes, self._changes = self._changes, {}
        return list(changes.items())

    def page_name(self, key: int) -> str:
        return self._names.get(key, "")

    def page_moved(self, key: int, came: bool) -> None:
        cell = int(self._pages.searchsorted(key)) // self._in_a_cell
        self._held[cell] += 1 if came else -1
        self._changes[cell] = int(self._held[cell] > 0)
