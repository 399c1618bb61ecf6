"""Adjacency lists in which a length follows each neighbour, as in `1 2,10 3,3` or `A: B(4), C(2)`."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from machinesim.reading.cells import Column, is_number
from machinesim.reading.rows import OPENING, SAMPLE_ROWS
from machinesim.reading.tables import COMMENTS, stated_delimiter
from machinesim.support.errors import shown

from .arcs import Arcs
from .lengths import read_lengths
from .network_source import NetworkSource
from .node_ids import number_ends

_WORD = re.compile(r"([^\s,;:|=()\[\]{}]+)")
_PLAIN_GAPS = set(" \t,;|")  # these may as well stand between two neighbours


class _Line(NamedTuple):
    number: int
    words: list[str]  # the node, and then a neighbour and a length by turns
    gaps: list[str]  # what follows each word

    @property
    def has_pairs(self) -> bool:
        return len(self.words) % 2 == 1 and all(map(is_number, self.words[2::2]))


class Evidence(NamedTuple):
    """What speaks for lengths, in lines that could have one after each neighbour."""

    paired: bool  # its punctuation ties each length to a neighbour
    strangers: bool  # some lengths are no listed node, though all the neighbours are
    complete: bool  # the strangers cannot be nodes that were left unlisted
    ragged: bool  # as no table of arcs is

    @property
    def is_sure(self) -> bool:
        return self.paired or (self.strangers and self.complete)


def weigh(source: NetworkSource, text: str) -> Evidence | None:
    """None if the lines cannot be read so. A long file is judged by its opening."""
    is_whole = len(text) <= OPENING
    more = _lines(source, text if is_whole else text[: text.rfind("\n", 0, OPENING) + 1])
    lines = list(islice(more, SAMPLE_ROWS))
    if len({line.words[0] for line in lines}) < len(lines):  # as in most edge lists, so look no further
        return None
    lines += more
    inside = {gap for line in lines for gap in line.gaps[1::2]}
    if len(inside) != 1 or not all(line.has_pairs for line in lines):
        return None
    between = {gap for line in lines for gap in line.gaps[2:-1:2]}
    bracketed = all(line.gaps[-1][0] in ")]}" for line in lines if line.words[1:])
    paired = not inside & between and bool(between or bracketed or inside - _PLAIN_GAPS)
    listed, sizes = {line.words[0] for line in lines}, {len(line.words) for line in lines}
    heads, lengths = ({word for line in lines for word in line.words[first::2]} for first in (1, 2))
    unlike = not any(map(is_number, listed)) or not all(map(str.isdigit, lengths))
    strangers = bool(lengths - listed) and (heads <= listed or unlike)
    return Evidence(paired, strangers, 1 in sizes or unlike, len(sizes) > 1 and max(sizes) > 3)


def read_weighted_list(source: NetworkSource, text: str) -> Arcs:
    lines = list(_lines(source, text))
    if odd := next((line for line in lines if not line.has_pairs), None):
        form = "a node, and then each neighbour and its length, with no blank or comma inside any of them"
        raise source.error(f"{shown(' '.join(odd.words))} should be {form}.", odd.number)
    owners = [line for line in lines for _ in line.words[1::2]]
    tails = Column.of([line.words[0] for line in owners])
    heads, lengths = (
        Column.of([word for line in lines for word in line.words[first::2]], [line.number for line in owners])
        for first in (1, 2)
    )
    arcs = Arcs(*number_ends(source, tails.cells, heads.cells, Column.of([e.words[0] for e in lines]).cells))
    return arcs if source.unit_lengths else arcs._replace(lengths=read_lengths(source, lengths))


def _lines(source: NetworkSource, text: str) -> Iterator[_Line]:
    text, stated = stated_delimiter(source, text)
    for number, line in enumerate(text.split("\n"), 1):
        line = line.partition(" # ")[0].replace("->", ":").strip()
        pieces = _WORD.split(line.replace(stated, "|") if stated else line)
        if pieces[1:] and not line.startswith(COMMENTS):
            gaps = [gap.strip() or ("\t" if "\t" in gap else " ") for gap in pieces[2::2]]
            yield _Line(number, [word.strip("'\"") for word in pieces[1::2]], gaps)
