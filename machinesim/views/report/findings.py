"""What the results say, in plain sentences."""

import re

from machinesim.errors import counted
from machinesim.views.cases import Case, Cases, pass_steps
from machinesim.views.report import races
from machinesim.views.report.phrases import MOST_SENTENCES, Finding, few, share_range, who
from machinesim.views.wording import FAILURES, amount, exact, listed, name, percent, rounded


def findings(cases: Cases) -> list[Finding]:
    found: list[Finding | None] = []
    if done := cases.where(lambda case: case.ok):
        shared, tasks = any(case.jobs for case in done), cases.by_task()
        found += [_memory_queue(done, cases)] if shared else []
        for task in tasks:
            race = races.TURNAROUND if shared else races.BILL
            raced = [races.winners(task, race), races.changes(task, race)]
            raced += [races.winners(task, races.BILL)] if shared else []
            found += [_within(task, finding) if len(tasks) > 1 else finding for finding in raced if finding]
        share = _io_share(done, cases)._replace(caveats=few(done.caveats()))  # it sums up every code
        found += [_passes(done, cases), share, _overcharge(done, cases), _price(done, cases)]
    return [*_with_caveats(list(filter(None, found)), cases), *filter(None, [_failures(cases)])]


def _with_caveats(found: list[Finding], cases: Cases) -> list[Finding]:
    """A caveat stands beside every finding that names its code, or else in a first finding of its own."""
    doubts = {code.items[0]["code"]: texts for code in cases.split(["code"]) if (texts := code.caveats())}
    named = [[code for code in doubts if _names(finding, code)] for finding in found]

    def of(codes: list[str]) -> list[str]:
        return few([text for code in codes for text in doubts[code]])

    found = [
        finding._replace(caveats=finding.caveats or of(codes))
        for finding, codes in zip(found, named, strict=True)
    ]
    if unnamed := [code for code in doubts if not any(code in codes for codes in named)]:
        found.insert(0, Finding(f"Take the results of {listed(unnamed)} with care.", of(unnamed)))
    return found


def _names(finding: Finding, code: str) -> bool:
    return any(
        re.search(rf"(?<!\w){re.escape(code)}(?!\w)", text) for text in (finding.lead, *finding.details)
    )


def _within(task: Cases, finding: Finding) -> Finding:
    """Say which codes a race was between, where the scenario has others too."""
    codes = task.values("code")
    return (
        finding._replace(lead=f"{finding.lead[:-1]} (among {listed(codes)}).") if len(codes) > 1 else finding
    )


def _passes(done: Cases, cases: Cases) -> Finding | None:
    """Where a sort that works in whole passes saves one."""
    x = cases.main_key()
    if not x or not cases.is_numeric(x):
        return None
    stories: dict[str, None] = {}
    for line in done.split(done.varying(x)):
        if steps := pass_steps(line, x):
            told = [
                f"{counted(passes, 'pass')} {races.stretch(x, [c[x] for c in run], True)}"
                for passes, run in steps
            ]
            where = line.describe(done.varying("code", "machine", x))
            stories[f"{line.items[0]['code']}{where and f' ({where})'} makes {'; '.join(told)}."] = None
    lead = f"The number of passes over the file changes in steps with {name(x)}."
    return Finding(lead, few(list(stories))) if stories else None


def _io_share(done: Cases, cases: Cases) -> Finding:
    def share(case: Case) -> float:
        return case.share("tm_io_s", "tm_s")

    if not any(map(share, done)):
        return Finding("Nothing is billed for I/O.", [])
    if len(done) == 1:
        return Finding(f"I/O is {percent(share(done.items[0]))} of the bill.", [])
    over = sum(share(case) > 0.5 for case in done)
    often = "every case" if over == len(done) else f"{over or 'none'} of the {len(done)} cases"
    by, word = ("machine", "On") if len(cases.values("machine")) > 1 else ("code", "For")
    alike: dict[str, list[str]] = {}
    for group in done.split([by]):
        alike.setdefault(share_range([share(case) for case in group]), []).append(group.items[0][by])
    details = [f"{word} {listed(names)} it is {shares}." for shares, names in alike.items()]
    if len(details) > MOST_SENTENCES:
        ends = min(done, key=share), max(done, key=share)
        low, high = (f"{percent(share(case))} for {who(case, cases)}" for case in ends)
        details = [f"It runs from {low} to {high}."]
    return Finding(f"I/O is more than half of the bill in {often} that finished.", [" ".join(details)])


