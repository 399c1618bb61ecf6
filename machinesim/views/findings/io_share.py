"""How much of the bill is I/O, and why."""

from machinesim.errors import counted
from machinesim.views.cases import Case, Cases
from machinesim.views.findings.phrases import MOST_SENTENCES, Finding, called, few, some, span, who
from machinesim.views.wording import amount, listed, percent


def io_share(cases: Cases, key: str) -> Finding:
    done = cases.where(lambda case: case.ok)
    groups, word = done.split([key]), {"code": "for", "network": "on", "machine": "on"}.get(key, "with")
    kinds: dict[str, list[Cases]] = {kind: [] for kind in ("most", "some", "half or less", "none")}
    for group in groups:
        kinds[_kind(group)].append(group)
    parts: list[tuple[str, str]] = []
    for kind, alike in kinds.items():
        if alike:
            shares = _shares([case for group in alike for case in group])
            whole = "it" if parts else "the bill"
            size = {"some": f"{shares} of {whole}", "none": f"none of {whole}"}.get(kind)
            names = some(key, (group.items[0][key] for group in alike))
            parts.append((size or f"{kind} of {whole} ({shares})", f" {word} {names}"))
    if len(parts) == 1 and not kinds["some"]:
        lead = f"I/O is {parts[0][0]}{' in every run that finished' if len(done) > 1 else ''}."
    elif len(parts) == 1:
        over = sum(case.io_share > 0.5 for case in done)
        lead = f"I/O is most of the bill in {over:,} of the {len(done):,} cases that finished."
    else:
        lead = f"I/O is {', '.join(map(''.join, parts[:-1]))}, and {''.join(parts[-1])}."
    details = []
    if 1 < len(groups) <= MOST_SENTENCES:
        each = [f"{_shares(group.items)} {word} {called(key, group.items[0][key])}" for group in groups]
        details += [f"Its share is {listed(each)}."]
    if len(done) > len(groups) or len(groups) > MOST_SENTENCES:
        reading = done.where(lambda case: case.io_share) or done
        least = min(reading, key=lambda case: case.io_share)
        among = "Among the runs that use the disk, it" if len(reading) < len(done) else "It"
        details += [f"{among} is least, at {percent(least.io_share)}, for {who(least, done)}."]
    return Finding(lead, details + _why(done), few(done.caveats()))


def _kind(group: Cases) -> str:
    shares = [case.io_share for case in group]
    if min(shares) > 0.5:
        return "most"
    return "some" if max(shares) > 0.5 else "half or less" if max(shares) else "none"


def _shares(cases: list[Case]) -> str:
    return span(percent(end(case.io_share for case in cases)) for end in (min, max))


def _why(done: Cases) -> list[str]:
    """The codes that pay most and least for I/O in one setting, request by request."""
    reading = done.where(lambda case: case["requests"] and case["tm_io_s"])
    ordered = sorted(reading.settle(reading.varying("code")), key=lambda case: -case["tm_io_s"])
    sentences: list[str] = []
    for case in ordered if len(ordered) <= 3 else [ordered[0], ordered[-1]]:
        used, billed = (round(case[f"words_{how}"] / case["requests"]) for how in ("used", "billed"))
        overcharge = (
            f", but is billed for {billed:,}" if case["words_billed"] > 1.1 * case["words_moved"] else ""
        )
        subject = (
            "There, " + called("code", case["code"])
            if sentences and done.varying("code")
            else who(case, done)
        )
        requests = counted(round(case["requests"]), "request")
        sentences.append(
            f"{subject} makes {requests} to the disk, for {amount('tm_io_s', case['tm_io_s'])}. "
            f"It uses {counted(used, 'word')} of each on average{overcharge}."
        )
    return sentences
