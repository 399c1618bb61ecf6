"""The words that each code used, that the disk moved, and that were billed."""

from machinesim.views.drawing.axes import Scale
from machinesim.views.drawing.chart import Chart, Panel
from machinesim.views.drawing.palette import INK
from machinesim.views.drawing.rows import Box, Kind
from machinesim.views.figures.common import bars_panel, by_machine
from machinesim.views.result_set import Result, ResultSet
from machinesim.views.wording import rounded

_CAPTION = (
    "The disk moves whole sectors, and the tariff may bill a minimum for each request. "
    "A code that asks for little at a time pays for words that it never looks at."
)
_KINDS = {
    "words_used": Kind("words used", INK, 0.25, -0.25),
    "words_moved": Kind("words moved", "#44aa99", 0.25),
    "words_billed": Kind("words billed", "#ddcc77", 0.25, 0.25),
}


def chart(results: ResultSet) -> Chart:
    return by_machine(results, "Words used, moved and billed", _CAPTION, panel)


def panel(results: ResultSet) -> Panel:
    return bars_panel(results, _bar, _KINDS, Scale("Words"), row_inches=0.42)


def _bar(result: Result) -> tuple[list[Box], str]:
    used, billed = result["words_used"], result["words_billed"]
    note = (
        f"{rounded(billed / used)} billed for 1 used" if used else "none used" if billed else "nothing read"
    )
    return [Box(column, 0, result[column]) for column in _KINDS], note
