"""Whole commands, each in a fresh interpreter and an empty folder."""

import shutil
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from benchmarks.measure import paired, python, show

_FIRST_RELEASE = "f12a08e"


def main() -> None:
    imports = paired(_command("--help"), _import_pandas_and_pyplot, 9)
    times = f"{imports.ratio:.2f} ({imports.first_s:.2f} s / {imports.second_s:.2f} s)"
    show("--help / importing pandas and pyplot", times, "at most 0.5")

    with _first_release() as folder:
        demo = paired(
            _command("run", "why-io"),
            lambda: python("-m", "machinesim", "run", "buffer-curve", path=folder),
            5,
        )
    times = f"{demo.ratio:.2f} ({demo.first_s:.1f} s / {demo.second_s:.1f} s)"
    show(f"run why-io / run buffer-curve at {_FIRST_RELEASE}", times, "at most 0.6")

    one, two = (_command("reproduce", "--quick", "--jobs", jobs) for jobs in "12")
    workers = paired(one, two, 3)
    show("reproduce --quick, two workers", f"{workers.second_s:.1f} s", "about 60 s")
    times = f"{workers.ratio:.2f} ({workers.first_s:.1f} s / {workers.second_s:.1f} s)"
    show("reproduce --quick, one worker / two", times, "at least 1.6")


@contextmanager
def _first_release() -> Iterator[str]:
    """A folder with that release's packages, from this clone's history. It uses today's libraries."""
    with tempfile.TemporaryDirectory() as folder:
        archive = Path(folder, "release.tar")
        subprocess.run(
            ["git", "archive", "-o", archive, _FIRST_RELEASE], cwd=Path(__file__).parents[1], check=True
        )
        shutil.unpack_archive(archive, folder)
        for package in ("algorithms", "scenarios"):
            Path(folder, package).rename(Path(folder, f"machinesim_{package}"))
        yield folder


def _import_pandas_and_pyplot() -> float:
    return python("-c", "import pandas, matplotlib.pyplot")


def _command(*arguments: str) -> Callable[[], float]:
    return lambda: python("-m", "machinesim", *arguments)
