"""What a measure does as a swept number grows."""

from itertools import combinations
from math import log

from machinesim.support.errors import counted
from machinesim.views.findings import paging
from machinesim.views.findings.phrases import MOST_SENTENCES, Finding, few, some, stretch, who
from machinesim.views.result_set import Result, ResultSet
from machinesim.views.wording import amount, exact, listed, name, noun

_MOST_POINTS = 100
LEVEL = 1.1  # figures within this factor count as level
_FLAT, _FALLS, _DIPS, _PEAKS = "barely changes", "falls", "falls and then rises", "rises and then falls"


def trend(results: ResultSet, x: str, measure: str) -> Finding | None:
    done = results.where(lambda each: each.number(measure) >= 0)
    if not (lines := [line.sorted_by(x) for line in done.groups(x) if len(line) > 1]):
        return None
    told = lines
    if len(lines) > MOST_SENTENCES:  # one place stands for all
        place = done.typical("code", x)
        told = [line for line in lines if line.first in place.items] or lines
    steps = dict.fromkeys(_steps(line, x, done) for line in lines if line.pass_steps())
    details = few([_figures(line, x, measure, done) for line in told]) + few(list(steps))
    if x == paging.SIZE:
        details += paging.fitting_sizes(done) + paging.against_no_buffer(lines, measure)
        if anomaly := paging.worst_anomaly(lines):
            told_anomaly = f"{paging.anomaly_told(anomaly, done)}."
            if len(lines) == 1 or anomaly.rise > LEVEL:
                lead = f"a larger buffer does not always help. {told_anomaly}"
                return Finding(lead, [paging.ANOMALY, *details], results)
            details.append(f"{told_anomaly} {paging.ANOMALY}")
    if cliff := _memory_cliff(done, lines, x, measure):
        return Finding(cliff[0], [cliff[1], *details], results)
    shapes: dict[str, set[str]] = {}
    for line in lines:
        shape = _shape(line, measure)
        in_steps = " in steps (as whole passes are saved)" * bool(shape == _FALLS and line.pass_steps())
        shapes.setdefault(line.first["code"], set()).add(shape + in_steps)
    codes: dict[str, list[str]] = {}
    for code, own in shapes.items():
        codes.setdefault(min(own) if len(own) == 1 else "goes different ways", []).append(code)
    lead = f"as {name(x)} grows, the {noun(measure)} {_ways(codes, lines, results, x, measure)}."
    return Finding(lead, details, results, codes.values())


def steepest_fall(line: ResultSet, x: str, measure: str) -> tuple[Result, Result] | None:
    """The ends of the stretch that most outruns the line's mean rate of fall, going by ratios."""
    items = [each for each in line if each[x] > 0 and each[measure] > 0]
    if len(items) < 2 or items[0][measure] <= LEVEL * min(each[measure] for each in items):
        return None
    values = [each[measure] for each in items]
    rate = 1.5 * log(max(values) / min(values)) / log(items[-1][x] / items[0][x])

    def gain(ends: tuple[Result, Result]) -> float:
        return log(ends[0][measure] / ends[1][measure]) - rate * log(ends[1][x] / ends[0][x])

    ends = max(combinations(items[:: 1 + len(items) // _MOST_POINTS], 2), key=gain)
    return ends if ends[0][measure] > LEVEL * ends[1][measure] else None


def _shape(line: ResultSet, measure: str) -> str:
    values = line.numbers(measure)
    level = LEVEL * min(values)
    if max(values) <= level:
        return _FLAT
    if values[0] <= level:
        return _PEAKS if values[-1] <= level else "rises"
    if values[-1] > level:
        return _DIPS
    return _PEAKS if max(values) > LEVEL * values[0] else _FALLS


def _ways(
    codes: dict[str, list[str]], lines: list[ResultSet], results: ResultSet, x: str, measure: str
) -> str:
    """`codes` holds those that have each shape."""
    if len(codes) > 1:
        parts = [f"{shape} for {some('code', names)}" for shape, names in codes.items()]
        return f"{', '.join(parts[:-1])}, and {parts[-1]}"
    ((shape, names),) = codes.items()
    best = {line.least(measure)[0][x] for line in lines}
    lowest = f": it is lowest {stretch(x, [*best])}" if shape == _DIPS and len(best) == 1 else ""
    whose = "every code" if len(names) == len(results.values("code")) else some("code", names)
    return f"{shape}{f' for {whose}' if 'code' in results.varying() else ''}{lowest}"


def _figures(line: ResultSet, x: str, measure: str, results: ResultSet) -> str:
    """Both ends, and a turn between them."""
    subject, shape = who(line.first, results, but=x), _shape(line, measure)
    if shape == _FLAT:
        return f"{subject}: about {amount(measure, line.first[measure])} throughout."
    lowest, *_, highest = line.sorted_by(measure)
    points = [line.first, *{_DIPS: [lowest], _PEAKS: [highest]}.get(shape, []), line.items[-1]]
    figures = listed(f"{amount(measure, each[measure])} {stretch(x, [each[x]])}" for each in points)
    low = [each[x] for each in line if each[measure] <= LEVEL * lowest[measure]]
    near = f" It is within {LEVEL - 1:.0%} of its lowest {stretch(x, low)}."
    ends, where = steepest_fall(line, x, measure), ""
    if ends and ends != (line.first, line.items[-1]):
        top, bottom = (amount(measure, each[measure]) for each in ends)
        where = (
            f" It falls most steeply {stretch(x, [each[x] for each in ends])}, where {top} becomes {bottom}."
        )
    return f"{subject}: {figures}.{where}{near * (shape == _DIPS and len(low) > 1)}"


def _steps(line: ResultSet, x: str, results: ResultSet) -> str:
    told = [
        f"{counted(passes, 'pass')} {stretch(x, [r[x] for r in run])}" for passes, run in line.pass_steps()
    ]
    place = line.describe(results.varying("code", "machine", x))
    subject = f"{line.first['code']}{place and f' ({place})'}"
    return f"{subject} makes {'; '.join(told)}. A pass reads and writes the whole file."


def _memory_cliff(results: ResultSet, lines: list[ResultSet], x: str, measure: str) -> tuple[str, str] | None:
    """The claim of the 1978 report's section 1, where these results bear it out: a lead, and its reason."""
    if (x, measure) != ("memory_words", "turnaround_s") or not (landmark := results.landmark(x)):
        return None
    free, ends = landmark[0], [(line, line.items[-1][measure]) for line in lines]
    sooner = sum(any(r[x] <= free and LEVEL * r[measure] < last for r in line) for line, last in ends)
    waits = [each["turnaround_s"] - each["elapsed_s"] for each in results if each[x] > free]
    if not sooner or not waits:
        return None
    often = "" if sooner == len(lines) else f" (in {sooner} of {len(lines)} comparisons)"
    starved = {line.first["code"]: None for line, last in ends if line.first[measure] > LEVEL * last}
    backfire = f" For {some('code', starved)}, too little memory is worse than that wait." if starved else ""
    return (
        f"a job can get through sooner by asking for less memory{often}: "
        f"it starts at once if it fits in the {exact(free)} words that are free.",
        f"A job that asks for more waits up to {amount(measure, max(waits))} for others to leave.{backfire}",
    )
