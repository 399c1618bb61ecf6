"""One measure over a whole scenario, in the form that suits its shape: curves, bars or a table."""

from functools import partial

from matplotlib.axes import Axes

from machinesim.views import wording
from machinesim.views.figures import bars, curves, grids, io_model, labelled_curves
from machinesim.views.figures.axes import Key
from machinesim.views.figures.callout import point_out_io
from machinesim.views.figures.chart import Chart, Panel
from machinesim.views.result_set import ResultSet

_MOST_PANELS = 12
_MOST_STRIPS = 6
_MOST_BARS = 30
_MOST_ROWS = 40
OWN_SCALES = "each panel has its own scale"
_TITLES = {
    "tm_s": "The bill",
    "turnaround_s": "Turnaround",
    **dict.fromkeys(wording.PRICES, "The price"),
    "tm_io_s": "The I/O charge",
}
_MEANINGS = {
    "tm_s": "The bill is a price in seconds: the processor's time, plus a charge for I/O.",
    "turnaround_s": "The lines show the time from handing a job in until it ends.",
    "buffer_words": "The buffer is the memory that holds part of the input.",
}
_STRIPS = {
    "tm_s": ("tm_io_s", "I/O share\nof the bill"),
    "turnaround_s": ("wait_s", "Share spent\nin queues"),
}


def overview(results: ResultSet, measure: str, title: str = "") -> Chart:
    x, title = results.main_key(), title.strip()
    if x and results.is_numeric(x):
        return _curves(results, x, measure, title)
    if len(results.values("code")) > 1 and len(results) > _MOST_BARS and results.varying("code"):
        return _table(results, measure, title)
    return _bars(results, measure, title)


def answer(results: ResultSet, title: str) -> Chart | None:
    """A figure of one idea for the comparison that a scenario states, if the results are few enough."""
    comparison, x, measure = results.presentation.compare, results.main_key(), results.main_measure
    if not comparison or not any(result.ok for result in results):
        return None
    if comparison.between in results.swept:
        x = comparison.between if results.is_numeric(comparison.between) else x
    if x and results.is_numeric(x):
        few = len(results.values("code")) <= labelled_curves.MOST_CURVES
        few &= len(results.split(results.varying("code", x))) <= labelled_curves.MOST_CURVES
        return _labelled(results, x, measure, title) if few else None
    groups = results.split(results.varying("code"))
    if comparison.by != "io_share" or len(groups) > _MOST_STRIPS:
        return None
    panels = [
        Panel(
            partial(bars.draw_io_shares, results=group),
            0.3 * len(group),
            _place(group, results.varying("code")),
        )
        for group in groups
    ]
    notes = "Each bar is 100% of one bill, whatever its size. "
    notes += f"{_MEANINGS['tm_s']} Simulated: {subtitle(results)}."
    return Chart(title or "The share of I/O in the bill", notes, panels, caveats=results.caveats())


def _labelled(results: ResultSet, x: str, measure: str, title: str) -> Chart:
    keys, on_left = results.varying("code", x), labelled_curves.labels_on_left(results, x, measure)
    draw = partial(labelled_curves.draw_labelled, x=x, y=measure, on_left=on_left)
    room = labelled_curves.room(on_left)
    panels = [
        Panel(partial(draw, results=group), labelled_curves.HEIGHT, _place(group, keys), room=room)
        for group in results.split(keys)
    ]
    meaning = _MEANINGS.get(measure) or f"The lines show {wording.name(measure)}."
    scales = OWN_SCALES if len(panels) > 1 else ""
    labels = f"The numbers under the names are for {labelled_curves.labelled_at(results, x, on_left)}."
    notes = f"{meaning} {_MEANINGS.get(x, '')} {labels} Simulated: {subtitle(results, scales)}."
    return Chart(title or _heading(measure, x), notes, panels, 2, caveats=results.caveats())


def _place(group: ResultSet, keys: list[str]) -> str:
    """A machine that is all that sets a panel apart goes by its description too."""
    text = group.describe(keys)
    described = group.presentation.machines.get(text) if keys == ["machine"] else None
    return f"{described} ({text})" if described else text


def _heading(measure: str, x: str | None = None) -> str:
    subject = _TITLES.get(measure) or wording.heading(measure)
    return f"{subject} against {wording.name(x)}" if x else subject


