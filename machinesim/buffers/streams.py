"""Read and write the records of a file in order, through blocks of a buffer."""

from collections import deque
from collections.abc import Iterable, Iterator
from operator import index
from typing import Any

from machinesim.buffers.blocks import BlockBuffer, Record, check_arguments
from machinesim.hardware.files import File
from machinesim.job import Pending, Process
from machinesim.support.errors import counted


class Reader:
    """The records from `start` up to `stop`. It gives its blocks back with the last of them.

    With `in_flight`, it borrows so many blocks, and asks for the next ones before they are wanted.
    """

    def __init__(
        self, buffer: BlockBuffer, file: File, start: int = 0, stop: int | None = None, *, in_flight: int = 1
    ) -> None:
        check_arguments("Reader", buffer, file)
        if index(in_flight) < 1:
            raise ValueError(f"a reader cannot keep {in_flight} reads in flight. Give 1 or more")
        if start < 0:
            raise IndexError(f"cannot read from record {start}: records are counted from 0")
        self._buffer, self._file, self._usage = buffer, file, buffer._job.usage
        end = buffer._records_in(file)
        self._position, self._stop = index(start), end if stop is None else min(index(stop), end)
        # Decoded one at a time: many readers' lists of records would outgrow the real processor's cache.
        self._block: Iterator[Record] = iter(())
        self._left = 0  # in the block
        self._called = False  # whether a call has yet to be run
        self._borrowed = index(in_flight) if self._position < self._stop else 0
        self._asked: deque[tuple[int, Pending]] = deque()  # blocks asked for early, each with its end
        self._onlooker = buffer._job.onlooker
        buffer._lend(self._borrowed, f"a reader of {file.name}")

    def next(self) -> Process[Record]:
        """The next record, or None at the end."""
        self._expect_yield_from()
        return self._take(whole_block=False)

    def next_block(self) -> Process[list[Record]]:
        """The records left in this block, or else all of the next block. At the end, an empty list."""
        self._expect_yield_from()
        return self._take(whole_block=True)

    def close(self) -> None:
        """Stop early, and give the blocks back."""
        self._buffer._take_back(self._borrowed)
        for end in (self._position, *(end for end, _ in self._asked)):
            self._buffer._release((self, end))
        self._borrowed = self._left = 0

    def _expect_yield_from(self) -> None:
        """Without it a call does nothing and is never None, so a loop would never end."""
        if self._called:
            raise TypeError("the reader's last call did nothing, as it had no `yield from` before it")
        self._called = True

    def _take(self, whole_block: bool) -> Process[Any]:
        self._called, usage = False, self._usage
        if not self._left:
            if not self._borrowed:
                return [] if whole_block else None
            self._buffer._release((self, self._position))
            start, self._position = self._position, min(self._buffer._block_end(self._position), self._stop)
            self._left = self._position - start
            if self._borrowed > 1:
                self._block = yield from self._collect_block(start)
            else:
                self._block = yield from self._buffer._read(self._file, start, self._position)
                self._buffer._keep((self, self._position), self._left)
            usage.misses += 1
            usage.hits -= 1  # the block's first record is the miss
        elif self._onlooker:
            self._onlooker.use(self._buffer, (self, self._position))
        taken = self._left if whole_block else 1
        usage.hits += taken
        usage.words_used += taken * self._buffer.record_words
        self._left -= taken
        if not self._left and self._position == self._stop:
            self.close()
        return list(self._block) if whole_block else next(self._block)

    def _collect_block(self, start: int) -> Process[Iterator[Record]]:
        """Ask for a block for each that is empty, and wait for the oldest."""
        buffer, asked = self._buffer, self._asked
        start = asked[-1][0] if asked else start
        while len(asked) < self._borrowed and start < self._stop:
            end = min(buffer._block_end(start), self._stop)
            asked.append((end, (yield from buffer._start_read(self._file, start, end))))
            buffer._keep((self, end), end - start)
            start = end
        words = yield from buffer._job.collect(asked.popleft()[1])
        if self._onlooker:
            self._onlooker.use(buffer, (self, self._position))
        return buffer._records(words)


class Writer:
    """Fills a file from record `start` on. A block is written once it is full, and the last by `close`."""

    def __init__(self, buffer: BlockBuffer, file: File, start: int = 0) -> None:
        check_arguments("Writer", buffer, file)
        buffer._lend(1, f"a writer of {file.name}")
        self._buffer, self._file = buffer, file
        self.position = index(start)  # where the next record will go
        self._stop = buffer._records_in(file)
        self._block: list[Record] = []
        self._open = True

    def put(self, record: Record) -> Process[None]:
        buffer = self._buffer
        if not (self._open and 0 <= self.position < self._stop):
            raise self._refusal()
        if not self._block:
            buffer._job.unwritten_blocks += 1
            buffer._keep(self, buffer.block_records)
        self._block.append(buffer._checked(record))
        self.position += 1
        if self.position % buffer.block_records == 0:
            yield from self._write_block()

    def put_all(self, records: Iterable[Record]) -> Process[None]:
        for record in records:
            yield from self.put(record)

    def close(self) -> Process[None]:
        """Write what is left, and give the block back."""
        if self._block:
            yield from self._write_block()
        self._buffer._take_back(self._open)
        self._open = False

    def _write_block(self) -> Process[None]:
        block, self._block = self._block, []
        yield from self._buffer._write(self._file, self.position - len(block), block)
        if onlooker := self._buffer._job.onlooker:
            onlooker.drop(self._buffer, self, thrown_out=False)

    def _refusal(self) -> Exception:
        if not self._open:
            return ValueError(f"this writer of {self._file.name} was closed. Make a new one")
        return IndexError(
            f"cannot write record {self.position:,}: that is outside {self._file.name}, which has room for "
            f"{counted(self._stop, 'record')}, counted from 0. A file does not grow"
        )
