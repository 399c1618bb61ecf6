"""The title of a curve: the one thing that its figure should show."""

from machinesim.views.findings.paging import SIZE, anomaly_told, worst_anomaly
from machinesim.views.findings.phrases import times
from machinesim.views.findings.trend import LEVEL, steepest_fall
from machinesim.views.result_set import Result, ResultSet
from machinesim.views.wording import name, noun, setting, sized, value_range


def headline(results: ResultSet, x: str, y: str) -> str:
    """The widest gap between two lines; or else an anomaly, the steepest fall of a line, or its rise."""
    results = results.main_task()
    subject = "the buffer" if x == SIZE else name(x)
    plain = f"The {noun(y)} against {'the size of the buffer' if x == SIZE else subject}"
    if results.answers_differ:
        return "The functions return different answers, so there is no winner"
    if not results.is_numeric(x):
        return plain

    def label(result: Result) -> str:
        apart = ", ".join(setting(key, result[key]) for key in results.varying("code", x))
        if apart and "code" in results.varying():
            return f"{result['code']} ({apart})"
        return apart or str(result["code"])

    def change(start: Result, end: Result, verb: str, factor: float) -> str:
        return (
            f"As {subject} grows {value_range(x, start[x], end[x])}, "
            f"the {noun(y)} of {label(start)} {verb} by a factor of {times(factor)}"
        )

    if gap := results.widest_gap(x, y):
        dear, cheap = gap
        place = f"a buffer of {sized(x, dear[x])}" if x == SIZE else setting(x, dear[x])
        return f"With {place}, {label(dear)} {_exceeds(y, times(dear[y] / cheap[y]))} {label(cheap)}"
    lines = [line.sorted_by(x) for line in results.ranked.where(lambda each: each.number(y) > 0).groups(x)]
    if x == SIZE and (anomaly := worst_anomaly(lines)):
        return anomaly_told(anomaly, results)
    if falls := [ends for line in lines if (ends := steepest_fall(line, x, y))]:
        top, bottom = max(falls, key=lambda ends: ends[0].share_of(ends[1], y))
        return change(top, bottom, "falls", top[y] / bottom[y])
    rises = {line.items[-1].share_of(line.first, y): line for line in lines}
    if (rise := max(rises, default=0)) > LEVEL:
        return change(rises[rise].first, rises[rise].items[-1], "rises", rise)
    return plain


def _exceeds(measure: str, factor: str) -> str:
    if measure == "tm_s":
        return f"costs {factor} times as much as"
    if measure == "io_s":
        return f"takes {factor} times as long as"
    return f"has {factor} times the {noun(measure)} of"
