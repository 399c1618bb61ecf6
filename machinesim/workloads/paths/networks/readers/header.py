"""Find where an edge list's rows begin, below any title and header."""

from machinesim.errors import counted, shown
from machinesim.workloads.paths.networks.readers import names
from machinesim.workloads.paths.networks.readers.cells import are_numbers, is_number, is_word
from machinesim.workloads.paths.networks.readers.delimiter import HEADER_WITHIN, usual_width
from machinesim.workloads.paths.networks.readers.rows import BLANKS, Row
from machinesim.workloads.paths.networks.readers.source import Source


def split_header(source: Source, text: str, rows: list[Row], delimiter: str) -> tuple[Row | None, list[Row]]:
    """The header, if there is one, and the rows below it."""
    if source.options.header is not False and _lacks_a_corner(rows, text, delimiter):
        source.note("its rows have one field more than its header, which was taken as R's name for the row.")
        return rows[0]._replace(cells=["", *rows[0].cells]), rows[1:]
    named = None if source.options.header is False else _named_header(source, rows, delimiter)
    top = _below_titles(rows) if named is None else named
    if top:
        source.note(f"skipped {counted(top, 'row')} above the table, from {_quoted(rows[0])}.", rows[0].line)
    if named is not None or _is_header(source, rows[top], rows[top + 1 :]):
        return rows[top], rows[top + 1 :]
    return None, rows[top:]


def _lacks_a_corner(rows: list[Row], text: str, delimiter: str) -> bool:
    """R's `write.table` starts each row with a name, in quotes or else its number, and does not head these."""
    top, below = rows[0], rows[1:]
    if len(top.cells) < 2 or _has_numbers(top) or {len(row.cells) for row in below} != {len(top.cells) + 1}:
        return False
    firsts = [row.cells[0] for row in below]
    if all(text[row.start] == '"' for row in rows):
        return len(set(firsts)) == len(firsts) and any(row.cells[-1] for row in below)
    numbered = firsts == [str(number + 1) for number in range(len(below))]
    return numbered and delimiter.isspace() and any(map(names.is_length, top.cells[2:]))


def _named_header(source: Source, rows: list[Row], delimiter: str) -> int | None:
    """The first row that names both ends of an arc."""
    for index, row in enumerate(rows[:HEADER_WITHIN]):
        if row.filled > 2 and not any(map(is_word, row.cells)):
            break
        below = rows[index + 1 :]
        if delimiter == BLANKS and below and len(row.cells) > usual_width(below):
            continue  # a sentence, even if it has "from" and "to" in it
        if _has_given_names(source, row) or _has_usual_names(row, rows[:index], below):
            return index
    return None


def _has_given_names(source: Source, row: Row) -> bool:
    given = [str(name) for name in (source.options.from_column, source.options.to_column) if name is not None]
    return bool(given) and all(is_word(name) and names.matching(row.cells, name) for name in given)


def _has_usual_names(row: Row, above: list[Row], below: list[Row]) -> bool:
    """The catch is an arc between nodes that have such names: `s t 3`, or `start end`."""
    if not (pairs := names.end_pairs(row.cells)):
        return False
    ends = {row.cells[column] for column in pairs[0]}
    used_as_nodes = any(len(ends.intersection(other.cells)) == 1 for other in below)
    if _words_over_numbers(row, below):
        return not used_as_nodes or row.filled > 3 or any(map(names.is_length, row.cells))
    first_full_row = all(other.filled < row.filled for other in above)
    return first_full_row and not _has_numbers(row) and not used_as_nodes and min(map(len, ends)) > 1


def _has_numbers(row: Row) -> bool:
    return any(map(is_number, row.cells))


def _words_over_numbers(row: Row, below: list[Row]) -> bool:
    return any(
        is_word(cell) and are_numbers([other.cells[column] for other in below if column < len(other.cells)])
        for column, cell in enumerate(row.cells)
    )


def _below_titles(rows: list[Row]) -> int:
    width = usual_width(rows)
    tops = range(min(len(rows), HEADER_WITHIN))
    return next((top for top in tops if not _is_title(rows[top], rows[top + 1 :], width)), 0)


def _is_title(row: Row, below: list[Row], width: int) -> bool:
    if row.filled < 2 or len(row.cells) < min(width, 3):
        return True
    if not below or not is_word(row.cells[0]) or _ends_recur(row, below):
        return False
    if _has_numbers(row):  # such as "Roads of Bern 2020", above arcs between numbered nodes
        numbered = all(is_number(cell) for other in below for cell in other.cells[:2])
        return numbered and (row.filled > width or not any(map(is_number, row.cells[:2])))
    above_header = not _has_numbers(below[0]) and _words_over_numbers(below[0], below[1:])
    return row.filled > width or above_header


def _ends_recur(row: Row, below: list[Row]) -> bool:
    words = set(filter(is_word, row.cells[:2]))
    return any(words.intersection(other.cells) for other in below)


def _is_header(source: Source, row: Row, below: list[Row]) -> bool:
    """Judge a row in which no usual names for the ends were found."""
    if source.options.header is not None:
        return source.options.header
    counting = list(map(str, range(len(row.cells))))  # as pandas heads columns that have no names
    if row.cells == ["", *counting[:-1]]:
        return True
    if row.cells == counting and below:
        alone = len(counting) > 2 and not {"0", "1"} & {cell for other in below for cell in other.cells[:2]}
        taken, mend = ("a header, as pandas writes one", "no-header") if alone else ("an arc", "header")
        source.note(f"{_quoted(row)} was read as {taken}. If it is not, give --{mend}.", row.line)
        return alone
    recurs = row.cells[0] != "" and _ends_recur(row, below)  # an empty corner heads an index
    contrast = _words_over_numbers(row, below)
    if contrast and not _has_numbers(row) and (not recurs or any(map(names.is_length, row.cells[2:]))):
        return True
    if below and not recurs and is_word(row.cells[0]) and (contrast or not _has_numbers(row)):
        source.note(f"{_quoted(row)} was read as an arc. If it is a header, give --header.", row.line)
    return False


def _quoted(row: Row) -> str:
    return shown(" ".join(row.cells).strip())
