"""The job's region of central memory, part by part."""

from functools import partial

from machinesim.views.drawing.axes import Scale
from machinesim.views.drawing.chart import Chart, Panel
from machinesim.views.drawing.lettering import SMALL, clean, wrap
from machinesim.views.drawing.palette import RULE, WASH
from machinesim.views.drawing.rows import Box, Kind, Row, draw_rows
from machinesim.views.figures.common import merged
from machinesim.views.result_set import Result, ResultSet
from machinesim.views.wording import part_name

_CAPTION = "Every word that the program and its arrays take is a word less for the buffer."
_COLOURS = {"program": RULE, "arrays": "#b9dcf0", "room for the input": "#ecdf9f", "free": WASH}
_KINDS = {kind: Kind(kind, colour, 0.9, look={"ec": "white", "lw": 0.8}) for kind, colour in _COLOURS.items()}
_NO_ARRAYS = {"program": "program", "free": "free"} | dict.fromkeys(
    ("buffer", "buffer B_A", "second buffer", "arcs", "LTEMP"), "room for the input"
)


def chart(results: ResultSet) -> Chart | None:
    if not (sample := results.where(lambda each: each.memory)):
        return None
    arrays = dict.fromkeys(part for each in sample for part in each.memory if part not in _NO_ARRAYS)
    glossary = f"The arrays: {'; '.join(map(part_name, arrays))}." if arrays else ""  # some are too narrow
    panels = [panel(merged(sample, lambda each: each.memory))]
    return Chart(
        "Central memory", sample.describe(), panels, _CAPTION, sample.caveats(), 1, glossary, folds=False
    )


def panel(results: dict[str, Result]) -> Panel:
    used = max(sum(each.memory.values()) - each.memory.get("free", 0) for each in results.values())
    region = max(sum(each.memory.values()) for each in results.values())
    edge = region if region <= 3 * used else 1.4 * used  # gigabytes of free memory would hide the rest
    rows = [Row(label, _boxes(each.memory, edge)) for label, each in results.items()]
    x = Scale(f"Central memory ({'' if edge == region else f'the first of {region:,} '}words)", 0, edge)
    return Panel(partial(draw_rows, rows=rows, kinds=_KINDS, x=x, grid=None), 1.2 * len(rows))


def _boxes(memory: dict[str, int], edge: float) -> list[Box]:
    boxes, left = [], 0
    for kind in _KINDS:
        for part, words in memory.items():
            if _NO_ARRAYS.get(part, "arrays") == kind and (shown := min(words, edge - left)) > 0:
                name = clean(part_name(part))
                text = f"{name}\n{words:,}" if shown > edge / 4 else wrap(name, 1.25, SMALL)
                boxes.append(Box(kind, left, shown, text))
                left += words
    return boxes
