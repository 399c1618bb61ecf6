"""Paired measurements: the two sides take turns, so that a busy moment slows both."""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from statistics import median

import simpy

LAST_RELEASE = "e416a16"
ROOT = str(Path(__file__).parents[1])


@dataclass(frozen=True)
class Pair:
    first_s: float
    second_s: float
    ratio: float  # the median of first / second over the pairs

    def __str__(self) -> str:
        return f"{self.ratio:.2f} ({self.first_s:.3g} s / {self.second_s:.3g} s)"


def seconds(work: Callable[[], object], clock: Callable[[], float] = time.perf_counter) -> float:
    start = clock()
    work()
    return clock() - start


def paired(
    first: Callable[[], object],
    second: Callable[[], object],
    pairs: int,
    clock: Callable[[], float] = time.perf_counter,
) -> Pair:
    times = [(seconds(first, clock), seconds(second, clock)) for _ in range(pairs)]
    return Pair(median(a for a, _ in times), median(b for _, b in times), median(a / b for a, b in times))


def growth(work: Callable[[int], object], small: int, large: int, pairs: int) -> str:
    """The small size runs several times over, so that both sides are exposed to noise for as long."""
    times = large // small
    work(small)  # imports are no part of the growth
    pair = paired(lambda: work(large), lambda: [work(small) for _ in range(times)], pairs)
    return f"{pair.ratio * times:.1f} ({pair.first_s:.2f} s / {pair.second_s / times:.2f} s)"


def python(*arguments: str, path: str = "") -> str:
    """Run a fresh interpreter in an empty folder, and return what it prints.

    Packages in the folder `path` come before those that are installed.
    """
    env = os.environ | ({"PYTHONPATH": path} if path else {})
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, *arguments]
        done = subprocess.run(command, cwd=folder, env=env, capture_output=True, text=True, check=False)
    if done.returncode:
        sys.exit(f"{' '.join(arguments)} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def peak_memory(program: str) -> str:
    """Of the largest process that it starts. Needs Unix.

    A small process starts it, as a child's peak is reported as at least its parent's.
    """
    starter = (
        "import resource, subprocess, sys; subprocess.run([sys.executable, '-c', sys.argv[1]], check=True); "
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    peak = int(python("-c", starter, program, path=ROOT).split()[-1])
    return f"{peak / (1e6 if sys.platform == 'darwin' else 1e3):.0f} MB"


@contextmanager
def last_release() -> Iterator[str]:
    """A folder with that release's packages, from this clone's history. It uses today's libraries."""
    with tempfile.TemporaryDirectory() as folder:
        archive = Path(folder, "release.tar")
        subprocess.run(["git", "archive", "-o", archive, LAST_RELEASE], cwd=ROOT, check=True)
        shutil.unpack_archive(archive, folder)
        for package in ("algorithms", "scenarios"):
            Path(folder, package).rename(Path(folder, f"machinesim_{package}"))
        shutil.rmtree(Path(folder, "benchmarks"))  # so that it can run today's
        yield folder


def show(what: str, figure: str) -> None:
    print(f"{what:<56}{figure}", flush=True)


def resource_cycles(count: int) -> None:
    env = simpy.Environment()
    disk = simpy.Resource(env)

    def user() -> Generator[simpy.Event, None, None]:
        for _ in range(count):
            with disk.request() as turn:
                yield turn
                yield env.timeout(1)

    env.process(user())
    env.run()
