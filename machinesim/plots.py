"""Draw results on a matplotlib Axes. Each function returns the Axes, and makes one if none is given.

Choose what to draw with `network=`, `machine=`, `code=` or a swept key, each a value or a list of values.
A dotted key goes by its last part, as in `min_words=64`. What is not chosen is held at the first network,
the first machine and the middle of the sweep, and the title says so.
"""

import math
from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any

from matplotlib.axes import Axes

from machinesim.results.tables import Tables
from machinesim.support.errors import InputError, shown, suggest
from machinesim.views import figures, wording
from machinesim.views.drawing.axes import add_legend
from machinesim.views.drawing.chart import Panel
from machinesim.views.drawing.lettering import SMALL, height, literal, wrap
from machinesim.views.figures import measure_bars, measure_curves
from machinesim.views.figures.bare import draw_bare
from machinesim.views.result_set import Result, ResultSet
from machinesim.views.to_result_set import Data, to_result_set

__all__ = ["breakdown", "cheapest", "disk_position", "gantt", "memory", "time", "words"]


def time(
    data: Data,
    ax: Axes | None = None,
    *,
    y: str = "tm_s",
    x: str | None = None,
    notes: bool = True,
    **choose: object,
) -> Axes:
    """A time or count column against a swept key, a line for each code. Bars, if no number is swept.

    The bill comes with CP dashed beneath it, and the charge for reading the input once. Without `notes`
    there are only the axes, the lines and a legend, which takes in any lines that you add.
    """
    results = to_result_set(data)
    y = results.find_measure(y)
    if "notes" in results.swept and notes is not True:
        choose, notes = choose | {"notes": notes}, True  # a user's own parameter wins
    x = _chosen(results, choose).main_key() if x is None else results.find_key(x)
    results = _narrow(data, results, choose, x)
    if not notes:
        draw_bare(ax := _axes(ax, (6.4, 4)), results, x, y)
        return ax
    if x and results.is_numeric(x):
        draw = partial(measure_curves.draw_detailed, results=results, x=x, y=y)
        return _show(Panel(draw, 2.8), results, ax)
    return _show(measure_bars.panel(results, y), results, ax)


def breakdown(data: Data, ax: Axes | None = None, **choose: object) -> Axes:
    """Where the time went: CP, seek, rotation, transfer and latency."""
    results = _narrow(data, to_result_set(data), choose)
    return _show(figures.breakdown.panel(results), results, ax)


def words(data: Data, ax: Axes | None = None, **choose: object) -> Axes:
    """The words that a code used, that the disk moved, and that were billed."""
    results = _narrow(data, to_result_set(data), choose)
    return _show(figures.words.panel(results), results, ax)


def memory(data: Data, ax: Axes | None = None, **choose: object) -> Axes:
    """The map of central memory. A scenario keeps it for one sampled run of each code."""
    results = _sampled(data, choose, "memory")
    return _show(figures.memory.panel(results.by_label()), results, ax)


def disk_position(data: Data, ax: Axes | None = None, **choose: object) -> Axes:
    """The first sector of each request against the clock. A Run must be solved with `timeline=True`."""
    results = _sampled(data, choose, "timeline")
    return _show(figures.disk_position.panel(results), results, ax)


def gantt(
    data: Data, ax: Axes | None = None, *, span_s: tuple[float, float] | None = None, **choose: object
) -> Axes:
    """When the processor, the channel and the disk were busy. A Run must be solved with `timeline=True`.

    `span_s` is the (start, end) of the clock to show; by default, the first 30 requests or so.
    """
    if span_s is not None and not _is_span(span_s):
        raise InputError(f"span_s={shown(span_s)} will not do. Give a start and a later end, as in (0, 2).")
    results = _sampled(data, choose, "timeline")
    return _show(figures.gantt.panel(results.by_label(), span_s), results, ax)


