"""How much of the bill is I/O, and why."""

from machinesim.views.findings.phrases import MOST_SENTENCES, Finding, called, some, times, who
from machinesim.views.result_set import ResultSet
from machinesim.views.wording import listed, percent, span


def io_share(results: ResultSet, key: str) -> Finding:
    done, word = results.done, {"code": "for", "network": "on", "machine": "on"}.get(key, "with")
    groups = done.split([key])
    kinds: dict[str, list[object]] = {kind: [] for kind in ("most", "some", "half or less", "none")}
    for group in groups:
        kinds[_kind(group)].append(group.first[key])
    parts: list[tuple[str, str]] = []
    for kind, alike in kinds.items():
        if alike:
            shares, whole = _shares(done.having({key: alike})), "it" if parts else "the bill"
            size = {"some": f"{shares} of {whole}", "none": f"none of {whole}"}.get(kind)
            parts.append((size or f"{kind} of {whole} ({shares})", f" {word} {some(key, alike)}"))
    if len(parts) == 1 and not kinds["some"]:
        cases = " in every case that finished" if results.failed else " in every case"
        lead = f"I/O is {parts[0][0]}{cases if len(done) > 1 else ''}."
        lead += _against_memory(done) if kinds["most"] and key == "code" else ""
    elif len(parts) == 1:
        over = sum(result.io_share > 0.5 for result in done)
        lead = f"I/O is most of the bill in {over:,} of the {len(done):,} cases that finished."
    elif len(parts) == 2 and kinds["most"] and kinds["none"] and key == "code":
        lead = f"I/O is {parts[0][0]} for every code that uses the disk.{_against_memory(done)}"
    else:
        lead = f"I/O is {', '.join(map(''.join, parts[:-1]))}, and {''.join(parts[-1])}."
    details = []
    if 1 < len(groups) <= MOST_SENTENCES and len(done) > len(groups):
        each = [f"{_shares(group)} {word} {called(key, group.first[key])}" for group in groups]
        details += [f"The share of I/O is {listed(each)}."]
    reading = done.where(lambda result: result.io_share)
    least = min(reading, key=lambda result: result.io_share, default=None)
    if least and least.io_share <= 0.5 and len(reading) > 1:
        among = "Among the runs that use the disk, the" if len(reading) < len(done) else "The"
        details += [f"{among} smallest share is {percent(least.io_share)}, for {who(least, done)}."]
    return Finding(lead, details, done, kinds.values())


def _kind(group: ResultSet) -> str:
    shares = [result.io_share for result in group]
    if min(shares) > 0.5:
        return "most"
    return "some" if max(shares) > 0.5 else "half or less" if max(shares) else "none"


def _shares(results: ResultSet) -> str:
    return span((each.io_share for each in results), percent)


def _against_memory(done: ResultSet) -> str:
    """The bills as multiples of that of a code that has the whole input in memory, if there is one."""
    ratios, baselines = [], []
    for setting in done.ranked.groups("code"):
        in_memory = setting.where(lambda result: result["requests"] <= 1 and result["tm_s"])
        if cheapest := in_memory.least("tm_s"):
            ratios += [each["tm_s"] / cheapest[0]["tm_s"] for each in setting if each["requests"] > 1]
            baselines += cheapest
    if not ratios or len({each["code"] for each in baselines}) > 1:
        return ""
    how = "reads its input in one request" if baselines[0].io_share else "pays nothing to read its input"
    name = called("code", baselines[0]["code"])
    return f" The other bills are {span(ratios, times)} times that of {name}, which {how}."
