"""Text in figures. Whatever passes through here stays text, and is never read as mathematics."""

from functools import cache, lru_cache
from typing import Any

import numpy as np
from matplotlib import font_manager
from matplotlib.backend_bases import RendererBase
from matplotlib.ft2font import FT2Font
from matplotlib.path import Path
from matplotlib.text import Text

from machinesim.views.drawing.palette import INK
from machinesim.views.wording import plain

SIZE, SMALL = 10.0, 9.0
_LINE = 1.2  # a line's height, in type sizes
_USUAL_FONT = "DejaVu Sans"
_WIDE_FONTS = (
    "Noto Sans CJK JP", "Noto Sans CJK SC", "Microsoft YaHei", "Malgun Gothic", "Nirmala UI", "PingFang SC",
    "Hiragino Sans", "Arial Unicode MS", "WenQuanYi Zen Hei", "Droid Sans Fallback",
)  # fmt: skip


def literal(size: float = SIZE, colour: str = INK, **more: Any) -> dict[str, Any]:
    """The keywords for any matplotlib text."""
    return {"parse_math": False, "usetex": False, "family": families(), "size": size, "color": colour} | more


def clean(text: str) -> str:
    """One line, without the characters that SVG forbids."""
    return " ".join(plain(text).replace("\ufffe", "").replace("\uffff", "").split())


def width(text: str, size: float = SIZE, weight: str | int = "normal") -> float:
    """In inches. Adding up letters is far quicker than laying the text out."""
    return max(sum(_glyph(letter, weight)[0] for letter in line) for line in text.split("\n")) * size / 72


def height(text: str, size: float = SIZE) -> float:
    return len(text.splitlines()) * size * _LINE / 72


def fit(text: str, inches: float, size: float = SIZE, weight: str = "normal") -> str:
    """Cut from the middle, as long names tend to differ at their ends."""
    whole = text = clean(text)
    keep = min(len(whole) // 2, 200)
    while keep > 1 and width(text, size, weight) > inches:
        keep -= 1
        text = f"{whole[:keep]}…{whole[-keep:]}"
    return text


def wrap(text: str, inches: float, size: float = SIZE, weight: str = "normal", most: int = 3) -> str:
    lines: list[str] = []
    for word in clean(text).split():
        if lines and (len(lines) == most or width(f"{lines[-1]} {word}", size, weight) <= inches):
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return "\n".join(fit(line, inches, size, weight) for line in lines)


class BoxedText(Text):
    """A small label in a box, which turns, shrinks or hides to fit whatever size it is drawn at."""

    def __init__(self, text: str, centre: tuple[float, float], box: tuple[float, float], **look: Any):
        super().__init__(*centre, text, **literal(SMALL, ha="center", va="center", in_layout=False, **look))
        self._box = box

    def draw(self, renderer: RendererBase) -> None:
        corners = self.get_transform().transform([(0, 0), self._box])
        across, up = abs(corners[1] - corners[0]) / renderer.points_to_pixels(72)
        for size, angle in ((SMALL, 0), (SMALL - 2, 0), (SMALL - 1, 90), (SMALL - 2.5, 90)):
            extent = width(self.get_text(), size, self.get_fontweight()), height(self.get_text(), size)
            wide, high = extent[::-1] if angle else extent
            if wide + 0.04 <= across and high <= up:
                self.set_fontsize(size)
                self.set_rotation(angle)
                return super().draw(renderer)


@cache
def families() -> list[str]:
    installed = set(font_manager.get_font_names())
    return ["sans-serif", *[name for name in _WIDE_FONTS if name in installed][:3]]


@lru_cache(maxsize=4096)
def has_font(letter: str) -> bool:
    return any(_font(family).get_char_index(ord(letter)) for family in families())


def outline(line: str, weight: str | int) -> Path:
    """The shapes of a line's letters in the usual font, at a size of 1."""
    advances, vertices, codes = zip(*(_glyph(letter, weight) for letter in line), strict=True)
    joined = np.concatenate(vertices)
    joined[:, 0] += np.repeat(np.cumsum([0, *advances[:-1]]), list(map(len, codes)))
    return Path(joined, np.concatenate(codes))


@lru_cache(maxsize=4096)
def _glyph(letter: str, weight: str | int) -> tuple[float, Any, Any]:
    """A letter's width, and the vertices and codes of its outline."""
    font = _font(_USUAL_FONT, weight)
    if not font.get_char_index(ord(letter)):
        return 1.15, None, None
    font.set_size(1000, 72)
    advance = font.load_char(ord(letter)).linearHoriAdvance / 65536
    vertices, codes = font.get_path()
    return advance / 1000, vertices / 1000, codes


def _font(family: str, weight: str | int = "normal") -> FT2Font:
    wanted = font_manager.FontProperties(family=[family], weight=weight)
    return font_manager.get_font(font_manager.findfont(wanted))
