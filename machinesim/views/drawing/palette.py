"""Colours that stay apart for colour-blind readers: Okabe and Ito's, and three of Paul Tol's."""

from collections.abc import Iterable
from itertools import chain, count
from typing import NamedTuple

from matplotlib.colors import to_hex, to_rgb

INK, MUTED, RULE, WASH = "#1f2933", "#5b6673", "#c5ccd3", "#eef1f4"
BLUE, RED, GREEN, PINK, ORANGE, SKY = "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"

_COLOURS = (BLUE, "#999933", GREEN, PINK, ORANGE, SKY, "#332288", "#882255")
_MARKERS = "osD^vph<>"  # one more than the colours, so that 72 pairs differ
_USUAL = {"S1V2": 0, "C2V10": 1, "C5V7": 2, "S1V1": 3, "S2V4": 4, "S2V6": 5, "S2V8": 6, "sift": 7}
_SPARE = (0, 2, 3, 6, 1, 5, 7, 4)  # the order for other names: orange is close to the colour of I/O

WRITE = IO = RED  # which no code has
PHASES = {
    "compute": ("processor (CP)", INK),
    "seek": ("seek", "#882255"),
    "rotate": ("rotation", "#ddcc77"),
    "transfer": ("transfer", "#44aa99"),
    "overhead": ("latency", "#9a8fd1"),
}


class Style(NamedTuple):
    colour: str
    marker: str


def styles(names: Iterable[str]) -> dict[str, Style]:
    """The main bundled codes look the same in every scenario. Other names take the styles left over."""
    distinct = list(dict.fromkeys(names))
    taken = {_USUAL[name] for name in distinct if name in _USUAL}
    spare = (slot for slot in chain(_SPARE, count(len(_SPARE))) if slot not in taken)
    slots = {name: _USUAL[name] if name in _USUAL else next(spare) for name in distinct}
    return {
        name: Style(_COLOURS[slot % len(_COLOURS)], _MARKERS[slot % len(_MARKERS)])
        for name, slot in slots.items()
    }


def tint(colour: str, strength: float) -> str:
    """`colour` thinned with white."""
    red, green, blue = (1 - strength * (1 - part) for part in to_rgb(colour))
    return to_hex((red, green, blue))
