"""Whole commands, each in a fresh interpreter and an empty folder."""

from collections.abc import Callable

from benchmarks.measure import FIRST_RELEASE, first_release, paired, python, show


def main() -> None:
    show(
        "--help / importing pandas and pyplot", str(paired(_command("--help"), _import_pandas_and_pyplot, 9))
    )
    with first_release() as release:
        demo = paired(_command("run", "why-io"), _command("run", "buffer-curve", path=release), 5)
        show(f"run why-io / run buffer-curve at {FIRST_RELEASE}", str(demo))
        tables = paired(_command("reproduce"), _command("reproduce", path=release), 3)
        show(f"reproduce / reproduce at {FIRST_RELEASE}", str(tables))
    one, two = (_command("run", "table-4", "--jobs", jobs) for jobs in "12")
    show("run table-4, one worker / two", str(paired(one, two, 3)))


def _import_pandas_and_pyplot() -> float:
    return python("-c", "import pandas, matplotlib.pyplot")


def _command(*arguments: str, path: str = "") -> Callable[[], float]:
    return lambda: python("-m", "machinesim", *arguments, path=path)
