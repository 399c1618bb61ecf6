"""Tell an edge list's title and header from its arcs, which is hard when the nodes have names too."""

import re
from functools import partial

from machinesim.reading.cells import are_numbers, is_number, is_word
from machinesim.reading.named_columns import matching
from machinesim.reading.regular_rows import BLANKS
from machinesim.reading.rows import OPENING, Row, SplitText
from machinesim.reading.tables import COMMENTS, HEADER_WITHIN, TableKind, usual_width

from .arc_table_names import end_pairs, means, names_ends
from .network_source import NetworkSource
from .options import NetworkOptions

_OTHER_LINES = 1000  # the most comments and empty lines that a file with counts is expected to have
_COUNT = re.compile("[0-9]{1,18}")
_HASH_NAME_AS_A_HEAD = re.compile(r"^(#?\w+)[,;|\t ]+#\w+([,;|\t ]+[-\d.,]+)?$", re.MULTILINE)  # as in A #12


def table_kind(source: NetworkSource, text: str) -> TableKind:
    hashes = ("# ", "#\n", "##") if _HASH_NAME_AS_A_HEAD.search(text, 0, OPENING) else ("#",)
    return TableKind(names_ends, find_header=partial(_find_header, source), comments=hashes + COMMENTS[1:])


def _find_header(source: NetworkSource, split: SplitText, rows: list[Row]) -> tuple[int, Row | None]:
    may_have_one = source.options.header is not False
    if may_have_one and _lacks_a_corner(split, rows[0], rows[1:]):
        source.note("its rows have one field more than its header, which was taken as R's name for the row.")
        return 0, rows[0]._replace(cells=["", *rows[0].cells])
    if may_have_one and (top := _named_header(source.options, split, rows)) is not None:
        return top, rows[top]
    width = usual_width(rows)
    tops = (top for top, row in enumerate(rows[:HEADER_WITHIN]) if not _is_title(row, rows[top + 1 :], width))
    top = next(tops, 0)
    if may_have_one and _is_counts(source, split, rows[top], rows[top + 1 :]):
        return top, rows[top]._replace(cells=[""] * usual_width(rows[top + 1 :]))
    return top, rows[top] if _is_header(source, rows[top], rows[top + 1 :]) else None


def _is_counts(source: NetworkSource, split: SplitText, row: Row, below: list[Row]) -> bool:
    """Textbooks and contests begin with the numbers of nodes and of arcs, and perhaps a start and a goal."""
    cells, ids = list(filter(None, row.cells)), [cell for other in below for cell in other.cells[:2]]
    if len(below) < 2 or len(cells) < 2 or not all(map(_COUNT.fullmatch, cells + ids)):
        return False
    numbers, width = list(map(int, cells)), usual_width(below)
    # Only a number that could count the lines is worth a walk through them all.
    lines = split.text.count("\n")
    likely = [n for n in numbers[: 2 + (cells[0] == cells[1])] if 2 <= n <= lines < n + _OTHER_LINES]
    if not likely or (arcs := sum(len(r.cells) == width for r in split.rows(below[0].start))) not in likely:
        return False
    numbers.remove(arcs)
    if numbers[0] < max(map(int, ids)):
        return False
    if source.options.header:
        return True
    # As an arc, it would lead to a node whose number is well past all the others.
    if is_clear := len(row.cells) != width or max(numbers) == numbers[0] < arcs - 1:
        mend = "If it is an arc, give --no-header. If it names a start, give that as --root."
        source.note(f"{row.quoted} was skipped, as a line that counts the nodes and arcs. {mend}", row.line)
    else:
        mend = "If it counts the nodes and arcs, give --header."
        source.note(f"{row.quoted} was read as an arc. {mend}", row.line)
    return is_clear


