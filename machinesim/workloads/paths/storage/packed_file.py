"""Reading a packed file, in which a star may begin anywhere in a sector (section 7.1)."""

from collections.abc import Callable
from functools import partial
from math import lcm

import numpy as np

from machinesim.hardware.files import File, whole
from machinesim.job import Process
from machinesim.workloads.paths.job import ARC_WORDS, PathJob
from machinesim.workloads.paths.storage.star_files import Slots, packed

Reader = Callable[[File, int, int], Process[memoryview]]


class PackedFile:
    """The unit of reading is a record: one sector, unless `record_words` says otherwise."""

    def __init__(
        self, job: PathJob, record_words: int | None = None, *, sort: bool = False, slots: Slots | None = None
    ) -> None:
        self._job = job
        self.record_words = record_words or lcm(job.sector_words, ARC_WORDS)  # so that no arc is split
        self._stride = whole(self.record_words, job.sector_words)
        laid_out, self._file = job.store_network(packed, sort, slots, self.record_words)
        self.start, self.size = laid_out.start, laid_out.size
        self._words = len(laid_out.words) // self._stride * self.record_words

    def words_before(self, node: int) -> int:
        """Where the star of the node before ends."""
        return self.start[node - 1] + self.size[node - 1] if node else 0

    def read_records(self, start: int, words: int) -> Process[memoryview]:
        """From a record's first word, as many records as hold `words`, or to the end of the file."""
        words += -words % self.record_words
        if start + words > self._words:
            words = self._words - start
        if self._stride == self.record_words:
            return self._job.request(self._file, start, words, False)
        return self._read_padded(partial(self._job.request, used=False), start, words)

    def preload(self, words: int) -> Process[memoryview]:
        """The first load of a buffer, from the start of the file."""
        if self._stride == self.record_words:
            return self._job.preload(self._file, 0, words)
        return self._read_padded(self._job.preload, 0, words)

    def _read_padded(self, read: Reader, start: int, words: int) -> Process[memoryview]:
        records = -(-words // self.record_words)
        raw = yield from read(self._file, start // self.record_words * self._stride, records * self._stride)
        return np.asarray(raw).reshape(records, self._stride)[:, : self.record_words].ravel()[:words].data
