"""What the curve of an ordinary function costs, against the simulator that its author would write."""

import time
from collections import OrderedDict
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

import machinesim as ms
from benchmarks.measure import growth, paired, peak_memory, resource_cycles, show

PAGE = 512
PAGES = (1, 2, 3, 4, 6, 10, 16, 24, 40, 64, 90, 122)
PAIRS = 5
TEN_MILLION = "import machinesim as ms, benchmarks.curve as c; ms.solve(code=c.{}, buffer_words=61440)"


def by_rows(job: Any, n: int = 200) -> None:
    a, b = job.array("a", np.arange(n * n).reshape(n, n)), job.array("b", np.zeros((n, n)))
    for i in range(n):
        for j in range(n):
            b[j, i] = a[i, j]


def by_tiles(job: Any, n: int = 200, tile: int = 20) -> None:
    a, b = job.array("a", np.arange(n * n).reshape(n, n)), job.array("b", np.zeros((n, n)))
    for top in range(0, n, tile):
        for left in range(0, n, tile):
            for i in range(top, top + tile):
                for j in range(left, left + tile):
                    b[j, i] = a[i, j]


def multiply(job: Any, n: int = 48) -> None:
    a, b, c = (job.array(name, np.ones((n, n))) for name in "abc")
    for i in range(n):
        for j in range(n):
            c[i, j] = sum(a[i, k] * b[k, j] for k in range(n))


def sums(job: Any, touches: int = 10_000_000) -> None:
    """A hundred passes over one array."""
    a = job.array("a", np.arange(touches // 100))
    for _ in range(100):
        for i in range(len(a)):
            a[i]


def scattered(job: Any, touches: int = 10_000_000) -> None:
    """No two touches in a row make a range, and few are of one page."""
    a, rng = job.array("a", np.arange(50_000)), np.random.default_rng(1)
    for _ in range(100):
        a[rng.integers(len(a), size=touches // 100)]


class PlainJob:
    """An LRU cache that counts its requests."""

    def __init__(self, pages: int) -> None:
        self.held: OrderedDict[int, bool] = OrderedDict()
        self.pages, self.requests, self._end = pages, 0, 0

    def array(self, name: str, values: Any) -> "PlainArray":
        start, self._end = self._end, self._end + -(-values.size // PAGE) * PAGE
        return PlainArray(self, start, values)

    def touch(self, page: int, write: bool) -> None:
        held = self.held
        if page in held:
            held.move_to_end(page)
            if write:
                held[page] = True
        else:
            if len(held) == self.pages:
                self.requests += held.popitem(last=False)[1]
            held[page] = write
            self.requests += 1


class PlainArray:
    def __init__(self, job: PlainJob, start: int, values: Any) -> None:
        self._job, self._start, self._columns, self._rows = job, start, values.shape[1], values.tolist()

    def __getitem__(self, key: tuple[int, int]) -> Any:
        i, j = key
        self._job.touch((self._start + i * self._columns + j) // PAGE, False)
        return self._rows[i][j]

    def __setitem__(self, key: tuple[int, int], value: float) -> None:
        i, j = key
        self._job.touch((self._start + i * self._columns + j) // PAGE, True)
        self._rows[i][j] = value


def main() -> None:
    for code in (by_rows, by_tiles, multiply):
        assert _curve(code) == _plain_curve(code)
        pair = paired(partial(_curve, code), partial(_plain_curve, code), PAIRS, time.process_time)
        show(f"curve of {code.__name__} / plain cache and Resource", str(pair))
    show("10,000,000 / 1,000,000 touches", growth(_solve_sums, 1_000_000, 10_000_000, 3))
    for name in ("sums", "scattered"):
        show(f"peak memory for 10,000,000 touches, {name}", peak_memory(TEN_MILLION.format(name)))


def _curve(code: Callable[..., None]) -> list[int]:
    """In one process, as the baseline is."""
    scenario = {"codes": [code], "sweep": {"buffer_words": [PAGE * pages for pages in PAGES]}}
    return list(ms.run_scenario(scenario, jobs=1).runs["requests"])


def _plain_curve(code: Callable[..., None]) -> list[int]:
    requests = []
    for pages in PAGES:
        code(job := PlainJob(pages))
        requests.append(job.requests + sum(job.held.values()))
        resource_cycles(requests[-1])
    return requests


def _solve_sums(touches: int) -> None:
    assert ms.solve(code=sums, buffer_words=8192, touches=touches).status == "ok"
