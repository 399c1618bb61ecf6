"""A scenario's figures and results page as files. The same tables always give the same bytes."""

import logging

from machinesim.results.tables import Tables
from machinesim.views.drawing.chart import Chart, ChartFigure
from machinesim.views.drawing.files import own_settings, render
from machinesim.views.figures import MAIN_FIGURE, charts
from machinesim.views.report.page import render_page
from machinesim.views.to_result_set import to_result_set

__all__ = ["MAIN_FIGURE", "chart_files", "main_figure", "render_files"]

_NO_FONT = "no installed font has every letter of the names, so the PNG figures show some as boxes."


def main_figure(tables: Tables) -> ChartFigure:
    with own_settings():
        return ChartFigure(charts(to_result_set(tables), tables.title, further=False)[MAIN_FIGURE])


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
