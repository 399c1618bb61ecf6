"""Read a network from a file or a Python object. Each format finds `Arcs`, which become stars."""

import re
from contextlib import suppress
from pathlib import Path

from machinesim.reading.files import read_file
from machinesim.support import limits
from machinesim.support.errors import InputError

from ..networks.network import Network
from .arc_table_names import names_ends
from .arcs import build_network
from .network_source import NetworkSource
from .options import NetworkOptions
from .registry import find_format, kind_of_object

# The dots in USA-road-d.NY.gr and city_1.5km.csv are not all suffixes.
_SUFFIXES = re.compile(r"(?<=.)(\.(csv|tsv|txt|tntp|gr|mtx))?\.[a-z]\w*$", re.IGNORECASE)
_NUMPY_NUMBER = re.compile(r"(?:np\.(?:float|u?int)|NP\.FLOAT)\d+\(([^()\s]*)\)")  # as NetworkX writes one


def read_network(path: Path, options: NetworkOptions) -> Network:
    """Read a file in any of the formats. Bad input raises InputError; guesses become notices."""
    with suppress(MemoryError):  # leaving the block frees what was read
        source = NetworkSource(str(path), options)
        text, name = read_file(source, path, limits.MAX_NETWORK_BYTES, names_ends)
        text = _tidied(source, text)
        found = find_format(source, Path(name).suffix.lower(), text).apply(source, text)
        del text  # as large as the network, and no longer needed
        return build_network(source, found, _SUFFIXES.sub("", name))
    raise InputError(f"{path} is within the limits, but too large for the memory that is free.")


def _tidied(source: NetworkSource, text: str) -> str:
    if not text or text.isspace():
        raise source.error("the file is empty.")
    return _NUMPY_NUMBER.sub(r"\1", text) if "(" in text and ("np." in text or "NP." in text) else text


def convert_network(value: object, options: NetworkOptions, name: str = "network") -> Network:
    """Make a network from a DataFrame, a SciPy sparse matrix or a NetworkX graph."""
    source, kind = kind_of_object(value, options)
    return build_network(source, kind.apply(source, value), name)
