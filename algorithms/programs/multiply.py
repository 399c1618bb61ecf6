"""Two ways to multiply matrices. Both do the same multiplications."""

from itertools import product
from math import ceil, sqrt
from typing import Any

import numpy as np

from machinesim.parts import Job

from ..parameters import BestTile, ByColumns, Side


def multiply_rows(job: Job, n: Side = 64, by_columns: ByColumns = False) -> Any:
    """Multiplies each row of one matrix by each column of another, and so goes through all of that one."""
    a, b, c = _matrices(job, n, by_columns)
    for i, j in product(range(n), repeat=2):
        c[i, j] = a[i, :] @ b[:, j]
    return c


def multiply_tiles(
    job: Job, n: Side = 64, tile: BestTile = None, *, buffer_words: int, block_words: int
) -> Any:
    """Multiplies two matrices a square at a time. The larger the buffer is, the larger are its squares."""
    tile = tile or _best_tile(n, buffer_words // block_words, block_words)
    a, b, c = _matrices(job, n)
    for top, left, start in product(range(0, n, tile), repeat=3):
        inner = slice(start, start + tile)
        for i, j in product(range(top, min(n, top + tile)), range(left, min(n, left + tile))):
            c[i, j] += a[i, inner] @ b[inner, j]
    job.set_bound(words_moved=_least_words_moved(n, buffer_words), words_written=n**2)
    return c


def _matrices(job: Job, n: int, by_columns: bool = False) -> tuple[Any, Any, Any]:
    a, b = np.random.default_rng(1).integers(10, size=(2, n, n))
    return (
        job.array("a", a),
        job.array("b", b.T.copy()).T if by_columns else job.array("b", b),
        job.array("product", np.zeros((n, n), dtype=int)),
    )


def _best_tile(n: int, buffer_pages: int, page_words: int) -> int:
    """The side that takes the fewest requests, by an estimate that leaves a few pages to spare.

    It is the pages that count, and not the words: a square that is narrower than a page brings a page a row.
    """

    def pages_of(height: int, width: int) -> Any:
        """For each block of this shape in a matrix, how many pages it touches."""
        rows, columns = np.indices((n, n), dtype=np.int64)
        block, page = rows // height * n + columns // width, (rows * n + columns) // page_words
        touched = np.unique(block * n**2 + page)
        return np.unique(touched // n**2, return_counts=True)[1]

    # One tile of side n goes by rows and columns. Neighbouring columns share their pages, if those can stay.
    row, column, matrix = (pages_of(*shape).max() for shape in ((1, n), (n, 1), (n, n)))
    requests = {n: n * matrix if row + column < buffer_pages else n**2 * (row + column)}
    for tile in sorted({ceil(n / parts) for parts in range(1, n + 1)}):
        squares = pages_of(tile, tile)
        # A square of b must stay in the buffer, while two rows of a's and a row of c's pass through.
        passing = min(2 * squares.max(), 3 * pages_of(1, tile).max() + 1)
        if squares.max() + passing <= buffer_pages:
            requests[tile] = 4 * ceil(n / tile) * squares.sum()  # a step reads three squares, and writes one
    return min(requests, key=requests.__getitem__)


def _least_words_moved(n: int, buffer_words: int) -> float:
    """No order of the n^3 multiplications moves fewer, and each matrix must be moved once.

    Smith, Lowery, Langou and van de Geijn, "A Tight I/O Lower Bound for Matrix Multiplication", 2019.
    """
    return max(2 * n**3 / sqrt(max(1, buffer_words)) - 2 * buffer_words, 3 * n**2)
