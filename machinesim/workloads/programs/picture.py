"""A program's arrays, with the pages that are in memory lit."""

from typing import Any

from machinesim.workloads.protocol import Picture

_MOST_DRAWN = 12


class Arrays(Picture):
    """A cell is a page. Its number is 1 while it is in the buffer, and 0 after it has left."""

    form, scale = "arrays", (0, 1)
    heading = "The arrays"
    legend = "Blue: in memory. Yellow: just in. Pink: just thrown out."
    caption = (
        "Each array is drawn in its own shape, and lies on the disk row after row. "
        "A page is the stretch of it that one request moves. The pages that are in the buffer are blue."
    )

    def __init__(
        self, arrays: list[tuple[str, tuple[int, ...]]], first_pages: list[int], page_words: int
    ) -> None:
        self.cells = self.columns = first_pages[-1]
        drawn = zip(arrays[:_MOST_DRAWN], first_pages, strict=False)
        self.layout: dict[str, Any] = {
            "pageWords": page_words,
            "arrays": [{"name": name, "shape": shape, "firstPage": first} for (name, shape), first in drawn],
        }
        if len(arrays) > _MOST_DRAWN:
            self.legend += f" These are the first {_MOST_DRAWN} of {len(arrays):,} arrays."
        self._changes: dict[int, float] = {}

    def changes(self) -> list[tuple[int, float]]:
        changes, self._changes = self._changes, {}
        return list(changes.items())

    def page_moved(self, key: int, came: bool) -> None:
        self._changes[key] = int(came)
