"""Columns, swept keys and numbers as a reader sees them."""

import math
import re
from collections.abc import Container, Iterable
from typing import Any

import pandas as pd

from machinesim.results.tables import IDENTITY

MEASURES = {
    "tm_s": "bill, TM",
    "cp_s": "processor time, CP",
    "io_s": "disk time",
    "seek_s": "seek time",
    "rotate_s": "rotation time",
    "transfer_s": "transfer time",
    "overhead_s": "latency",
    "elapsed_s": "elapsed time",
    "tm_io_s": "I/O charge",
    "floor_tm_s": "charge for reading the input once",
    "wait_s": "time in queues",
    "turnaround_s": "turnaround",
    "requests": "disk requests",
    "words_used": "words used",
    "words_moved": "words moved",
    "words_billed": "words billed",
    "arcs_examined": "arcs examined",
    "reached": "nodes reached",
    "price_usd": "price",
    "writes": "disk writes",
    "words_written": "words written",
    "hits": "hits",
    "hit_rate": "hit rate",
    "passes": "passes over the input",
    "bound_tm_s": "the I/O model's bound",
}
FAILURES = {"cnr": "could not run", "limit": "stopped at the work limit"}

_KEYS = {
    "network": "input",
    "buffer_words": "buffer size",
    "block_words": "block size",
    "memory_words": "memory",
    "program_words": "program size",
    "arrive_s": "arrival",
    "machine.tariff.min_words": "minimum charge",
}
_UNITS = {"_per_s": "", "_words": "words", "_s": "s", "_ms": "ms", "_usd": "USD"}
_PARTS = {
    "p": "predecessor",
    "d": "distance",
    "t": "thread",
    "rt": "reverse thread",
    "dh": "depth",
    "k": "buckets",
    "successor": "the next in a bucket",
    "antecedent": "the one before",
    "paired node": "the head of a waiting arc",
    "sixth array": "counted by the report, and unused",
    "CL": "candidate list",
    "IFSP": "where each star starts",
    "SECTOR": "a star's sector",
    "NUMOUT": "a star's size",
    "CPP": "a star's place in the buffer",
    "PP": "a star's place in its page",
    "LTEMP": "room for one read",
    "buffer B_A": "the arcs kept in memory",
    "buffer": "the blocks kept in memory",
    "block table": "which block is where",
    "heap": "the nodes that wait, with the nearest on top",
    "short list": "the nodes that wait",
    "pool index": "where each node's short arcs start",
    "index of node_by_node": "where each node's arcs start",
    "stack": "the parts that are still to be sorted",
}


def name(key: str) -> str:
    return MEASURES.get(key) or _KEYS.get(key, key)


def unit(key: str) -> str:
    return next((unit for suffix, unit in _UNITS.items() if key.endswith(suffix)), "")


def heading(key: str) -> str:
    """'Buffer size (words)'. A key with no name of ours keeps its spelling."""
    words = name(key)
    if words != key or key in IDENTITY:
        words = words[0].upper() + words[1:]
    spelt = {"s": "seconds", "USD": "US dollars"}.get(unit(key), unit(key))
    return f"{words} ({spelt})" if spelt else words


def exact(value: object) -> str:
    """A key's value, unrounded."""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    return f"{int(value):,}" if float(value).is_integer() else f"{value:,.12g}"


def setting(key: str, value: object) -> str:
    """'cdc6600', or 'buffer size 2,000 words'."""
    return str(value) if key in IDENTITY else f"{name(key)} {exact(value)} {unit(key)}".strip()


def rounded(value: float) -> str:
    """Three figures, or the whole number where that has more."""
    if value == 0 or not 1e-7 <= abs(value) < 1e15:
        return f"{value:.3g}"
    decimals = 2 - math.floor(math.log10(abs(float(f"{value:.3g}"))))
    return f"{value:,.{max(0, decimals)}f}"


def amount(key: str, value: float) -> str:
    """'4.90 s', or '5,020'."""
    whole = not unit(key) and float(value).is_integer()
    return f"{exact(value) if whole else rounded(value)} {unit(key)}".strip()


def percent(share: float) -> str:
    """Never rounded to all or nothing."""
    if 0 < share <= 0.005:
        return "under 1%"
    return "over 99%" if 0.995 <= share < 1 else f"{share:.0%}"


def rate(share: float) -> str:
    """With the decimals that tell 99.6% from 99.99%: the bill follows the misses."""
    decimals = 1 if share <= 0.99 or share == 1 else 1 - math.floor(math.log10(100 * (1 - share)))
    return f"{share:.{decimals}%}"


def from_root(root: Any) -> str:
    """' from root 7', or nothing for a scan or a sort."""
    return "" if pd.isna(root) else f" from root {root}"


def listed(items: Iterable[str], most: int = 6) -> str:
    """'a, b and c'."""
    words = list(items)
    if len(words) > most:
        words = [*words[: most - 1], f"{len(words) - most + 1} others"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def one_of_each_kind(records: Iterable[dict[Any, Any]], column: str) -> list[dict[str, Any]]:
    """An example of each remark that is made of a code there, whatever its figures."""
    examples: dict[tuple[str, str], dict[str, Any]] = {}
    for record in records:
        if record[column]:
            examples.setdefault((record["code"], re.sub(r"\d[\d,]*", "", record[column])), record)
    return list(examples.values())


def glossary(parts: Container[str]) -> str:
    """The report's short names for parts of central memory, for those that appear."""
    return "; ".join(f"{part}: {meaning}" for part, meaning in _PARTS.items() if part in parts)