def cheapest(
    data: Data, ax: Axes | None = None, *, x: str | None = None, y: str | None = None, **choose: object
) -> Axes:
    """The code with the least bill over two swept keys. `machine` or `network` may stand for a key."""
    results = to_result_set(data)
    x, y = figures.cheapest.map_keys(_chosen(results, choose), *(k and results.find_key(k) for k in (x, y)))
    results = _narrow(data, results, choose, x, y)
    if others := results.varying("code", x, y):
        raise InputError(f"a map of {x} and {y} can show only one {others[0]}. Choose one value.")
    if len(tasks := results.by_task()) > 1:
        groups = "; ".join(wording.listed(task.values("code")) for task in tasks)
        raise InputError(f"these codes do different tasks ({groups}). Choose one group with code=[...].")
    return _show(figures.cheapest.panel(results, x, y), results, ax)


def _chosen(results: ResultSet, choose: Mapping[str, object]) -> ResultSet:
    chosen = results
    for given, choice in choose.items():
        key = results.find_key(given)
        wanted = list(choice) if isinstance(choice, Iterable) and not isinstance(choice, str) else [choice]
        for value in wanted:
            if value not in (known := list(dict.fromkeys(_tabled(each, key) for each in results))):
                mend = suggest(value, map(str, known))
                if isinstance(value, int | float) and results.is_numeric(key):
                    mend = f"Did you mean {min((abs(each - value), each) for each in known)[1]}?"
                raise InputError(f"no run has {key} {shown(value)}. {mend}")
        chosen = chosen.holding([each for each in chosen if _tabled(each, key) in wanted])
    if not chosen:
        raise InputError(f"no run has all of {shown(dict(choose))}. Leave a choice out.")
    return chosen


def _tabled(result: Result, key: str) -> Any:
    """As runs.csv has it: a size in words, whatever unit it is shown in."""
    return result.runs[0][key]


def _narrow(data: Data, results: ResultSet, choose: Mapping[str, object], *axes: str | None) -> ResultSet:
    chosen = _chosen(results, choose)
    if not isinstance(data, Tables):  # single runs were picked one by one, so all are wanted
        return chosen
    return chosen.typical("code", *axes, *map(results.find_key, choose))


def _sampled(data: Data, choose: Mapping[str, object], record: str) -> ResultSet:
    results = to_result_set(data)
    chosen, sample = _chosen(results, choose), results.where(lambda each: getattr(each, record))
    if kept := chosen.where(lambda each: each in sample.items):
        return kept
    if not chosen.done:
        raise InputError(f"there is nothing to draw, as no run finished: {chosen.first['note']}.")
    where = f" ({wording.listed(sample.values('code'))}: {sample.describe(results.keys[1:])})"
    raise InputError(
        f"a scenario looks inside its sampled runs only{where if sample else ''}. "
        "For any other, draw what solve(..., timeline=True) returns."
    )


def _is_span(span: Any) -> bool:
    try:
        start, end = span
        return bool(-math.inf < start < end < math.inf)
    except (TypeError, ValueError):
        return False


def _axes(ax: Axes | None, inches: tuple[float, float]) -> Axes:
    """The user's, or else those of a new figure."""
    if not isinstance(ax, Axes | None):
        raise InputError(f"ax={shown(ax)} will not do. Give a matplotlib Axes, and name any other argument.")
    if ax is not None:
        return ax
    from matplotlib import pyplot

    return pyplot.subplots(figsize=inches, layout="constrained")[1]


def _show(panel: Panel, results: ResultSet, ax: Axes | None) -> Axes:
    described = results.descriptions() if ax is None else []  # a user's own figure has no room kept for these
    codes = [wrap(f"{name}: {text}", 5.6, SMALL) for name, text in described]
    ax = _axes(ax, (9, min(60, 1.35 + 1.05 * panel.height) + height("\n".join(codes), SMALL)))
    if key := panel.draw(ax):
        add_legend(ax, key, bbox_to_anchor=(1.02, 1))
    room = max(2.5, 0.8 * ax.bbox.width / ax.figure.dpi)
    ax.set_title(wrap(results.describe(), room), **literal())
    if text := "\n".join([wrap(" ".join(results.caveats()), room, SMALL, most=6), *codes]).strip():
        look = literal(SMALL, va="top", textcoords="offset points")
        ax.annotate(text, (0, 0), (0, -6), xycoords=("axes fraction", ax.xaxis.label), **look)
    return ax
