"""Numbers from text with any decimal mark and any grouping of digits."""

import re
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .cells import TEXT, Cells, Column, Floats, is_missing
from .messages import Source

_OTHER_MARK = {".": ",", ",": "."}
_WRITTEN_WITH = r"[^.,]*([{0}][^.,]*)?|[-+]?[1-9]\d{{0,2}}([{1}]\d{{3}})+([{0}]\d*)?"
_POINTED_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}\.\d{3}")
_FRACTION_OR_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_SURE_FRACTION = re.compile(r"(?:^0([.,])\d+|([.,])(?:\d{1,2}|\d{4,}|\d+[eE][-+]?\d+))$", re.MULTILINE)
_SPACED_THOUSANDS = re.compile(r"[-+]?\d{1,3}([\s'\u2019]\d{3})+(\.\d*)?")
_FORTRAN_EXPONENT = re.compile(r"(?<=[\d.])[dD](?=[-+]\d+$)")
_AS_FRACTION = "{} was taken to have a fraction, not thousands. Set --decimal-mark to '.' or ','."
_DOUBT = "{} may have a fraction or thousands. Set --decimal-mark to '.' or ','."


class Numbers(NamedTuple):
    """Each number twice: as a float for speed (NaN where there is none), and as written for exactness."""

    values: Floats
    written: Column


def read_numbers(source: Source, column: Column, noun: str, comma_likely: bool, mend: str) -> Numbers:
    """`comma_likely` says that the file looks like one from a country of decimal commas."""
    refusal = f"{{}} is not a {noun}. {mend}"
    if column.is_text:
        column = Column(_with_decimal_points(source, column, noun, comma_likely), column.lines)
        source.refuse_any(column, column.holding("_"), refusal)  # Python would read 1_5 as 15
    try:
        values = column.cells.astype(np.float64)
    except ValueError:
        tidied = Column(np.array(list(map(_tidied, column.cells.tolist())), TEXT), column.lines)
        source.refuse_any(column, tidied.equals(""), refusal)
        column, values = tidied, tidied.cells.astype(np.float64)
    endless = column[infinite := np.isinf(values)]
    source.refuse_any(endless, np.array([not is_missing(str(cell)) for cell in endless.cells]), refusal)
    values[infinite] = np.nan
    return Numbers(values, column)


def _with_decimal_points(source: Source, column: Column, noun: str, comma_likely: bool) -> Cells:
    mark, commas = source.options.decimal_mark, column.holding(",")
    if mark != "," and not comma_likely and not commas.any():
        points = column.holding(".")  # in 3, 450, 1.200, only those past 999 have a point
        if not mark and not points.all() and all(map(_POINTED_THOUSANDS.fullmatch, column.cells[points])):
            source.note_any(column, points, _AS_FRACTION)
        return column.cells
    misfits = {".": commas.copy(), ",": column.holding(".")}  # only cells with the other mark are in doubt
    for each, rows in misfits.items():
        fits = re.compile(_WRITTEN_WITH.format(each, _OTHER_MARK[each])).fullmatch
        rows[rows] = [not fits(cell) and not is_missing(cell) for cell in column.cells[rows]]
    chosen: str = mark or min(misfits, key=lambda m: (misfits[m].sum(), (m == ",") != commas.any()))
    if not mark and not (misfits["."] | misfits[","]).any():  # each has three digits after it, as in 1,250
        if not (comma_likely if chosen == "," else column.holding(".").all()):
            source.refuse_any(column, column.holding(chosen), _DOUBT)
        source.note_any(column, column.holding(chosen), _AS_FRACTION)
    mend = f"Write all {noun}s alike, or set --decimal-mark."
    source.refuse_any(column, misfits[chosen], f"{{}} is no number with the decimal mark '{chosen}'. {mend}")
    return np.strings.replace(np.strings.replace(column.cells, _OTHER_MARK[chosen], ""), ",", ".")


def _tidied(cell: str) -> str:
    """The cell as Python writes a number, or else nothing."""
    with suppress(ValueError):
        float(cell)
        return cell
    tidy = "nan" if is_missing(cell) else _FORTRAN_EXPONENT.sub("e", cell.replace("\u2212", "-"))
    tidy = re.sub(r"[\s'\u2019]", "", tidy) if _SPACED_THOUSANDS.fullmatch(tidy) else tidy
    return "" if tidy == cell else _tidied(tidy)


def with_shown_mark(source: Source, columns: list[Column], delimiter: str) -> Source:
    """Columns with fractions show the decimal mark of a whole file, and so which mark groups digits."""
    if source.options.decimal_mark:
        return source
    sample = "\n".join(cell for column in columns if column.is_text for cell in column.cells[:1000])
    marks = Counter(map("".join, _SURE_FRACTION.findall(sample)))
    mark = max(marks, key=marks.__getitem__, default=None)
    if not mark and delimiter == "," and "." in sample and "," not in sample:
        mark = "."
    return replace(source, options=source.options.model_copy(update={"decimal_mark": mark}))


def refuse_doubtful_marks(source: Source, column: Column) -> None:
    """For a column of whole numbers, where a wrong guess would make 1.000 the number 1."""
    if column.is_text and not source.options.decimal_mark:
        doubtful = np.array([bool(_FRACTION_OR_THOUSANDS.fullmatch(cell)) for cell in column.cells.tolist()])
        source.refuse_any(column, doubtful, _DOUBT)
