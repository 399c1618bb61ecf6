"""The terminal. Whatever passes through here is plain text, never markup or control codes."""

import re
import sys
from collections.abc import Iterable, Sequence
from textwrap import fill

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table
from rich.text import Text

from machinesim.views.wording import plain

_PIPE_COLUMNS = 200
_TEXT_WIDTH = 78
_GAP = 2
_WORD_WIDTHS = (12, 6)  # what words are broken to, in turn, where a table fits no other way


def say(text: object = "") -> None:
    print(plain(text))


def say_wrapped(text: str, indent: str = "") -> None:
    """As a paragraph. `indent` goes before every line but the first."""
    say(fill(plain(text), _TEXT_WIDTH, subsequent_indent=indent, break_on_hyphens=False))


def notice(text: object) -> None:
    print(plain(text), file=sys.stderr)


def print_table(title: str, headings: Sequence[str], rows: Iterable[Sequence[object]], left: int = 1) -> None:
    print(table_text(title, headings, rows, left, terminal=sys.stdout.isatty()))


def table_text(
    title: str, headings: Sequence[str], rows: Iterable[Sequence[object]], left: int, terminal: bool = False
) -> str:
    """The first `left` columns hold words, which wrap; the rest hold figures, which never do."""
    lines = [[plain(cell) for cell in row] for row in (headings, *rows)]
    room = (Console().width if terminal else _PIPE_COLUMNS) - _GAP * (len(headings) - 1)
    widths = _fit(list(zip(*lines, strict=True)), left, room)
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, padding=(0, _GAP - 1, 0, 0), pad_edge=False)
    for index, (heading, width) in enumerate(zip(lines[0], widths, strict=True)):
        table.add_column(
            Text(heading), justify="left" if index < left else "right", overflow="fold", width=width
        )
    for line in lines[1:]:
        table.add_row(*map(Text, line))
    width = sum(widths) + _GAP * len(widths)
    console = Console(width=width, height=len(lines), highlight=False, force_terminal=terminal)
    with console.capture() as drawn:
        if title:
            console.print(Text(plain(title), style="bold"), soft_wrap=True)
        console.print(table)
    return re.sub(" +\n", "\n", drawn.get())


def _fit(columns: list[tuple[str, ...]], left: int, room: int) -> list[int]:
    """Narrow the column with the most to give until the table fits, breaking words only as a last resort."""
    widths = [max(1, *map(cell_len, column)) for column in columns]
    for longest_word in (room, *_WORD_WIDTHS):
        floors = [
            max(
                min(longest_word, max(map(cell_len, " ".join(column).split()), default=1)),
                max(map(cell_len, column[1:]), default=1) if index >= left else 1,
            )
            for index, column in enumerate(columns)
        ]
        for _ in range(sum(widths) - room):
            index = max(range(len(widths)), key=lambda index: widths[index] - floors[index])
            widths[index] -= widths[index] > floors[index]
    return widths
