"""Compare what functions return, whatever form it has: a number, a list, an array or a dict of them."""

import hashlib
import reprlib
from collections import deque
from collections.abc import Iterator, Mapping, Set
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

# Floats that are added in another order differ in their last digits.
_TOLERANCE, _FLOAT32_TOLERANCE = 1e-8, 1e-4
_NEAR_ZERO = 1e-3  # a number is given the tolerance of one that is at least this share of the largest
_SURELY_WHOLE = 2**40  # a larger float may look whole only for lack of digits
_UNKNOWN = "an object"
_FEW_SHOWN = 6


class Sketch(NamedTuple):
    """Enough of an answer to tell whether another is the same, and small enough to save."""

    shown: str
    form: str
    digest: str  # of its numbers, if all are whole
    weighted_sum: float
    margin: float  # by which that may be off

    def matches(self, other: Self) -> bool:
        if self.form != other.form:
            return False
        if self.digest and other.digest:
            return self.digest == other.digest
        return abs(self.weighted_sum - other.weighted_sum) <= max(self.margin, other.margin)


@dataclass(frozen=True, eq=False)
class Flattened:
    """An answer as all its numbers in order, and its form, which is everything else about it."""

    numbers: NDArray[Any]
    form: tuple[str, ...]
    tolerance: float
    shown: str

    @classmethod
    def of(cls, answer: object) -> Self:
        try:
            parts = list(_parts(answer))
        except RecursionError:  # such as a long chain of pairs
            parts = [_UNKNOWN]
        arrays = [part for part in parts if isinstance(part, np.ndarray)]
        form = tuple(str(part.shape) if isinstance(part, np.ndarray) else part for part in parts)
        numbers = np.concatenate([array.ravel() for array in arrays]) if arrays else np.zeros(0)
        is_rough = any(array.dtype in (np.float16, np.float32) for array in arrays)
        return cls(numbers, form, _FLOAT32_TOLERANCE if is_rough else _TOLERANCE, _shown(answer, parts))

    @property
    def is_comparable(self) -> bool:
        return _UNKNOWN not in self.form

    @cached_property
    def fingerprint(self) -> str:
        numbers = repr(self.numbers.tolist()).encode() if self.numbers.dtype == object else self.numbers.data
        digest = hashlib.sha256(numbers)
        digest.update(ascii((self.form, self.numbers.dtype, self.tolerance)).encode())
        return digest.hexdigest()

    def difference_from(self, right: Self) -> str | None:
        """As the rest of a sentence that begins with a code's name."""
        both = f"returned {self.shown}, but the reference gives {right.shown}"
        if self.form != right.form:
            return both
        ours, theirs = self.numbers, right.numbers
        is_same = np.asarray(ours == theirs, dtype=bool)
        if not is_same.all():
            x, y, tolerance = _as_floats(ours), _as_floats(theirs), max(self.tolerance, right.tolerance)
            largest = np.abs(y[np.isfinite(y)]).max(initial=_NEAR_ZERO)
            is_close = np.isclose(x, y, tolerance, tolerance * _NEAR_ZERO * largest, equal_nan=True)
            is_same |= is_close & ~(self._are_whole() & right._are_whole())
        if is_same.all():
            return None
        if len(ours) <= _FEW_SHOWN:
            return both
        first = int(is_same.argmin())
        return (
            f"returned {len(ours):,} numbers, of which {np.count_nonzero(~is_same):,} went wrong. The first "
            f"is at position {first:,}, counting from 0: it is {ours[first]}, "
            f"but the reference gives {theirs[first]}"
        )

    def sketch(self) -> Sketch:
        floats = _as_floats(self.numbers)
        is_finite = np.isfinite(floats)
        form = hashlib.sha256(ascii((self.form, floats[~is_finite].tolist())).encode() + is_finite.tobytes())
        digest, are_whole = hashlib.sha256(np.where(is_finite, floats + 0.0, 0).data), self._are_whole()
        too_long_for_floats = self.numbers[are_whole & (np.abs(floats) >= 2**53)]
        digest.update(" ".join(map(hex, too_long_for_floats.tolist())).encode())
        weighted = floats[is_finite] * (2 + np.sin(np.flatnonzero(is_finite))) / (1 + 3 * len(floats))
        return Sketch(
            self.shown,
            form.hexdigest(),
            digest.hexdigest() if are_whole[is_finite].all() else "",
            float(weighted.sum()),
            self.tolerance * float(np.abs(weighted).sum() + _NEAR_ZERO**2),
        )

    def _are_whole(self) -> NDArray[np.bool_]:
        """Whole numbers must match exactly."""
        if self.numbers.dtype.kind in "biu":
            return np.ones(len(self.numbers), dtype=bool)
        if self.numbers.dtype == object:
            return np.array([isinstance(each, int) for each in self.numbers], dtype=bool)
        limit = _SURELY_WHOLE if self.tolerance == _TOLERANCE else 1 / self.tolerance
        whole: NDArray[np.bool_] = (self.numbers == np.rint(self.numbers)) & (np.abs(self.numbers) < limit)
        return whole


def _parts(value: Any) -> Iterator[NDArray[Any] | str]:
    """A list, a tuple and an array of the same numbers have the same parts."""
    if isinstance(value, Mapping | Set):
        keys = _in_order(list(value))
        yield "dict" if isinstance(value, Mapping) else "set"
        yield from _parts(keys)
        if isinstance(value, Mapping):
            yield from _parts([value[key] for key in keys])
    elif (numbers := _as_numbers(value)) is not None:
        yield numbers
    elif isinstance(value, list | tuple | deque) or (isinstance(value, np.ndarray) and value.ndim):
        yield f"{len(value)} items"
        for item in value:
            yield from _parts(item)
    else:
        yield ascii(value) if isinstance(value, str | bytes | complex | None) else _UNKNOWN


def _in_order(keys: list[Any]) -> list[Any]:
    try:
        return sorted(keys)
    except TypeError:
        return sorted(keys, key=repr)


def _as_numbers(value: object) -> NDArray[Any] | None:
    with suppress(Exception):  # rows of different lengths, or whatever an object of the user's raises
        numbers = np.asarray(value)
        if numbers.dtype.kind in "biuf":
            return numbers
        if numbers.dtype == object and all(isinstance(each, Real) for each in numbers.flat):
            return numbers
    return None


def _as_floats(numbers: NDArray[Any]) -> NDArray[np.float64]:
    if numbers.dtype == object:  # Python's whole numbers may be beyond any float
        numbers = np.array(
            [each if not abs(each) > 1e308 else np.inf if each > 0 else -np.inf for each in numbers]
        )
    return numbers.astype(np.float64)


def _shown(answer: object, parts: list[NDArray[Any] | str]) -> str:
    numbers = parts[0]
    if len(parts) > 1 or not isinstance(numbers, np.ndarray):
        return "nothing" if answer is None else reprlib.repr(answer)
    if numbers.ndim == 0 and numbers.dtype.kind in "iuf":
        return f"{numbers.item():,}"
    if numbers.size <= _FEW_SHOWN:
        return reprlib.repr(numbers.tolist())
    start = ", ".join(f"{number:.6g}" for number in _as_floats(numbers.flat[:3]))
    sides = " x ".join(f"{side:,}" for side in numbers.shape)
    return f"{sides} numbers that start {start} and sum to {_as_floats(numbers.ravel()).sum():,.12g}"
