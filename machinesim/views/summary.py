"""A scenario's results in the terminal."""

from typing import Any

from machinesim.results.tables import IDENTITY, Tables
from machinesim.views.console import print_table, say, say_wrapped
from machinesim.views.findings import findings
from machinesim.views.result_set import ResultSet
from machinesim.views.to_result_set import to_result_set
from machinesim.views.wording import PRICES, one_of_each_kind, price_unit, rate

_LONG = 24  # past so many rows, show one time alone, with a column for each code
_MOST_ROWS = 120
_MOST_NOTES = 6


def print_summary(tables: Tables) -> None:
    records: list[dict[Any, Any]] = tables.summary.to_dict("records")
    codes = list(dict.fromkeys(record["code"] for record in records))
    names = [key for key in IDENTITY if key == "code" or len({record[key] for record in records}) > 1]
    fixed = ", ".join(records[0][key] for key in IDENTITY if key not in names)
    title = ": ".join(part for part in (tables.title, fixed) if part)
    rooted = tables._has_roots
    if len(records) > _LONG and 1 < len(codes) <= 8:
        keys = [key for key in names + tables.swept if key != "code"]
        time = "TM" if tables.jobs.empty else "turnaround"
        _print_wide(f"{title} ({time} in seconds{', means over roots' * rooted})", records, keys, codes, time)
    else:
        _print_long(title, records, names, tables, rooted)
    results = to_result_set(tables)
    _print_answer(results)
    failed = one_of_each_kind(records, "note")
    _print_remarks([f"{each['status']}, {each['code']}: {each['note']}." for each in failed], "note")
    _print_remarks([f"caveat, {sentence}" for sentence in results.caveats()], "caveat")


def _print_answer(results: ResultSet) -> None:
    terms = "TM is the bill: a price in seconds for the processor's time (CP) and for I/O (using the disk)."
    for text in (*(f"{names}: {line}" for names, line in results.descriptions()), terms):
        say_wrapped(text, indent="    ")
    say()
    for text in filter(None, (results.presentation.question, findings(results)[0].lead)):
        say_wrapped(text)
    say()


def _print_remarks(remarks: list[str], column: str) -> None:
    for remark in remarks[:_MOST_NOTES]:
        say(remark)
    if len(remarks) > _MOST_NOTES:
        say(f"The others are in the column `{column}`.")


def _print_long(
    title: str, records: list[dict[str, Any]], names: list[str], tables: Tables, rooted: bool
) -> None:
    shown = {"CP s": "cp_s", "disk s": "io_s", "TM s": "tm_s", "requests": "requests"}
    if not tables.jobs.empty:
        shown |= {"wait s": "wait_s", "turnaround s": "turnaround_s"}
    if "hit_rate" not in tables.swept and tables.summary["hit_rate"].notna().any():
        shown["hit rate"] = "hit_rate"
    if tables.summary["price_usd"].notna().any():
        prices = [price for record in records if (price := record["price_usd"]) > 0]
        runs, words = PRICES[price_unit(min(prices, default=1))]
        records = [record | {"price_usd": runs * record["price_usd"]} for record in records]
        shown[f"USD{words}"] = "price_usd"
    rows = [
        [_key(record[key]) for key in names + tables.swept]
        + [_figure(record, column) for column in shown.values()]
        for record in records
    ]
    _print(
        f"{title} (means over roots)" if rooted else title, [*names, *tables.swept, *shown], rows, len(names)
    )


def _print_wide(
    title: str, records: list[dict[str, Any]], keys: list[str], codes: list[str], time: str
) -> None:
    lines: dict[tuple[str, ...], dict[str, str]] = {}
    for record in records:
        point = tuple(_key(record[key]) for key in keys)
        lines.setdefault(point, {})[record["code"]] = _figure(record, f"{time.lower()}_s") or record["status"]
    rows = [[*point, *(times.get(code, "") for code in codes)] for point, times in lines.items()]
    _print(title, [*keys, *codes], rows, len(set(keys) & set(IDENTITY)))


def _print(title: str, headings: list[str], rows: list[list[str]], left: int) -> None:
    short = [heading.rpartition(".")[2] for heading in headings]  # min_words for machine.tariff.min_words
    print_table(title.strip(), short if len(set(short)) == len(short) else headings, rows[:_MOST_ROWS], left)
    if len(rows) > _MOST_ROWS:
        say(f"{len(rows) - _MOST_ROWS:,} more rows are in summary.csv.")


def _key(value: object) -> str:
    return f"{value:,}" if type(value) is int else f"{value:,.6g}" if type(value) is float else str(value)


def _figure(record: dict[str, Any], column: str) -> str:
    value = record[column]
    if value != value:  # not measured
        return str(record["status"]) if column == "tm_s" else ""
    if column == "hit_rate":
        return rate(value)
    if column == "price_usd":
        return f"{value:,.2f}"
    if value < 1:
        return f"{value:#.2g}" if value else "0"
    return f"{value:,.0f}" if column == "requests" else f"{value:,.1f}"
