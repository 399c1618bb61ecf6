"""What took the processor's time, and which arrays caused the requests."""

from collections import Counter
from itertools import accumulate

from machinesim.views.drawing.axes import Scale
from machinesim.views.drawing.chart import Chart, Panel
from machinesim.views.drawing.palette import RULE, styles, tint
from machinesim.views.drawing.rows import Box, Kind
from machinesim.views.figures.common import bars_panel, subtitle
from machinesim.views.result_set import Result, ResultSet
from machinesim.views.wording import amount, work_name

_CAPTION = (
    "The processor is paid for each step that a code counts, and also for making each request and moving "
    "its words. A slot is one word that is tested, read or written. A request counts against the array "
    "whose page it moves."
)
_MOST_NAMED = 7
_OTHERS = "the others"


def chart(results: ResultSet) -> Chart | None:
    point = results.typical("code")
    if len(point) == 1 and (x := results.main_key()) and len(results.values(x)) <= 24:
        point = results.typical(x)  # with one code there is room for the sweep
    parts = {
        "cp_s": ("Processor time, by kind of work", "Processor time (seconds)"),
        "requests": ("Requests, by array", "Disk requests"),
    }
    totals = {column: sum((each.causes(column) for each in point.done), Counter[str]()) for column in parts}
    named = {column: [name for name, _ in totals[column].most_common(_MOST_NAMED)] for column in parts}
    colours = styles(_label(column, name) for column in parts for name in named[column])

    def panel(column: str) -> Panel:
        def bar(result: Result) -> tuple[list[Box], str]:
            causes = result.causes(column)
            lengths = {name: causes.pop(name, 0) for name in named[column]} | {"": causes.total()}
            starts = accumulate(lengths.values(), initial=0)
            boxes = [Box(name, start, lengths[name]) for name, start in zip(lengths, starts, strict=False)]
            return boxes, amount(column, result[column]) if any(lengths.values()) else "no arrays"

        labels = {name: _label(column, name) for name in named[column]}
        strength = 1 if column == "cp_s" else 0.55  # the two panels may share a colour, but no shade
        kinds = {name: Kind(label, tint(colours[label].colour, strength)) for name, label in labels.items()}
        title, scale = parts[column]
        return bars_panel(point, bar, kinds | {"": Kind(_OTHERS, RULE)}, Scale(scale))._replace(title=title)

    if not (panels := [panel(column) for column in parts if named[column]]):
        return None
    return Chart("What caused the cost", subtitle(point), panels, _CAPTION, point.caveats(), 1)


def _label(column: str, cause: str) -> str:
    return work_name(cause) if column == "cp_s" else f"array {cause}"
