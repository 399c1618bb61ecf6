"""One measure over a whole scenario, in the form that suits its shape: curves, bars or a table."""

from functools import partial

from matplotlib.axes import Axes

from machinesim.views import wording
from machinesim.views.cases import Cases
from machinesim.views.figures import bars, curves, grids, io_model, labelled_curves
from machinesim.views.figures.axes import Key
from machinesim.views.figures.callout import point_out_io
from machinesim.views.figures.sheet import Panel, Sheet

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


def overview(cases: Cases, measure: str, title: str = "") -> Sheet:
    x, title = cases.main_key(), title.strip()
    if x and cases.is_numeric(x):
        return _curves(cases, x, measure, title)
    if len(cases.values("code")) > 1 and len(cases) > _MOST_BARS and cases.varying("code"):
        return _table(cases, measure, title)
    return _bars(cases, measure, title)


def answer(cases: Cases, title: str) -> Sheet | None:
    """A figure of one idea for the comparison that a scenario states, if the results are few enough."""
    comparison, x, measure = cases.presentation.compare, cases.main_key(), cases.main_measure
    if not comparison or not any(case.ok for case in cases):
        return None
    if comparison.between in cases.swept:
        x = comparison.between if cases.is_numeric(comparison.between) else x
    if x and cases.is_numeric(x):
        few = len(cases.values("code")) <= labelled_curves.MOST_CURVES
        few &= len(cases.split(cases.varying("code", x))) <= labelled_curves.MOST_CURVES
        return _labelled(cases, x, measure, title) if few else None
    groups = cases.split(cases.varying("code"))
    if comparison.by != "io_share" or len(groups) > _MOST_STRIPS:
        return None
    panels = [
        Panel(
            partial(bars.draw_io_shares, cases=group), 0.3 * len(group), _place(group, cases.varying("code"))
        )
        for group in groups
    ]
    notes = (
        f"Each bar is 100% of one bill, whatever its size. {_MEANINGS['tm_s']} Simulated: {subtitle(cases)}."
    )
    return Sheet(title or "The share of I/O in the bill", notes, panels, caveats=cases.caveats())


def _labelled(cases: Cases, x: str, measure: str, title: str) -> Sheet:
    keys, on_left = cases.varying("code", x), labelled_curves.labels_on_left(cases, x, measure)
    draw = partial(labelled_curves.draw_labelled, x=x, y=measure, on_left=on_left)
    room = labelled_curves.room(on_left)
    panels = [
        Panel(partial(draw, cases=group), labelled_curves.HEIGHT, _place(group, keys), room=room)
        for group in cases.split(keys)
    ]
    meaning = _MEANINGS.get(measure) or f"The lines show {wording.name(measure)}."
    scales = OWN_SCALES if len(panels) > 1 else ""
    labels = f"The numbers under the names are for {labelled_curves.labelled_at(cases, x, on_left)}."
    notes = f"{meaning} {_MEANINGS.get(x, '')} {labels} Simulated: {subtitle(cases, scales)}."
    return Sheet(title or _heading(measure, x), notes, panels, 2, caveats=cases.caveats())


def _place(group: Cases, keys: list[str]) -> str:
    """A machine that is all that sets a panel apart goes by its description too."""
    text = group.describe(keys)
    described = group.presentation.machines.get(text) if keys == ["machine"] else None
    return f"{described} ({text})" if described else text


def _heading(measure: str, x: str | None = None) -> str:
    subject = _TITLES.get(measure) or wording.heading(measure)
    return f"{subject} against {wording.name(x)}" if x else subject


def subtitle(cases: Cases, *more: str) -> str:
    roots = cases.values("roots")
    means = (
        ""
        if roots == [1]
        else f"means of {roots[0]} start nodes"
        if len(roots) == 1
        else "means over start nodes"
    )
    return "; ".join(filter(None, [cases.describe(cases.keys), means, *more]))


def _columns_for(panels: int) -> int:
    return 2 if panels in (2, 4) else 3


