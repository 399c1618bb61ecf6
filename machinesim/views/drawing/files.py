"""A chart as PNG and SVG. The same chart always gives the same bytes.

These figures are never seen by the user's Python, so they can take short cuts past the slow parts of
`savefig`: laying each text out only to measure it, and making a Tick for every tick.
"""

import io
import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axis import Axis
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.backends.backend_svg import RendererSVG
from matplotlib.font_manager import FontProperties
from matplotlib.image import imsave
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from machinesim.views.drawing.axes import tick_labels
from machinesim.views.drawing.chart import NARROW, Chart, ChartFigure
from machinesim.views.drawing.lettering import has_font, outline, width

_DPI = 140
_CLOUD, _DOT_POINTS = 100, 3.5  # so many marks, and no wider
_SVG_HEIGHT = re.compile(rb'height="[\d.]+pt" viewBox="0 0 ([\d.]+) [\d.]+"')
_PNG: dict[str, Any] = {"metadata": {"Software": None}, "pil_kwargs": {"compress_level": 3}}
_NO_METADATA = dict.fromkeys(("Date", "Creator", "Format", "Type"))


class Images(NamedTuple):
    png: bytes
    svg: bytes
    page_svg: bytes  # without the caveats and the list of codes, which a page gives once
    narrow_svg: bytes | None  # the same, for a phone
    lacks_letters: bool  # in the PNG, as no font has them

    def files(self, name: str) -> dict[str, bytes]:
        return {f"{name}.png": self.png, f"{name}.svg": self.svg}


def render(chart: Chart, for_phones: bool = False) -> Images:
    with own_settings():
        figure, narrow = ChartFigure(chart), None
        for ax in figure.axes:
            ax.add_artist(_QuickAxis(ax.xaxis))
            ax.add_artist(_QuickAxis(ax.yaxis))
        (png, lacks_letters), svg = _png(figure), _svg(figure)
        page_svg = _without_notes(svg, figure)
        if for_phones and chart.folds:
            figure.lay_out(NARROW)
            narrow = _without_notes(_svg(figure), figure)
    return Images(png, svg, page_svg, narrow, lacks_letters)


def _without_notes(svg: bytes, figure: ChartFigure) -> bytes:
    points = b"%.2f" % (72 * figure.inches_above_notes)
    return _SVG_HEIGHT.sub(rb'height="%bpt" viewBox="0 0 \1 %b"' % (points, points), svg, count=1)


@contextmanager
def own_settings() -> Iterator[None]:
    """The user's matplotlibrc does not reach these figures, and is back in force afterwards."""
    with matplotlib.rc_context():
        matplotlib.rcdefaults()
        matplotlib.rcParams["text.hinting"] = "no_hinting"  # quicker, and no different at this size
        matplotlib.rcParams["svg.fonttype"] = "none"  # text stays text
        matplotlib.rcParams["svg.hashsalt"] = "machinesim"  # ids are not random
        yield


def _png(figure: ChartFigure) -> tuple[bytes, bool]:
    figure.set_dpi(_DPI)
    across, down = map(int, figure.bbox.size)
    figure.draw(canvas := _Pixels(across, down, _DPI))
    file = io.BytesIO()
    imsave(file, canvas.buffer_rgba(), format="png", dpi=_DPI, **_PNG)
    return file.getvalue(), canvas.lacks_letters


def _svg(figure: ChartFigure) -> bytes:
    figure.set_dpi(72)
    file = io.StringIO()
    figure.draw(canvas := _Vectors(*figure.bbox.size, file, metadata=_NO_METADATA))
    canvas.finalize()
    return file.getvalue().encode()


class _QuickMeasure(RendererBase):
    def get_text_width_height_descent(self, s: str, prop: FontProperties, ismath: object) -> Any:
        size = self.points_to_pixels(prop.get_size_in_points())
        return np.multiply(size, (width(s, 72, prop.get_weight()), 0.97, 0.21))


class _Pixels(_QuickMeasure, RendererAgg):
    lacks_letters = False

    def draw_text(
        self, gc: Any, x: float, y: float, s: str, prop: FontProperties, angle: float, *rest: Any, **more: Any
    ) -> None:
        if s.isascii():  # matplotlib would shape and paint each letter anew
            size = self.points_to_pixels(prop.get_size_in_points())
            place = Affine2D().scale(size).rotate_deg(angle).translate(x, self.height - y)
            gc.set_linewidth(0)
            gc.set_snap(False)
            self.draw_path(gc, outline(s or " ", prop.get_weight()), place, gc.get_rgb())
        else:
            known = "".join(letter if has_font(letter) else "\N{WHITE SQUARE}" for letter in s)
            self.lacks_letters |= known != s
            super().draw_text(gc, x, y, known, prop, angle, *rest, **more)


class _Vectors(_QuickMeasure, RendererSVG):
    def draw_markers(self, gc: Any, mark: Any, sized: Any, path: Any, frame: Any, fill: Any = None) -> Any:
        """A cloud of tiny marks becomes one stroke of dots, which is far smaller than an element for each."""
        size = np.ptp(sized.transform(mark.vertices)) if len(path) > _CLOUD and fill else math.inf
        if size > _DOT_POINTS:
            return super().draw_markers(gc, mark, sized, path, frame, fill)
        gc.set_foreground(fill)
        gc.set_linewidth(size)
        gc.set_capstyle("round")
        dots = Path(np.repeat(path.vertices, 2, axis=0), [Path.MOVETO, Path.LINETO] * len(path))
        dots.should_simplify = False
        self.draw_path(gc, dots, frame)


class _QuickAxis(Artist):
    """Stands in for an axis, and draws all its ticks by moving the first."""

    zorder = 0.5

    def __init__(self, axis: Axis) -> None:
        super().__init__()
        self._axis = axis
        axis.set_visible(False)

    def draw(self, renderer: RendererBase) -> None:
        tick = self._axis.majorTicks[0]
        for place, text in tick_labels(self._axis).items():
            tick.update_position(place)
            tick.label1.set_text(text)
            tick.label2.set_text(text)
            tick.draw(renderer)
        self._axis.label.draw(renderer)
