"""An Excel workbook as the text of one sheet, so that it is read like any table, a row to a line."""

import csv
import io
import re
from collections.abc import Callable
from itertools import chain
from typing import Any
from zipfile import ZipFile

from machinesim.support.errors import shown

from . import archives
from .messages import Source
from .tables import HEADER_WITHIN

_FORMULA = re.compile(rb"<(\w+:)?f[ >/]")
_TO_CALCULATE = re.compile(rb"fullCalcOnLoad=.(1|true)")
_MEND = "Open the file in Excel, and save it. In LibreOffice, choose Recalculate Hard before you save it."


def sheet_as_text(source: Source, data: bytes, max_bytes: int, is_header: Callable[[list[str]], bool]) -> str:
    """Of the first sheet that has such a header, or else of the first that is not empty."""
    with source.read_by_library("a workbook", "openpyxl") as openpyxl:
        sheets = _read_sheets(source, data, max_bytes, openpyxl)
    headed = [name for name in sheets if any(map(is_header, sheets[name][:HEADER_WITHIN]))]
    name, text = next(iter([*headed, *sheets]), ""), io.StringIO()
    if name:
        _show_formulas(source, data, name, sheets[name])
    if len(sheets) > 1:
        source.note(f"of its {len(sheets)} sheets, {shown(name)} was read. To read another, save it alone.")
    source.facts["part"], width = f"the sheet {shown(name)}", max(map(len, rows := sheets.get(name, [[]])))
    archives.check_unpacked(source.title, width * len(rows), max_bytes)
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows(r + [""] * (width - len(r)) for r in rows)
    return text.getvalue()


def _read_sheets(source: Source, data: bytes, max_bytes: int, openpyxl: Any) -> dict[str, list[list[str]]]:
    """Through openpyxl itself, since pandas would fill in every cell up to a stray one far away."""
    members = archives.members(source.title, archive := ZipFile(io.BytesIO(data)))
    archives.check_unpacked(source.title, sum(each.file_size for each in members), max_bytes)
    if any(b"<!ENTITY" in archive.read(member).replace(b"\0", b"") for member in members):
        raise source.error("it declares an XML entity, and those are not expanded. Save the sheet as CSV.")
    sheets: dict[str, list[list[str]]] = {}
    size = 0  # counted afresh, as one shared text can fill any number of cells
    for sheet in _opened(data, openpyxl, values=True).worksheets:
        sheet.reset_dimensions()
        for values in sheet.iter_rows(values_only=True):
            row = ["" if value is None else " ".join(str(value).splitlines()) for value in values]
            sheets.setdefault(sheet.title, []).append(row)
            size += 64 + 8 * len(row) + sum(map(len, row))
            archives.check_unpacked(source.title, size, max_bytes)
    return {name: rows for name, rows in sheets.items() if any(map(any, rows))}


def _show_formulas(source: Source, data: bytes, name: str, rows: list[list[str]]) -> None:
    """Put each formula that was never calculated in its cell, in place of the nothing or the 0 there."""
    archive = ZipFile(io.BytesIO(data))
    if not any(_FORMULA.search(archive.read(part)) for part in archive.namelist() if "worksheets/" in part):
        return
    with source.read_by_library("a workbook", "openpyxl") as openpyxl:
        sheets = [_opened(data, openpyxl, values)[name] for values in (False, True)]
        for sheet in sheets:
            sheet.reset_dimensions()
        cells = zip(*(chain.from_iterable(sheet.iter_rows()) for sheet in sheets), strict=True)
        stored = [(cell, result) for cell, result in cells if cell.data_type == "f"]
    # A formula that was calculated may give empty text, which has another type.
    formulas = [cell for cell, result in stored if (result.value, result.data_type) == (None, "n")]
    if {result.value for _, result in stored} - {None} == {0}:
        if _TO_CALCULATE.search(archive.read(archives.WORKBOOK)):  # so its zeros only keep the place
            formulas = [cell for cell, _ in stored]
        else:  # LibreOffice saves such zeros as it finds them
            source.note(f"all its formulas give 0. If that is wrong, they were never calculated. {_MEND}")
    for cell in formulas:
        rows[cell.row - 1][cell.column - 1] = " ".join(str(getattr(cell.value, "text", cell.value)).split())
    for cell in formulas[:1]:
        example = f"{shown(rows[cell.row - 1][cell.column - 1])} in {cell.coordinate}"
        source.facts["formulas"] = f"its formulas, such as {example}, were never calculated. {_MEND}"
        source.note(source.facts["formulas"])


def _opened(data: bytes, openpyxl: Any, values: bool) -> Any:
    """With the stored values of its formulas, or with the formulas themselves."""
    return openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=values)
