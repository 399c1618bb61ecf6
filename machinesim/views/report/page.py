"""The results page: findings, figures, the summary table and the scenario, all in one file."""

import math
import re
from base64 import b64encode
from typing import NamedTuple

from machinesim.results.tables import IDENTITY, Tables
from machinesim.support.errors import counted
from machinesim.views import wording
from machinesim.views.cases import Case, Cases
from machinesim.views.findings import failures, findings
from machinesim.views.findings.phrases import few, some, span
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


def render_page(tables: Tables, cases: Cases, pictures: list[Picture]) -> str:
    keys = [key for key in cases.keys if key == "code" or key in cases.varying()]
    measures = _measures(cases)
    contests = [group for task in cases.by_task() for group in task.split(cases.keys[1:]) if len(group) > 1]
    cheapest = {case for group in contests for case in group.least("tm_s")}
    found, first = findings(cases), cases.descriptions()
    if len(first) > _MOST_CODES_FIRST:  # only those that the answer names may come before its figure
        named = set(re.findall(r"[\w-]+", found[0].lead))
        first = [pair for pair in first if pair[0] in named]
    return render_template(
        __package__,
        title=cases.presentation.question or tables.title.strip() or "Results",
        about=cases.presentation.about,
        first_codes=first,
        later_codes=[pair for pair in cases.descriptions() if pair not in first],
        inputs=_inputs(cases),
        machines=[(name, text) for name, text in cases.presentation.machines.items() if text],
        failures=failures(cases),
        case_count=counted(len(cases), "case"),
        shared=any(case.jobs for case in cases),
        scope=_scope(cases, len(tables.runs)),
        findings=found,
        pictures=pictures,
        columns=[_Column(wording.heading(key), cases.is_numeric(key)) for key in keys]
        + [_Column(_MEASURES[measure], True) for measure in measures],
        rows=[
            _row(case, keys, measures, case in cheapest, cases.is_doubted(case))
            for case in cases.items[:MOST_ROWS]
        ],
        caveats=few(cases.caveats(), "The column `caveat` of summary.csv has the rest."),
        rooted=tables._has_roots,
        any_cheapest=bool(cheapest),
        rows_left_out=max(0, len(cases) - MOST_ROWS),
        scenario=tables.scenario_yaml,
        address=_address,
    )


def _address(svg: bytes) -> str:
    """As an image, an SVG keeps its ids and styles to itself and can run nothing."""
    return f"data:image/svg+xml;base64,{b64encode(svg).decode()}"


def _scope(cases: Cases, runs: int) -> str:
    swept = wording.listed(wording.name(key) for key in cases.varying(*IDENTITY))
    codes, machines, inputs = (some(key, cases.values(key)) for key in ("code", "machine", "network"))
    text = f"{counted(runs, 'simulated run')} of {codes} on {machines}, working on {inputs}"
    return f"{text}{f' and varying {swept}' if swept else ''}."


def _inputs(cases: Cases) -> list[tuple[str, str]]:
    if "input_words" in cases.swept or not all(case["input_words"] >= 0 for case in cases):
        return []
    sizes = {each.items[0]["network"]: each.values("input_words") for each in cases.split(["network"])}
    return [
        (name, f"An input of {span(wording.exact(end(words)) for end in (min, max))} words on disk.")
        for name, words in list(sizes.items())[:_MOST_INPUTS]
    ]


def _measures(cases: Cases) -> list[str]:
    absent = [] if any(case.jobs for case in cases) else ["turnaround_s", "wait_s"]
    if all(math.isnan(case.number("price_usd")) for case in cases):
        absent.append("price_usd")
    absent += [measure for measure in ("writes", "hit_rate") if not cases.has(measure)]
    return [measure for measure in _MEASURES if measure not in absent]


def _row(case: Case, keys: list[str], measures: list[str], cheapest: bool, doubted: bool) -> _Row:
    cells = [
        _Cell(wording.exact(case[key]), None if isinstance(case[key], str) else float(case[key]))
        for key in keys
    ]
    for measure in measures if case.ok else ():
        if measure == "io_share":
            cells.append(_Cell(wording.percent(case.io_share), case.io_share))
        elif math.isnan(value := case.number(measure)):
            cells.append(_Cell(""))
        elif measure in _WORDED:
            cells.append(_Cell(_WORDED[measure](value), value))
        else:
            cells.append(_Cell(wording.rounded(value) if wording.unit(measure) else f"{value:,.0f}", value))
    return _Row(cells, cheapest, wording.FAILURES.get(case["status"], ""), case["note"], doubted)
