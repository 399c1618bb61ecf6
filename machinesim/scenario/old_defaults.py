"""Give a scenario that an earlier release stored the defaults that it ran with then."""

import logging
from typing import Any

from machinesim.scenario.keys import Scenario
from machinesim.support.settings import Place

BEFORE_WRITE_PAGES = ("1.0.0", "0.2.0", "1.1.0")
_NOTICE = (
    "machinesim %s stored this scenario, so its trace is written a page at a time, as it was then. "
    "To write neighbouring pages together, add `write_pages: 256` to its code."
)


def with_old_defaults(scenario: Scenario, key: str) -> list[tuple[Any, Place]]:
    """The entries under `codes` or `other_jobs`, each with its place."""
    entries = scenario._listed(key)
    if scenario.version not in BEFORE_WRITE_PAGES or "write_pages" in scenario.sweep:
        return entries
    for index, (entry, place) in enumerate(entries):
        if isinstance(entry, dict) and entry.get("name") == "replay" and "write_pages" not in entry:
            is_swept = key == "codes" and "buffer_words" in scenario.sweep
            if is_swept or entry.get("buffer_words") is not None:
                entries[index] = entry | {"write_pages": 1}, place
                logging.getLogger("machinesim").info(_NOTICE, scenario.version)
    return entries
