"""Edge lists: CSV, TSV and blank-separated text, with or without a header."""

import re
from functools import partial

from machinesim.support.errors import shown

from . import edgetable, layout, words
from .arcs import Arcs
from .columns import EdgeTable
from .source import OPENING, Source
from .table import Table

_UNDIRECTED = re.compile(r"(?im)^(#+ *undirected\b(?![:= ]*(false|no))|% *sym\b)")  # SNAP, KONECT
_SPEAKS_OF_TWO_WAYS = r"(?i)undirected|two.way|both (ways|directions)|bidirect|directed\W*(false|no\b)"
_ROW_COUNT = re.compile(r"^#.*\bEdges: *(\d{1,12})\b|\A% *a?sym .*\n% *(\d{1,12}) +\d+ +\d+", re.MULTILINE)
_DECIMAL_COMMA = re.compile(r"-?\d+,(\d{1,2}|\d{4,})")
_MEND = "Mend the row, and quote any name or number that has the delimiter in it, or set --delimiter."


def read_edges(source: Source, text: str) -> Arcs:
    table = layout.find_table(source, text)
    header, rows = layout.split_header(table, rows) if (rows := table.sample()) else (None, [])
    if not rows:
        raise source.error("there are no arcs in it.")
    if (width := len(header.cells) if header else layout.usual_width(rows)) < 2:
        problem = f"{shown(rows[0].cells[0])} is not an arc, which needs two nodes."
        raise source.error(f"{problem} Check --delimiter and --format.", rows[0].line)
    comments, sample = table.text[: (header or rows[0]).start], [row.cells for row in rows]
    if (konect := re.match(r"% *(sym|asym|bip) +\w", comments)) and konect[1] == "bip":
        raise source.error("it is bipartite. Give its two sides different ids, and remove the first line.")
    if (undirected := bool(_UNDIRECTED.search(comments))) and source.options.two_way is None:
        source.note("a comment calls it undirected, so arcs are two-way. If not, give --one-way.")
    elif re.search(_SPEAKS_OF_TWO_WAYS, comments) and source.options.two_way is None:
        source.note("a comment speaks of two-way arcs. If each row stands for both ways, give --two-way.")
    mend = "If it is an arc, quote the name."
    table.note_commented_row(lambda cells: len(cells) == width and any(map(words.is_number, cells[1:])), mend)
    names = header.cells if header else _names_in_comments(table, comments, width)
    read = partial(table.columns, rows, width, _MEND)
    commas = table.delimiter == ";" or any(_DECIMAL_COMMA.fullmatch(cell) for row in sample for cell in row)
    usual_length = 2 if konect and width > 2 else None  # any fourth column is a time
    arcs = edgetable.table_arcs(EdgeTable(source, names, sample, read, undirected, commas, usual_length))
    if declared := _ROW_COUNT.search(comments):
        source.compare_counts(int(declared[1] or declared[2]), len(arcs.tails))
    counts = [str(arcs.nodes.size), str(len(arcs.tails) - 1)]  # as textbooks put above the arcs
    if not header and len(sample) > 2 and (sample[0][:2] == counts or sample[0] == counts[:1] + counts):
        source.note("this was read as an arc. If it counts the nodes and arcs, remove it.", rows[0].line)
    return arcs


def _names_in_comments(table: Table, comments: str, width: int) -> list[str]:
    """SNAP and NumPy put the header in a comment."""
    for comment in () if table.source.options.header is False else reversed(comments[-OPENING:].splitlines()):
        bare = comment.lstrip("#%/ ")
        for cells in ([cell.strip() for cell in bare.split(table.delimiter)], bare.replace(",", " ").split()):
            if len(cells) == width and words.end_pairs(cells):
                return cells
    return [""] * width
