"""Finished tasks, a line each, so that an interrupted scenario does only what is left."""

import json
from collections.abc import Container
from contextlib import suppress
from pathlib import Path

from machinesim.running.outcomes import Outcome
from machinesim.scenario.definitions import package_fingerprint
from machinesim.support.saving import replace_files, writing

JOURNAL = "finished.jsonl"


class Journal:
    """A line counts only for an equal task, simulated by this very source code."""

    def __init__(self, path: Path | None = None) -> None:
        self.finished: dict[str, list[Outcome]] = {}
        self._path, self._lines = path, dict[str, bytes]()
        if path:
            with writing(path):
                for line in path.read_bytes().splitlines() if path.exists() else ():
                    self._recover(line)
        self.keep_only(self.finished)  # a kill can cut the last line short

    def add(self, key: str, outcomes: list[Outcome]) -> None:
        self.finished[key] = outcomes
        if self._path:
            line = [package_fingerprint("machinesim"), key, [outcome.to_json() for outcome in outcomes]]
            self._lines[key] = json.dumps(line, separators=(",", ":")).encode() + b"\n"
            with writing(self._path), self._path.open("ab") as file:
                file.write(self._lines[key])

    def keep_only(self, keys: Container[str]) -> None:
        """Leave only these tasks in the file."""
        if self._path:
            replace_files({self._path: b"".join(line for key, line in self._lines.items() if key in keys)})

    def _recover(self, line: bytes) -> None:
        with suppress(ValueError, TypeError, KeyError, AttributeError):
            simulator, key, outcomes = json.loads(line)
            if simulator == package_fingerprint("machinesim"):
                self.finished[key] = [Outcome.from_json(outcome) for outcome in outcomes]
                self._lines[key] = line + b"\n"
