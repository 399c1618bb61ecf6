"""One measure over a whole scenario, in the form that suits its shape: curves, bars or a table."""

from dataclasses import replace

from machinesim.views import wording
from machinesim.views.drawing.chart import Chart
from machinesim.views.figures import measure_bars, measure_curves, measure_table, stacked_bill
from machinesim.views.figures.common import MOST_PANELS
from machinesim.views.result_set import Record, ResultSet

_MOST_BARS = 30
_SUBJECTS = {"tm_s": "The bill", "turnaround_s": "Turnaround", "tm_io_s": "The I/O charge"}
_CAPTIONS = {
    "tm_s": "Lower is better. The bill (TM) is processor time (CP), plus the charge for I/O "
    "and any for memory.",
    "turnaround_s": "Turnaround runs from a job's submission to its end, so it includes the queues for "
    "central memory, the processor and the disk.",
    "tm_io_s": "The part of the bill that is for I/O. The I/O model is the theory that counts only transfers "
    "of blocks between the disk and the buffer. Its bound is for the worst input: one that is partly in "
    "order can take fewer transfers.",
    "price_usd": "What the requests and the words billed cost in money, where the tariff has a price.",
}


def main_axes(results: ResultSet) -> tuple[str | None, str]:
    """The key and the measure of the main figure."""
    comparison = results.presentation.compare
    between = comparison.between if comparison else None
    is_axis = results.is_numeric(between) or (results.presentation.is_curve and between in results.swept)
    return between if is_axis else results.main_key(), results.main_measure


def main_chart(results: ResultSet, x: str | None, y: str, title: str) -> Chart:
    chart = _simple(results, x, y) or _detailed(results, y, x=x)
    footnote = f"{results.presentation.footnote} {chart.footnote}".strip()
    return chart._replace(title=title or chart.title, footnote=footnote)


def bill_chart(results: ResultSet) -> Chart | None:
    return _detailed(results, "tm_s") if results.is_shared else None


def io_charge_chart(results: ResultSet) -> Chart | None:
    return _detailed(results, "tm_io_s") if results.bounded("sort") else None


def price_chart(results: ResultSet) -> Chart | None:
    """The price of as many runs as make it a readable number."""
    if not (priced := results.where(lambda each: each.number("price_usd") > 0)):
        return None
    unit = wording.price_unit(priced.numbers("price_usd"))

    def scaled(record: Record) -> Record:
        return record | {unit: record["price_usd"] * wording.PRICES[unit][0]}

    paying = results.having({"machine": priced.values("machine")})
    items = [replace(each, means=scaled(each.means), runs=list(map(scaled, each.runs))) for each in paying]
    return _detailed(paying.holding(items), unit, "The price")._replace(caption=_CAPTIONS["price_usd"])


def _simple(results: ResultSet, x: str | None, measure: str) -> Chart | None:
    """A figure of one idea for the comparison that a scenario states, if the results are few enough."""
    if not (comparison := results.presentation.compare) or not results.done:
        return None
    by_share = comparison.by == "io_share" and measure == "tm_s"
    if x and results.is_numeric(x):
        if by_share and stacked_bill.suits(results, x):
            return stacked_bill.chart(results, x)
        counts = len(results.values("code")), len(measure_curves.simple_panels(results, x))
        few = max(counts) <= measure_curves.MOST_CODES
        return measure_curves.simple_chart(results, x, measure, _subject(measure)) if few else None
    few = len(results.groups("code")) <= MOST_PANELS
    return measure_bars.io_shares_chart(results) if few and by_share else None


def _detailed(results: ResultSet, measure: str, subject: str = "", x: str | None = None) -> Chart:
    subject = subject or _subject(measure)
    if (x := x or results.main_key()) and results.is_numeric(x):
        chart = measure_curves.chart(results, x, measure, subject)
    elif len(results.values("code")) > 1 and len(results) > _MOST_BARS and results.varying("code"):
        chart = measure_table.chart(results, measure, subject)
    else:
        chart = measure_bars.chart(results, measure, subject)
    return chart._replace(caption=f"{_CAPTIONS.get(measure, '')} {chart.caption}".strip())


def _subject(measure: str) -> str:
    return _SUBJECTS.get(measure) or wording.capital(wording.name(measure))
