"""Whole commands, each in a fresh interpreter and an empty folder."""

from collections.abc import Callable

from benchmarks.measure import paired, python, show


def main() -> None:
    imports = paired(_command("--help"), _import_pandas_and_pyplot, 9)
    times = f"{imports.ratio:.2f} ({imports.first_s:.2f} s / {imports.second_s:.2f} s)"
    show("--help / importing pandas and pyplot", times, "at most 0.5")

    curve = paired(_command("run", "buffer-curve"), _import_pandas_and_pyplot, 5)
    show("run buffer-curve", f"{curve.first_s:.1f} s ({curve.ratio:.0f} such imports)", "about 10 s")

    one, two = (_command("reproduce", "--quick", "--jobs", jobs) for jobs in "12")
    workers = paired(one, two, 3)
    show("reproduce --quick, two workers", f"{workers.second_s:.1f} s", "about 60 s")
    times = f"{workers.ratio:.2f} ({workers.first_s:.1f} s / {workers.second_s:.1f} s)"
    show("reproduce --quick, one worker / two", times, "at least 1.6")


def _import_pandas_and_pyplot() -> float:
    return python("-c", "import pandas, matplotlib.pyplot")


def _command(*arguments: str) -> Callable[[], float]:
    return lambda: python("-m", "machinesim", *arguments)
