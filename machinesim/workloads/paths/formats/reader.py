"""Readers for network files and Python objects. Each finds `Arcs`, of which `build_network` makes stars."""

import re
from contextlib import suppress
from pathlib import Path

from machinesim.reading import archives
from machinesim.reading.text import as_text
from machinesim.support import limits
from machinesim.support.errors import InputError, shown

from ..networks.network import Network
from . import arcs, formats, workbook
from .options import ReadOptions
from .source import Source

# The dots in USA-road-d.NY.gr and city_1.5km.csv are not all suffixes.
_SUFFIXES = re.compile(r"(?<=.)(\.(csv|tsv|txt|tntp|gr|mtx))?\.[a-z]\w*$", re.IGNORECASE)
_NUMPY_NUMBER = re.compile(r"(?:np\.(?:float|u?int)|NP\.FLOAT)\d+\(([^()\s]*)\)")  # as NetworkX writes one


def read_network(path: Path, options: ReadOptions) -> Network:
    """Read a file in any of the formats. Bad input raises InputError; guesses become notices."""
    with suppress(MemoryError):  # leaving the block frees what was read
        source = Source(str(path), options)
        text, name = _read_text(source, path)
        found = formats.find_format(source, Path(name).suffix.lower(), text).apply(source, text)
        del text  # as large as the network, and no longer needed
        return arcs.build_network(source, found, _SUFFIXES.sub("", name))
    raise InputError(f"{path} is within the limits, but too large for the memory that is free.")


def _read_text(source: Source, path: Path) -> tuple[str, str]:
    """The text, and the name of the file that holds it once it is unpacked."""
    data, name = archives.read_bytes(path, limits.MAX_NETWORK_BYTES)
    source.facts["part"] = "" if path.name.startswith(name) else f"the file {shown(name)} in it"
    if data.startswith(archives.ZIP) and archives.WORKBOOK.encode() in data:
        text = workbook.sheet_as_text(source, data)
    else:
        text, source.notices[:] = as_text(path, data, source.options.encoding)
    if not text or text.isspace():
        raise source.error("the file is empty.")
    return _NUMPY_NUMBER.sub(r"\1", text) if "(" in text and ("np." in text or "NP." in text) else text, name


def convert_network(value: object, options: ReadOptions, name: str = "network") -> Network:
    """Make a network from a DataFrame, a SciPy sparse matrix or a NetworkX graph."""
    source, kind = formats.kind_of_object(value, options)
    return arcs.build_network(source, kind.apply(source, value), name)
