"""Files of words, and the room that they take on a disk."""

from bisect import bisect_left
from collections.abc import Hashable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from machinesim.support.errors import ShortOfDisk, counted, shown

Words = NDArray[np.int64]

NO_WORDS: Words = np.empty(0, dtype=np.int64)


def whole(words: int, unit: int) -> int:
    """`words`, rounded up to a multiple of `unit`."""
    return -(-words // unit) * unit


def as_words(numbers: ArrayLike, word_bits: int) -> Words:
    """Numbers, or records of them, as the words of a machine. Raises ValueError for any that is not one."""
    array = np.asarray(numbers)
    if array.dtype.kind not in "iub":  # NumPy also turns very large integers into floats
        array = np.asarray(numbers, dtype=object)
        for number in array.flat:
            if not isinstance(number, int | np.integer):
                raise ValueError(f"a word holds a whole number, not {shown(number)}")
    limit = 2 ** (word_bits - 1)
    for number in (int(array.min(initial=0)), int(array.max(initial=0))):
        if not -limit <= number < limit:
            raise ValueError(
                f"{number:,} does not fit a word of {word_bits} bits, which ends at {limit - 1:,}"
            )
    return array.astype(np.int64).ravel()


class File:
    """A fixed number of `words` in consecutive sectors. A code reaches them only through its job."""

    __slots__ = ("_content", "deleted", "first_sector", "name", "words")

    def __init__(self, name: str, first_sector: int, content: memoryview) -> None:
        self.name, self.first_sector, self.words = name, first_sector, len(content)
        self.deleted = False
        self._content = content  # read-only for as long as other runs may share it

    def __repr__(self) -> str:
        return f"<{self.name}: {counted(self.words, 'word')}>"

    def peek(self, start: int, stop: int) -> memoryview:
        """For the simulator: words that no later write can change, at no charge."""
        part = self._content[start:stop]
        return part if part.readonly else memoryview(part.tobytes()).cast("q")

    def poke(self, start: int, words: Words) -> None:
        """For the simulator: write at no charge."""
        if self._content.readonly:
            self._content = np.array(self._content).data
        np.asarray(self._content)[start : start + len(words)] = words

    def erase(self) -> None:
        self.deleted, self._content = True, memoryview(b"")


class FileSystem:
    """Each file takes whole cylinders, in the first free stretch that is long enough. This takes no time."""

    def __init__(self, sector_words: int, cylinder_sectors: int, sectors: int) -> None:
        self.sector_words, self._cylinder_words = sector_words, sector_words * cylinder_sectors
        self._free = [(0, sectors * sector_words)]  # stretches of words, in order, that never touch
        self._inputs: dict[Hashable, File] = {}
        self._count = 0

    def check_room(self, name: str, words: int) -> None:
        longest = max(end - start for start, end in self._free)
        if words > longest:
            note = f"{name} needs {words:,} words of disk, and {longest:,} are free"
            if sum(end - start for start, end in self._free) > longest:
                note += " in one stretch"
            if self._count and self._cylinder_words > self.sector_words:
                note += f" beside {counted(self._count, 'file')}, each on cylinders of its own"
            raise ShortOfDisk(note)

    def create(self, name: str, words: int) -> File:
        """A file of zeros."""
        self.check_room(name, words)
        return self._place(name, np.zeros(words, dtype=np.int64).data)

    def store(self, key: Hashable, name: str, content: memoryview) -> File:
        """A file with this content, unless one was stored under `key` and is still there."""
        if key not in self._inputs or self._inputs[key].deleted:
            self.check_room(name, len(content))
            self._inputs[key] = self._place(name, content.toreadonly())
        return self._inputs[key]

    def release(self, file: File) -> None:
        """Let other files have its room."""
        self._count -= 1
        start = file.first_sector * self.sector_words
        end = start + whole(file.words, self._cylinder_words)
        if start == end:
            return
        first = last = bisect_left(self._free, (start, start))
        while last < len(self._free) and self._free[last][0] <= end:
            end, last = max(end, self._free[last][1]), last + 1
        if first and self._free[first - 1][1] == start:
            start, first = self._free[first - 1][0], first - 1
        self._free[first:last] = [(start, end)]

    def _place(self, name: str, content: memoryview) -> File:
        taken = whole(len(content), self._cylinder_words)
        index = next(i for i, (start, end) in enumerate(self._free) if end - start >= taken)
        start, end = self._free[index]
        self._free[index] = (start + taken, end)
        self._count += 1
        return File(name, start // self.sector_words, content)
