"""A scenario's figures and results page as files. The same tables always give the same bytes."""

import logging

from matplotlib.figure import Figure

from machinesim.results.tables import Tables
from machinesim.views.drawing.chart import Chart, ChartFigure
from machinesim.views.drawing.files import own_settings, render
from machinesim.views.figures import MAIN_FIGURE, charts, measure
from machinesim.views.figures.bare import bare_figure
from machinesim.views.findings.headline import headline
from machinesim.views.report.page import render_page
from machinesim.views.to_result_set import to_result_set

__all__ = ["MAIN_FIGURE", "chart_files", "main_figure", "render_files"]

_NO_FONT = "no installed font has every letter of the names, so the PNG figures show some as boxes."


def main_figure(tables: Tables, x: str | None = None, y: str | None = None, notes: bool = True) -> Figure:
    """With another key or measure than the scenario's own, its title would be untrue, so it gets another."""
    results = to_result_set(tables)
    own = measure.main_axes(results)
    x, y = own[0] if x is None else results.find_key(x), own[1] if y is None else results.find_measure(y)
    if (x, y) == own:
        title = tables.title.strip() or results.presentation.question
    else:
        title = headline(results, x, y) if x and results.presentation.is_curve else ""
    with own_settings():
        if not notes:
            return bare_figure(results, x, y)
        return ChartFigure(measure.main_chart(results, x, y, title).with_codes(results.descriptions()))


def render_files(tables: Tables) -> dict[str, bytes]:
    results = to_result_set(tables)
    made = charts(results, tables.title)
    pictures = [(name, chart, render(chart, for_phones=True)) for name, chart in made.items()]
    if any(images.lacks_letters for _, _, images in pictures):
        logging.getLogger("machinesim").warning(_NO_FONT)
    files = {file: content for name, _, images in pictures for file, content in images.files(name).items()}
    return files | {"report.html": render_page(tables, results, pictures).encode(errors="replace")}


def chart_files(name: str, chart: Chart) -> dict[str, bytes]:
    return render(chart).files(name)
