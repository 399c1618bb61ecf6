"""What `job.array` gives. Every way to a number leads through a note of its place."""

from collections.abc import Iterable, Iterator, MutableSequence, Sequence
from functools import total_ordering
from math import prod
from operator import index
from typing import Any, Self

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

from machinesim.support.errors import shown
from machinesim.workloads.programs.store import Notes, Numbers, Places, Store, as_numbers

_NO_SINGLE_PLACE = (TypeError, NotImplementedError, LookupError, ValueError)  # as a memoryview says it
_READING = {"all", "any", "argmax", "argmin", "argsort", "astype", "cumsum", "dot", "flatten", "item"}
_READING |= {"max", "mean", "min", "nonzero", "prod", "std", "sum"}
_NEEDING_NO_NUMBERS = (np.empty_like, np.zeros_like, np.ones_like, np.full_like)


def make_array(notes: Notes, store: Store, like_list: bool) -> "Array":
    places = np.arange(store.numbers.size, dtype=np.int64).reshape(store.shape)
    return (WholeList if like_list else NumpyArray)(notes, store, places)


class Array:
    """Some places of a store: all of an array, a row or a slice. NumPy works out which an index means."""

    def __init__(self, notes: Notes, store: Store, places: Places) -> None:
        self._notes, self._store = notes, store
        self._places, self._quick_places = places, places.data

    def __getitem__(self, key: Any) -> Any:
        notes, store = self._notes, self._store
        try:
            place = self._quick_places[key]
            notes.pending.append(store.read + place)
        except _NO_SINGLE_PLACE:
            pass
        else:
            if len(notes.pending) > notes.room:
                notes.compress()
            return store.quick[place]
        return self._part(key)

    def __setitem__(self, key: Any, value: Any) -> None:
        notes, store = self._notes, self._store
        if type(value) is int or type(value) is float:
            try:
                place = self._quick_places[key]
                touch = store.write + place
                store.quick[place] = value
            except _NO_SINGLE_PLACE:
                pass
            else:
                notes.pending.append(touch)
                if len(notes.pending) > notes.room:
                    notes.compress()
                return
        self._set_part(key, value)

    def __len__(self) -> int:
        return len(self._places)

    def __iter__(self) -> Iterator[Any]:
        position = 0
        while position < len(self._places):  # a list may grow meanwhile
            yield self[position]
            position += 1

    def __repr__(self) -> str:
        return f"<{' x '.join(map(str, self.shape))} numbers of the array {shown(self._store.name)}>"

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Numbers:
        numbers = self._read(self._places)
        numbers = np.array(numbers.tolist() if numbers.dtype == object else numbers, dtype).reshape(
            self.shape
        )
        numbers.flags.writeable = bool(copy)  # a write to it would never reach the array
        return numbers

    def __array_function__(self, function: Any, types: Any, arguments: Any, named: Any) -> Any:
        if function in _NEEDING_NO_NUMBERS and arguments and self._store.numbers.dtype != object:
            arguments = (np.empty(self.shape, self._store.numbers.dtype), *arguments[1:])
        return np.empty(0).__array_function__(function, (np.ndarray,), arguments, named)

    def __reduce__(self) -> tuple[Any, ...]:
        """`copy` and `pickle` read the numbers, as anything else does."""
        return np.array if isinstance(self, NumpyArray) else list, (self.copy(),)

    @property
    def shape(self) -> tuple[int, ...]:
        return self._places.shape

    @property
    def size(self) -> int:
        return self._places.size

    @property
    def ndim(self) -> int:
        return self._places.ndim

    def tolist(self) -> Any:
        return self._read(self._places).tolist()

    def copy(self) -> Any:
        return self.tolist()

    def sort(self, *options: Any, **named: Any) -> None:
        """One read and one write of each number. The sorting itself is Python's, and so is not billed."""
        numbers = self.copy()
        numbers.sort(*options, **named)
        self[:] = numbers

    def _view(self, places: Places) -> "Array":
        raise NotImplementedError

    def _part(self, key: Any) -> Any:
        """As in NumPy, a row or a slice is a view, and a list of indices picks out a copy."""
        places = self._find(key)
        if places.ndim and np.may_share_memory(places, self._places):
            return self._view(places)
        return self._read(places) if places.ndim else self._read(places.reshape(1)).item()

    def _set_part(self, key: Any, value: Any) -> None:
        places = self._find(key)
        self._store.numbers[places] = as_numbers(self._store.name, value)[()]
        self._notes.extend(self._store.write, places)

    def _read(self, places: Places) -> Numbers:
        self._notes.extend(self._store.read, places)
        return self._store.numbers[places]

    def _find(self, key: Any) -> Places:
        try:
            return np.asarray(self._places[key])
        except (IndexError, OverflowError):
            pass
        parts, whole = key if isinstance(key, tuple) else (key,), self._store.shape == self.shape
        array = f"{'the' if whole else 'this part of the'} array {shown(self._store.name)}"
        if any(isinstance(part, float | np.floating | str) for part in parts):
            raise TypeError(f"{shown(key)} is no index of {array}. Use whole numbers, and // to divide")
        raise IndexError(
            f"the index {shown(key)} is out of range for {array}, "
            f"which has {' x '.join(f'{side:,}' for side in self.shape)} numbers, counted from 0"
        )


