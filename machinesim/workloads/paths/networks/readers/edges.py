"""Edge lists: CSV, TSV and blank-separated text, with or without a header."""

import re

from machinesim.errors import shown
from machinesim.workloads.paths.networks.readers import names
from machinesim.workloads.paths.networks.readers.arcs import Arcs
from machinesim.workloads.paths.networks.readers.cells import is_number
from machinesim.workloads.paths.networks.readers.columns import Heading
from machinesim.workloads.paths.networks.readers.delimiter import (
    guess_delimiter,
    stated_delimiter,
    usual_width,
)
from machinesim.workloads.paths.networks.readers.edgetable import EdgeTable, table_arcs
from machinesim.workloads.paths.networks.readers.header import split_header
from machinesim.workloads.paths.networks.readers.rows import BLANKS, Row, Syntax, sample_rows
from machinesim.workloads.paths.networks.readers.source import Source, option
from machinesim.workloads.paths.networks.readers.table import Table

_COMMENTS = ("#", "%", "//", "```")
_COMMENTS_AMONG_HASH_NAMES = ("# ", "#\n", "##", "%", "//", "```")
_OPENING = 2**16

_UNDIRECTED = re.compile(r"^(#+ *undirected\b|% *sym\b)", re.IGNORECASE | re.MULTILINE)  # SNAP, KONECT
_KONECT = re.compile(r"% *(sym|asym|bip) +(\w+)")
_NETWORKX_ROW = re.compile(r"^[^\s#]\S* \S+ \{('\w+': .*)?\}$", re.MULTILINE)
_DECIMAL_COMMA = re.compile(r"-?\d+,(\d{1,2}|\d{4,})")


def read_edges(source: Source, text: str) -> Arcs:
    text, syntax = _find_syntax(source, text)
    rows = sample_rows(source, text, syntax)
    header, rows = split_header(source, rows, syntax.delimiter) if rows else (None, [])
    if not rows:
        raise source.error("there are no arcs in it.")
    comments = text[: (header or rows[0]).start]
    heading = _heading(source, header, rows, comments, syntax)
    _note_commented_arcs(source, text, syntax, heading)
    mend = (
        "Mend the row, and quote any name or number that has the delimiter in it, "
        f"or set {option('delimiter')}."
    )
    table = Table(source, text, syntax, rows[0], heading.width, optional=int(heading.width == 3), mend=mend)
    edges = EdgeTable(
        heading,
        table.columns,
        undirected=_says_undirected(source, comments),
        comma_likely=syntax.delimiter == ";" or _has_decimal_commas(rows),
        usual_length=_konect_weights(source, comments, heading),
    )
    arcs = table_arcs(source, edges)
    if not heading.names:
        _note_counts_as_arc(source, rows[0], arcs)
    return arcs


def _find_syntax(source: Source, text: str) -> tuple[str, Syntax]:
    text, delimiter = stated_delimiter(source, text)
    if delimiter is None and _NETWORKX_ROW.search(text, 0, _OPENING):
        return _without_dictionaries(source, text), Syntax(BLANKS, _COMMENTS)
    comments = _COMMENTS_AMONG_HASH_NAMES if _has_hash_names(text[:_OPENING]) else _COMMENTS
    return text, Syntax(delimiter or guess_delimiter(source, text, comments), comments)


def _without_dictionaries(source: Source, text: str) -> str:
    """NetworkX writes `1 2 {'weight': 3}`: keep the weight alone."""
    if re.search(r"\{'(?!weight')|, '\w+': ", text) and not source.unit_lengths:
        raise source.error(
            "its arcs have NetworkX attributes besides a weight. Write it with `write_weighted_edgelist`, "
            f"pass the graph itself in Python, or give {option('cost', 'none')}."
        )
    return re.sub(r" \{(?:'weight': ([^,}\n]*))?.*", r" \1", text)


def _has_hash_names(opening: str) -> bool:
    """Whether nodes have names like #12, which shows where one is the head of an arc."""
    return re.search(r"^(#?\w+)[,;|\t ]+#\w+([,;|\t ]+[-\d.,]+)?$", opening, re.MULTILINE) is not None


def _note_commented_arcs(source: Source, text: str, syntax: Syntax, heading: Heading) -> None:
    if "#" not in syntax.comments or "#" not in text:
        return
    for comment in re.finditer(r"^#\w.*", text, re.MULTILINE):
        cells = comment[0].split(None if syntax.delimiter == BLANKS else syntax.delimiter)
        if len(cells) == heading.width and any(map(is_number, cells[1:])):
            line = text.count("\n", 0, comment.start()) + 1
            source.note(f"{shown(comment[0])} was taken as a comment. If it is an arc, quote the name.", line)
            return


def _note_counts_as_arc(source: Source, first: Row, arcs: Arcs) -> None:
    """Textbooks put the numbers of nodes and arcs above the arcs."""
    if first.cells == [str(arcs.nodes.count), str(len(arcs.tails) - 1)]:
        source.note(
            f"'{' '.join(first.cells)}' was read as an arc. If it counts the nodes and arcs, remove it.",
            first.line,
        )


def _heading(source: Source, header: Row | None, rows: list[Row], comments: str, syntax: Syntax) -> Heading:
    width = len(header.cells) if header else usual_width(rows)
    if width < 2:
        raise source.error(
            f"{shown(rows[0].cells[0])} is not an arc, which needs two nodes. "
            f"Check {option('delimiter')} and {option('format')}.",
            rows[0].line,
        )
    column_names = header.cells if header else []
    if header is None and source.options.header is not False:
        column_names = _names_in_comments(comments, syntax.delimiter, width)
    return Heading(column_names, [row.cells for row in rows], width)


def _names_in_comments(comments: str, delimiter: str, width: int) -> list[str]:
    """SNAP and NumPy put the header in a comment."""
    for comment in reversed(comments[-_OPENING:].splitlines()):
        bare = comment.lstrip("#%/ ")
        for cells in ([cell.strip() for cell in bare.split(delimiter)], bare.replace(",", " ").split()):
            if len(cells) == width and names.end_pairs(cells):
                return cells
    return []


def _says_undirected(source: Source, comments: str) -> bool:
    undirected = _UNDIRECTED.search(comments) is not None
    if undirected and source.options.two_way is None:
        source.note(
            f"a comment calls it undirected, so arcs are two-way. If not, give {option('two_way', False)}."
        )
    return undirected


def _konect_weights(source: Source, comments: str, heading: Heading) -> int | None:
    """In KONECT's files the third column is a weight, and any fourth is a time."""
    if not (konect := _KONECT.match(comments)):
        return None
    if konect[1] == "bip":
        raise source.error(
            "it is bipartite, and each column numbers its own nodes from 1. "
            "Give the two sides different ids, and remove the first line."
        )
    return 2 if heading.width > 2 else None


def _has_decimal_commas(rows: list[Row]) -> bool:
    return any(_DECIMAL_COMMA.fullmatch(cell) for row in rows for cell in row.cells)
