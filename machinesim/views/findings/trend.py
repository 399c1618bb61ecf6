"""What a measure does as a swept number grows."""

from machinesim.support.errors import counted
from machinesim.views.findings.phrases import MOST_SENTENCES, Finding, few, noun, some, stretch, who
from machinesim.views.result_set import Result, ResultSet, pass_steps
from machinesim.views.wording import amount, exact, listed, name

_SAME = 1.1  # figures within this factor count as level
_LEVEL, _DIPS = "barely changes", "falls and then rises"

Line = list[Result]  # the finished results of one code in one place, in the order of the sweep


def trend(results: ResultSet, x: str, measure: str) -> Finding | None:
    done = results.where(lambda result: result.number(measure) >= 0)
    groups = [group for group in done.split(done.varying(x)) if len(group) > 1]
    if not groups:
        return None
    lines = [sorted(group, key=lambda result: result[x]) for group in groups]
    shapes: dict[str, set[str]] = {}
    for group, line in zip(groups, lines, strict=True):
        shapes.setdefault(line[0]["code"], set()).add(_shape(line, measure, bool(pass_steps(group, x))))
    steps = [_steps(group, x, done) for group in groups if pass_steps(group, x)]
    told = lines
    if len(lines) > MOST_SENTENCES:  # one place stands for all
        place = done.settle(done.varying("code", x))
        told = [line for line in lines if line[0] in place.items] or lines
    details = few([_figures(line, x, measure, done) for line in told]) + few(list(dict.fromkeys(steps)))
    if cliff := _memory_cliff(done, lines, x, measure):
        return Finding(cliff[0], [cliff[1], *details], few(results.caveats()))
    return Finding(_lead(shapes, lines, results, x, measure), details, few(results.caveats()))


def _shape(line: Line, measure: str, in_passes: bool) -> str:
    values = [result[measure] for result in line]
    level = _SAME * min(values)
    if max(values) <= level:
        return _LEVEL
    if values[0] <= level:
        return "rises and then falls" if values[-1] <= level else "rises"
    if values[-1] <= level:
        return "falls in steps (as whole passes are saved)" if in_passes else "falls"
    return _DIPS


def _lead(shapes: dict[str, set[str]], lines: list[Line], results: ResultSet, x: str, measure: str) -> str:
    codes: dict[str, list[str]] = {}
    for code, own in shapes.items():
        codes.setdefault(min(own) if len(own) == 1 else "goes different ways", []).append(code)
    start = f"as {name(x)} grows, the {noun(measure)}"
    if len(codes) > 1:
        parts = [f"{shape} for {some('code', names)}" for shape, names in codes.items()]
        return f"{start} {', '.join(parts[:-1])}, and {parts[-1]}."
    (shape,) = codes
    best = {min(line, key=lambda result: result[measure])[x] for line in lines}
    lowest = f": it is lowest {stretch(x, [*best])}" if shape == _DIPS and len(best) == 1 else ""
    whose = "every code" if len(shapes) == len(results.values("code")) else some("code", shapes)
    return f"{start} {shape}{f' for {whose}' if 'code' in results.varying() else ''}{lowest}."


def _figures(line: Line, x: str, measure: str, results: ResultSet) -> str:
    """Both ends, and a turn between them."""
    subject = who(line[0], results, but=x)
    shape = _shape(line, measure, in_passes=False)
    if shape == _LEVEL:
        return f"{subject}: about {amount(measure, line[0][measure])} throughout."
    turn = {_DIPS: min, "rises and then falls": max}.get(shape)
    points = [line[0], *([turn(line, key=lambda result: result[measure])] if turn else []), line[-1]]
    figures = listed(f"{amount(measure, result[measure])} {stretch(x, [result[x]])}" for result in points)
    low = (
        [result[x] for result in line if result[measure] <= _SAME * points[1][measure]]
        if shape == _DIPS
        else []
    )
    near = f" It is within {_SAME - 1:.0%} of its lowest {stretch(x, low)}." if len(low) > 1 else ""
    return f"{subject}: {figures}.{near}"


def _steps(line: ResultSet, x: str, results: ResultSet) -> str:
    told = [
        f"{counted(passes, 'pass')} {stretch(x, [c[x] for c in run])}" for passes, run in pass_steps(line, x)
    ]
    place = line.describe(results.varying("code", "machine", x))
    subject = f"{line.items[0]['code']}{place and f' ({place})'}"
    return f"{subject} makes {'; '.join(told)}. A pass reads and writes the whole file."


def _memory_cliff(results: ResultSet, lines: list[Line], x: str, measure: str) -> tuple[str, str] | None:
    """The claim of the 1978 report's section 1, where these results bear it out: a lead, and its reason."""
    if (x, measure) != ("memory_words", "turnaround_s") or not (landmark := results.landmark(x)):
        return None
    free = landmark[0]
    sooner = [
        line
        for line in lines
        if any(result[x] <= free and _SAME * result[measure] < line[-1][measure] for result in line)
    ]
    waits = [result["turnaround_s"] - result["elapsed_s"] for result in results if result[x] > free]
    if not sooner or not waits:
        return None
    often = "" if len(sooner) == len(lines) else f" (in {len(sooner)} of {len(lines)} comparisons)"
    starved = {line[0]["code"]: None for line in lines if line[0][measure] > _SAME * line[-1][measure]}
    backfire = f" For {some('code', starved)}, too little memory is worse than that wait." if starved else ""
    return (
        f"a job can get through sooner by asking for less memory{often}: "
        f"it starts at once if it fits in the {exact(free)} words that are free.",
        f"A job that asks for more waits up to {amount(measure, max(waits))} for others to leave.{backfire}",
    )
