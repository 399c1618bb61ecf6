"""The results page: findings, figures, the summary table and the scenario, all in one file."""

import math
import re
from base64 import b64encode
from typing import NamedTuple

from machinesim.results.tables import IDENTITY, Tables
from machinesim.support.errors import counted
from machinesim.views import wording
from machinesim.views.findings import failures, findings
from machinesim.views.findings.phrases import few, some, span
from machinesim.views.result_set import Result, ResultSet
from machinesim.views.templates import render_template

MOST_ROWS = 2000
_MOST_CODES_FIRST = 6
_MOST_INPUTS = 12
_MEASURES = {
    "turnaround_s": "Turnaround (s)",
    "wait_s": "In queues (s)",
    "tm_s": "Bill, TM (s)",
    "cp_s": "Processor, CP (s)",
    "io_share": "I/O share of the bill",
    "io_s": "Disk time (s)",
    "requests": "Requests",
    "writes": "Of which writes",
    "hit_rate": "Hit rate",
    "words_used": "Words used",
    "words_billed": "Words billed",
    "price_usd": "Price",
}
_WORDED = {"hit_rate": wording.rate, "price_usd": wording.money}


class Picture(NamedTuple):
    name: str
    description: str
    caption: str
    svg: bytes
    narrow_svg: bytes | None  # for a phone


class _Column(NamedTuple):
    heading: str
    numeric: bool


class _Cell(NamedTuple):
    text: str
    value: float | None = None  # what a number sorts by


class _Row(NamedTuple):
    cells: list[_Cell]
    cheapest: bool
    failure: str
    note: str
    doubted: bool


def render_page(tables: Tables, results: ResultSet, pictures: list[Picture]) -> str:
    keys = [key for key in results.keys if key == "code" or key in results.varying()]
    measures = _measures(results)
    contests = [
        group for task in results.by_task() for group in task.split(results.keys[1:]) if len(group) > 1
    ]
    cheapest = {result for group in contests for result in group.least("tm_s")}
    found, first = findings(results), results.descriptions()
    if len(first) > _MOST_CODES_FIRST:  # only those that the answer names may come before its figure
        named = set(re.findall(r"[\w-]+", found[0].lead))
        first = [pair for pair in first if pair[0] in named]
    return render_template(
        __package__,
        title=results.presentation.question or tables.title.strip() or "Results",
        about=results.presentation.about,
        first_codes=first,
        later_codes=[pair for pair in results.descriptions() if pair not in first],
        inputs=_inputs(results),
        machines=[(name, text) for name, text in results.presentation.machines.items() if text],
        failures=failures(results),
        case_count=counted(len(results), "case"),
        shared=any(result.jobs for result in results),
        scope=_scope(results, len(tables.runs)),
        findings=found,
        pictures=pictures,
        columns=[_Column(wording.heading(key), results.is_numeric(key)) for key in keys]
        + [_Column(_MEASURES[measure], True) for measure in measures],
        rows=[
            _row(result, keys, measures, result in cheapest, results.is_doubted(result))
            for result in results.items[:MOST_ROWS]
        ],
        caveats=few(results.caveats(), "The column `caveat` of summary.csv has the rest."),
        rooted=tables._has_roots,
        any_cheapest=bool(cheapest),
        rows_left_out=max(0, len(results) - MOST_ROWS),
        scenario=tables.scenario_yaml,
        address=_address,
    )


def _address(svg: bytes) -> str:
    """As an image, an SVG keeps its ids and styles to itself and can run nothing."""
    return f"data:image/svg+xml;base64,{b64encode(svg).decode()}"


def _scope(results: ResultSet, runs: int) -> str:
    swept = wording.listed(wording.name(key) for key in results.varying(*IDENTITY))
    codes, machines, inputs = (some(key, results.values(key)) for key in ("code", "machine", "network"))
    text = f"{counted(runs, 'simulated run')} of {codes} on {machines}, working on {inputs}"
    return f"{text}{f' and varying {swept}' if swept else ''}."


def _inputs(results: ResultSet) -> list[tuple[str, str]]:
    if "input_words" in results.swept or not all(result["input_words"] >= 0 for result in results):
        return []
    sizes = {each.items[0]["network"]: each.values("input_words") for each in results.split(["network"])}
    return [
        (name, f"An input of {span(wording.exact(end(words)) for end in (min, max))} words on disk.")
        for name, words in list(sizes.items())[:_MOST_INPUTS]
    ]


def _measures(results: ResultSet) -> list[str]:
    absent = [] if any(result.jobs for result in results) else ["turnaround_s", "wait_s"]
    if all(math.isnan(result.number("price_usd")) for result in results):
        absent.append("price_usd")
    absent += [measure for measure in ("writes", "hit_rate") if not results.has(measure)]
    return [measure for measure in _MEASURES if measure not in absent]


def _row(result: Result, keys: list[str], measures: list[str], cheapest: bool, doubted: bool) -> _Row:
    cells = [
        _Cell(wording.exact(result[key]), None if isinstance(result[key], str) else float(result[key]))
        for key in keys
    ]
    for measure in measures if result.ok else ():
        if measure == "io_share":
            cells.append(_Cell(wording.percent(result.io_share), result.io_share))
        elif math.isnan(value := result.number(measure)):
            cells.append(_Cell(""))
        elif measure in _WORDED:
            cells.append(_Cell(_WORDED[measure](value), value))
        else:
            cells.append(_Cell(wording.rounded(value) if wording.unit(measure) else f"{value:,.0f}", value))
    return _Row(cells, cheapest, wording.FAILURES.get(result["status"], ""), result["note"], doubted)
