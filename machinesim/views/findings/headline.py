"""The title of a curve: the one thing that its figure should show."""

from machinesim.views.findings.phrases import noun, times
from machinesim.views.findings.trend import steepest_fall
from machinesim.views.result_set import Result, ResultSet
from machinesim.views.wording import setting


def headline(results: ResultSet, x: str = "buffer_words") -> str:
    """The widest gap between two lines; or else the steepest fall of one."""
    results, y = results.main_task(), results.main_measure

    def name(result: Result) -> str:
        apart = ", ".join(setting(key, result[key]) for key in results.varying("code", x))
        return (
            f"{result['code']} ({apart})"
            if apart and "code" in results.varying()
            else apart or str(result["code"])
        )

    if gap := results.widest_gap(x, y):
        dear, cheap = gap
        verb, amount = ("costs", "much") if y == "tm_s" else ("takes", "long")
        return (
            f"With a buffer of {results.size(x, dear[x])}, {name(dear)} {verb} "
            f"{times(dear[y] / cheap[y])} times as {amount} as {name(cheap)}"
        )
    lines = results.done.groups(x)
    if falls := [ends for line in lines if (ends := steepest_fall(line.sorted_by(x), x, y))]:
        top, bottom = max(falls, key=lambda ends: ends[0][y] / ends[1][y])
        return (
            f"As the buffer grows from {results.size(x, top[x]).removesuffix(' words')} "
            f"to {results.size(x, bottom[x])}, "
            f"the {noun(y)} of {name(top)} falls by a factor of {times(top[y] / bottom[y])}"
        )
    return f"The {noun(y)} against the size of the buffer"
