"""Records as an input: generated from a seed, or made from a network's arcs."""

import hashlib
import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from pydantic import Field, model_validator

from machinesim.hardware.files import Words
from machinesim.support.errors import counted
from machinesim.support.limits import MAX_RECORDS
from machinesim.support.settings import Place, Schema
from machinesim.support.strict_yaml import parse_scalar
from machinesim.workloads.paths.networks.network import Network
from machinesim.workloads.protocol import Rootless
from machinesim.workloads.seeds import stream

ARC_RECORD_WORDS = 3

_KEYS = 10**9  # so that a key fits a word of 32 bits


@dataclass(frozen=True, eq=False, repr=False)
class Records(Rootless):
    name: str
    rows: Words  # a row for each record
    key_words: int = 1  # so many words at the start of a record decide its place in the order

    def __repr__(self) -> str:
        return f"<Records {self.name!r}: {counted(self.size, 'record')}>"

    @property
    def size(self) -> int:
        return len(self.rows)

    @cached_property
    def fingerprint(self) -> str:
        digest = hashlib.sha256(b"records")
        digest.update(np.ascontiguousarray(self.rows).data)
        return digest.hexdigest()

    @cached_property
    def largest(self) -> int:
        """The number that is furthest from zero."""
        return max(int(self.rows.max(initial=0)), int(self.rows.min(initial=0)), key=abs)


class RecordsSpec(Schema):
    """Records of two words: a random key, and as payload the record's first position in the file."""

    count: int = Field(ge=1, description="Records. `records: 1000` is short for `records: {count: 1000}`.")

    @model_validator(mode="before")
    @classmethod
    def _a_number_is_the_count(cls, given: Any) -> Any:
        return {"count": given} if isinstance(given, int | float | str) else given

    @model_validator(mode="after")
    def _is_within_the_limit(self) -> Self:
        if self.count > MAX_RECORDS:
            raise ValueError(f"{self.count:,} records is past the limit of {MAX_RECORDS:,}: ask for fewer")
        return self

    @property
    def name(self) -> str:
        return f"records-{self.count}"

    @property
    def description(self) -> str:
        return f"{self.count:,} records, each a random key and a payload; any number will do"

    def generate(self, name: str, seed: int) -> Records:
        keys = stream(seed, "records", self.count).integers(_KEYS, size=self.count)
        return Records(name, np.column_stack((keys, np.arange(self.count, dtype=np.int64))))


def named_records(name: str, place: Place) -> RecordsSpec | None:
    match = re.fullmatch(r"records-([0-9][0-9_,e]{0,30})", name.strip().lower())
    return place.validate(RecordsSpec, {"count": parse_scalar(match[1])}) if match else None


def arcs_of(network: Network) -> Records:
    """A record of tail, length and head for each arc. Sorted, they are the form that the S2 codes read."""
    return network.derived(
        "records",
        lambda: Records(network.name, np.column_stack((network.tails(), network.lengths, network.heads)), 2),
    )
