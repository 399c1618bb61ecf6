"""A file that a code uses as if it were an array in memory."""

from dataclasses import dataclass, field
from operator import index

from machinesim.buffers.blocks import BlockBuffer, Record, check_arguments
from machinesim.buffers.cache import Cache, PolicyChoice
from machinesim.hardware.files import File
from machinesim.job import Process
from machinesim.support.errors import counted


@dataclass(slots=True)
class _Page:
    records: list[Record]
    touched: set[int] = field(default_factory=set)
    changed: bool = False


class PagedArray:
    """Keeps some pages of the file in `blocks` blocks of a buffer, by default all that are free.

    A changed page is written back only when it is thrown out, or by `flush`.
    """

    def __init__(
        self, buffer: BlockBuffer, file: File, policy: PolicyChoice = "lru", *, blocks: int | None = None
    ) -> None:
        check_arguments("PagedArray", buffer, file)
        self._buffer, self._file, self._usage = buffer, file, buffer._job.usage
        self._room = max(1, buffer._free_blocks if blocks is None else index(blocks))
        buffer._lend(self._room, f"a paged array of {file.name}")
        self._length, self._page_records = buffer._records_in(file), buffer.block_records
        self._cache: Cache[_Page] = Cache(buffer._job, policy)
        self._onlooker = buffer._job.onlooker

    def __len__(self) -> int:
        return self._length

    def get(self, position: int) -> Process[Record]:
        number, place = self._locate(position)
        page = self._find(number) or (yield from self._bring(number))
        self._touch(page, place)
        return page.records[place]

    def get_range(self, start: int, stop: int) -> Process[list[Record]]:
        """The records from `start` up to `stop`. Each page that they lie on is one hit or one miss."""
        records: list[Record] = []
        if start < stop and not 0 <= start < stop <= self._length:
            self._locate(start if start < 0 else stop - 1)
        while start < stop:
            number, first = divmod(index(start), self._page_records)
            page = self._find(number) or (yield from self._bring(number))
            part, touched = page.records[first : first + stop - start], len(page.touched)
            page.touched.update(range(first, first + len(part)))
            self._usage.words_used += (len(page.touched) - touched) * self._buffer.record_words
            records += part
            start += len(part)
        return records

    def put(self, position: int, record: Record) -> Process[None]:
        record = self._buffer._checked(record)
        number, place = self._locate(position)
        page = self._find(number) or (yield from self._bring(number))
        self._touch(page, place)
        self._buffer._job.unwritten_blocks += not page.changed
        page.records[place], page.changed = record, True

    def flush(self) -> Process[None]:
        """Write every changed page, in the file's order. The pages stay in memory."""
        for number in sorted(self._cache.held):
            yield from self._write_back(number, self._cache.held[number])

    def close(self) -> Process[None]:
        """Flush, and give the blocks back."""
        yield from self.flush()
        self._buffer._take_back(self._room)
        for number in self._cache.held:
            self._buffer._release((self, number))
        self._cache.held.clear()
        self._room = 0

    def _locate(self, position: int) -> tuple[int, int]:
        if not 0 <= position < self._length:
            raise IndexError(
                f"record {position:,} is outside {self._file.name}, "
                f"which has {counted(self._length, 'record')}, counted from 0"
            )
        return divmod(index(position), self._page_records)

    def _find(self, number: int) -> _Page | None:
        if page := self._cache.held.get(number):
            self._usage.hits += 1
            self._cache.used(number)
            if self._onlooker:
                self._onlooker.use(self._buffer, (self, number))
        return page

    def _bring(self, number: int) -> Process[_Page]:
        if not self._room:
            raise ValueError(f"this paged array of {self._file.name} was closed. Make a new one")
        if len(self._cache.held) == self._room:
            for evicted in self._cache.evict():
                self._usage.work["slots_tested"] += 1
                yield from self._write_back(*evicted)
                if self._onlooker:
                    self._onlooker.drop(self._buffer, (self, evicted[0]))
        start = number * self._page_records
        records = yield from self._buffer._read(self._file, start, min(start + self._page_records, len(self)))
        page = self._cache.held[number] = _Page(list(records))
        self._buffer._keep((self, number), len(page.records))
        self._usage.misses += 1
        self._cache.used(number)
        return page

    def _touch(self, page: _Page, place: int) -> None:
        if place not in page.touched:
            page.touched.add(place)
            self._usage.words_used += self._buffer.record_words

    def _write_back(self, number: int, page: _Page) -> Process[None]:
        if page.changed:
            page.changed = False
            yield from self._buffer._write(self._file, number * self._page_records, page.records)
