"""Readers for network files and Python objects.

Each format's reader finds `Arcs`; `build_network` then scales their lengths and groups them in stars.
"""

import re
from contextlib import suppress
from pathlib import Path

from machinesim import limits, textfile, unpacking
from machinesim.errors import InputError, shown
from machinesim.workloads.paths.networks.network import Network
from machinesim.workloads.paths.networks.options import ReadOptions
from machinesim.workloads.paths.networks.readers import formats, workbook
from machinesim.workloads.paths.networks.readers.arcs import build_network
from machinesim.workloads.paths.networks.readers.source import Source

# The dots in USA-road-d.NY.gr and city_1.5km.csv are not all suffixes.
_SUFFIXES = re.compile(r"(?<=.)(\.(csv|tsv|txt|tntp|gr|mtx))?\.[a-z]\w*$", re.IGNORECASE)
_NUMPY_NUMBER = re.compile(r"\bnp\.(?:float|u?int)\d+\(([^()\s]*)\)", re.IGNORECASE)  # as NetworkX writes one


def read_network(path: Path, options: ReadOptions) -> Network:
    """Read a file in any of the formats. Bad input raises InputError; guesses become notices."""
    with suppress(MemoryError):  # leaving the block frees what was read
        return _read_network(Source(str(path), options), path)
    raise InputError(f"{path} is within the limits, but too large for the memory that is free.")


def _read_network(source: Source, path: Path) -> Network:
    data, name = unpacking.read_bytes(path, limits.MAX_NETWORK_BYTES)
    if not path.name.startswith(name):
        source.facts["member"] = f"the file {shown(name)} in it"
    if data.startswith(unpacking.ZIP):
        text = workbook.sheet_as_text(source, data)
    else:
        text, source.notices[:] = textfile.as_text(path, data, source.options.encoding)
    del data
    if not text or text.isspace():
        raise source.error("the file is empty.")
    if "(" in text:
        text = _NUMPY_NUMBER.sub(r"\1", text)
    arcs = formats.find_format(source, Path(name).suffix.lower(), text).apply(source, text)
    del text  # as large as the network, and no longer needed
    return build_network(source, arcs, _SUFFIXES.sub("", name))


def convert_network(value: object, options: ReadOptions, name: str = "network") -> Network:
    """Make a network from a DataFrame, a SciPy sparse matrix or a NetworkX graph."""
    title, unit, kind = formats.kind_of_object(value)
    source = Source(title, options, unit)
    return build_network(source, kind.apply(source, value), name)
