"""A buffer cut into blocks of equal size, which readers, writers and paged arrays borrow."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from math import lcm
from numbers import Integral
from operator import index
from struct import Struct
from typing import Any, TypeAlias

from machinesim.hardware.files import File, whole
from machinesim.job import Job, Pending, Process
from machinesim.support.errors import CouldNotRun, counted, shown

Record: TypeAlias = Any  # a tuple of numbers; a record of one word is just the number

_USUAL_BLOCK_WORDS = 512  # the least that the CDC bills a request for
_TABLE_WORDS = 2  # for each block: where it is from, and a reader's place in it or the policy's mark


class BlockBuffer:
    """M and B of the I/O model. Without `buffer_words` it takes the memory that is left, so make it last.

    A block holds whole records, and one request moves one block.
    """

    def __init__(
        self,
        job: Job,
        buffer_words: int | None = None,
        block_words: int | None = None,
        *,
        record_words: int | None = None,
        least_blocks: int = 1,
        most_blocks: int | None = None,
    ) -> None:
        self._job = job
        self.record_words = width = job.record_words if record_words is None else index(record_words)
        if width < 1:
            raise ValueError(f"a record cannot have {width} words")
        if block_words is None:
            block_words = whole(_USUAL_BLOCK_WORDS, lcm(job.sector_words, width))
        if block_words < width:
            raise CouldNotRun(f"a record needs a block of {width:,} words, not {block_words:,}")
        self.block_records = index(block_words) // width
        self.block_words = self.block_records * width
        if buffer_words is None:
            fitting = job.memory.free_words // (self.block_words + _TABLE_WORDS)
            buffer_words = self.block_words * max(least_blocks, min(fitting, most_blocks or fitting))
        self.blocks = self._free_blocks = index(buffer_words) // self.block_words
        if self.blocks < least_blocks:
            raise CouldNotRun(
                f"the buffer needs {least_blocks * self.block_words:,} words, for "
                f"{counted(least_blocks, 'block')} of {self.block_words:,}, and has {buffer_words:,}"
            )
        job.memory.allocate("buffer", index(buffer_words))
        job.memory.allocate("block table", _TABLE_WORDS * self.blocks)
        job.buffer_words, job.block_words = (job.buffer_words or 0) + index(buffer_words), self.block_words
        self._unpack = Struct(f"{width}q").iter_unpack

    def _lend(self, blocks: int, borrower: str) -> None:
        if blocks > self._free_blocks:
            raise CouldNotRun(
                f"{borrower} needs {counted(blocks, 'block')} of the buffer, "
                f"and {self._free_blocks:,} of its {self.blocks:,} are free; "
                "a reader or a writer keeps one until it is closed"
            )
        self._free_blocks -= blocks

    def _take_back(self, blocks: int) -> None:
        self._free_blocks += blocks

    def _keep(self, name: Hashable, records: int) -> None:
        if onlooker := self._job.onlooker:
            onlooker.keep(self, name, records * self.record_words, most=self.blocks)

    def _release(self, name: Hashable) -> None:
        if onlooker := self._job.onlooker:
            onlooker.release(self, name)

    def _records_in(self, file: File) -> int:
        return file.words // self.record_words

    def _block_end(self, position: int) -> int:
        """Blocks are counted from the file's start, so that a request takes no more sectors than it must."""
        return whole(position + 1, self.block_records)

    def _read(self, file: File, start: int, stop: int) -> Process[Iterator[Record]]:
        width = self.record_words
        words = yield from self._job.request(file, start * width, (stop - start) * width, used=False)
        return self._records(words)

    def _start_read(self, file: File, start: int, stop: int) -> Process[Pending]:
        width = self.record_words
        return self._job.start_read(file, start * width, (stop - start) * width, used=False)

    def _records(self, words: memoryview) -> Iterator[Record]:
        return iter(words) if self.record_words == 1 else self._unpack(words)

    def _write(self, file: File, start: int, records: Sequence[Record]) -> Process[None]:
        self._job.unwritten_blocks -= 1
        return self._job.write(file, start * self.record_words, records)

    def _checked(self, record: Record) -> Record:
        """The record as a read would give it, so that changing a list afterwards changes nothing here."""
        if type(record) is tuple and len(record) == self.record_words > 1 and type(sum(record)) is int:
            return record
        words = tuple(record) if isinstance(record, Iterable) else (record,)
        if len(words) != self.record_words or not all(isinstance(word, Integral) for word in words):
            raise ValueError(
                f"a record here is {counted(self.record_words, 'whole number')}, not {shown(record)}"
            )
        return tuple(map(int, words)) if self.record_words > 1 else int(words[0])


def check_arguments(part: str, buffer: object, file: object) -> None:
    if not (isinstance(buffer, BlockBuffer) and isinstance(file, File)):
        raise TypeError(
            f"{part} takes a BlockBuffer and then a file, not {type(buffer).__name__} and "
            f"{type(file).__name__}. A file is the code's `records`, or comes from job.create or job.lay_out"
        )
