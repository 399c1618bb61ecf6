"""What `job.array` gives for a NumPy array, and `job.empty` always.

It is a real view of the numbers, paired with the same view of their places.
"""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from operator import attrgetter, contains, index
from typing import Any

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

from machinesim.support.errors import shown
from machinesim.workloads.programs.arrays import (
    Numbers,
    check_numbers,
    largest_whole_number,
    read,
    with_arrays_replaced,
)
from machinesim.workloads.programs.operations import NumpyHooks, Viewable, apply
from machinesim.workloads.programs.outside import WATCHED_ONE_IN
from machinesim.workloads.programs.store import Store
from machinesim.workloads.programs.temporaries import followed
from machinesim.workloads.programs.touches import WRITE, Places

_NO_SINGLE_PLACE = (TypeError, NotImplementedError, LookupError, ValueError, OverflowError)  # of a memoryview
_FREE = {"dtype", "size", "ndim", "itemsize", "nbytes", "strides", "flags", "device"}
_VIEWS = {"T", "mT", "real", "imag"}
_REDUCTIONS = {"sum", "min", "max", "mean", "any", "all", "argmin", "argmax"}
_ON_A_COPY = "Use it on a copy in memory, which np.array(a) gives"
_REFUSED = {
    "resize": "Its size is fixed. Use a.reshape(...), or make another array with job.empty",
    "setflags": "Leave that out",
}


@dataclass(slots=True)
class _Contents:
    """All the numbers of a store, row after row, with their places."""

    numbers: Numbers
    places: Places
    elements: Any  # the numbers, in a form that gives one as the function is to get it
    # At hand for the quick way to one number:
    add_touch: Callable[[int], None]
    first_read: int
    first_write: int


def make_numpy_array(store: Store, values: Numbers) -> "NumpyArray":
    """It takes over `values`, which must own its memory and lie row after row."""
    numbers, places = values.reshape(-1), np.arange(values.size, dtype=np.int32)
    store.notes.outside.made_numbers(numbers)
    as_pythons = values.dtype in (np.int64, np.float64)
    store.largest_whole_number = partial(_largest_whole_number, numbers)
    elements, first = numbers.data if as_pythons else numbers, store.first_touch
    contents = _Contents(numbers, places, elements, store.add_touch, first, first + WRITE)
    return _make_view(store, contents, numbers.reshape(values.shape), places.reshape(values.shape))


def _make_view(store: Store, contents: _Contents, values: Numbers, places: Places) -> "NumpyArray":
    kind = _QUICK_KINDS.get(values.ndim, NumpyArray) if values.flags.writeable else NumpyArray
    return kind(store, contents, values, places)


