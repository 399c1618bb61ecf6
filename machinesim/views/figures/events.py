"""Figures of a run's timeline: where the disk read and wrote, and what was busy when."""

from statistics import median_high
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from machinesim.views.figures.axes import CLOCK, Key, dress, line_sample, name_rows, number_ticks, swatch
from machinesim.views.figures.bars import Box, draw_boxes
from machinesim.views.figures.lettering import fit
from machinesim.views.figures.palette import INK, PHASES, RULE, WASH, WRITE, series_styles, tint
from machinesim.views.result_set import Result, ResultSet
from machinesim.views.trace import LANES, by_lane

WRITES = "a write; the other marks are reads"
_WRITE_MARK: dict[str, Any] = {"linestyle": "", "marker": "x", "color": INK, "markeredgewidth": 0.7}
_FEW_REQUESTS = 300  # so few can be joined in order without hiding each other
_GANTT_REQUESTS = 30
_LABEL_INCHES = 1.9
_GANTT_KINDS = PHASES | {"write": ("transfer of a write", WRITE), "unknown": ("not recorded", WASH)}


def requests(result: Result) -> pd.DataFrame:
    """A row for each request that the timeline kept."""
    events = _events(result)
    return events[events["kind"] == "transfer"]


def draw_positions(ax: Axes, results: ResultSet) -> Key:
    key: Key = {}
    labels = results.labels()
    styles = series_styles(
        results.codes, [(c["code"], label) for c, label in zip(results, labels, strict=True)]
    )
    for result, label, style in zip(results, labels, styles, strict=True):
        made = requests(result)
        few, wrote = len(made) < _FEW_REQUESTS, (made["op"] == "write").to_numpy(bool)
        times, sectors = made["start_s"].to_numpy(float), made["sector"].to_numpy(float)
        ax.plot(
            times, sectors, label=label, linestyle="-" if few else "", linewidth=0.8,
            color=tint(style.colour, 0.4), marker=style.marker, markevery=(~wrote).tolist(),
            markerfacecolor=style.colour, markersize=4.5 if few else 2.2, markeredgewidth=0,
        )  # fmt: skip
        key[label] = line_sample(style, linestyle="")
        if wrote.any():
            ax.plot(times[wrote], sectors[wrote], gid="write", markersize=4.5 if few else 2.6, **_WRITE_MARK)
            key[WRITES] = Line2D([], [], markersize=5.5, **_WRITE_MARK)
    low, high = ax.get_ylim()
    if high - low < 10:  # so that the ticks are whole sectors
        ax.set_ylim(low - 0.5, low + 10.5)
    number_ticks(ax.xaxis)
    number_ticks(ax.yaxis)
    dress(ax, CLOCK, "Disk position (sector)")
    return key


def draw_gantt(ax: Axes, results: ResultSet, span_s: tuple[float, float] | None = None) -> Key:
    timelines = [_events(result) for result in results]
    start, end = span_s or _opening(timelines)
    boxes: dict[str, list[Box]] = {kind: [] for kind in _GANTT_KINDS}
    for index, (result, events) in enumerate(zip(results, timelines, strict=True)):
        top = index * len(LANES)
        seen = events[(events["start_s"] < end) & (events["end_s"] > start)]
        for row, lane in enumerate(by_lane(seen).values(), start=top):
            kinds = lane["kind"].mask((lane["kind"] == "transfer") & (lane["op"] == "write"), "write")
            for kind, left, length in zip(kinds, lane["start_s"], lane["duration_s"], strict=True):
                boxes[kind].append((left, length, row))
        if len(requests(result)) < result.runs[0]["requests"] and (last := events["end_s"].max()) < end:
            boxes["unknown"] += [(last, end - last, top + row) for row in range(len(LANES))]
        if index:
            ax.axhline(top - 0.5, color=RULE, linewidth=0.8)
    drawn = {kind: look for kind, look in _GANTT_KINDS.items() if boxes[kind]}
    for kind, (_, colour) in drawn.items():
        draw_boxes(ax, boxes[kind], 0.66, kind, facecolor=colour, snap=False)
    ax.set_xlim(start, end)
    number_ticks(ax.xaxis)
    dress(ax, CLOCK)
    names = [f"{fit(label, _LABEL_INCHES)}: " for label in results.labels()] if len(results) > 1 else [""]
    name_rows(ax, [lane if index else name + lane for name in names for index, lane in enumerate(LANES)])
    return {label: swatch(colour) for label, colour in drawn.values()}


def opening(result: Result) -> list[object]:
    """The events that a Gantt chart of this result alone would show."""
    events = _events(result)
    shown = events[events["start_s"] < _opening([events])[1]]
    return list(shown[["kind", "start_s", "duration_s"]].itertuples(index=False))


def _events(result: Result) -> pd.DataFrame:
    assert result.events is not None
    events = result.events().reindex(
        columns=["resource", "kind", "start_s", "duration_s", "request", "sector", "op"]
    )
    return events.assign(end_s=events["start_s"] + events["duration_s"])


def _opening(timelines: list[pd.DataFrame]) -> tuple[float, float]:
    """From the first event until most of the runs have made their first few requests."""
    spans = []
    for events in filter(len, timelines):
        early = events["request"].astype(float).ffill().fillna(0) <= _GANTT_REQUESTS
        spans.append((events["start_s"].min(), events.loc[early, "end_s"].max()))
    starts, ends = zip(*spans or [(0, 1)], strict=True)
    return min(starts), median_high(ends)
