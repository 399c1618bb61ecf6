"""Whole commands, each in a fresh interpreter and an empty folder."""

from collections.abc import Callable

from benchmarks.measure import FIRST_RELEASE, first_release, paired, python, show


def main() -> None:
    imports = paired(_command("--help"), _import_pandas_and_pyplot, 9)
    times = f"{imports.ratio:.2f} ({imports.first_s:.2f} s / {imports.second_s:.2f} s)"
    show("--help / importing pandas and pyplot", times, "at most 0.5")

    with first_release() as folder:
        demo = paired(
            _command("run", "why-io"),
            lambda: python("-m", "machinesim", "run", "buffer-curve", path=folder),
            5,
        )
    times = f"{demo.ratio:.2f} ({demo.first_s:.1f} s / {demo.second_s:.1f} s)"
    show(f"run why-io / run buffer-curve at {FIRST_RELEASE}", times, "at most 0.6")

    one, two = (_command("reproduce", "--quick", "--jobs", jobs) for jobs in "12")
    workers = paired(one, two, 3)
    show("reproduce --quick, two workers", f"{workers.second_s:.1f} s", "about 60 s")
    times = f"{workers.ratio:.2f} ({workers.first_s:.1f} s / {workers.second_s:.1f} s)"
    show("reproduce --quick, one worker / two", times, "at least 1.6")


def _import_pandas_and_pyplot() -> float:
    return python("-c", "import pandas, matplotlib.pyplot")


def _command(*arguments: str) -> Callable[[], float]:
    return lambda: python("-m", "machinesim", *arguments)