class NumpyArray(Viewable, NumpyHooks, NDArrayOperatorsMixin):
    """Of any number of dimensions."""

    __slots__ = ("_contents", "_places", "_quick_places")

    def __init__(self, store: Store, contents: _Contents, values: Numbers, places: Places) -> None:
        self._store, self._contents, self._values, self._places = store, contents, values, places
        self._quick_places = places.data  # a memoryview finds one place far more quickly

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        """So that isinstance(a, np.ndarray) holds. A real subclass would let C code read it unseen."""
        return np.ndarray

    @property
    def shape(self) -> tuple[int, ...]:
        return self._values.shape

    @shape.setter
    def shape(self, shape: object) -> None:
        raise AttributeError("the shape of an array on the disk cannot be set. Write a = a.reshape(...)")

    @property
    def flat(self) -> "Flat":
        return Flat(self)

    @flat.setter
    def flat(self, value: Any) -> None:
        self.flat[:] = value

    def __getitem__(self, key: Any) -> Any:
        key = with_arrays_replaced(key, read)
        places = self._find(key)
        if type(places) is not np.ndarray:
            self._store.add_touch(self._store.first_touch + index(places))
            return self._contents.elements[index(places)]
        if places.base is self._contents.places:
            return _make_view(self._store, self._contents, self._values[key], places)
        self._note_reads(places)
        return followed(self._values[key], self._store.notes.outside)

    def __setitem__(self, key: Any, value: Any) -> None:
        key = with_arrays_replaced(key, read)
        places = np.asarray(self._find(key))
        self._values[key] = self._storable(value)
        self._note_writes(places)

    def __delitem__(self, key: Any) -> None:
        raise ValueError("cannot delete array elements. An array that is made from a list can shrink")

    def __len__(self) -> int:
        return len(self._values)

    def __iter__(self) -> Iterator[Any]:
        return map(self.__getitem__, range(len(self)))

    def __contains__(self, number: object) -> bool:
        return bool(apply("contains", contains, (self, number), {}))

    def tolist(self) -> Any:
        self._note_reads()
        return self._hand_out(self._values.tolist(), self._values.size)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Numbers:
        """Where NumPy gives the array itself, this gives a read-only view, as a write would go unseen."""
        numbers = np.array(read(self), dtype, copy=copy)
        self._hand_out(numbers, numbers.size)
        return numbers

    def __pow__(self, exponent: Any) -> Any:
        """NumPy's operator takes shortcuts that np.power does not, and some give another type."""
        return apply("pow", pow, (self, exponent), {})

    def __reduce__(self) -> tuple[Any, ...]:
        """`copy` and `pickle` read the numbers, as anything else does."""
        return np.asarray, (np.array(self),)

    def __bool__(self) -> bool:
        return bool(self._convert(bool))

    def __int__(self) -> int:
        return int(self._convert(int))

    def __float__(self) -> float:
        return float(self._convert(float))

    def __index__(self) -> int:
        return index(self._convert(index))

    def __bytes__(self) -> bytes:
        return read(self).tobytes()

    def __format__(self, specification: str) -> str:
        return format(self._values, specification)

    def _convert(self, kind: Callable[[Any], Any]) -> Any:
        converted = kind(self._values)  # NumPy refuses this for more than one number
        self._note_reads()
        return converted

    def _peek(self) -> Numbers:
        values = self._values.view()
        values.setflags(
            write=not values.size
        )  # NumPy cannot see that an empty one is a view, and may shuffle it
        return values

    def _plain(self) -> Numbers:
        return self._values.copy()

    def _all_places(self) -> Places:
        return self._places

    def _view_of(self, values: Numbers) -> "NumpyArray | None":
        numbers, places = self._contents.numbers, self._contents.places
        if values.base is None or not np.may_share_memory(values, numbers):
            return None
        if values.dtype != numbers.dtype or type(values) is not np.ndarray:
            raise TypeError(
                f"the array {shown(self._store.name)} cannot be viewed as another type. {_ON_A_COPY}, "
                "or convert its numbers with a.astype(...)"
            )
        first = (values.ctypes.data - numbers.ctypes.data) // numbers.itemsize
        strides = [stride // numbers.itemsize * places.itemsize for stride in values.strides]
        same_view = np.ndarray(values.shape, places.dtype, places, first * places.itemsize, strides)
        return _make_view(self._store, self._contents, values, same_view)

    def _find(self, key: Any) -> Any:
        try:
            return self._places[key]
        except (IndexError, OverflowError) as error:
            parts = key if isinstance(key, tuple) else (key,)
            if len(parts) <= self._places.ndim and all(map(np.isscalar, parts)):
                raise self._bad_index(key, IndexError) from None
            raise type(error)(f"in the array {shown(self._store.name)}: {error}") from None

    def _storable(self, value: Any) -> Any:
        """NumPy would make a number out of some text, and out of None."""
        self._store.notes.outside.stored(value)
        value = with_arrays_replaced(value, read)
        if value is None or isinstance(value, str) or self._values.dtype == object:
            check_numbers(self._store.name, np.array(value, dtype=object).flat)
        return value


def _attribute(name: str) -> Any:
    """One of those that NumPy's arrays have."""
    if name in _FREE:
        return property(attrgetter(f"_values.{name}"))
    if name in _VIEWS:
        return property(lambda self: apply(name, attrgetter(name), (self,), {}))
    if name in _REFUSED or not callable(real := getattr(np.ndarray, name)):

        def refuse(self: NumpyArray) -> None:
            raise AttributeError(
                f"an array on the disk has no {shown(name)}. {_REFUSED.get(name, _ON_A_COPY)}"
            )

        return property(refuse)
    known_as = "ndarray.compress" if name == "compress" else name  # np.compress has another order

    def method(self: NumpyArray, *args: Any, **named: Any) -> Any:
        if name in _REDUCTIONS and not args and not named:  # the commonest calls take a short cut
            self._note_reads()
            return real(self._values)
        return apply(known_as, real, (self, *args), named)

    return method


# A __getattr__ would do the same, but it makes Python slow to find every other attribute.
for _name in dir(np.ndarray):
    if not _name.startswith("_") and not hasattr(NumpyArray, _name):
        setattr(NumpyArray, _name, _attribute(_name))


class Vector(NumpyArray):
    """It has a quick way to one number. To NumPy, though not to a memoryview, True is a mask and not 1."""

    __slots__ = ()

    def __getitem__(self, key: Any) -> Any:
        if type(key) is not slice and type(key) is not bool:
            try:
                place = self._quick_places[key]
            except _NO_SINGLE_PLACE:
                pass
            else:
                contents = self._contents
                contents.add_touch(contents.first_read + place)
                return contents.elements[place]
        return NumpyArray.__getitem__(self, key)

    def __setitem__(self, key: Any, value: Any) -> None:
        if type(key) is not slice and type(key) is not bool and type(value) in _SCALARS:
            try:
                place, contents = self._quick_places[key], self._contents
                contents.elements[place] = value
            except _NO_SINGLE_PLACE:
                pass
            else:
                return contents.add_touch(contents.first_write + place)
        NumpyArray.__setitem__(self, key, value)

    def __iter__(self) -> Iterator[Any]:
        store, elements = self._store, self._contents.elements
        add, first_touch = store.add_touch, store.first_touch
        for place in self._quick_places:
            add(first_touch + place)
            number = elements[place]
            if not place % WATCHED_ONE_IN:
                store.notes.outside.watch(number)
            yield number
        store.notes.outside.after_bulk(len(self._quick_places))


class Matrix(NumpyArray):
    """As Vector, for a row and a column."""

    __slots__ = ()

    def __getitem__(self, key: Any) -> Any:
        if type(key) is tuple:
            try:
                place = self._quick_places[key]
            except _NO_SINGLE_PLACE:
                pass
            else:
                row, column = key
                if type(row) is not bool and type(column) is not bool:
                    contents = self._contents
                    contents.add_touch(contents.first_read + place)
                    return contents.elements[place]
        return NumpyArray.__getitem__(self, key)

    def __setitem__(self, key: Any, value: Any) -> None:
        if type(key) is tuple and type(value) in _SCALARS:
            try:
                place = self._quick_places[key]
                row, column = key
                if type(row) is not bool and type(column) is not bool:
                    contents = self._contents
                    contents.elements[place] = value
                    return contents.add_touch(contents.first_write + place)
            except _NO_SINGLE_PLACE:
                pass
        NumpyArray.__setitem__(self, key, value)

    def __iter__(self) -> Iterator[Any]:
        store, contents = self._store, self._contents
        for values, places in zip(self._values, self._places, strict=True):
            yield Vector(store, contents, values, places)
        store.notes.outside.after_bulk(len(self._values))


_QUICK_KINDS = {1: Vector, 2: Matrix}
_SCALARS = frozenset({int, float, bool, *(np.dtype(code).type for code in "?bhilqBHILQefd")})


class Flat:
    """What `a.flat` gives: the numbers in order, whatever the shape."""

    def __init__(self, array: NumpyArray) -> None:
        self._array = array

    def __len__(self) -> int:
        return self._array._values.size

    def __getitem__(self, key: Any) -> Any:
        array, key = self._array, with_arrays_replaced(key, read)
        places = np.asarray(array._places.flat[key])
        array._note_reads(places)
        return array._values.flat[key] if places.ndim else array._contents.elements[index(places)]

    def __setitem__(self, key: Any, value: Any) -> None:
        array, key = self._array, with_arrays_replaced(key, read)
        places = np.asarray(array._places.flat[key])
        array._values.flat[key] = array._storable(value)
        array._note_writes(places)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Numbers:
        return np.array(np.ravel(self._array), dtype, copy=copy)

    def __eq__(self, other: object) -> Any:
        return np.ravel(self._array) == other

    def __ne__(self, other: object) -> Any:
        return np.ravel(self._array) != other


@contextmanager
def careful_shuffles() -> Iterator[None]:
    """NumPy's shuffle swaps the items of an array that is not its own, and warns that this may go wrong.

    It is right for a Vector. Rows are views, so swapping them would lose some, and that must be an error.
    """
    with warnings.catch_warnings():
        warnings.filterwarnings("error", "you are shuffling a '(Matrix|NumpyArray)'")
        warnings.filterwarnings("ignore", "you are shuffling a '(Vector)'")
        yield


def _largest_whole_number(numbers: Numbers) -> int:
    if numbers.dtype.kind in "iu":
        return largest_whole_number((numbers.max(initial=0), numbers.min(initial=0)))
    return largest_whole_number(numbers) if numbers.dtype == object else 0
