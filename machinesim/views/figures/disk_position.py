"""Where on the disk each request went, as time passes."""

from functools import partial

from machinesim.support.errors import counted
from machinesim.views.drawing.axes import CLOCK, Scale
from machinesim.views.drawing.chart import Chart, Panel
from machinesim.views.drawing.curves import Curve, Look, draw_curves
from machinesim.views.drawing.palette import INK, tint
from machinesim.views.figures.common import looks, sample_subtitle
from machinesim.views.result_set import ResultSet

_CAPTION = (
    "A mark for each request, at its first sector. A rising line of marks is a sweep "
    "through the file; a cloud is requests sent back and forth."
)
_WRITE: Look = {"ls": "", "marker": "x", "color": INK, "mew": 0.7, "ms": 5.5, "gid": "write"}
_FEW_REQUESTS = 300  # so few can be joined in order without hiding each other


def chart(results: ResultSet) -> Chart | None:
    if not (sample := results.done.where(lambda each: each.timeline and each.runs[0]["requests"] > 1)):
        return None
    panels = []
    for one, label in zip(sample.split(["code"]), sample.labels(), strict=True):
        kept, made = len(one.first.requests), one.first.runs[0]["requests"]
        title = f"{label}: {f'first {kept:,} of ' * (kept < made)}{counted(made, 'request')}"
        panels.append(panel(one, in_legend=False)._replace(title=title, height=1.8))
    title = "Where the disk read" + " and wrote" * sample.has("writes")
    return Chart(title, sample_subtitle(sample), panels, _CAPTION, sample.caveats(), 2)


def panel(results: ResultSet, in_legend: bool = True) -> Panel:
    curves = []
    for result, (label, style) in zip(results, looks(results).items(), strict=True):
        made = result.requests
        few, wrote = len(made) < _FEW_REQUESTS, (made["op"] == "write").to_numpy(bool)
        times, sectors = made["start_s"].to_numpy(float), made["sector"].to_numpy(float)
        mark = {"ls": "", "marker": style.marker, "mfc": style.colour, "mew": 0}
        own: Look = {"ms": 4.5 if few else 2.2, "markevery": (~wrote).tolist()}
        joined = {"ls": "-", "lw": 0.8, "color": tint(style.colour, 0.4)} if few else {}
        curves.append(Curve(label * in_legend, times, sectors, mark, own | joined))
        if wrote.any():
            label, size = "a write; the other marks are reads", {"ms": 4.5 if few else 2.6}
            curves.append(Curve(label, times[wrote], sectors[wrote], _WRITE, size))
    seen = [sector for curve in curves for sector in curve.ys] or [0]
    ends = (min(seen) - 0.5, min(seen) + 10.5) if max(seen) - min(seen) < 10 else (None, None)  # whole ticks
    y = Scale("Disk position (sector)", *ends)
    return Panel(partial(draw_curves, curves=curves, x=Scale(CLOCK, None), y=y, grid=None), 2.5)
