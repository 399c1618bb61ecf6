"""Write CSV in which users' text stays text: a spreadsheet must not take `=1+1` for a formula."""

import csv
import io
import re
from collections.abc import Iterable, Mapping

_RISKY = re.compile(r"\s*[=+\-@]|['\t\r]")


def guard(value: object) -> object:
    return f"'{value}" if isinstance(value, str) and _RISKY.match(value) else value


def unguard(text: str) -> str:
    return text.removeprefix("'")


class _Lines(io.StringIO):
    """The writer quotes a stray \\r only if its lines end in one, so that is dropped here instead."""

    def write(self, line: str) -> int:
        return super().write(f"{line[:-2]}\n")


def to_csv(columns: Iterable[object], rows: Iterable[Iterable[object]]) -> bytes:
    """None becomes an empty cell."""
    text = _Lines()
    writer = csv.writer(text, lineterminator="\r\n")
    writer.writerow(map(guard, columns))
    writer.writerows(map(guard, row) for row in rows)
    return text.getvalue().encode(errors="replace")


def columns_to_csv(columns: Mapping[str, Iterable[object]]) -> bytes:
    return to_csv(columns, zip(*columns.values(), strict=True))
