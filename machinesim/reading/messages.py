"""Errors and notices that name what is being read, and the line."""

import warnings
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any

import numpy as np

from machinesim.support.errors import InputError, shown

from .cells import Column, Mask
from .options import TableOptions


@dataclass(frozen=True)
class Source:
    """A file, or a Python object whose `unit` is a row or an entry instead of a line."""

    title: str
    options: TableOptions
    unit: str = "line"
    max_rows: int = field(kw_only=True)
    notices: list[str] = field(default_factory=list)
    facts: dict[str, str] = field(default_factory=lambda: defaultdict(str))  # of how it was understood

    def error(self, message: str, line: int | None = None) -> InputError:
        """Formulas with no values come first, as they may be the cause of anything else."""
        return InputError(
            self._placed(f"{self.facts['formulas']} {message} {self.facts['doubt']}".strip(), line)
        )

    def note(self, message: str, line: int | None = None) -> None:
        self.notices.append(self._placed(message, line))

    def refuse_any(self, column: Column, rows: Mask, message: str) -> None:
        if rows.any():
            raise self.error(*column.about(rows, message))

    def refuse_formulas(self, columns: Iterable[Column]) -> None:
        """A workbook's formulas that were never calculated do harm only in the cells that are used."""
        for column in columns:
            if self.facts["formulas"] and column.is_text:
                self.refuse_any(column, np.strings.startswith(column.cells, "="), "")

    def note_any(self, column: Column, rows: Mask, message: str) -> None:
        if rows.any():
            self.note(*column.about(rows, message))

    def _placed(self, message: str, line: int | None) -> str:
        message = self.options.with_keys(message)
        return f"{self.title}: {message}" if line is None else f"{self.title}, {self.unit} {line}: {message}"

    def take_only(self, kind: str, keys: str) -> None:
        """Refuse the options that are not among these keys."""
        for key, value in self.options:
            if value is not None and key not in keys.split():
                raise self.error(f"{self.options.flag(key)} does not apply to {kind}. Leave it out.")

    def check_limit(self, size: int, noun: str, limit: int, line: int | None = None) -> int:
        if size > limit:
            raise self.error(
                f"{size:,} {noun} are more than the limit of {limit:,} {noun}. Use a part.", line
            )
        return size

    @contextmanager
    def read_by_library(self, kind: str, library: str) -> Iterator[Any]:
        module = import_module(library)
        try:
            with warnings.catch_warnings(action="ignore"):
                yield module
        except (InputError, MemoryError):
            raise
        except Exception as error:  # a damaged file can raise nearly anything there
            raise self.error(f"it cannot be read as {kind}: {shown(str(error))}. Mend that.") from None
