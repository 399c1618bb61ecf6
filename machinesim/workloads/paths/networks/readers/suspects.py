"""Name the unused columns that could hold directions or reverse lengths, by their names or their values."""

import re
from statistics import median

from machinesim.workloads.paths.networks.readers import directions, names
from machinesim.workloads.paths.networks.readers.cells import is_number
from machinesim.workloads.paths.networks.readers.columns import EdgeTable

_OF_DIRECTION = re.compile("dir|(^|one|two|both|[12])way|richt|^sens|sentid|einbahn|kierun|направ|方向|通行")
_OF_RETURN = re.compile(
    "rev(?!ersed$|enue)|back|return|invers|opposit|rue?ck|retour|v[ou]e?lta|обрат|[反逆]|^ba|ba$"
)
_FEW_VALUES = 4
_SMALL_CODES = {"-1", "0", "1", "2", "3"}


def note_directions(table: EdgeTable, unused: list[int]) -> None:
    unused = [column for column in unused if not table.is_other_matter(column)]
    named = [column for column in unused if _OF_DIRECTION.search(names.key(table.name(column)))]
    found = named + [column for column in unused if column not in named and _has_few_values(table, column)]
    if table.is_undirected_graph and named:
        table.source.note(
            f"{table.title(*named)} was not used, as the graph is undirected. Save a directed one."
        )
    elif found and not table.is_undirected_graph:
        doubt = (
            f"the column {' or '.join(map(table.title, found))} may say which way rows run, but was not used."
        )
        table.source.note(f"{doubt} {directions.advice(table, found[0])}")


def _has_few_values(table: EdgeTable, column: int) -> bool:
    values = set(map(directions.value_of, table.cells(column))) - {"_", "->"}
    return 0 < len(values) <= _FEW_VALUES and set(filter(is_number, values)) <= _SMALL_CODES


def note_reverse_lengths(table: EdgeTable, unused: list[int], length: int | None) -> None:
    """By its values, such a column is mostly within a factor of two of the lengths."""
    lengths = [] if length is None else list(map(_size, table.cells(length)))
    for column in () if table.is_undirected_graph else unused:
        sizes = list(map(_size, table.cells(column)))
        ratios = [max(pair) / min(pair) for pair in zip(sizes, lengths, strict=False) if min(pair) > 0]
        alike = ratios and median(ratios) < 2 and not table.is_other_matter(column)
        if alike or (any(sizes) and _OF_RETURN.search(names.key(table.name(column)))):
            doubt = (
                f"the column {table.title(column)} may hold the lengths of the way back, but was not used."
            )
            table.source.note(f"{doubt} If it does, give --reverse-cost {table.typed(column)}.")


def _size(cell: str) -> float:
    return float(cell.replace(",", ".")) if re.fullmatch(r"-?[0-9]*[.,]?[0-9]+", cell) else 0
