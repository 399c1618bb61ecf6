"""Requests as an input: recorded in a file, or generated from a seed."""

import hashlib
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from machinesim.hardware.disk_spec import FlatDiskSpec, RotatingDiskSpec
from machinesim.support.errors import InputError, counted
from machinesim.support.limits import MAX_REQUESTS
from machinesim.support.settings import Schema
from machinesim.workloads.protocol import Rootless
from machinesim.workloads.seeds import stream

Ints = NDArray[np.int64]
DiskSpec = RotatingDiskSpec | FlatDiskSpec


class Requests(NamedTuple):
    """All that a simulation is told of a trace."""

    writes: NDArray[np.bool_]
    sectors: Ints  # the first of each request
    counts: Ints
    times_ns: Ints  # when each arrives; or with `in_flight`, the pause after each ends
    in_flight: int | None  # so many are under way, and each that ends makes way for the next


@dataclass(frozen=True, eq=False, repr=False)
class Trace(Rootless, ABC):
    name: str

    def __repr__(self) -> str:
        return f"<Trace {self.name!r}: {counted(self.size, 'request')}>"

    @property
    @abstractmethod
    def size(self) -> int: ...

    @abstractmethod
    def requests_to(self, disk: DiskSpec) -> Requests:
        """Raises InputError if they do not fit on it."""

    @property
    @abstractmethod
    def fingerprint(self) -> str: ...


@dataclass(frozen=True, eq=False, repr=False)
class RecordedTrace(Trace):
    file: str
    lines: Ints
    requests: Requests
    measured_ns: Ints | None  # each request's service time on a real drive, for comparing afterwards

    @property
    def size(self) -> int:
        return len(self.lines)

    @cached_property
    def fingerprint(self) -> str:
        *columns, in_flight = self.requests
        digest = hashlib.sha256(f"trace {in_flight} {self.size}".encode())
        for column in (*columns, self.measured_ns):
            digest.update(b"" if column is None else np.asarray(column).tobytes())
        return digest.hexdigest()

    def requests_to(self, disk: DiskSpec) -> Requests:
        sectors, counts = self.requests.sectors, self.requests.counts
        if (outside := sectors + counts > disk.sectors).any():
            row = outside.argmax()
            raise InputError(
                f"{self.file}, line {self.lines[row]}: {counted(int(counts[row]), 'sector')} from sector "
                f"{sectors[row]} would pass the end of the disk, whose last sector is {disk.sectors - 1:,}. "
                "Correct the line, or choose a machine with a larger disk, such as hdd."
            )
        return self.requests


class RequestsSpec(Schema):
    """Requests of equal size. A new one is made as soon as an earlier one ends."""

    count: int = Field(1000, ge=1, le=MAX_REQUESTS, description="How many requests.")
    words: int = Field(512, ge=1, le=10**12, description="The size of each, rounded up to whole sectors.")
    order: Literal["scattered", "sequential"] = Field(
        "scattered", description="Anywhere on the disk, or each where the one before ended."
    )
    in_flight: int = Field(1, ge=1, le=10**6, description="How many are under way at once.")
    write_share: float = Field(0.0, ge=0, le=1, description="The chance that a request is a write.")

    @property
    def name(self) -> str:
        return f"{self.order}-{self.count}"

    @property
    def description(self) -> str:
        return f"{counted(self.count, self.order + ' request')} of {counted(self.words, 'word')}"

    def generate(self, name: str, seed: int) -> "GeneratedTrace":
        return GeneratedTrace(name, self, seed)


@dataclass(frozen=True, eq=False, repr=False)
class GeneratedTrace(Trace):
    """It is laid over whichever disk it meets, so that unlike machines can be compared."""

    spec: RequestsSpec
    seed: int

    @property
    def size(self) -> int:
        return self.spec.count

    @property
    def fingerprint(self) -> str:
        return hashlib.sha256(f"requests {self.spec.model_dump_json()} {self.seed}".encode()).hexdigest()

    def requests_to(self, disk: DiskSpec) -> Requests:
        spec, count = self.spec, -(-self.spec.words // disk.sector_words)
        if not (places := min(disk.sectors, 2**62) // count):
            raise InputError(
                f"{self.name} has requests of {spec.words:,} words, and the disk holds "
                f"{disk.sectors * disk.sector_words:,}. Give fewer `words`."
            )
        where, kind = stream(self.seed, "requests", spec.count).random((2, spec.count))
        place = (where * places if spec.order == "scattered" else np.arange(spec.count)).astype(np.int64)
        counts, pauses = (np.full(spec.count, value, dtype=np.int64) for value in (count, 0))
        return Requests(kind < spec.write_share, place % places * counts, counts, pauses, spec.in_flight)
