"""A machine whose bills can be worked out by hand."""

from typing import Any


def toy_machine(disk: dict[str, Any], min_words: int, word_ms: int) -> dict[str, Any]:
    return {
        "extends": "cdc6600",
        "name": "toy",
        "processor": {"slowdown": 1e-12},  # every operation rounds to no time at all
        "disk": disk,
        "tariff": {"min_words": min_words, "word_s": word_ms / 1000, "request_s": 0},
    }


def in_ms(seconds: float | None) -> int:
    return round(1000 * (seconds or 0))
