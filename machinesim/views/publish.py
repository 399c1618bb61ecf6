"""A scenario's figures and results page as files. The same tables always give the same bytes."""

import io
import logging
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
from matplotlib.figure import Figure

from machinesim.results.tables import Tables
from machinesim.views.figures.chart import NARROW, Chart, draw_chart
from machinesim.views.figures.gallery import MAIN_FIGURE, exhibits, main_exhibit
from machinesim.views.report.page import Picture, render_page
from machinesim.views.to_result_set import to_result_set

__all__ = ["MAIN_FIGURE", "chart_files", "main_figure", "render_files"]

_log = logging.getLogger("machinesim")

_DPI = 140
_FORMATS: dict[str, dict[str, Any]] = {
    "png": {"metadata": {"Software": None}, "pil_kwargs": {"compress_level": 3}},
    "svg": {"metadata": {"Date": None, "Creator": None}},
}


def main_figure(tables: Tables) -> Figure:
    with _own_settings():
        return draw_chart(main_exhibit(to_result_set(tables), tables.title).chart)


def render_files(tables: Tables) -> dict[str, bytes]:
    results, files, pictures = to_result_set(tables), {}, []
    with _own_settings(), _one_notice_of_missing_letters():
        for name, chart, caption in exhibits(results, tables.title):
            figure = draw_chart(chart)
            files[f"{name}.png"] = _save(figure, "png")
            files[f"{name}.svg"] = svg = _save(figure, "svg")
            narrow = _save(draw_chart(chart, NARROW), "svg") if chart.folds else None
            pictures.append(
                Picture(name, f"{chart.title}: {chart.subtitle}", caption, _cropped(svg, figure.foot), narrow)
            )
    return files | {"report.html": render_page(tables, results, pictures).encode(errors="replace")}


def chart_files(name: str, chart: Chart) -> dict[str, bytes]:
    with _own_settings():
        figure = draw_chart(chart)
        return {f"{name}.{kind}": _save(figure, kind) for kind in _FORMATS}


def _cropped(svg: bytes, share: float) -> bytes:
    """Without its foot: the page lists the codes once, and not under every figure."""

    def shorter(match: re.Match[bytes]) -> bytes:
        height = b"%.2f" % (float(match[1]) * (1 - share))
        return b'height="%spt" viewBox="0 0 %s %s"' % (height, match[2], height)

    return re.sub(rb'height="([\d.]+)pt" viewBox="0 0 ([\d.]+) [\d.]+"', shorter, svg, count=1)


def _save(figure: Figure, kind: str) -> bytes:
    file = io.BytesIO()
    figure.savefig(file, format=kind, dpi=_DPI, **_FORMATS[kind])
    return file.getvalue()


@contextmanager
def _own_settings() -> Iterator[None]:
    """The user's matplotlibrc does not reach these figures, and is back in force afterwards."""
    with matplotlib.rc_context():
        matplotlib.rcdefaults()
        matplotlib.rcParams["text.hinting"] = "no_hinting"  # quicker, and no different at this size
        matplotlib.rcParams["svg.fonttype"] = "none"  # text stays text
        matplotlib.rcParams["svg.hashsalt"] = "machinesim"  # ids are not random
        yield


@contextmanager
def _one_notice_of_missing_letters() -> Iterator[None]:
    with warnings.catch_warnings(record=True) as caught:
        warnings.filterwarnings("always", "Glyph .* missing")
        yield
    others = [w for w in caught if not str(w.message).startswith(("Glyph", "Matplotlib currently does not"))]
    if len(others) < len(caught):
        _log.warning(
            "no installed font has every letter of the names, so the PNG figures show some as boxes."
        )
    for other in others:
        warnings.warn_explicit(other.message, other.category, other.filename, other.lineno)