def _curves(cases: Cases, x: str, measure: str, title: str) -> Sheet:
    shown, groups, left_out = _groups(cases, _MOST_PANELS, x)
    keys, columns = shown.varying("code", x), _columns_for(len(groups))
    tops = [top for group in groups if (top := curves.y_range(group, measure)[1])]
    alike = max(tops, default=0) <= 8 * min(tops, default=0)
    panels = []
    for group in groups:
        strip = None
        if measure in _STRIPS and len(groups) <= _MOST_STRIPS:
            part, label = _STRIPS[measure]
            strip = partial(curves.draw_shares, cases=group, x=x, part=part, whole=measure, label=label)
        draw = partial(_draw_curves, cases=group, x=x, y=measure, scale_with=shown if alike else None)
        panels.append(Panel(draw, 3.6 if len(groups) <= 3 else 2.4, group.describe(keys), strip))
    notes = subtitle(shown, left_out, "" if alike else OWN_SCALES)
    footnote = io_model.FOOTNOTE if measure in curves.CHARGES and shown.has("bound_tm_s") else ""
    return Sheet(
        title or _heading(measure, x),
        notes,
        panels,
        columns,
        footnote,
        first_in_legend=tuple(shown.codes),
        folds=len(groups) <= _MOST_STRIPS,
        caveats=shown.caveats(),
    )


def _draw_curves(ax: Axes, cases: Cases, x: str, y: str, scale_with: Cases | None) -> Key:
    key = curves.draw_curves(ax, cases, x, y, scale_with)
    drawn = {line.get_gid() for line in ax.lines}
    if "cp_s" in drawn and "bound" not in drawn:  # the bound and the passes need the room
        point_out_io(ax, cases, x)
    return key


def _table(cases: Cases, measure: str, title: str) -> Sheet:
    shown, groups, left_out = _groups(cases, _MOST_ROWS)
    panel = Panel(partial(grids.draw_table, cases=shown, measure=measure), 0.2 + 0.33 * len(groups))
    statuses = shown.values("status")
    failures = [f"{status}: {meaning}" for status, meaning in wording.FAILURES.items() if status in statuses]
    gaps = ["blank: not in the scenario"] * (len(shown) < len(groups) * len(shown.values("code")))
    notes = f"{wording.heading(measure)}, shaded against the least in its row; {subtitle(shown, left_out)}"
    footnote = "; ".join(failures + gaps)
    return Sheet(
        title or _heading(measure),
        notes.rstrip("; "),
        [panel],
        1,
        footnote,
        folds=len(shown.values("code")) <= 5,
        caveats=shown.caveats(),
    )


def _bars(cases: Cases, measure: str, title: str) -> Sheet:
    shown, _, left_out = _groups(cases, _MOST_ROWS)
    keys = _panel_keys(shown)
    groups = shown.split(keys) if len(shown.split(keys)) <= _MOST_STRIPS else [shown]
    panels = [
        Panel(
            partial(bars.draw_measure, cases=group, y=measure), 0.2 + 0.3 * len(group), group.describe(keys)
        )
        for group in groups
    ]
    notes = subtitle(shown, left_out, OWN_SCALES if len(panels) > 1 else "")
    return Sheet(title or _heading(measure), notes, panels, caveats=shown.caveats())


def _panel_keys(cases: Cases) -> list[str]:
    """Each panel of bars has its own scale, so panels differ in all but what is being compared."""
    if len(cases.values("code")) > 1:
        return cases.varying("code", *cases.swept)
    comparison = cases.presentation.compare
    if comparison and comparison.between != "code":
        return cases.varying(cases.find_key(comparison.between))
    return []


def _groups(cases: Cases, most: int, x: str | None = None) -> tuple[Cases, list[Cases], str]:
    """At most so many groups that differ in nothing but code and x, and a note of what that leaves out."""
    whole = len(cases.split(cases.varying("code", x)))
    while len(keys := cases.varying("code", x)) > 1 and len(cases.split(keys)) > most:
        cases = cases.settle(keys[-1:])
    groups = cases.split(keys)[:most]
    kept = {case for group in groups for case in group}
    note = f"{len(groups)} of the {whole} settings in summary.csv" if len(groups) < whole else ""
    return cases.where(kept.__contains__), groups, note
