"""What it costs to record a function, with its lines and its memory, against the last release."""

import heapq
import json
import time
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

import machinesim as ms
from benchmarks.curve import by_rows, multiply
from benchmarks.measure import LAST_RELEASE, ROOT, last_release, python, show

ROUNDS, REPEATS = 5, 3
TEN_MILLION = 10_000_000


def scan(job: Any) -> None:
    """The least work that a touch can come with."""
    a = job.array("a", np.arange(300_000))
    for i in range(len(a)):
        a[i]


def add_to_list(job: Any) -> None:
    a = job.array("a", list(range(150_000)))
    for i in range(len(a)):
        a[i] += 1


def add_to_int32(job: Any) -> None:
    """Its elements are NumPy's numbers, which are slow to make and to add."""
    a = job.array("a", np.arange(150_000, dtype=np.int32))
    for i in range(len(a)):
        a[i] += 1


def copy_slices(job: Any) -> None:
    a, b = (job.array(name, np.arange(500_000)) for name in "ab")
    for i in range(0, len(a), 100):
        b[i : i + 100] = a[i : i + 100]


def heap(job: Any) -> None:
    a = job.array("a", list(range(50_000, 0, -1)))
    heapq.heapify(a)


def fill_dict(job: Any) -> None:
    """The most work for the count of its memory."""
    a, held = job.array("a", np.arange(300_000)), {}
    for i in range(len(a)):
        held[a[i]] = (i, i)


CASES: list[tuple[str | None, str | Callable[..., None]]] = [
    *(
        (None, code)
        for code in (by_rows, multiply, scan, add_to_list, add_to_int32, copy_slices, heap, fill_dict)
    ),
    (None, "multiply-rows"),
    ("records-2000", "heapsort"),
    ("transit-5", "paged-dijkstra"),
]


def main() -> None:
    """The two take turns, and each case counts with its least time, which noise can only lengthen."""
    now, then = [], []
    with last_release() as release:
        for _ in range(ROUNDS):
            now.append(_in_fresh_python("time_recordings()", ROOT))
            then.append(_in_fresh_python("time_recordings()", release, ROOT))
    for name in now[0]:
        ours, theirs = (min(times[name] for times in side) for side in (now, then))
        show(f"recording {name} / {LAST_RELEASE}", f"{ours / theirs:.2f} ({ours:.3f} s / {theirs:.3f} s)")
    for size in (512, 100_000):
        sums = [_in_fresh_python(f"sum_slices({size})", ROOT) for _ in range(ROUNDS)]
        seconds, megabytes = (np.median([each[key] for each in sums]) for key in ("s", "MB"))
        show(f"summing 10,000,000 numbers, {size:,} at a time", f"{seconds:.2f} s, {megabytes:.0f} MB more")


def _in_fresh_python(call: str, *folders: str) -> dict[str, float]:
    program = f"import sys; sys.path[:0] = {folders!r}; from benchmarks import recording; recording.{call}"
    figures: dict[str, float] = json.loads(python("-c", program))
    return figures


def time_recordings() -> None:
    """Both versions call a function through `call_ordinary`, which returns before anything is simulated."""
    tasks: Any = import_module("machinesim.scenario.tasks")
    call, times = tasks.call_ordinary, list[float]()

    def timed(*arguments: Any) -> Any:
        start = time.perf_counter()
        process = call(*arguments)
        times.append(time.perf_counter() - start)
        return process

    tasks.call_ordinary, least = timed, {}
    for input, code in CASES:
        for _ in range(REPEATS):
            assert ms.solve(input, code, machine="nvme", memory_words=TEN_MILLION).status == "ok"
        least[getattr(code, "__name__", code)] = min(times[-REPEATS:])
    print(json.dumps(least))


def sum_slices(size: int) -> None:
    """The whole run, and the memory that it adds to that of the array which it is given. Needs Linux."""
    import resource

    def code(job: Any) -> int:
        a = job.array("a", values)
        return int(sum(a[i : i + size].sum() for i in range(0, len(a), size)))

    ms.solve(code=scan)  # imports are no part of it
    values = np.arange(TEN_MILLION)
    before, start = _resident_kilobytes(), time.perf_counter()
    assert ms.solve(code=code).answer == TEN_MILLION * (TEN_MILLION - 1) // 2
    seconds, peak = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    print(json.dumps({"s": seconds, "MB": (peak - before) / 1000}))


def _resident_kilobytes() -> int:
    status = Path("/proc/self/status").read_text()
    return int(status.partition("VmRSS:")[2].split()[0])