def subtitle(results: ResultSet, *more: str) -> str:
    roots = results.values("roots")
    means = (
        ""
        if roots == [1]
        else f"means of {roots[0]} start nodes"
        if len(roots) == 1
        else "means over start nodes"
    )
    return "; ".join(filter(None, [results.describe(results.keys), means, *more]))


def _columns_for(panels: int) -> int:
    return 2 if panels in (2, 4) else 3


def _curves(results: ResultSet, x: str, measure: str, title: str) -> Chart:
    shown, groups, left_out = _groups(results, _MOST_PANELS, x)
    keys, columns = shown.varying("code", x), _columns_for(len(groups))
    tops = [top for group in groups if (top := curves.y_range(group, measure)[1])]
    alike = max(tops, default=0) <= 8 * min(tops, default=0)
    panels = []
    for group in groups:
        strip = None
        if measure in _STRIPS and len(groups) <= _MOST_STRIPS:
            part, label = _STRIPS[measure]
            strip = partial(curves.draw_shares, results=group, x=x, part=part, whole=measure, label=label)
        draw = partial(_draw_curves, results=group, x=x, y=measure, scale_with=shown if alike else None)
        panels.append(Panel(draw, 3.6 if len(groups) <= 3 else 2.4, group.describe(keys), strip))
    notes = subtitle(shown, left_out, "" if alike else OWN_SCALES)
    footnote = io_model.FOOTNOTE if measure in curves.CHARGES and shown.has("bound_tm_s") else ""
    return Chart(
        title or _heading(measure, x),
        notes,
        panels,
        columns,
        footnote,
        first_in_legend=tuple(shown.codes),
        folds=len(groups) <= _MOST_STRIPS,
        caveats=shown.caveats(),
    )


def _draw_curves(ax: Axes, results: ResultSet, x: str, y: str, scale_with: ResultSet | None) -> Key:
    key = curves.draw_curves(ax, results, x, y, scale_with)
    drawn = {line.get_gid() for line in ax.lines}
    if "cp_s" in drawn and "bound" not in drawn:  # the bound and the passes need the room
        point_out_io(ax, results, x)
    return key


def _table(results: ResultSet, measure: str, title: str) -> Chart:
    shown, groups, left_out = _groups(results, _MOST_ROWS)
    panel = Panel(partial(grids.draw_table, results=shown, measure=measure), 0.2 + 0.33 * len(groups))
    statuses = shown.values("status")
    failures = [f"{status}: {meaning}" for status, meaning in wording.FAILURES.items() if status in statuses]
    gaps = ["blank: not in the scenario"] * (len(shown) < len(groups) * len(shown.values("code")))
    notes = f"{wording.heading(measure)}, shaded against the least in its row; {subtitle(shown, left_out)}"
    footnote = "; ".join(failures + gaps)
    return Chart(
        title or _heading(measure),
        notes.rstrip("; "),
        [panel],
        1,
        footnote,
        folds=len(shown.values("code")) <= 5,
        caveats=shown.caveats(),
    )


def _bars(results: ResultSet, measure: str, title: str) -> Chart:
    shown, _, left_out = _groups(results, _MOST_ROWS)
    keys = _panel_keys(shown)
    groups = shown.split(keys) if len(shown.split(keys)) <= _MOST_STRIPS else [shown]
    panels = [
        Panel(
            partial(bars.draw_measure, results=group, y=measure), 0.2 + 0.3 * len(group), group.describe(keys)
        )
        for group in groups
    ]
    notes = subtitle(shown, left_out, OWN_SCALES if len(panels) > 1 else "")
    return Chart(title or _heading(measure), notes, panels, caveats=shown.caveats())


def _panel_keys(results: ResultSet) -> list[str]:
    """Each panel of bars has its own scale, so panels differ in all but what is being compared."""
    if len(results.values("code")) > 1:
        return results.varying("code", *results.swept)
    comparison = results.presentation.compare
    if comparison and comparison.between != "code":
        return results.varying(results.find_key(comparison.between))
    return []


def _groups(results: ResultSet, most: int, x: str | None = None) -> tuple[ResultSet, list[ResultSet], str]:
    """At most so many groups that differ in nothing but code and x, and a note of what that leaves out."""
    whole = len(results.split(results.varying("code", x)))
    while len(keys := results.varying("code", x)) > 1 and len(results.split(keys)) > most:
        results = results.settle(keys[-1:])
    groups = results.split(keys)[:most]
    kept = {result for group in groups for result in group}
    note = f"{len(groups)} of the {whole} settings in summary.csv" if len(groups) < whole else ""
    return results.where(kept.__contains__), groups, note
