"""The job's region of central memory, part by part."""

from matplotlib.axes import Axes

from machinesim.views import wording
from machinesim.views.figures.axes import Key, dress, name_rows, number_ticks, swatch
from machinesim.views.figures.bars import Box, draw_boxes
from machinesim.views.figures.lettering import SMALL, BoxedText, clean, literal, wrap
from machinesim.views.figures.palette import RULE, WASH
from machinesim.views.result_set import ResultSet

ROW_INCHES = 1.2

_THICKNESS = 0.9
_KINDS = {"program": RULE, "arrays": "#b9dcf0", "room for the input": "#ecdf9f", "free": WASH}


def draw_memory(ax: Axes, results: ResultSet) -> Key:
    used = max(sum(result.memory.values()) - result.memory.get("free", 0) for result in results)
    region = max(sum(result.memory.values()) for result in results)
    edge = region if region <= 3 * used else 1.4 * used  # gigabytes of free memory would hide the rest
    boxes: dict[str, list[Box]] = {kind: [] for kind in _KINDS}
    for row, result in enumerate(results):
        left = 0
        for part in sorted(result.memory, key=lambda part: list(_KINDS).index(_kind(part))):
            words = result.memory[part]
            if shown := min(words, edge - left):
                boxes[_kind(part)].append((left, words, row))
                text = clean(wording.part_name(part))
                text = f"{text}\n{words:,}" if shown > edge / 4 else wrap(text, 1.25, SMALL)
                BoxedText(ax, text, (left + shown / 2, row), (shown, _THICKNESS), **literal(SMALL))
            left += words
    for kind, colour in _KINDS.items():
        draw_boxes(ax, boxes[kind], _THICKNESS, kind, facecolor=colour, edgecolor="white", linewidth=0.8)
    ax.set_xlim(0, edge)
    number_ticks(ax.xaxis)
    dress(
        ax, "Central memory (words)" if edge == region else f"Central memory (the first of {region:,} words)"
    )
    name_rows(ax, results.labels())
    return {kind: swatch(colour) for kind, colour in _KINDS.items() if boxes[kind]}


def glossary(results: ResultSet) -> str:
    """For the parts that are too narrow to hold their names."""
    parts = dict.fromkeys(part for result in results for part in result.memory if _kind(part) == "arrays")
    return f"The arrays: {'; '.join(map(wording.part_name, parts))}." if parts else ""


def _kind(part: str) -> str:
    if part in ("program", "free"):
        return part
    return "room for the input" if "buffer" in part or part in ("arcs", "LTEMP") else "arrays"
