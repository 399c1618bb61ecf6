"""Read a column of lengths, whichever decimal mark and digit grouping it has."""

import re
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from machinesim.errors import shown
from machinesim.workloads.paths.networks.readers.cells import is_missing
from machinesim.workloads.paths.networks.readers.source import TEXT, Cells, Column, Mask, Source

Floats = NDArray[np.float64]

_SET_THE_MARK = "Set --decimal-mark to '.' or ','."
_OTHER_MARK = {".": ",", ",": "."}
_WRITTEN_WITH = {
    mark: re.compile(rf"[^.,]*([{mark}][^.,]*)?|[-+]?[1-9]\d{{0,2}}([{other}]\d{{3}})+([{mark}]\d*)?")
    for mark, other in _OTHER_MARK.items()
}
_POINTED_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}\.\d{3}")
_SPACED_THOUSANDS = re.compile(r"[-+]?\d{1,3}([\s'\u2019]\d{3})+(\.\d*)?")
_FORTRAN_EXPONENT = re.compile(r"(?<=[\d.])[dD](?=[-+]\d+$)")


@dataclass(frozen=True)
class Lengths:
    """Each length twice: as a float for speed (NaN where there is none), and as written for exactness."""

    values: Floats
    written: Column

    def __getitem__(self, rows: Mask) -> "Lengths":
        return self if rows.all() else Lengths(self.values[rows], self.written[rows])


def read_lengths(source: Source, column: Column, comma_likely: bool = False) -> Lengths:
    """`comma_likely` says that the file looks like one from a country of decimal commas."""
    if column.is_text:
        column = Column(_with_decimal_points(source, column, comma_likely), column.lines)
        column, values = _parsed(source, column)
    else:
        values = column.cells.astype(np.float64)
    infinite = np.isinf(values)
    for cell, line in zip(column.cells[infinite], column.lines[infinite], strict=True):
        if not is_missing(str(cell)):
            raise _not_a_length(source, str(cell), line)
    values[infinite] = np.nan
    return Lengths(values, column)


def _with_decimal_points(source: Source, column: Column, comma_likely: bool) -> Cells:
    mark = source.options.decimal_mark
    if mark != "," and not comma_likely and not _holding(column, ",").any():
        if not mark:
            _note_points_like_thousands(source, column)
        return column.cells
    misfits = {mark: _misfits(column, mark) for mark in _OTHER_MARK}
    chosen = mark or _decimal_mark(source, column, misfits, comma_likely)
    if misfits[chosen].any():
        value, line = column.first(misfits[chosen])
        problem = f"the {source.quantity} {value} is not a number with the decimal mark '{chosen}'."
        raise source.error(f"{problem} Write all {source.quantity}s alike, or set --decimal-mark.", line)
    cells = np.strings.replace(column.cells, _OTHER_MARK[chosen], "")
    return np.strings.replace(cells, ",", ".")


def _note_points_like_thousands(source: Source, column: Column) -> None:
    """As in 3, 450, 1.200, where only the lengths past 999 have a point."""
    marked = _holding(column, ".")
    if marked.any() and not marked.all() and all(map(_POINTED_THOUSANDS.fullmatch, column.cells[marked])):
        value, line = column.first(marked)
        source.note(f"the '.' in {value} was taken to mark a fraction, not thousands. {_SET_THE_MARK}", line)


def _holding(column: Column, mark: str) -> Mask:
    return np.greater_equal(np.strings.find(column.cells, mark), 0)


def _misfits(column: Column, mark: str) -> Mask:
    """The cells that cannot be read with this decimal mark. Only those with the other are in doubt."""
    doubtful = _holding(column, _OTHER_MARK[mark])
    fits = _WRITTEN_WITH[mark].fullmatch
    doubtful[doubtful] = [not fits(cell) and not is_missing(cell) for cell in column.cells[doubtful]]
    return doubtful


def _decimal_mark(source: Source, column: Column, misfits: dict[str, Mask], comma_likely: bool) -> str:
    if any(rows.any() for rows in misfits.values()):
        return min(misfits, key=lambda mark: misfits[mark].sum())
    mark = "," if _holding(column, ",").any() else "."
    marked = _holding(column, mark)
    if not marked.any():
        return mark
    # Every mark has three digits after it, as in 1,250: a fraction, or thousands?
    value, line = column.first(marked)
    if not (comma_likely if mark == "," else marked.all()):
        raise source.error(f"the '{mark}' in {value} may mark a fraction or thousands. {_SET_THE_MARK}", line)
    source.note(f"the '{mark}' in {value} was taken to mark a fraction, not thousands. {_SET_THE_MARK}", line)
    return mark


def _parsed(source: Source, column: Column) -> tuple[Column, Floats]:
    if (underscored := _holding(column, "_")).any():  # Python would read 1_5 as 15
        raise _not_a_length(source, column.cells[underscored][0], column.lines[underscored][0])
    try:
        return column, column.cells.astype(np.float64)
    except ValueError:
        rows = zip(column.cells.tolist(), column.lines, strict=True)
        cells = np.array([_tidied(source, cell, line) for cell, line in rows], dtype=TEXT)
        return Column(cells, column.lines), cells.astype(np.float64)


def _tidied(source: Source, cell: str, line: int) -> str:
    with suppress(ValueError):
        float(cell)
        return cell
    tidy = "nan" if is_missing(cell) else _FORTRAN_EXPONENT.sub("e", cell.replace("\u2212", "-"))
    tidy = re.sub(r"[\s'\u2019]", "", tidy) if _SPACED_THOUSANDS.fullmatch(tidy) else tidy
    if tidy == cell:
        raise _not_a_length(source, cell, line)
    return _tidied(source, tidy, line)


def _not_a_length(source: Source, cell: str, line: int) -> Exception:
    other = ", or give --cost another column, or none to make every arc 1" * (source.quantity == "length")
    return source.error(
        f"{shown(cell)} is not a {source.quantity}. Write a plain finite number{other}.", line
    )
