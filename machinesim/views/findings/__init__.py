"""What the results say, in plain sentences. The first finding answers the scenario's question."""

import re
from dataclasses import replace

from machinesim.scenario.keys import Comparison
from machinesim.support.errors import counted
from machinesim.views.cases import Cases
from machinesim.views.findings.io_share import io_share
from machinesim.views.findings.phrases import Finding, capital, few, who
from machinesim.views.findings.ranking import ranking
from machinesim.views.findings.reasons import reasons
from machinesim.views.findings.trend import trend
from machinesim.views.wording import FAILURES, listed, one_of_each_kind, setting

MOST_FINDINGS = 3


def findings(cases: Cases) -> list[Finding]:
    found: dict[str, Finding] = {}
    for comparison in [*filter(None, [cases.presentation.compare]), *_usual(cases)]:
        if len(found) < MOST_FINDINGS and (finding := _compare(cases, comparison)):
            found.setdefault(finding.lead, finding)
    return list(found.values())


def failures(cases: Cases) -> str:
    """'3 could not run', or nothing."""
    groups = cases.where(lambda case: not case.ok).split(["status"])
    return listed(f"{len(group):,} {FAILURES[group.items[0]['status']]}" for group in groups)


def _usual(cases: Cases) -> list[Comparison]:
    """What the sweep does, who wins, and how much of it is I/O."""
    x = cases.main_key()
    if len(cases.values("code")) == 1 and cases.has("io_s") and not cases.has("cp_s"):
        # A lone code that computes nothing has no rival and no share to tell, so the disk's time is compared.
        keys = [key for key in dict.fromkeys([x or "", "network", "machine"]) if key in cases.varying()]
        return [Comparison(between=key, by="io_s") for key in keys or ["code"]]
    return [
        *([Comparison(between=x)] if x else []),
        *([Comparison(between="code")] if not x or "code" in cases.varying() else []),
        Comparison(between="machine" if "machine" in cases.varying() else "code", by="io_share"),
    ]


def _compare(everything: Cases, comparison: Comparison) -> Finding | None:
    only, key = comparison.only, everything.find_key(comparison.between)
    cases = everything.where(lambda case: all(case[name] in values for name, values in only.items()))
    if not cases:
        return None
    everything, cases = (_by_short_names(some, everything.codes) for some in (everything, cases))
    measure = comparison.by or cases.main_measure
    if not any(case.ok for case in cases):
        finding: Finding | None = _nothing_finished(cases)
    elif measure == "io_share":
        finding = io_share(cases, key)
    elif cases.is_numeric(key):
        finding = trend(cases, key, measure)
    else:
        finding = ranking(cases, key, measure, everything)
    if finding is None:
        return None
    finding = finding._replace(reasons=reasons(cases))
    held = [
        " or ".join(setting(name, value) for value in values)
        for name, values in only.items()
        if name != key or measure == "io_share"
    ]
    if held:
        return finding._replace(lead=f"With {listed(held)}, {finding.lead}")
    named_first = finding.lead.startswith(tuple(map(str, [*cases.values("code"), *cases.values(key)])))
    return finding if named_first else finding._replace(lead=capital(finding.lead))


def _by_short_names(cases: Cases, labels: list[str]) -> Cases:
    """'lru' for 'C2V10 (policy=lru)', where the codes differ in their policy alone."""
    matches = [match for label in labels if (match := re.fullmatch(r"(\S+ \(policy=)(\w+)\)", label))]
    if len(matches) < len(labels) or len({match[1] for match in matches}) > 1:
        return cases
    short = {match[0]: match[2] for match in matches}
    return replace(
        cases, items=[replace(case, means=case.means | {"code": short[case["code"]]}) for case in cases]
    )


def _nothing_finished(cases: Cases) -> Finding:
    examples = one_of_each_kind((case.means for case in cases), "note")
    reasons = [
        f"{who(case, cases)}: {case['note'].partition(' (program ')[0]}."
        for case in cases
        if any(case.means is example for example in examples)
    ]
    return Finding(f"nothing finished: of {counted(len(cases), 'case')}, {failures(cases)}.", few(reasons))
