"""Edge lists: CSV, TSV and blank-separated text, with or without a header."""

import re

from machinesim.errors import shown
from machinesim.workloads.paths.networks.readers import delimiter, edgetable, header, names
from machinesim.workloads.paths.networks.readers.arcs import Arcs
from machinesim.workloads.paths.networks.readers.cells import is_number
from machinesim.workloads.paths.networks.readers.columns import EdgeTable
from machinesim.workloads.paths.networks.readers.rows import BLANKS, Row, Syntax, sample_rows
from machinesim.workloads.paths.networks.readers.source import OPENING, Source
from machinesim.workloads.paths.networks.readers.table import Table

_UNDIRECTED = re.compile(r"^(#+ *undirected\b|% *sym\b)", re.IGNORECASE | re.MULTILINE)  # SNAP, KONECT
_ROW_COUNT = re.compile(r"^#.*\bEdges: *(\d{1,12})\b|\A% *a?sym .*\n% *(\d{1,12}) +\d+ +\d+", re.MULTILINE)
_KONECT = re.compile(r"% *(sym|asym|bip) +(\w+)")
_DECIMAL_COMMA = re.compile(r"-?\d+,(\d{1,2}|\d{4,})")
_MEND = (
    "Mend the row, and quote any name or number that has the delimiter in it, or set --delimiter. "
    "If each row is a node and its neighbours, give --format adjlist."
)


def read_edges(source: Source, text: str) -> Arcs:
    text, syntax = delimiter.find_syntax(source, text)
    rows = sample_rows(source, text, syntax)
    top, rows = header.split_header(source, text, rows, syntax.delimiter) if rows else (None, [])
    if not rows:
        raise source.error("there are no arcs in it.")
    width = len(top.cells) if top else delimiter.usual_width(rows)
    if width < 2:
        problem = f"{shown(rows[0].cells[0])} is not an arc, which needs two nodes."
        raise source.error(f"{problem} Check --delimiter and --format.", rows[0].line)
    comments = text[: (top or rows[0]).start][-OPENING:]
    if (konect := _KONECT.match(comments)) and konect[1] == "bip":
        problem = "it is bipartite, and each column numbers its own nodes from 1."
        raise source.error(f"{problem} Give the two sides different ids, and remove the first line.")
    if (undirected := bool(_UNDIRECTED.search(comments))) and source.options.two_way is None:
        source.note("a comment calls it undirected, so arcs are two-way. If not, give --one-way.")
    _note_commented_arcs(source, text, syntax, width)
    table = EdgeTable(
        source,
        top.cells if top else _names_in_comments(source, comments, syntax, width),
        [row.cells for row in rows],
        width,
        Table(source, text, syntax, rows[0], width, optional=int(width == 3), mend=_MEND).columns,
        undirected,
        syntax.delimiter == ";" or any(_DECIMAL_COMMA.fullmatch(cell) for row in rows for cell in row.cells),
        usual_length=2 if konect and width > 2 else None,  # any fourth column is a time
    )
    arcs = edgetable.table_arcs(table)
    _check_counts(source, comments, rows[0], arcs)
    return arcs


def _names_in_comments(source: Source, comments: str, syntax: Syntax, width: int) -> list[str]:
    """SNAP and NumPy put the header in a comment."""
    for comment in () if source.options.header is False else reversed(comments.splitlines()):
        bare = comment.lstrip("#%/ ")
        for cells in (
            [cell.strip() for cell in bare.split(syntax.delimiter)],
            bare.replace(",", " ").split(),
        ):
            if len(cells) == width and names.end_pairs(cells):
                return cells
    return []


def _note_commented_arcs(source: Source, text: str, syntax: Syntax, width: int) -> None:
    for comment in re.finditer(
        r"^#\w.*", text if "#" in syntax.comments and "#" in text else "", re.MULTILINE
    ):
        cells = comment[0].split(None if syntax.delimiter == BLANKS else syntax.delimiter)
        if len(cells) == width and any(map(is_number, cells[1:])):
            line = text.count("\n", 0, comment.start()) + 1
            source.note(f"{shown(comment[0])} was taken as a comment. If it is an arc, quote the name.", line)
            return


def _check_counts(source: Source, comments: str, first: Row, arcs: Arcs) -> None:
    """SNAP and KONECT count the arcs in a comment, and textbooks put the counts above the arcs."""
    if declared := _ROW_COUNT.search(comments):
        source.compare_counts(int(declared[1] or declared[2]), len(arcs.tails))
    if first.cells == [str(arcs.nodes.count), str(len(arcs.tails) - 1)]:
        counts = " ".join(first.cells)
        source.note(f"'{counts}' was read as an arc. If it counts the nodes and arcs, remove it.", first.line)
