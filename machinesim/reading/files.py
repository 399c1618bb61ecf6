"""A file of data as text, whether it is plain, packed or a workbook."""

from collections.abc import Callable
from pathlib import Path

from machinesim.support.errors import shown

from . import archives
from .messages import Source
from .text import as_text
from .workbooks import sheet_as_text


def read_file(
    source: Source, path: Path, max_bytes: int, is_header: Callable[[list[str]], bool]
) -> tuple[str, str]:
    """The text, and the name of the file that holds it once it is unpacked. `is_header` picks a sheet."""
    data, name = archives.read_bytes(path, max_bytes)
    source.facts["part"] = "" if path.name.startswith(name) else f"the file {shown(name)} in it"
    if data.startswith(archives.ZIP) and archives.WORKBOOK.encode() in data:
        return sheet_as_text(source, data, max_bytes, is_header), name
    text, notices = as_text(path, data, source.options.encoding)
    source.notices.extend(notices)
    return text, name