def _overcharge(done: Cases, cases: Cases) -> Finding | None:
    def ratio(case: Case) -> float:
        return case.share("words_billed", "words_used")

    if not (reading := done.where(ratio)):
        return None
    worst = max(reading, key=ratio)
    best = min(reading.where(lambda case: all(case[key] == worst[key] for key in cases.keys[1:])), key=ratio)
    used, moved, billed = (f"{worst[f'words_{how}']:,.0f}" for how in ("used", "moved", "billed"))
    details = [
        f"{who(worst, cases)} uses {used} words. The disk moves {moved}, and the bill counts {billed}."
    ]
    if rounded(ratio(best)) != rounded(ratio(worst)):
        details.append(f"In the same setting, {best['code']} is billed {rounded(ratio(best))} for each.")
    start = "Up to " if len(reading) > 1 else ""
    return Finding(f"{start}{rounded(ratio(worst))} words are billed for each one used.", details)


def _memory_queue(done: Cases, cases: Cases) -> Finding | None:
    """Test the claim in the report's section 1: a job that takes less memory gets through sooner."""
    others = cases.varying("memory_words")
    if not (lines := [line for line in done.split(others) if len(line) > 1]):
        return None
    details, sooner = [], 0
    for line in lines:
        quickest = line.least("turnaround_s")
        best = min(quickest, key=lambda case: case["memory_words"])
        largest = max(line, key=lambda case: case["memory_words"])
        where = line.describe(key for key in others if key != "code")
        text = f"{best['code']}{where and f' ({where})'} is through soonest with {_region(best)}"
        text += f", in {_stay(best)}."
        if largest not in quickest:
            sooner += 1
            wait = largest["turnaround_s"] - largest["elapsed_s"]
            queued = f", {rounded(wait)} s of it waiting for memory" if wait > 1e-9 else ""
            text += f" With {_region(largest)} it takes {_stay(largest)}{queued}."
        details.append(text)
    if not sooner:
        return Finding("No job gets through sooner by asking for less than the most memory.", few(details))
    often = "" if sooner == len(lines) else f", in {sooner} of {len(lines)} comparisons"
    return Finding(f"Asking for less memory can get a job through sooner{often}.", few(details))


def _region(case: Case) -> str:
    return f"{exact(case['memory_words'])} words"


def _stay(case: Case) -> str:
    return amount("turnaround_s", case["turnaround_s"])


def _price(done: Cases, cases: Cases) -> Finding | None:
    if not (priced := done.where(lambda case: case.number("price_usd") > 0)):
        return None
    ends = priced.least("price_usd")[0], max(priced, key=lambda case: case["price_usd"])
    low, high = (f"${rounded(case['price_usd'])}" for case in ends)
    if low == high:
        return Finding(f"Where I/O costs money, a run costs {low}.", [])
    return Finding(
        f"Where I/O costs money, a run costs from {low} to {high}.",
        [f"{who(ends[0], cases)} pays the least, and {who(ends[1], cases)} the most."],
    )


def _failures(cases: Cases) -> Finding | None:
    if not (failed := cases.where(lambda case: not case.ok)):
        return None
    counts = [f"{len(group):,} {FAILURES[group.items[0]['status']]}" for group in failed.split(["status"])]
    reasons: dict[str, list[Case]] = {}
    for case in failed:  # notes that differ only in their numbers give one reason
        reasons.setdefault(re.sub(r"[\d,]+", "", _reason(case)), []).append(case)
    details = [
        f"{who(case, cases)}: {_reason(case)}."
        + (f" {len(alike):,} more failed in this way." if alike else "")
        for case, *alike in reasons.values()
    ]
    start = "Nothing finished:" if len(failed) == len(cases) else f"Of {counted(len(cases), 'case')},"
    return Finding(f"{start} {listed(counts)}.", few(details))


def _reason(case: Case) -> str:
    """Without the list of arrays, which the table has."""
    return str(case["note"]).partition(" (program ")[0]
