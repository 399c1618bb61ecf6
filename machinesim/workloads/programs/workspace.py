"""How many numbers an operation of NumPy's needs in memory at once.

NumPy itself may use more. What counts is whether the operation could be done in one pass over its operands,
since one pass is what it is billed for.
"""

from collections.abc import Sequence
from math import prod
from typing import Any

import numpy as np

_ELEMENTWISE = {
    "ufunc.__call__", "ufunc.outer", "pow", "where", "select", "choose", "clip", "round", "around", "isclose",
    "astype", "nan_to_num", "conj", "conjugate", "imag", "digitize", "byteswap",
}  # fmt: skip
_ONE_PASS = {
    "ufunc.reduce", "ufunc.accumulate", "ufunc.reduceat", "ufunc.at", "cumsum", "cumprod", "diff", "ediff1d",
    "sum", "prod", "mean", "average", "std", "var", "min", "max", "amin", "amax", "argmin", "argmax", "ptp",
    "nansum", "nanprod", "nanmean", "nanstd", "nanvar", "nanmin", "nanmax", "nanargmin", "nanargmax", "norm",
    "all", "any", "count_nonzero", "nonzero", "flatnonzero", "argwhere", "contains", "array_equal",
    "allclose", "vdot", "vecdot", "triu", "tril", "save", "savetxt", "tofile", "copyto",
    "take", "take_along_axis", "compress", "ndarray.compress", "extract", "item", "trace", "searchsorted",
    "full_like", "empty_like", "zeros_like", "ones_like", "histogram", "shape", "ndim", "size",
}  # fmt: skip
_COPIES = {
    "copy", "tolist", "tobytes", "flatten", "ravel", "reshape", "repeat", "roll", "pad",
    "concatenate", "stack", "hstack", "vstack", "column_stack", "append", "insert", "delete",
}  # fmt: skip
_PRODUCTS = {"matmul", "dot", "inner", "matvec", "vecmat"}


def name_of_ufunc(ufunc: np.ufunc, method: str) -> str:
    """One that has a signature, such as matmul, is not elementwise."""
    return ufunc.__name__ if ufunc.signature else f"ufunc.{method}"


def words_needed(name: str, sizes: list[int], args: Sequence[Any], result: Any) -> tuple[int, bool]:
    """The count, and whether it is only a copy, which could stream if it went straight to an array.

    `sizes` are those of the operands that are not yet in memory.
    """
    if name in _ONE_PASS:
        return 0, False
    made = result.size if isinstance(result, np.ndarray) else 0
    if name == "bincount":  # its input streams past a table of counts
        return made, False
    if name in _COPIES:
        return sum(sizes), True
    if name in _ELEMENTWISE:  # an operand that is broadcast is used again and again
        return sum(size for size in sizes if size < made), False
    if name in _PRODUCTS and (vectors := _vector_sizes(args[:2])):
        return (0 if len(vectors) == 2 else vectors[0] + made), False  # the rows of a matrix can stream past
    if len(sizes) > 1:
        return sum(sizes) + made, False
    return max([*sizes, made]), False  # the result of a sort could take its operand's place


def _vector_sizes(operands: Sequence[Any]) -> list[int]:
    shapes = [getattr(operand, "shape", None) or np.shape(operand) for operand in operands]
    return [prod(shape) for shape in shapes if prod(shape) == max(shape, default=1)]
