"""The title of a curve: the one thing that its figure should show."""

from machinesim.views.findings.phrases import stretch, times
from machinesim.views.findings.trend import steepest_fall
from machinesim.views.result_set import Result, ResultSet
from machinesim.views.wording import exact, setting


def headline(results: ResultSet, x: str = "buffer_words") -> str:
    """The widest gap between two lines; or else the steepest fall of one."""
    results = results.main_task()

    def name(result: Result) -> str:
        apart = ", ".join(setting(key, result[key]) for key in results.varying("code", x))
        return f"{result['code']} ({apart})" if apart else str(result["code"])

    if gap := results.widest_gap(x, "tm_s"):
        dear, cheap = gap
        return (
            f"With a buffer of {exact(dear[x])} words, "
            f"{name(dear)} costs {times(dear['tm_s'] / cheap['tm_s'])} times as much as {name(cheap)}"
        )
    lines = results.done.groups(x)
    if falls := [ends for line in lines if (ends := steepest_fall(line.sorted_by(x), x, "tm_s"))]:
        top, bottom = max(falls, key=lambda ends: ends[0]["tm_s"] / ends[1]["tm_s"])
        return (
            f"As the buffer grows {stretch(x, [top[x], bottom[x]])}, "
            f"the bill of {name(top)} falls by a factor of {times(top['tm_s'] / bottom['tm_s'])}"
        )
    return "The bill against the size of the buffer"
