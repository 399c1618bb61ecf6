"""A measure as bars, where no number is swept."""

from functools import partial

from matplotlib.axes import Axes

from machinesim.views.drawing.axes import Key, Scale
from machinesim.views.drawing.chart import Chart, Panel
from machinesim.views.drawing.palette import INK, IO, MUTED, styles, tint
from machinesim.views.drawing.rows import Box, Kind
from machinesim.views.figures import common
from machinesim.views.figures.common import MOST_PANELS, bars_panel, bill_parts, subtitle
from machinesim.views.result_set import Result, ResultSet
from machinesim.views.wording import amount, heading, percent

_SPREAD = Kind("range over start nodes", INK, 0.055)


def chart(results: ResultSet, measure: str, title: str) -> Chart:
    shown, left_out = common.at_most(results, common.MOST_SETTINGS)
    keys = _panel_keys(shown)
    groups = shown.split(keys) if len(shown.split(keys)) <= MOST_PANELS else [shown]
    panels = common.titled(groups, keys, partial(panel, y=measure))
    return Chart(title, subtitle(shown, left_out, len(panels)), panels, caveats=shown.caveats())


def panel(results: ResultSet, y: str) -> Panel:
    """The bill and the turnaround have a part that is drawn pale, and whose share is quoted."""
    part, word, pale_label, solid_label = {
        "tm_s": ("tm_io_s", "I/O", *bill_parts(results)),
        "turnaround_s": ("wait_s", "waiting", "waiting in queues", "being served"),
    }.get(y, ("", "", "", ""))

    def bar(result: Result) -> tuple[list[Box], str]:
        if not (value := result.number(y)) >= 0:
            return [], "not measured"
        colour, (low, high) = styles(results.codes)[result["code"]].colour, result.spread(y)
        boxes, note = [Box(y, 0, value, colour=colour), Box("spread", low, high - low)], amount(y, value)
        if part:
            boxes.append(Box(part, value - result[part], result[part], colour=tint(colour, 0.4)))
            note += f", {percent(result.share(part, y))} {word}"
        return boxes, f"{note} (not ranked)" if results.why_unranked(result) else note

    kinds = {y: Kind(solid_label, MUTED), part: Kind(pale_label, tint(MUTED, 0.4)), "spread": _SPREAD}
    return bars_panel(results, bar, kinds, Scale(heading(y)), 0.31)


def io_shares_chart(results: ResultSet) -> Chart:
    """Each bar is one whole bill, so that machines of very different speeds can share a scale."""
    io, rest = bill_parts(results)
    kinds = {"io_share": Kind(io, IO), "rest": Kind(rest, INK)}

    def bar(result: Result) -> tuple[list[Box], str]:
        share, note = 100 * result.io_share, f"{percent(result.io_share)} of {amount('tm_s', result['tm_s'])}"
        return [Box("io_share", 0, share), Box("rest", share, 100 - share)], note

    def draw(ax: Axes, group: ResultSet) -> Key:
        key = bars_panel(group, bar, kinds, Scale("", 0, 100, last_tick=-1)).draw(ax)
        ax.spines[:].set_visible(False)
        return key

    panels = [
        Panel(partial(draw, group=group), 0.3 * len(group), common.place(group, results), room=(0, 1.5))
        for group in results.groups("code")
    ]
    notes = f"Each bar is 100% of one bill, whatever its size. {common.BILL} {common.provenance(results)}"
    caption = "The colours show what each bill is for. Its size is the number at the right."
    return Chart("The share of I/O in the bill", notes, panels, caption, results.caveats())


def _panel_keys(results: ResultSet) -> list[str]:
    """Each panel of bars has its own scale, so panels differ in all but what is being compared."""
    if len(results.values("code")) > 1:
        return results.varying("code", *results.swept)
    comparison = results.presentation.compare
    if comparison and comparison.between != "code":
        return results.varying(results.find_key(comparison.between))
    return []
