"""NumPy's `repeat` and `bincount`, for 64-bit numbers on any platform.

Both refuse to narrow an argument to the platform's own integer, which has 32 bits in a browser.
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray


def repeated(values: ArrayLike, counts: ArrayLike) -> NDArray[np.int64]:
    return np.repeat(np.asarray(values, dtype=np.int64), np.asarray(counts, dtype=np.intp))


def tally(numbers: ArrayLike, size: int = 0) -> NDArray[np.int64]:
    """How often each of 0, 1, 2 and so on occurs. There are `size` counts at least."""
    return np.bincount(np.asarray(numbers, dtype=np.intp), minlength=size).astype(np.int64, copy=False)
