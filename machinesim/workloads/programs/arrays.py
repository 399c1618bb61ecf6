"""What the two kinds of array on the disk share. Every way to a number leads through a note of its place.

Their own methods begin with an underscore, as the other names belong to NumPy's arrays and to lists.
"""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from machinesim.support.errors import shown
from machinesim.workloads.programs.store import Store
from machinesim.workloads.programs.touches import WRITE, Places

Numbers = NDArray[Any]

_NUMBERS = (int, float, np.integer, np.floating, np.bool_)
PYTHONS_NUMBERS = frozenset((int, float, bool))
_PLAIN = PYTHONS_NUMBERS | {slice}  # the commonest types that have no array in them


class Array:
    """Some places of a store: all of an array, a row or a view."""

    __slots__ = ("__weakref__", "_store")
    _store: Store

    @property
    def shape(self) -> tuple[int, ...]:
        raise NotImplementedError

    def _peek(self) -> Numbers:
        """Its numbers, with no touch. Writing to them is an error, or else has no effect."""
        raise NotImplementedError

    def _all_places(self) -> Places:
        raise NotImplementedError

    def _plain(self) -> Any:
        """A copy as a real list or NumPy array, with no touch."""
        raise NotImplementedError

    def _note_reads(self, places: Places | None = None) -> None:
        self._store.notes.touches.add_all(
            self._store.first_touch, self._all_places() if places is None else places
        )

    def _note_writes(self, places: Places) -> None:
        self._store.notes.touches.add_all(self._store.first_touch + WRITE, places)

    def _hand_out(self, copy: Any, words: int) -> Any:
        """Return a copy of some numbers, which the function then holds outside its arrays."""
        self._store.notes.outside.copied(copy, words)
        return copy

    def __repr__(self) -> str:
        """Printing is free, so that looking for a bug changes no bill."""
        return repr(self._plain())

    def __str__(self) -> str:
        return str(self._plain())

    def _bad_index(self, key: object, wrong_type: type[Exception]) -> Exception:
        parts, whole = key if isinstance(key, tuple) else (key,), self._store.shape == self.shape
        array = f"{'the' if whole else 'this part of the'} array {shown(self._store.name)}"
        if any(isinstance(part, float | np.floating | str) for part in parts):
            return wrong_type(f"{shown(key)} is no index of {array}. Use whole numbers, and // to divide")
        return IndexError(
            f"the index {shown(key)} is out of range for {array}, "
            f"which has {' x '.join(f'{side:,}' for side in self.shape) or 1} numbers, counted from 0"
        )


class ArrayProxy:
    """Something that turns into an array when it is used as one."""

    @property
    def array(self) -> Any:
        raise NotImplementedError


def resolved(value: Any) -> Any:
    return value.array if isinstance(value, ArrayProxy) else value


def with_arrays_replaced(value: Any, replace: Callable[[Array], Any]) -> Any:
    """It also looks inside lists and tuples, as in np.concatenate([a, b]) or a[rows, columns]."""
    if type(value) in _PLAIN:
        return value
    if type(value) in (list, tuple):
        if _PLAIN.issuperset(map(type, value)):
            return value
        return type(value)(with_arrays_replaced(item, replace) for item in value)
    if isinstance(value, Array):
        return replace(value)
    return replace(value.array) if isinstance(value, ArrayProxy) else value


def read(array: Array) -> Numbers:
    """All its numbers, to be used at once and not kept."""
    array._note_reads()
    return array._peek()


def check_numbers(name: str, items: Iterable[object]) -> None:
    for item in items:
        if isinstance(item, list | tuple | np.ndarray | range):
            raise uneven_rows(name)
        if not isinstance(item, _NUMBERS):
            raise TypeError(
                f"the array {shown(name)} cannot hold {shown(item)}. A word holds a whole number or a float"
            )


def uneven_rows(name: str) -> ValueError:
    return ValueError(
        f"the rows of the array {shown(name)} differ in length. Make them equally long, "
        "or lay them end to end, with a second array that says where each starts"
    )


def largest_whole_number(numbers: Iterable[Any]) -> int:
    kinds = (int, np.integer)
    whole = [each for each in numbers if isinstance(each, kinds)]
    return max(int(max(whole)), -int(min(whole))) if whole else 0
