"""report.html: findings, figures, the summary table and the scenario, in one file that needs no network."""

import math
from base64 import b64encode
from typing import NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined

from machinesim.errors import counted
from machinesim.results.tables import IDENTITY, Tables
from machinesim.version import __version__
from machinesim.views import wording
from machinesim.views.cases import Case, Cases
from machinesim.views.console import plain
from machinesim.views.report.findings import findings
from machinesim.views.report.phrases import few

MOST_ROWS = 2000
_MEASURES = {
    "turnaround_s": "Turnaround (s)",
    "wait_s": "In queues (s)",
    "tm_s": "TM (s)",
    "cp_s": "CP (s)",
    "io_share": "I/O share of TM",
    "io_s": "Disk time (s)",
    "requests": "Requests",
    "writes": "Of which writes",
    "hit_rate": "Hit rate",
    "words_used": "Words used",
    "words_billed": "Words billed",
    "price_usd": "Price (USD)",
}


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
    environment = Environment(
        loader=PackageLoader(__package__, "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        finalize=lambda value: plain(value) if type(value) is str else value,
    )
    environment.filters["address"] = _address
    keys = [key for key in cases.keys if key == "code" or key in cases.varying()]
    measures = _measures(cases)
    contests = [group for task in cases.by_task() for group in task.split(cases.keys[1:]) if len(group) > 1]
    cheapest = {case for group in contests for case in group.least("tm_s")}
    return environment.get_template("page.html").render(
        title=tables.title.strip() or "Results",
        scope=_scope(cases, len(tables.runs)),
        findings=findings(cases),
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
        version=__version__,
    )


def _address(svg: bytes) -> str:
    """As an image, an SVG keeps its ids and styles to itself and can run nothing."""
    return f"data:image/svg+xml;base64,{b64encode(svg).decode()}"


def _scope(cases: Cases, runs: int) -> str:
    def some(key: str) -> str:
        names = cases.values(key)
        return wording.listed(names) if len(names) <= 5 else counted(len(names), wording.name(key))

    swept = wording.listed(wording.name(key) for key in cases.varying(*IDENTITY))
    text = f"{counted(runs, 'simulated run')} of {some('code')} on {some('machine')}"
    return f"{text}, working on {some('network')}{f' and varying {swept}' if swept else ''}."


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
            share = case.share("tm_io_s", "tm_s")
            cells.append(_Cell(wording.percent(share), share))
        elif math.isnan(value := case.number(measure)):
            cells.append(_Cell(""))
        elif measure == "hit_rate":
            cells.append(_Cell(wording.rate(value), value))
        else:
            cells.append(_Cell(wording.rounded(value) if wording.unit(measure) else f"{value:,.0f}", value))
    return _Row(cells, cheapest, wording.FAILURES.get(case["status"], ""), case["note"], doubted)
