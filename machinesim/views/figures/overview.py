"""One measure over a whole scenario, in the form that suits its shape: curves, bars or a table."""

from functools import partial

from matplotlib.axes import Axes

from machinesim.views import wording
from machinesim.views.cases import Cases
from machinesim.views.figures import bars, curves, grids, io_model
from machinesim.views.figures.axes import Key
from machinesim.views.figures.callout import point_out_io
from machinesim.views.figures.sheet import Panel, Sheet

_MOST_PANELS = 12
_MOST_STRIPS = 6
_MOST_BARS = 30
_MOST_ROWS = 40
_TITLES = {
    "tm_s": "The bill",
    "turnaround_s": "Turnaround",
    "price_usd": "The price",
    "tm_io_s": "The I/O charge",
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


def subtitle(cases: Cases, *more: str) -> str:
    roots = cases.values("roots")
    means = "" if roots == [1] else f"means of {roots[0]} roots" if len(roots) == 1 else "means over roots"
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
    notes = subtitle(shown, left_out, "" if alike else "each panel has its own scale")
    footnote = io_model.FOOTNOTE if measure in curves.CHARGES and shown.has("bound_tm_s") else ""
    heading = title or f"{_TITLES[measure]} against {wording.name(x)}"
    return Sheet(
        heading,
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
    return Sheet(title or _TITLES[measure], notes.rstrip("; "), [panel], 1, footnote, caveats=shown.caveats())


def _bars(cases: Cases, measure: str, title: str) -> Sheet:
    shown, _, left_out = _groups(cases, _MOST_ROWS)
    # Machines differ too much to share a scale.
    keys = shown.varying("code", *shown.swept) if len(shown.values("code")) > 1 else []
    groups = shown.split(keys) if len(shown.split(keys)) <= _MOST_STRIPS else [shown]
    panels = [
        Panel(
            partial(bars.draw_measure, cases=group, y=measure), 0.2 + 0.3 * len(group), group.describe(keys)
        )
        for group in groups
    ]
    return Sheet(title or _TITLES[measure], subtitle(shown, left_out), panels, caveats=shown.caveats())


def _groups(cases: Cases, most: int, x: str | None = None) -> tuple[Cases, list[Cases], str]:
    """At most so many groups that differ in nothing but code and x, and a note of what that leaves out."""
    whole = len(cases.split(cases.varying("code", x)))
    while len(keys := cases.varying("code", x)) > 1 and len(cases.split(keys)) > most:
        cases = cases.settle(keys[-1:])
    groups = cases.split(keys)[:most]
    kept = {case for group in groups for case in group}
    note = f"{len(groups)} of the {whole} settings in summary.csv" if len(groups) < whole else ""
    return cases.where(kept.__contains__), groups, note
