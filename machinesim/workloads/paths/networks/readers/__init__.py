"""Readers for network files and Python objects. Each finds `Arcs`, of which `build_network` makes stars."""

import re
from contextlib import suppress
from pathlib import Path

from machinesim import limits, textfile, unpacking
from machinesim.errors import InputError, shown

from ..network import Network
from ..options import ReadOptions
from . import arcs, formats, workbook
from .source import Source

# The dots in USA-road-d.NY.gr and city_1.5km.csv are not all suffixes.
_SUFFIXES = re.compile(r"(?<=.)(\.(csv|tsv|txt|tntp|gr|mtx))?\.[a-z]\w*$", re.IGNORECASE)
_NUMPY_NUMBER = re.compile(r"(?:np\.(?:float|u?int)|NP\.FLOAT)\d+\(([^()\s]*)\)")  # as NetworkX writes one


def read_network(path: Path, options: ReadOptions) -> Network:
    """Read a file in any of the formats. Bad input raises InputError; guesses become notices."""
    with suppress(MemoryError):  # leaving the block frees what was read
        source = Source(str(path), options)
        data, name = unpacking.read_bytes(path, limits.MAX_NETWORK_BYTES)
        source.facts["part"] = "" if path.name.startswith(name) else f"the file {shown(name)} in it"
        return arcs.build_network(source, _read_arcs(source, data, name), _SUFFIXES.sub("", name))
    raise InputError(f"{path} is within the limits, but too large for the memory that is free.")


def _read_arcs(source: Source, data: bytes, name: str) -> arcs.Arcs:
    if data.startswith(unpacking.ZIP) and unpacking.WORKBOOK.encode() in data:
        text = workbook.sheet_as_text(source, data)
    else:
        text, source.notices[:] = textfile.as_text(Path(source.title), data, source.options.encoding)
    if not text or text.isspace():
        raise source.error("the file is empty.")
    text = _NUMPY_NUMBER.sub(r"\1", text) if "(" in text and ("np." in text or "NP." in text) else text
    return formats.find_format(source, Path(name).suffix.lower(), text).apply(source, text)


def convert_network(value: object, options: ReadOptions, name: str = "network") -> Network:
    """Make a network from a DataFrame, a SciPy sparse matrix or a NetworkX graph."""
    source, kind = formats.kind_of_object(value, options)
    return arcs.build_network(source, kind.apply(source, value), name)
