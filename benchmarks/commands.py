"""Whole commands, each in a fresh interpreter and an empty folder."""

from collections.abc import Callable

from benchmarks.measure import LAST_RELEASE, last_release, paired, python, show

_AGAINST_THE_RELEASE = {  # each with the number of pairs
    "solve transit-5 --code C2V10": 9,
    "solve records-100000 --code merge-sort": 9,
    "run why-io": 5,
    "watch": 5,
    "watch transit-5": 3,
    "reproduce": 3,
}


def main() -> None:
    show(
        "--help / importing pandas and pyplot", str(paired(_command("--help"), _import_pandas_and_pyplot, 9))
    )
    with last_release() as release:
        for arguments, pairs in _AGAINST_THE_RELEASE.items():
            now, then = (_command(*arguments.split(), path=path) for path in ("", release))
            show(f"{arguments} / at {LAST_RELEASE}", str(paired(now, then, pairs)))
    one, two = (_command("run", "table-4", "--jobs", jobs) for jobs in "12")
    show("run table-4, one worker / two", str(paired(one, two, 3)))


def _import_pandas_and_pyplot() -> str:
    return python("-c", "import pandas, matplotlib.pyplot")


def _command(*arguments: str, path: str = "") -> Callable[[], str]:
    return lambda: python("-m", "machinesim", *arguments, path=path)
