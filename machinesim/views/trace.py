"""A run's timeline in the Chrome trace format, which Perfetto opens."""

import json
from typing import Any

import pandas as pd

from machinesim.views.wording import from_root, plain

LANES = ("processor", "channel", "disk")
_NAMES = {"rotate": "rotation", "overhead": "latency"}
_HALF_NS = 5e-10
_DETAILS = ("request", "sector", "words", "op")


def by_lane(timeline: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """The events that keep each part of the machine busy. A transfer takes the channel and the disk."""
    return {
        lane: timeline[timeline["kind"] == "transfer" if lane == "channel" else timeline["resource"] == lane]
        for lane in LANES
    }


def chrome_trace(timeline: pd.DataFrame) -> str:
    """One run as a process, with a thread for each lane. The format's times are microseconds."""
    events = [] if timeline.empty else _events(timeline)
    lines = ",\n".join(json.dumps(event, separators=(",", ":")) for event in events)
    return f'{{"displayTimeUnit":"ms","traceEvents":[\n{lines}\n]}}\n'


def _events(timeline: pd.DataFrame) -> list[dict[str, Any]]:
    run = timeline.iloc[0]
    title = plain(f"{run['code']} on {run['machine']}: {run['network']}{from_root(run['root'])}")
    events: list[dict[str, Any]] = [{"ph": "M", "name": "process_name", "pid": 1, "args": {"name": title}}]
    lanes = by_lane(timeline)
    if len(writes := timeline[timeline["op"] == "write"]):  # a track of their own, to be seen at a glance
        lanes["writes"] = writes
    threads = [thread for lane, busy in lanes.items() for thread in _without_overlap(lane, busy)]
    for number, (lane, busy) in enumerate(threads, start=2):  # thread 1 would be "main"
        thread = {"pid": 1, "tid": number}
        events.append({"ph": "M", "name": "thread_name", **thread, "args": {"name": lane}})
        events.append({"ph": "M", "name": "thread_sort_index", **thread, "args": {"sort_index": number}})
        for kind, start_s, duration_s, *details in zip(
            *(busy[column].tolist() for column in ("kind", "start_s", "duration_s", *_DETAILS)), strict=True
        ):
            times = {"ts": round(start_s * 1e6, 3), "dur": round(duration_s * 1e6, 3)}
            args = {} if lane == "processor" else {"args": dict(zip(_DETAILS, details, strict=True))}
            events.append({"ph": "X", "name": _NAMES.get(kind, kind), "cat": lane, **thread, **times, **args})
    return events


def _without_overlap(lane: str, busy: pd.DataFrame) -> list[tuple[str, pd.DataFrame]]:
    """A thread cannot show two things at once, so requests that are served together get one each."""
    spans = busy.assign(end_s=busy["start_s"] + busy["duration_s"]).groupby("request")
    free_at: list[float] = []
    places = {}
    for start_s, end_s, request in sorted(
        zip(spans["start_s"].min(), spans["end_s"].max(), spans.groups, strict=True)
    ):
        place = next((n for n, time in enumerate(free_at) if time <= start_s + _HALF_NS), len(free_at))
        free_at[place : place + 1], places[request] = [end_s], place
    if len(free_at) < 2:
        return [(lane, busy)]
    return [(f"{lane} {n + 1}", busy[busy["request"].map(places) == n]) for n in range(len(free_at))]
