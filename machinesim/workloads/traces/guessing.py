"""The options to try on a table whose layout is in doubt. Nothing is ever read by such a guess."""

import re
from statistics import median

from machinesim.reading.cells import is_number
from machinesim.reading.rows import Row
from machinesim.reading.tables import usual_width
from machinesim.workloads.traces.columns import (
    EXAMPLE,
    SECTOR_BYTES,
    Layout,
    Wanted,
    layout_of_header,
    layout_text,
)
from machinesim.workloads.traces.formats import FORMAT_NAMES, USUAL_OPS

_UNIX_TIMES = {"ns": 5e17, "100ns": 5e16, "us": 5e14, "ms": 5e11, "s": 5e8}  # the least in each unit


def is_op(cell: str) -> bool:
    return re.fullmatch("|".join(USUAL_OPS), cell.lower()) is not None


def options_to_try(header: Row | None, rows: list[Row]) -> str:
    guess = _guess(header, rows)
    return (
        f"Say which column is which, {'perhaps with' if guess else 'as in'} "
        f"--columns {layout_text(guess) or EXAMPLE} but check each column and its unit first. "
        f"Or give --format with one of: {', '.join(FORMAT_NAMES)}."
    )


def _guess(header: Row | None, rows: list[Row]) -> Layout:
    width = usual_width(rows)
    alike = [row.cells for row in rows if len(row.cells) == width and row.has_numbers]
    cells = {str(place): column for place, column in enumerate(zip(*alike, strict=True), 1)}
    numbers = {
        place: [float(cell) for cell in column]
        for place, column in cells.items()
        if all(re.fullmatch(r"\d{1,20}(\.\d+)?", cell) for cell in column)
    }
    named = layout_of_header(header.cells) if header else {}
    places = {role: wanted.columns[0] for role, wanted in named.items() if wanted.columns[0] in cells}

    def choose(role: str, candidates: list[str]) -> None:
        if free := [place for place in candidates if place not in places.values()]:
            places.setdefault(role, free[0])

    by_size = sorted(numbers, key=lambda place: -median(numbers[place]))
    whole = [place for place in by_size if not any(number % 1 for number in numbers[place])]
    flags = [place for place in reversed(cells) if set(cells[place]) <= {"0", "1"}]
    choose("op", [place for place in cells if all(map(is_op, cells[place]))] + flags)
    rising = [
        place for place in by_size if numbers[place] == sorted(numbers[place]) and len(set(cells[place])) > 1
    ]
    choose("time", sorted(rising, key=lambda place: (place in whole, place not in ("1", str(width)))))
    if "page" not in places:
        choose("offset", whole)
        choose("size", [place for place in whole if not any(number % 8 for number in numbers[place])] + whole)
        if not places.keys() >= {"offset", "size"}:
            return {}
    choose("device", [] if header else [*reversed(whole), *(p for p in cells if not is_number(cells[p][0]))])

    def unit(role: str) -> str:
        values = numbers.get(places[role], [0])
        if role == "time":
            usual = "us" if places[role] in whole else "s"
            return next(
                (unit for unit, least in _UNIX_TIMES.items() if least <= values[0] < 8 * least), usual
            )
        if role in ("offset", "size"):
            return "sectors" if any(value % SECTOR_BYTES for value in values) else "bytes"
        return "1/0" if role == "op" and places[role] in flags else ""

    return {
        role: Wanted((place,), named.get(role, Wanted(())).unit or unit(role))
        for role, place in places.items()
    }
