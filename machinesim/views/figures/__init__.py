"""The figures of a scenario.

To add one, write a file here whose function `chart` takes the results and returns a Chart, or None if it has
nothing to show. Then name it below, and in `FigureName` of scenario/keys.py.
"""

from collections.abc import Callable

from machinesim.views.drawing.chart import Chart
from machinesim.views.figures import (
    breakdown,
    causes,
    cheapest,
    disk_position,
    gantt,
    jobs,
    measure,
    memory,
    words,
)
from machinesim.views.result_set import ResultSet

MAIN_FIGURE = "time"
FURTHER_FIGURES: dict[str, Callable[[ResultSet], Chart | None]] = {
    "bill": measure.bill_chart,
    "io-charge": measure.io_charge_chart,
    "price": measure.price_chart,
    "jobs": jobs.chart,
    "cheapest": cheapest.chart,
    "breakdown": breakdown.chart,
    "words": words.chart,
    "disk-position": disk_position.chart,
    "gantt": gantt.chart,
    "memory": memory.chart,
    "causes": causes.chart,
}


def charts(results: ResultSet, title: str) -> dict[str, Chart]:
    """By the names of their files. Each is a file of its own, so each says what the codes are."""
    title = title.strip() or results.presentation.question
    found = {MAIN_FIGURE: measure.main_chart(results, *measure.main_axes(results), title)}
    wanted = results.presentation.figures
    for name, make in FURTHER_FIGURES.items() if results.done else ():
        if (wanted is None or name in wanted) and (chart := make(results)):
            found[name] = chart
    return {name: chart.with_codes(results.descriptions()) for name, chart in found.items()}
