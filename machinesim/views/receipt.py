"""One run in the terminal: its itemised bill, its times, and a map of its central memory."""

from math import floor, log10
from textwrap import fill

from machinesim.errors import counted
from machinesim.results.single_run import Run
from machinesim.views.console import print_table, say
from machinesim.views.wording import from_root, glossary, rate, rounded

_BAR_WIDTH = 36
_TEXT_WIDTH = 78


def print_run(run: Run) -> None:
    say(f"{run.code} on {run.machine}: {run.network}{from_root(run.root)}")
    say(run._outcome.answer.summary)
    say(fill(f"Take care: {run.caveat}.", _TEXT_WIDTH) + "\n" if run.caveat else "")
    _print_bill(run)
    _print_buffer(run)
    _print_times(run)
    _print_memory(run)


def _seconds(value: float | None, total: float | None) -> str:
    """With the decimals that give `total` four figures, and three at least, so that a column lines up."""
    return f"{value:,.{max(3, 3 - floor(log10(total or 1)))}f}"


def _print_bill(run: Run) -> None:
    bill, usage = run._bill(), run._outcome.usage
    kinds = [kind for kind in run._outcome.steps if usage.work[kind]] or filter(usage.work.get, usage.work)
    work = [f"{usage.work[kind]:,} {kind.replace('_', ' ')}" for kind in kinds]
    writes = f", of which {run.writes:,} wrote {run.words_written:,} words" if run.writes else ""
    items = [
        ("Processor", ", ".join(work), bill.cp_s),
        (
            "Words",
            f"{run.words_billed:,} billed, {run.words_moved:,} moved, {run.words_used:,} used",
            bill.words_s,
        ),
        ("Requests", f"{run.requests:,}{writes}", bill.requests_s),
        ("Disk time", "", bill.disk_time_s),
        (
            "Memory",
            f"{run.memory_words:,} words for {_seconds(run.elapsed_s, run.elapsed_s)} s",
            bill.memory_s,
        ),
    ]
    charged = [item for index, item in enumerate(items) if index < 3 or item[2]] + [("TM", "", bill.tm_s)]
    rows = [
        (name, what, _seconds(cost, bill.tm_s), f"{cost / (bill.tm_s or 1):.0%}")
        for name, what, cost in charged
    ]
    if run.price_usd is not None:
        rows.append(("Price", f"${run.price_usd:.7f}", "", ""))
    print_table("The bill", ("item", "for", "seconds", "share"), rows, left=2)


def _print_buffer(run: Run) -> None:
    lines = []
    if run.hit_rate is not None:
        hits, misses = counted(run.hits or 0, "hit"), counted(run._outcome.usage.misses, "miss")
        lines += [f"The buffer had {hits} and {misses}: a hit rate of {rate(run.hit_rate)}."]
    if run.passes:
        passes = (
            counted(int(run.passes), "pass") if run.passes.is_integer() else f"{rounded(run.passes)} passes"
        )
        lines += [f"The reads add up to {passes} over the input."]
    if run.bound_tm_s:
        lines += [
            f"The transfers in the I/O model's bound would be charged {_seconds(run.bound_tm_s, run.tm_s)} s."
        ]
    if lines:
        say("\n".join([*lines, ""]))


def _print_times(run: Run) -> None:
    times = {"CP": run.cp_s, "Seek": run.seek_s, "Rotation": run.rotate_s, "Transfer": run.transfer_s}
    times |= {"Latency": run.overhead_s} if run.overhead_s else {}
    times |= {"I/O in all": run.io_s, "Elapsed": run.elapsed_s}
    rows = [(name, _seconds(time, run.elapsed_s)) for name, time in times.items()]
    print_table("The clock", ("time", "seconds"), rows)


def _print_memory(run: Run) -> None:
    parts = run._outcome.allocations
    rows = [
        (name, "#" * max(words > 0, round(_BAR_WIDTH * words / run.memory_words)), f"{words:,}")
        for name, words in (parts | {"free": run.memory_words - sum(parts.values())}).items()
    ]
    print_table(f"Central memory: {run.memory_words:,} words", ("part", "map", "words"), rows, left=2)
    if meanings := glossary(parts):
        say(fill(f"{meanings}.", _TEXT_WIDTH))