def _lacks_a_corner(split: SplitText, top: Row, below: list[Row]) -> bool:
    """R's `write.table` starts each row with a name, quoted or else a count, and does not head these."""
    if len(top.cells) < 2 or top.has_numbers or {len(row.cells) for row in below} != {len(top.cells) + 1}:
        return False
    if all(split.text[row.start] == '"' for row in (top, *below)):
        return len({row.cells[0] for row in below}) == len(below) and any(row.cells[-1] for row in below)
    counts = all(row.cells[0] == str(number) for number, row in enumerate(below, 1))
    return counts and split.delimiter.isspace() and any(map(means, top.cells[2:]))


def _named_header(options: NetworkOptions, split: SplitText, rows: list[Row]) -> int | None:
    """The first row that names both ends of an arc."""
    given = [str(name) for name in (options.from_column, options.to_column) if name is not None]
    for index, row in enumerate(rows[:HEADER_WITHIN]):
        if row.filled > 2 and not any(map(is_word, row.cells)):
            break
        below = rows[index + 1 :]
        if split.delimiter == BLANKS and below and len(row.cells) > usual_width(below):
            continue  # a sentence, even if it has "from" and "to" in it
        has_given_names = given and all(is_word(name) and matching(row.cells, name) for name in given)
        if has_given_names or _has_usual_names(row, rows[:index], below):
            return index
    return None


def _has_usual_names(row: Row, above: list[Row], below: list[Row]) -> bool:
    """The catch is an arc between nodes that have such names: `s t 3`, or `start end`."""
    if not (ends := {row.cells[column] for pair in end_pairs(row.cells)[:1] for column in pair}):
        return False
    used_as_nodes = any(len(ends.intersection(other.cells)) == 1 for other in below)
    if _words_over_numbers(row, below):
        return not used_as_nodes or row.filled > 3 or any(map(means, row.cells))
    first_full_row = all(other.filled < row.filled for other in above)
    return first_full_row and not row.has_numbers and not used_as_nodes and min(map(len, ends)) > 1


def _is_title(row: Row, below: list[Row], width: int) -> bool:
    if row.filled < 2 or len(row.cells) < min(width, 3):
        return True
    if not below or not is_word(row.cells[0]) or _ends_recur(row, below):
        return False
    if row.has_numbers:  # such as "Roads of Bern 2020", above arcs between numbered nodes
        numbered = all(is_number(cell) for other in below for cell in other.cells[:2])
        return numbered and (row.filled > width or not any(map(is_number, row.cells[:2])))
    return row.filled > width or (not below[0].has_numbers and _words_over_numbers(below[0], below[1:]))


def _is_header(source: NetworkSource, row: Row, below: list[Row]) -> bool:
    """Judge a row in which no usual names for the ends were found."""
    counting = list(map(str, range(len(row.cells))))  # as pandas heads columns that have no names
    if source.options.header is not None or row.cells == ["", *counting[:-1]]:
        return source.options.header is not False
    if row.cells == counting and below:
        alone = len(counting) > 2 and not {"0", "1"} & {cell for other in below for cell in other.cells[:2]}
        taken, mend = ("a header, as pandas writes one", "no-header") if alone else ("an arc", "header")
        source.note(f"{row.quoted} was read as {taken}. If it is not, give --{mend}.", row.line)
        return alone
    recurs = row.cells[0] != "" and _ends_recur(row, below)  # an empty corner heads an index
    contrast = _words_over_numbers(row, below)
    if contrast and not row.has_numbers and (not recurs or any(map(means, row.cells[2:]))):
        return True
    if below and not recurs and is_word(row.cells[0]) and (contrast or not row.has_numbers):
        source.note(f"{row.quoted} was read as an arc. If it is a header, give --header.", row.line)
    return False


def _words_over_numbers(row: Row, below: list[Row]) -> bool:
    places = (place for place, cell in enumerate(row.cells) if is_word(cell))
    return any(are_numbers([c for other in below for c in other.cells[p : p + 1]]) for p in places)


def _ends_recur(row: Row, below: list[Row]) -> bool:
    return any(cell in other.cells for cell in filter(is_word, row.cells[:2]) for other in below)
