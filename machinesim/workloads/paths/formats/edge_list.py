"""Edge lists: CSV, TSV and blank-separated text, with or without a header."""

import re
from functools import partial

from machinesim.reading.cells import is_number
from machinesim.reading.tables import Table, TableKind, find_table, headers_in_comments, usual_width
from machinesim.support.errors import shown

from .arc_table import table_arcs
from .arc_table_columns import ArcTable
from .arcs import Arcs
from .edge_list_header import table_kind
from .network_source import NetworkSource

_UNDIRECTED = re.compile(r"(?im)^(#+ *undirected\b(?![:= ]*(false|no))|% *sym\b)")  # SNAP, KONECT
_SPEAKS_OF_TWO_WAYS = r"(?i)undirected|two.way|both (ways|directions)|bidirect|directed\W*(false|no\b)"
_ROW_COUNT = re.compile(r"^#.*\bEdges: *(\d{1,12})\b|\A% *a?sym .*\n% *(\d{1,12}) +\d+ +\d+", re.MULTILINE)
_DECIMAL_COMMA = re.compile(r"-?\d+,(\d{1,2}|\d{4,})")
_MEND = "Mend the row, and quote any name or number that has the delimiter in it, or set --delimiter."


def read_edge_list(source: NetworkSource, text: str) -> Arcs:
    table = find_table(source, text, kind := table_kind(source, text))
    split, comments, _, header, rows = table
    if not rows:
        raise source.error("there are no arcs in it.")
    if (width := len(header.cells) if header else usual_width(rows)) < 2:
        problem = f"{shown(rows[0].cells[0])} is not an arc, which needs two nodes."
        raise source.error(f"{problem} Check --delimiter and --format.", rows[0].line)
    sample = [row.cells for row in rows]
    if (konect := re.match(r"% *(sym|asym|bip) +\w", comments)) and konect[1] == "bip":
        raise source.error("it is bipartite. Give its two sides different ids, and remove the first line.")
    if (undirected := bool(_UNDIRECTED.search(comments))) and source.options.two_way is None:
        source.note("a comment calls it undirected, so arcs are two-way. If not, give --one-way.")
    elif re.search(_SPEAKS_OF_TWO_WAYS, comments) and source.options.two_way is None:
        source.note("a comment speaks of two-way arcs. If each row stands for both ways, give --two-way.")
    mend = "If it is an arc, quote the name."
    split.note_commented_row(lambda cells: len(cells) == width and any(map(is_number, cells[1:])), mend)
    names = header.cells if header else _names_in_comments(source, table, kind, width)
    read = partial(split.columns, rows, width, _MEND)
    commas = split.delimiter == ";" or any(_DECIMAL_COMMA.fullmatch(cell) for row in sample for cell in row)
    usual_length = 2 if konect and width > 2 else None  # any fourth column is a time
    arcs = table_arcs(ArcTable(source, names, sample, read, undirected, commas, usual_length))
    if declared := _ROW_COUNT.search(comments):
        source.compare_counts(int(declared[1] or declared[2]), len(arcs.tails))
    return arcs


def _names_in_comments(source: NetworkSource, table: Table, kind: TableKind, width: int) -> list[str]:
    """Those of the last comment that has a name for each column."""
    fitting = [row for row in headers_in_comments(table, kind) if len(row.cells) == width]
    if not fitting or source.options.header is False:
        return [""] * width
    return max(fitting, key=lambda row: row.line).cells
