"""Reading a packed file, in which a star may begin anywhere in a sector (section 7.1)."""

from math import lcm

import numpy as np

from machinesim.hardware.files import whole
from machinesim.hardware.requests import Request
from machinesim.job import Process
from machinesim.workloads.paths.job import ARC_WORDS, PathJob
from machinesim.workloads.paths.storage.star_files import Slots, packed


class PackedFile:
    """The unit of reading is a record: one sector, unless `record_words` says otherwise."""

    def __init__(
        self, job: PathJob, record_words: int | None = None, *, sort: bool = False, slots: Slots | None = None
    ) -> None:
        self._job = job
        self.record_words = record_words or lcm(job.sector_words, ARC_WORDS)  # so that no arc is split
        self._stride = whole(self.record_words, job.sector_words)
        layout, self._file = job.store_network(packed, sort, slots, self.record_words)
        self.start, self.size = layout.start, layout.size
        self.stars = layout.decoder_of(self._file)
        self._words = len(layout.words) // self._stride * self.record_words

    def words_before(self, node: int) -> int:
        """Where the star of the node before ends."""
        return self.start[node - 1] + self.size[node - 1] if node else 0

    def read_records(self, start: int, words: int) -> Request:
        """From a record's first word, as many records as hold `words`, or to the end of the file."""
        words += -words % self.record_words
        if start + words > self._words:
            words = self._words - start
        if self._stride != self.record_words:
            start, words = (
                start // self.record_words * self._stride,
                words // self.record_words * self._stride,
            )
        return self._job.request(self._file, start, words)

    def words_of(self, request: Request) -> memoryview:
        return self._without_padding(request.words())

    def preload(self, words: int) -> Process[tuple[memoryview, int]]:
        """A buffer's first load, from the file's start, and the number of its request. A free load has 0."""
        padded = self._stride != self.record_words
        on_disk = -(-words // self.record_words) * self._stride if padded else words
        if self._job.allotment.free_preload or not words:
            return self._without_padding(self._file.peek(0, on_disk))[:words], 0
        yield (request := self._job.request(self._file, 0, on_disk))
        return self.words_of(request)[:words], request.number

    def _without_padding(self, words: memoryview) -> memoryview:
        if self._stride == self.record_words:
            return words
        return np.asarray(words).reshape(-1, self._stride)[:, : self.record_words].ravel().data
