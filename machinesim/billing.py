"""Usage in, bill out: the general charge of the 1978 report's section 5.2."""

from dataclasses import dataclass
from typing import Annotated

from pydantic import Field

from machinesim.hardware.files import whole
from machinesim.hardware.usage import NS_PER_S, Usage
from machinesim.support.settings import Schema

Price = Annotated[float, Field(ge=0, le=1e12)]


class Tariff(Schema):
    """TM = a1 x CP + a2 x I/O + a3 x memory x occupancy, in seconds."""

    cp_weight: Price = Field(description="a1: the charge for a second of processor time.")
    io_weight: Price = Field(description="a2: multiplies the next three charges, which make up I/O.")
    word_s: Price = Field(description="The charge for a word billed.")
    request_s: Price = Field(description="The charge for a request.")
    disk_time_weight: Price = Field(description="The charge for a second of the disk's own time.")
    memory_weight: Price = Field(description="a3: the charge for holding one word for a second.")
    min_words: int = Field(ge=0, le=10**12, description="A request is billed for at least so many words.")
    request_usd: Price | None = Field(None, description="Money for a request, where there is a price.")
    word_usd: Price | None = Field(None, description="Money for a word billed.")


@dataclass(frozen=True)
class Bill:
    words_billed: int
    cp_s: float
    words_s: float
    requests_s: float
    disk_time_s: float
    memory_s: float
    price_usd: float | None

    @property
    def io_s(self) -> float:
        return self.words_s + self.requests_s + self.disk_time_s

    @property
    def tm_s(self) -> float:
        return self.cp_s + self.io_s + self.memory_s


def bill(tariff: Tariff, usage: Usage, *, sector_words: int, memory_words: int) -> Bill:
    least = whole(tariff.min_words, sector_words)
    words = sum(max(least, size) * count for size, count in usage.requests_by_words.items())
    priced = tariff.request_usd is not None or tariff.word_usd is not None
    money = (tariff.request_usd or 0) * usage.requests + (tariff.word_usd or 0) * words
    return Bill(
        words_billed=words,
        cp_s=tariff.cp_weight * usage.cp_ns / NS_PER_S,
        words_s=tariff.io_weight * tariff.word_s * words,
        requests_s=tariff.io_weight * tariff.request_s * usage.requests,
        disk_time_s=tariff.io_weight * tariff.disk_time_weight * usage.io_ns / NS_PER_S,
        memory_s=tariff.memory_weight * memory_words * usage.elapsed_ns / NS_PER_S,
        price_usd=money if priced else None,
    )
