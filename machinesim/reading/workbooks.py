"""An Excel workbook as the text of one sheet, so that it is read like any table, a row to a line."""

import csv
import io
from collections.abc import Callable
from typing import Any
from zipfile import ZipFile

from machinesim.support.errors import shown

from . import archives
from .messages import Source
from .tables import HEADER_WITHIN


def sheet_as_text(source: Source, data: bytes, max_bytes: int, is_header: Callable[[list[str]], bool]) -> str:
    """Of the first sheet that has such a header, or else of the first that is not empty."""
    with source.read_by_library("a workbook", "openpyxl") as openpyxl:
        sheets = _read_sheets(source, data, max_bytes, openpyxl)
    headed = [name for name in sheets if any(map(is_header, sheets[name][:HEADER_WITHIN]))]
    name, text = next(iter([*headed, *sheets]), ""), io.StringIO()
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
    for sheet in openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets:
        sheet.reset_dimensions()
        for values in sheet.iter_rows(values_only=True):
            row = ["" if value is None else " ".join(str(value).splitlines()) for value in values]
            sheets.setdefault(sheet.title, []).append(row)
            size += 64 + 8 * len(row) + sum(map(len, row))
            archives.check_unpacked(source.title, size, max_bytes)
    return {name: rows for name, rows in sheets.items() if any(map(any, rows))}
