"""When the processor, the channel and the disk were busy."""

from collections.abc import Iterable
from functools import partial
from statistics import median_high

from machinesim.views.drawing.axes import CLOCK, Scale
from machinesim.views.drawing.chart import Chart, Panel
from machinesim.views.drawing.lettering import fit
from machinesim.views.drawing.palette import PHASES, RULE, WASH, WRITE
from machinesim.views.drawing.rows import Box, Kind, Row, draw_rows
from machinesim.views.figures.common import merged, sample_subtitle
from machinesim.views.result_set import Result, ResultSet
from machinesim.views.trace import by_lane

_CAPTION = (
    "The opening of each run. While a code waits for the disk, its processor lane is empty. "
    "The channel is busy only during transfers."
)
_LOOKS = PHASES | {"write": ("transfer of a write", WRITE), "unknown": ("not recorded", WASH)}
_KINDS = {kind: Kind(*look, look={"snap": False}) for kind, look in _LOOKS.items()}
_KINDS["rule"] = Kind("", RULE, 0.045, -0.5)  # between one run and the next
_REQUESTS = 30


def chart(results: ResultSet) -> Chart | None:
    if not (sample := results.done.where(lambda each: each.timeline)):
        return None
    rows = merged(sample, lambda each: _lanes(each, *_opening([each])))
    notes = sample_subtitle(sample) + "; other jobs are not drawn" * sample.is_shared
    notes += f"; the same for all {len(sample)} codes" * (len(rows) == 1 < len(sample))
    return Chart("Who is busy when", notes, [panel(rows)], _CAPTION, sample.caveats())


def panel(results: dict[str, Result], span_s: tuple[float, float] | None = None) -> Panel:
    start, end = span_s or _opening(results.values())
    rows: list[Row] = []
    for label, result in results.items():
        first, *others = _lanes(result, start, end)
        name = f"{fit(label, 1.9)}: {first.name}" if len(results) > 1 else first.name
        rows += [Row(name, [*first.boxes, *[Box("rule", start, end - start)] * bool(rows)]), *others]
    clock = Scale(CLOCK, start, end)
    return Panel(partial(draw_rows, rows=rows, kinds=_KINDS, x=clock, grid=None), 0.25 * len(rows))


def _lanes(result: Result, start: float, end: float) -> list[Row]:
    events, last = result.events, result.events["end_s"].max()
    cut_short = len(result.requests) < result.runs[0]["requests"] and last < end
    rows = []
    for name, lane in by_lane(events[(events["start_s"] < end) & (events["end_s"] > start)]).items():
        kinds = lane["kind"].mask((lane["kind"] == "transfer") & (lane["op"] == "write"), "write")
        boxes = list(map(Box, kinds, lane["start_s"], lane["duration_s"]))
        rows.append(Row(name, boxes + [Box("unknown", last, end - last)] * bool(cut_short)))
    return rows


def _opening(results: Iterable[Result]) -> tuple[float, float]:
    """From the first event until most of the runs have made their first few requests."""
    spans = []
    for events in filter(len, (each.events for each in results)):
        early = events["request"].astype(float).ffill().fillna(0) <= _REQUESTS
        spans.append((events["start_s"].min(), events.loc[early, "end_s"].max()))
    starts, ends = zip(*spans or [(0, 1)], strict=True)
    return min(starts), median_high(ends)
