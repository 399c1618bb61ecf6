"""Write CSV in which users' text stays text: a spreadsheet must not take `=1+1` for a formula."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd

_RISKY = re.compile(r"\s*[=+\-@]|['\t\r]")


def guard(value: object) -> object:
    return f"'{value}" if isinstance(value, str) and _RISKY.match(value) else value


def unguard(text: str) -> str:
    return text.removeprefix("'")


class _Lines(io.StringIO):
    """The writer quotes a stray \\r only if its lines end in one, so that is dropped here instead."""

    def write(self, line: str) -> int:
        return super().write(f"{line[:-2]}\n")


def to_csv(columns: Iterable[tuple[object, Sequence[object]]]) -> bytes:
    """From each column's name and cells. None becomes an empty cell."""
    text = _Lines()
    lines = zip(*([guard(name), *_guarded(cells)] for name, cells in columns), strict=True)
    csv.writer(text, lineterminator="\r\n").writerows(lines)
    return text.getvalue().encode(errors="replace")


def frame_to_csv(table: "pd.DataFrame") -> bytes:
    cells = table.to_numpy(object, copy=True)
    cells[table.isna().to_numpy()] = None
    return to_csv(zip(table.columns, cells.T.tolist(), strict=True))


def _guarded(cells: Sequence[object]) -> Iterable[object]:
    """A long column has few different texts, so each is looked at once."""
    risky = any(_RISKY.match(cell) for cell in set(cells) if isinstance(cell, str))
    return map(guard, cells) if risky else cells
