"""Finished tasks, a line each, so that an interrupted scenario does only what is left."""

import json
from contextlib import suppress
from pathlib import Path

from machinesim.running.outcomes import Outcome
from machinesim.scenario.definitions import package_fingerprint
from machinesim.support.saving import replace_files, writing

JOURNAL = "finished.jsonl"


class Journal:
    """A line counts only for an equal task, simulated by this very source code."""

    def __init__(self, path: Path | None, wanted: set[str]) -> None:
        self.finished: dict[str, list[Outcome]] = {}
        self._path = path
        if path:
            with writing(path):
                lines = path.read_bytes().splitlines() if path.exists() else []
            replace_files({path: b"".join(line + b"\n" for line in lines if self._recover(line, wanted))})

    def add(self, key: str, outcomes: list[Outcome]) -> None:
        self.finished[key] = outcomes
        if self._path:
            line = [package_fingerprint("machinesim"), key, [outcome.to_json() for outcome in outcomes]]
            with writing(self._path), self._path.open("a", encoding="ascii") as file:
                file.write(json.dumps(line, separators=(",", ":")) + "\n")

    def _recover(self, line: bytes, wanted: set[str]) -> bool:
        with suppress(ValueError, TypeError, KeyError, AttributeError):  # a kill can cut a line short
            simulator, key, outcomes = json.loads(line)
            if simulator == package_fingerprint("machinesim") and key in wanted:
                self.finished[key] = [Outcome.from_json(outcome) for outcome in outcomes]
                return True
        return False
