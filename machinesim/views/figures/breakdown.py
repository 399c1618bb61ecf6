"""Where the time went: computing, and each stage of the requests."""

from machinesim.views.drawing.axes import Scale
from machinesim.views.drawing.chart import Chart, Panel
from machinesim.views.drawing.palette import PHASES
from machinesim.views.drawing.rows import Box, Kind
from machinesim.views.figures.common import bars_panel, by_machine
from machinesim.views.result_set import Result, ResultSet
from machinesim.views.wording import percent, rounded

_CAPTION = (
    "The time that the hardware worked, which the tariff may price quite differently. "
    "Seek moves the arm, rotation waits for the sector, and latency is a fixed time for each request. "
    "Only transfer moves data."
)
_KINDS = {"cp_s" if phase == "compute" else f"{phase}_s": Kind(*look) for phase, look in PHASES.items()}


def chart(results: ResultSet) -> Chart:
    return by_machine(results, "Where the time went", _CAPTION, panel)


def panel(results: ResultSet) -> Panel:
    return bars_panel(results, _bar, _KINDS, Scale("Processor and disk time (seconds)"))


def _bar(result: Result) -> tuple[list[Box], str]:
    boxes, end = [], 0.0
    for column in _KINDS:
        boxes.append(Box(column, end, result[column]))
        end += result[column]
    return boxes, f"{rounded(end)} s, {percent(result['io_s'] / (end or 1))} disk"