class NumpyArray(Array, NDArrayOperatorsMixin):
    """Arithmetic on it reads all its numbers, and gives a plain NumPy array."""

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, out: Any = (), **named: Any) -> Any:
        plain = [np.asarray(each) if isinstance(each, Array) else each for each in inputs]
        if not (out and isinstance(out[0], NumpyArray)):
            return getattr(ufunc, method)(*plain, **named, **({"out": out} if out else {}))
        out[0][...] = getattr(ufunc, method)(*plain, **named).astype(out[0].dtype, casting="same_kind")
        return out[0]

    def __getattr__(self, name: str) -> Any:
        if name not in _READING:
            raise AttributeError(f"an array on the disk has no {shown(name)}. np.array(...) reads a copy")
        return getattr(self.copy(), name)

    def __bool__(self) -> bool:
        return bool(self.copy())

    def __contains__(self, number: object) -> bool:
        return number in self.copy()

    @property
    def dtype(self) -> np.dtype[Any]:
        return self._store.numbers.dtype

    @property
    def T(self) -> Self:
        return self._view(self._places.T)

    def reshape(self, *shape: Any) -> Self:
        return self._view(self._places.reshape(*shape))

    def ravel(self) -> Self:
        return self.reshape(-1)

    def fill(self, number: float) -> None:
        self[...] = number

    def copy(self) -> Numbers:
        return self._read(self._places)

    def _view(self, places: Places) -> Self:
        return type(self)(self._notes, self._store, places)


@total_ordering
class ListArray(Array, Sequence[Any]):
    """As in a list, a slice is a copy, and comparing goes only as far as the first difference."""

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Sequence):
            return NotImplemented
        return len(self) == len(other) and all(
            ours == theirs for ours, theirs in zip(self, other, strict=True)
        )

    def __lt__(self, other: Sequence[Any]) -> bool:
        pairs = zip(self, other, strict=False)
        return next((ours < theirs for ours, theirs in pairs if ours != theirs), len(self) < len(other))

    def __add__(self, other: Iterable[Any]) -> list[Any]:
        return [*self, *other]

    def __radd__(self, other: Iterable[Any]) -> list[Any]:
        return [*other, *self]

    def _view(self, places: Places) -> "ListArray":
        return ListArray(self._notes, self._store, places)

    def _part(self, key: Any) -> Any:
        if isinstance(key, slice) and self.ndim == 1:
            return self._read(self._places[key]).tolist()
        return super()._part(key)

    def _set_part(self, key: Any, value: Any) -> None:
        if isinstance(key, slice) and isinstance(value, Iterable):
            value = list(value)
        if isinstance(value, Sequence | np.ndarray | Array) and not isinstance(value, str):
            room = self._find(key).shape
            if (len(value),) != room[:1]:
                raise ValueError(
                    f"{len(value):,} numbers cannot go where the array {shown(self._store.name)} has room "
                    f"for {prod(room[:1]):,}. A word holds one number, and all rows are equally long"
                )
        super()._set_part(key, value)

    def _keep_numbers(self) -> None:
        """A list's row keeps its numbers when another takes its place, which is how two are swapped."""
        store = self._store
        self._store = Store(store.name, store.numbers[self._places], store.read + int(self._places[:1].sum()))
        Array.__init__(self, self._notes, self._store, np.arange(len(self), dtype=np.int64))


