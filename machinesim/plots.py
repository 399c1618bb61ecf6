"""Draw results on a matplotlib Axes. Each function returns the Axes, and makes one if none is given.

Choose what to draw with `network=`, `machine=`, `code=` or a swept key, each a value or a list of values.
A dotted key goes by its last part, as in `min_words=64`. What is not chosen is held at the first network,
the first machine and the middle of the sweep, and the title says so.
"""

import math
from collections.abc import Mapping
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from machinesim.results.tables import Tables
from machinesim.support.errors import InputError, shown, suggest
from machinesim.views import wording
from machinesim.views.figures import bars, curves, events, grids, lettering, memory_map
from machinesim.views.figures.axes import Key, add_legend
from machinesim.views.result_set import ResultSet
from machinesim.views.to_result_set import Data, to_result_set

__all__ = ["breakdown", "cheapest", "disk_position", "gantt", "memory", "time", "words"]

_OWN = "machinesim"


def time(
    data: Data, ax: Axes | None = None, *, y: str = "tm_s", x: str | None = None, **choose: object
) -> Axes:
    """A time or count column against a swept key, a line for each code. Bars, if no number is swept.

    The bill comes with CP dashed beneath it, and the charge for reading the input once.
    """
    if y not in wording.MEASURES:
        raise InputError(f"cannot draw a column called {shown(y)}. {suggest(y, wording.MEASURES)}")
    results = to_result_set(data)
    x = results.choose(choose).main_key() if x is None else results.find_key(x)
    results = _narrow(data, results, choose, x)
    if x and results.is_numeric(x):
        ax = ax or _new_axes(4.2)
        return _finish(ax, results, curves.draw_curves(ax, results, x, y))
    ax = ax or _new_axes(1.2 + 0.32 * len(results))
    return _finish(ax, results, bars.draw_measure(ax, results, y))


def breakdown(data: Data, ax: Axes | None = None, **choose: object) -> Axes:
    """Where the time went: CP, seek, rotation, transfer and latency."""
    results = _narrow(data, to_result_set(data), choose)
    ax = ax or _new_axes(1.4 + 0.36 * len(results))
    return _finish(ax, results, bars.draw_breakdown(ax, results))


def words(data: Data, ax: Axes | None = None, **choose: object) -> Axes:
    """The words that a code used, that the disk moved, and that were billed."""
    results = _narrow(data, to_result_set(data), choose)
    ax = ax or _new_axes(1.2 + 0.5 * len(results))
    return _finish(ax, results, bars.draw_words(ax, results))


def memory(data: Data, ax: Axes | None = None, **choose: object) -> Axes:
    """The map of central memory. A scenario keeps it for one sampled run of each code."""
    results = _sampled(data, choose, "memory")
    ax = ax or _new_axes(1.1 + memory_map.ROW_INCHES * len(results))
    return _finish(ax, results, memory_map.draw_memory(ax, results))


def disk_position(data: Data, ax: Axes | None = None, **choose: object) -> Axes:
    """The first sector of each request against the clock. A Run must be solved with `timeline=True`."""
    results = _sampled(data, choose, "events")
    ax = ax or _new_axes(3.8)
    return _finish(ax, results, events.draw_positions(ax, results))


def gantt(
    data: Data, ax: Axes | None = None, *, span_s: tuple[float, float] | None = None, **choose: object
) -> Axes:
    """When the processor, the channel and the disk were busy. A Run must be solved with `timeline=True`.

    `span_s` is the (start, end) of the clock to show; by default, the first 30 requests or so.
    """
    if span_s is not None and not _is_span(span_s):
        raise InputError(f"span_s={shown(span_s)} will not do. Give a start and a later end, as in (0, 2).")
    results = _sampled(data, choose, "events")
    ax = ax or _new_axes(1.2 + 0.85 * len(results))
    return _finish(ax, results, events.draw_gantt(ax, results, span_s))


def cheapest(
    data: Data, ax: Axes | None = None, *, x: str | None = None, y: str | None = None, **choose: object
) -> Axes:
    """The code with the least bill over two swept keys. `machine` or `network` may stand for a key."""
    results = to_result_set(data)
    x, y = grids.map_keys(results.choose(choose), *(key and results.find_key(key) for key in (x, y)))
    results = _narrow(data, results, choose, x, y)
    if others := results.varying("code", x, y):
        raise InputError(f"a map of {x} and {y} can show only one {others[0]}. Choose one value.")
    if len(tasks := results.by_task()) > 1:
        groups = "; ".join(wording.listed(task.values("code")) for task in tasks)
        raise InputError(f"these codes do different tasks ({groups}). Choose one group with code=[...].")
    ax = ax or _new_axes(min(9, 1.6 + 0.45 * len(results.values(y))))
    return _finish(ax, results, grids.draw_cheapest(ax, results, x, y))


def _narrow(data: Data, results: ResultSet, choose: Mapping[str, object], *axes: str | None) -> ResultSet:
    chosen = results.choose(choose)
    if not isinstance(data, Tables):  # single runs were picked one by one, so all are wanted
        return chosen
    return chosen.settle(chosen.varying("code", *axes, *map(results.find_key, choose)))


def _sampled(data: Data, choose: Mapping[str, object], record: str) -> ResultSet:
    results = to_result_set(data)
    chosen = results.choose(choose)
    if kept := chosen.where(lambda result: getattr(result, record)):
        for result in kept if record == "events" else ():
            events.requests(result)  # a Run that kept none says so now, before there is an empty figure
        return kept
    if not any(result.ok for result in chosen):
        raise InputError(f"there is nothing to draw, as no run finished: {chosen.items[0]['note']}.")
    sample = results.where(lambda result: getattr(result, record))
    where = (
        f" ({wording.listed(sample.values('code'))}: {sample.describe(results.keys[1:])})" if sample else ""
    )
    raise InputError(
        f"a scenario looks inside its sampled runs only{where}. "
        "For any other, draw what solve(..., timeline=True) returns."
    )


def _is_span(span: Any) -> bool:
    try:
        start, end = span
        return bool(-math.inf < start < end < math.inf)
    except (TypeError, ValueError):
        return False


def _new_axes(height: float) -> Axes:
    from matplotlib import pyplot

    return pyplot.subplots(figsize=(9, min(height, 60)), layout="constrained", subplot_kw={"gid": _OWN})[1]


def _finish(ax: Axes, results: ResultSet, key: Key) -> Axes:
    inches = max(2.5, 0.8 * ax.bbox.width / ax.figure.dpi)
    ax.set_title(lettering.wrap(results.describe(results.keys), inches), **lettering.literal())
    notes = [lettering.wrap(" ".join(results.caveats()), inches, lettering.SMALL, most=6)]
    if ax.get_gid() == _OWN and isinstance(
        ax.figure, Figure
    ):  # a user's own figure has no room kept for these
        codes = [
            lettering.wrap(f"{name}: {text}", inches, lettering.SMALL)
            for name, text in results.descriptions()
        ]
        notes += codes
        ax.figure.set_figheight(
            ax.figure.get_figheight() + lettering.height("\n".join(codes), lettering.SMALL)
        )
    if text := "\n".join(filter(None, notes)):
        look: dict[str, Any] = lettering.literal(lettering.SMALL)
        look |= {"va": "top", "textcoords": "offset points"}
        ax.annotate(text, (0, 0), (0, -6), xycoords=("axes fraction", ax.xaxis.label), **look)
    if key:
        add_legend(ax, key, loc="upper left", bbox_to_anchor=(1.02, 1))
    return ax
