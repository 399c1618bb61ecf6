"""Columns, swept keys and numbers as a reader sees them."""

import math
import re
from collections.abc import Iterable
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
    "service_s": "mean service time",
    "response_s": "mean response time",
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
# A price is told for as many runs as make it a readable number.
PRICES = {
    "price_usd": (1, ""),
    "thousand_usd": (1e3, " a thousand runs"),
    "million_usd": (1e6, " a million runs"),
}
FAILURES = {"cnr": "could not run", "limit": "stopped at the work limit"}

_KEYS = {
    "network": "input",
    "thousand_usd": "price of a thousand runs",
    "million_usd": "price of a million runs",
    "buffer_words": "buffer size",
    "block_words": "block size",
    "memory_words": "memory size",
    "program_words": "program size",
    "arrive_s": "arrival",
    "machine.tariff.min_words": "minimum charge",
}
_UNITS = {"_per_s": "", "_words": "words", "_s": "s", "_ms": "ms", "_usd": "USD"}
_PARTS = {  # of central memory, by the names that the 1978 report or the codes give them
    "p": "predecessors",
    "d": "distances",
    "t": "next in the tree",
    "rt": "previous in the tree",
    "dh": "depths in the tree",
    "k": "buckets of waiting nodes",
    "successor": "next in a bucket",
    "antecedent": "previous in a bucket",
    "paired node": "ends of waiting arcs",
    "sixth array": "unused",
    "CL": "waiting nodes",
    "IFSP": "where arcs start on disk",
    "SECTOR": "where arcs start on disk",
    "NUMOUT": "arcs of each node",
    "CPP": "places in the buffer",
    "PP": "places in a page",
    "LTEMP": "room for one read",
    "buffer B_A": "arcs kept in memory",
    "block table": "which block is where",
    "heap": "waiting nodes",
    "short list": "waiting nodes",
    "pool index": "where short arcs start",
    "index of node_by_node": "where arcs start on disk",
    "stack": "parts still to sort",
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


def price_unit(dollars: float) -> str:
    return next((key for key, (runs, _) in PRICES.items() if dollars * runs >= 0.1), "million_usd")


def money(dollars: float) -> str:
    """'$1.25', or for a very small price, '$0.40 a million runs'."""
    runs, words = PRICES[price_unit(dollars)]
    figure = f"{dollars * runs:,.2f}" if dollars * runs >= 0.1 else f"{dollars * runs:.2g}"
    return f"${figure}{words}" if dollars else "nothing"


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


def by_kind(records: Iterable[dict[Any, Any]], column: str) -> list[list[dict[str, Any]]]:
    """Records that make the same remark of the same code there, whatever its figures."""
    kinds: dict[tuple[str, str], list[dict[str, Any]]] = {}
    for record in records:
        if record[column]:
            kinds.setdefault((record["code"], re.sub(r"\d[\d,]*", "", record[column])), []).append(record)
    return list(kinds.values())


def one_of_each_kind(records: Iterable[dict[Any, Any]], column: str) -> list[dict[str, Any]]:
    return [kind[0] for kind in by_kind(records, column)]


def part_name(part: str) -> str:
    """'distances (d)'."""
    return f"{_PARTS[part]} ({part})" if part in _PARTS else part
