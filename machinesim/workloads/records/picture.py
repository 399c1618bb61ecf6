"""The records on the disk, as they come into order."""

from math import ceil

import numpy as np

from machinesim.hardware.files import File, Words
from machinesim.hardware.requests import Request
from machinesim.workloads.protocol import Picture
from machinesim.workloads.records.records import Records

_MOST_DOTS = 900


class Order(Picture):
    """A place shows the key that was last written there, in whichever file."""

    form = "dots"
    heading = "The records"
    legend = "Sorted, they make one rising line. Yellow: just written."

    def __init__(self, records: Records) -> None:
        self._words, width = records.rows.size, records.rows.shape[1]
        step = max(1, ceil(records.size / _MOST_DOTS))
        self._stride = step * width  # words from one dot to the next
        self.cells = self.columns = ceil(records.size / step)
        self._keys = np.sort(records.rows[:, 0])
        self._changes = self._dots(0, records.rows.ravel())
        self._starts: dict[File, int] = {}
        self._next_start = 0
        some = f"One record in {step:,}" if step > 1 else "Each record"
        self.caption = (
            f"{some} is a dot, at its place in the file. The larger its key, the higher it is, "
            "so a sorted file is one rising line."
        )

    def changes(self) -> list[tuple[int, float]]:
        changes, self._changes = self._changes, []
        return changes

    def cells_of(self, request: Request) -> tuple[int, int]:
        start, stop = (word + self._start_of(request.file) for word in (request.start, request.stop))
        return start // self._stride, min(self.cells, ceil(stop / self._stride))

    def written(self, request: Request, words: memoryview) -> None:
        self._changes += self._dots(request.start + self._start_of(request.file), np.asarray(words))

    def _start_of(self, file: File) -> int:
        """Files that hold only a part of the records are drawn one after another."""
        if file.words >= self._words:
            return 0
        if file not in self._starts:
            start = self._next_start if self._next_start + file.words <= self._words else 0
            self._starts[file], self._next_start = start, start + file.words
        return self._starts[file]

    def _dots(self, start: int, words: Words) -> list[tuple[int, float]]:
        """A dot's height is its key's rank, so that a sorted file is a straight line whatever the keys."""
        ranks = np.searchsorted(self._keys, words[-start % self._stride :: self._stride])
        return list(zip(range(ceil(start / self._stride), self.cells), ranks.tolist(), strict=False))
