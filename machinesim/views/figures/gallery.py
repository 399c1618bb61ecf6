"""Which figures a scenario gets, and what their captions say."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from matplotlib.axes import Axes

from machinesim.support.errors import counted
from machinesim.views.figures import bars, events, grids, memory_map
from machinesim.views.figures.axes import Key
from machinesim.views.figures.chart import Chart, Panel
from machinesim.views.figures.overview import OWN_SCALES, answer, overview, subtitle
from machinesim.views.figures.palette import styles
from machinesim.views.result_set import Record, Result, ResultSet
from machinesim.views.wording import PRICES, from_root, price_unit

MAIN_FIGURE = "time"
_MOST_MACHINES = 6
_MOST_JOBS = 24

_CAPTIONS = {
    "tm_s": "Lower is better. The bill (TM) is processor time (CP), plus the charge for I/O "
    "and any for memory.",
    "turnaround_s": "Turnaround runs from a job's submission to its end, so it includes the queues for "
    "central memory, the processor and the disk.",
    "tm_io_s": "The part of the bill that is for I/O. The I/O model is the theory that counts only transfers "
    "of blocks between the disk and the buffer. Its bound is for the worst input: one that is partly in "
    "order can take fewer transfers.",
    "price_usd": "What the requests and the words billed cost in money, where the tariff has a price.",
    "cheapest": "Each cell names the code with the least bill among those that could run there. "
    "A hatched cell is no real win: no other code could run there.",
    "jobs": "Every job on the machine, in order of arrival. A job that fits in the memory left over "
    "starts at once, and a larger one waits for others to leave.",
    "breakdown": "The time that the hardware worked, which the tariff may price quite differently. "
    "Seek moves the arm, rotation waits for the sector, and latency is a fixed time for each request. "
    "Only transfer moves data.",
    "words": "The disk moves whole sectors, and the tariff may bill a minimum for each request. "
    "A code that asks for little at a time pays for words that it never looks at.",
    "memory": "Every word that the program and its arrays take is a word less for the buffer.",
    "disk-position": "A mark for each request, at its first sector. A rising line of marks is a sweep "
    "through the file; a cloud is requests sent back and forth.",
    "gantt": "The opening of each run. While a code waits for the disk, its processor lane is empty. "
    "The channel is busy only during transfers.",
}
_ANSWER_CAPTION = "Lower is better. Each name is joined to the end of its line."
_SHARES_CAPTION = "The colours show what each bill is for. Its size is the number at the right."
_STRIP_CAPTIONS = {
    "tm_s": "The strip under each panel shows how much of the bill is I/O. The floor is what one request "
    "for the whole input would be charged: only a code that reads less than that can go under it.",
    "turnaround_s": "The strip under each panel shows how much of it was spent in those queues.",
}


class Exhibit(NamedTuple):
    name: str  # of its files
    chart: Chart
    caption: str


def main_exhibit(results: ResultSet, title: str) -> Exhibit:
    measure, title = results.main_measure, title.strip() or results.presentation.question
    if chart := answer(results, title):
        caption = _ANSWER_CAPTION if any(chart.panels[0].room) else _SHARES_CAPTION
    else:
        chart = overview(results, measure, title)
        caption = _CAPTIONS.get(measure, "") + (
            f" {_STRIP_CAPTIONS[measure]}" if chart.panels[0].strip else ""
        )
    return Exhibit(MAIN_FIGURE, replace(chart, codes=results.descriptions()), caption)


def exhibits(results: ResultSet, title: str) -> Iterator[Exhibit]:
    """Each figure is also a file of its own, so each says what the codes are."""
    yield main_exhibit(results, title)
    for name, chart, caption in _further_exhibits(results):
        if results.presentation.figures is None or name in results.presentation.figures:
            yield Exhibit(name, replace(chart, codes=results.descriptions()), caption)


def _further_exhibits(results: ResultSet) -> Iterator[Exhibit]:
    if not any(result.ok for result in results):
        return
    if any(result.jobs for result in results):
        yield Exhibit("bill", overview(results, "tm_s"), _CAPTIONS["tm_s"])
    if results.has("bound_tm_s"):
        yield Exhibit("io-charge", overview(results, "tm_io_s"), _CAPTIONS["tm_io_s"])
    priced = {result["machine"] for result in results if result.number("price_usd") > 0}
    if priced:
        paying = results.where(lambda result: result["machine"] in priced)
        unit = price_unit(min(price for result in paying if (price := result.number("price_usd")) > 0))
        chart = overview(paying.scaled("price_usd", PRICES[unit][0], unit), unit)
        yield Exhibit("price", chart, _CAPTIONS["price_usd"])
    for name, make in _CHARTS.items():
        if made := make(results):
            yield Exhibit(name, made, _CAPTIONS[name])


def _jobs(results: ResultSet) -> Chart | None:
    """The first code at both ends of the sweep."""
    x = results.main_key()
    shared = results.where(lambda result: result.ok and 0 < len(_first_run_jobs(result)) <= _MOST_JOBS)
    if not shared:
        return None
    line = shared.settle(shared.varying(x))
    ends = line.where(lambda result: result in (line.items[0], line.items[-1]))
    colour = styles(results.codes)[ends.items[0]["code"]].colour
    runs = [[job for job in _first_run_jobs(result) if job["status"] == "ok"] for result in ends]
    end_s = max(job["arrive_s"] + job["turnaround_s"] for jobs in runs for job in jobs)
    panels = [
        Panel(
            partial(bars.draw_jobs, jobs=jobs, colour=colour, end_s=end_s),
            0.26 * len(jobs),
            end.describe(ends.varying()),
        )
        for jobs, end in zip(runs, ends.split(ends.keys), strict=True)
    ]
    return Chart("Who waits for memory", _one_root(ends), panels, caveats=ends.caveats())


def _cheapest(results: ResultSet) -> Chart | None:
    results = max(results.by_task(), key=lambda task: len(task.values("code")))
    if len(results.values("code")) < 2 or len(results.varying("code")) < 2:
        return None
    x, y = grids.map_keys(results)
    shown = results.settle(results.varying("code", x, y))
    panel = Panel(partial(grids.draw_cheapest, results=shown, x=x, y=y), grids.map_height(shown, y))
    return Chart("The cheapest code", subtitle(shown), [panel], caveats=shown.caveats())


def _by_machine(results: ResultSet, title: str, draw: Callable[..., Key], row: float) -> Chart:
    """Every code at one point of the scenario, with a panel for each machine."""
    point = results.settle(results.varying("code", "machine"))
    if len(point) == 1 and (x := results.main_key()) and len(results.values(x)) <= _MOST_JOBS:
        point = results.settle(results.varying(x))  # with one code there is room for the sweep
    groups = point.split(["machine"])[:_MOST_MACHINES]
    keys = point.varying("code", *point.swept)
    panels = [
        Panel(partial(draw, results=group), 0.15 + row * len(group), group.describe(keys)) for group in groups
    ]
    narrow = all(len(label) <= 12 for label in groups[0].labels())
    notes = subtitle(point, OWN_SCALES if len(panels) > 1 else "")
    return Chart(title, notes, panels, 2 if narrow else 1, caveats=point.caveats())


def _memory(results: ResultSet) -> Chart | None:
    if not (sample := results.where(lambda result: result.memory)):
        return None
    rows = sample.merged(lambda result: result.memory)
    panel = Panel(partial(memory_map.draw_memory, results=rows), memory_map.ROW_INCHES * len(rows))
    setting, footnote = sample.describe(sample.keys), memory_map.glossary(sample)
    return Chart("Central memory", setting, [panel], footnote=footnote, folds=False, caveats=sample.caveats())


def _positions(results: ResultSet) -> Chart | None:
    if not (
        sample := results.where(lambda result: result.ok and result.events and result.runs[0]["requests"] > 1)
    ):
        return None
    panels = []
    for one, label in zip(sample.split(["code"]), sample.labels(), strict=True):
        kept, made = len(events.requests(one.items[0])), one.items[0].runs[0]["requests"]
        count = counted(made, "request")
        title = f"{label}: {count}" if kept == made else f"{label}: first {kept:,} of {count}"
        panels.append(Panel(partial(_scatter, results=one), 1.8, title))
    title = "Where the disk read" + " and wrote" * sample.has("writes")
    return Chart(title, _one_root(sample), panels, 2, caveats=sample.caveats())


def _scatter(ax: Axes, results: ResultSet) -> Key:
    key = events.draw_positions(ax, results)
    return {label: mark for label, mark in key.items() if label == events.WRITES}  # the title names the code


def _gantt(results: ResultSet) -> Chart | None:
    if not (sample := results.where(lambda result: result.ok and result.events)):
        return None
    rows = sample.merged(events.opening)
    panel = Panel(partial(events.draw_gantt, results=rows), 0.75 * len(rows))
    shared = "; other jobs are not drawn" if sample.items[0].jobs else ""
    alike = f"; the same for all {len(sample)} codes" if len(rows) == 1 < len(sample) else ""
    return Chart("Who is busy when", _one_root(sample) + shared + alike, [panel], caveats=sample.caveats())


def _first_run_jobs(result: Result) -> list[Record]:
    return result.jobs[: len(result.jobs) // len(result.runs)]


def _one_root(results: ResultSet) -> str:
    root = max(from_root(result.runs[0]["root"]) for result in results)
    return f"{results.describe(results.keys)}{root and f';{root}'}"


_CHARTS: dict[str, Callable[[ResultSet], Chart | None]] = {
    "jobs": _jobs,
    "cheapest": _cheapest,
    "breakdown": partial(_by_machine, title="Where the time went", draw=bars.draw_breakdown, row=0.32),
    "words": partial(_by_machine, title="Words used, moved and billed", draw=bars.draw_words, row=0.42),
    "disk-position": _positions,
    "gantt": _gantt,
    "memory": _memory,
}
