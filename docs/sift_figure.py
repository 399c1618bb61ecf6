"""The figure of sift.md: a real run of sift on six nodes, drawn after each pass."""

from collections.abc import Generator
from functools import partial
from importlib import import_module
from typing import Any, NamedTuple
from unittest.mock import patch

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch, Rectangle

import machinesim as ms
from machinesim.parts import UNREACHED, Job, Tree
from machinesim.views.drawing.axes import Key, swatch
from machinesim.views.drawing.chart import Chart, Panel
from machinesim.views.drawing.lettering import SMALL, literal
from machinesim.views.drawing.palette import BLUE, INK, MUTED, ORANGE, RULE, tint

PLACES = {"A": (1, 3.1), "B": (3, 4.5), "C": (5.5, 4.5), "D": (8, 4.5), "E": (8.6, 2.9), "F": (5, 1.75)}
SHORT = [("A", "B", 1), ("C", "D", 2), ("E", "F", 2)]
LONG = [("D", "E", 4), ("B", "C", 5), ("A", "E", 14), ("A", "F", 30), ("B", "F", 40)]
TITLES = (
    "The pool alone reaches only B",
    "Pass 1 ends after 30: no node is that far",
    "Pass 2: D→E helps now; it ends after 14",
    "Pass 3 tries D→E again, and ends the run",
)
BLOCK_WORDS = 4  # a length, and the one arc that has it
READ, LOWERED = tint(INK, 0.18), tint(ORANGE, 0.55)


class Frame(NamedTuple):
    distance: list[int]
    blocks_read: int


def record() -> list[Frame]:
    frames: list[Frame] = []
    sift = import_module("machinesim_algorithms.label_correcting.sift")
    one_pass = sift.sift_once

    def watched(job: Job, tree: Tree, *rest: Any) -> Generator[Any, Any, int]:
        if not frames:
            frames.append(Frame(list(tree.distance), 0))
        before = job.usage.requests
        unchecked: int = yield from one_pass(job, tree, *rest)
        frames.append(Frame(list(tree.distance), job.usage.requests - before))
        return unchecked

    numbered = [(ord(tail) - 64, ord(head) - 64, length) for tail, head, length in SHORT + LONG]
    network = ms.load_network(pd.DataFrame(numbered, columns=["from", "to", "cost"]))
    with patch.object(sift, "sift_once", watched):
        ms.solve(network, "sift", root=1, buffer_words=2 * len(SHORT) + BLOCK_WORDS, block_words=BLOCK_WORDS)
    return frames


def draw(frame: Frame, before: Frame | None, ax: Axes) -> Key:
    ax.set(xlim=(0, 10), ylim=(-0.1, 5.3), xticks=[], yticks=[])
    ax.spines[:].set_color(RULE)
    centred: dict[str, Any] = {"ha": "center", "va": "center"}
    looks: list[dict[str, Any]] = [{"color": BLUE, "linewidth": 2.4}, {"color": MUTED, "linewidth": 0.9}]
    for arcs, look in zip((SHORT, LONG), looks, strict=True):
        for tail, head, length in arcs:
            (x, y), (to_x, to_y) = PLACES[tail], PLACES[head]
            arrow: dict[str, Any] = {"arrowstyle": "-|>", "mutation_scale": 12, "shrinkA": 17, "shrinkB": 17}
            ax.add_patch(FancyArrowPatch((x, y), (to_x, to_y), **arrow, **look))
            along = {"BF": 0.3, "AE": 0.65}.get(tail + head, 0.46)  # clear of where these two cross
            on_white = centred | literal(SMALL, look["color"]) | {"bbox": {"color": "white", "pad": 0.8}}
            ax.text(x + along * (to_x - x), y + along * (to_y - y), str(length), **on_white)
    for number, (name, (x, y)) in enumerate(PLACES.items()):
        distance = frame.distance[number]
        lowered = distance < (before.distance[number] if before else UNREACHED) and name != "A"
        ax.scatter(x, y, 950, LOWERED if lowered else "white", edgecolors=INK, zorder=3)
        ax.text(x, y, f"{name}\n{'∞' if distance == UNREACHED else distance}", **centred, **literal())
    ax.text(0.25, 0.5, "disk", va="center", **literal(SMALL, MUTED))
    for number, (tail, head, length) in enumerate(LONG):
        left, colour = 1.2 + 1.72 * number, READ if number < frame.blocks_read else "white"
        ax.add_patch(Rectangle((left, 0.2), 1.72, 0.6, facecolor=colour, edgecolor=MUTED))
        ax.text(left + 0.86, 0.5, f"{length}: {tail}→{head}", **centred, **literal(SMALL))
    return {
        "short arc, in the pool in memory": Line2D([], [], **looks[0]),
        "long arc, on disk": Line2D([], [], **looks[1]),
        "distance lowered in this step": swatch(LOWERED),
        "block read in this pass": swatch(READ),
    }


def chart() -> Chart:
    frames = record()
    panels = [
        Panel(partial(draw, frame, before), 2.6, title)
        for frame, before, title in zip(frames, [None, *frames[:-1]], TITLES, strict=True)
    ]
    return Chart(
        "sift keeps the short arcs in memory, and reads the long ones only while they may help",
        "Each node shows its distance from A so far. Here a block is 4 words: one arc and its length.",
        panels,
        columns=2,
    )
