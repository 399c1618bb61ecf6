"""Two ways to multiply matrices. Both do the same multiplications."""

from itertools import product
from typing import Any

import numpy as np

from machinesim.parts import Job

from ..parameters import Side, Tile


def matrices(job: Job, n: int) -> tuple[Any, Any, Any]:
    a, b = np.random.default_rng(1).integers(10, size=(2, n, n))
    return job.array("a", a), job.array("b", b), job.array("product", np.zeros((n, n), dtype=int))


def multiply_rows(job: Job, n: Side = 64) -> Any:
    """Multiplies each row of one matrix by each column of another, and so goes through all of that one."""
    a, b, c = matrices(job, n)
    for i, j in product(range(n), repeat=2):
        c[i, j] = a[i, :] @ b[:, j]
    return c


def multiply_tiles(job: Job, n: Side = 64, tile: Tile = 16) -> Any:
    """Multiplies two matrices a small square at a time, so that it needs only three squares at once."""
    a, b, c = matrices(job, n)
    for top, left, start in product(range(0, n, tile), repeat=3):
        inner = slice(start, start + tile)
        for i, j in product(range(top, min(n, top + tile)), range(left, min(n, left + tile))):
            c[i, j] += a[i, inner] @ b[inner, j]
    return c
