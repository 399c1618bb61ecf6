"""An Excel workbook as the text of one sheet, so that it is read like any table, a row to a line."""

import csv
import io
import warnings
from zipfile import ZipFile

from machinesim import limits, unpacking
from machinesim.errors import InputError, shown
from machinesim.workloads.paths.networks.readers import names
from machinesim.workloads.paths.networks.readers.delimiter import HEADER_WITHIN
from machinesim.workloads.paths.networks.readers.source import Source


def sheet_as_text(source: Source, data: bytes) -> str:
    try:
        with warnings.catch_warnings(action="ignore"):
            sheets = _read_sheets(source, data)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # a damaged file can raise nearly anything there
        raise source.error(
            f"it cannot be read as a workbook: {shown(str(error))}. Save the sheet as CSV."
        ) from None
    headed = [title for title, rows in sheets.items() if any(map(names.end_pairs, rows[:HEADER_WITHIN]))]
    title = next(iter([*headed, *sheets]), "")
    if len(sheets) > 1:
        source.note(
            f"of the sheets {shown(list(sheets))}, {shown(title)} was read. To read another, save it alone."
        )
    source.facts["member"], rows, text = f"the sheet {shown(title)}", sheets.get(title, []), io.StringIO()
    width = max(map(len, rows), default=0)
    unpacking.check_unpacked(source.title, width * len(rows), limits.MAX_NETWORK_BYTES)
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows(
        row + [""] * (width - len(row)) for row in rows
    )
    return text.getvalue()


def _read_sheets(source: Source, data: bytes) -> dict[str, list[list[str]]]:
    """Through openpyxl itself, since pandas would fill in every cell up to a stray one far away."""
    from openpyxl import load_workbook

    archive, sheets, size = ZipFile(io.BytesIO(data)), {}, 0
    members = unpacking.members(source.title, archive)
    unpacking.check_unpacked(
        source.title, sum(member.file_size for member in members), limits.MAX_NETWORK_BYTES
    )
    if any(b"<!ENTITY" in archive.read(member).replace(b"\0", b"") for member in members):
        raise source.error("it declares an XML entity, and those are not expanded. Save the sheet as CSV.")
    for sheet in load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets:
        sheet.reset_dimensions()
        rows = []
        for values in sheet.iter_rows(values_only=True):
            rows.append(["" if value is None else " ".join(str(value).splitlines()) for value in values])
            size += (
                64 + 8 * len(values) + sum(map(len, rows[-1]))
            )  # one shared text can fill any number of cells
            unpacking.check_unpacked(source.title, size, limits.MAX_NETWORK_BYTES)
        if any(map(any, rows)):
            sheets[sheet.title] = rows
    return sheets