class WholeList(ListArray, MutableSequence[Any]):
    """It can grow and shrink. On the disk it has room for the most that it ever holds."""

    def __init__(self, notes: Notes, store: Store, places: Places) -> None:
        super().__init__(notes, store, places)
        self._all_places = places.ravel()
        self._rows: dict[Any, ListArray] = {}  # those that were handed out

    def __delitem__(self, key: Any) -> None:
        positions = range(len(self))[key] if isinstance(key, slice) else [self._position(key)]
        if isinstance(positions, range) and positions.step == 1:
            return self._splice(positions, [])
        for position in sorted(positions, reverse=True):
            self._splice(range(position, position + 1), [])

    def insert(self, position: int, value: Any) -> None:
        self[position:position] = [value]

    def _position(self, key: Any) -> int:
        self._find(index(key))
        return index(key) % len(self)

    def _part(self, key: Any) -> Any:
        if self.ndim == 1 or not isinstance(key, int | np.integer | slice):
            return super()._part(key)
        if isinstance(key, slice):
            return [self[position] for position in range(len(self))[key]]
        if key not in self._rows and (key := self._position(key)) not in self._rows:
            self._rows[key] = self._view(self._places[key])
        return self._rows[key]

    def _set_part(self, key: Any, value: Any) -> None:
        if isinstance(key, slice):
            positions, value = range(len(self))[key], list(value)
            if positions.step == 1 and len(value) != len(positions):
                return self._splice(positions, value)
            self._let_go(positions)
        elif self.ndim == 2 and isinstance(key, int | np.integer):
            self._let_go([self._position(key)])
        super()._set_part(key, value)

    def _let_go(self, positions: Iterable[int]) -> None:
        for position in positions if self._rows else ():
            if (row := self._rows.pop(position, None)) is not None:
                row._keep_numbers()

    def _splice(self, gone: range, values: list[Any]) -> None:
        """Whatever comes after the change moves, so each of those numbers is read and written."""
        store, start = self._store, gone.start
        after = self._read(self._places[start + len(gone) :]).tolist()
        numbers = as_numbers(store.name, [*values, *after])
        row = self.shape[1:] if self._all_places.size or not len(numbers) else numbers.shape[1:2]
        if len(numbers) and numbers.shape[1:] != row:
            raise ValueError(f"{shown(values)} is unlike what the array {shown(store.name)} holds already")
        self._let_go(range(start, len(self)))
        shape = (start + len(numbers), *row)
        if (more := prod(shape) - prod(store.shape)) > 0:
            self._notes.make_room(store.name, more)
            store.shape = shape
        if prod(shape) > self._all_places.size:
            self._all_places = np.arange(2 * prod(shape), dtype=np.int64)
            store.hold(np.resize(store.numbers, self._all_places.size))
        Array.__init__(self, self._notes, store, self._all_places[: prod(shape)].reshape(shape))
        if len(numbers):
            Array._set_part(self, slice(start, None), numbers)
