"""What `job.array` gives for a list: a real list of numbers or of rows, which knows where it lies."""

import dis
import sys
from collections.abc import Callable, Iterable, Iterator, MutableSequence, Sequence
from math import prod
from operator import ge, gt, index, le, lt
from typing import Any, Self

import numpy as np

from machinesim.support.errors import shown
from machinesim.workloads.programs.arrays import (
    PYTHONS_NUMBERS,
    Array,
    Numbers,
    check_numbers,
    largest_whole_number,
    resolved,
    uneven_rows,
)
from machinesim.workloads.programs.operations import NumpyHooks
from machinesim.workloads.programs.store import Store
from machinesim.workloads.programs.touches import WRITE, Places

Shape = tuple[int, ...]

_IN_PLACE_ADD = next(
    bytes([step.opcode, step.arg or 0]) for step in dis.Bytecode("a += b") if step.argrepr == "+="
)


def make_list_array(store: Store, values: Any) -> "ListArray":
    array = ListArray(store, _items_from(store, values, store.shape), store.shape[1:], list)
    array._lay_at(store.first_touch)
    store.notes.outside.made_lists()
    store.largest_whole_number = lambda: largest_whole_number(array._numbers())
    return array


def is_row(value: object) -> bool:
    if isinstance(value, np.ndarray):
        return value.ndim > 0
    return isinstance(value, Sequence) and not isinstance(value, str | bytes)


def shape_of(value: Any) -> Shape:
    """Going by the first row at each depth."""
    if isinstance(value, Array | np.ndarray):
        return value.shape
    if not is_row(value):
        return ()
    return (len(value), *(shape_of(value[0]) if len(value) else ()))


def _items_from(store: Store, values: Any, shape: Shape) -> list[Any]:
    """A copy, whose rows are not yet laid anywhere. An array on the disk is read."""
    if type(values) is not list:
        if isinstance(values := resolved(values), Array):
            values._note_reads()
            values = values._plain()
        if not is_row(values):
            raise uneven_rows(store.name)
    if len(values) != shape[0]:
        raise uneven_rows(store.name)
    if len(shape) > 1:
        return [_row_from(store, row, shape[1:]) for row in values]
    items = list(values)
    if not PYTHONS_NUMBERS.issuperset(map(type, items)):
        check_numbers(store.name, items)
    return items


def _listed(values: Any) -> list[Any]:
    """An array of numbers is read in one go, as that copy is not the function's own."""
    if isinstance(values, Array) and len(values.shape) == 1:
        values._note_reads()
        values = values._plain()
    return list(values)


def _row_from(store: Store, values: Any, shape: Shape) -> "Row":
    kind = np.ndarray if isinstance(values, np.ndarray) else tuple if isinstance(values, tuple) else list
    return Row(store, _items_from(store, values, shape), shape[1:], kind)


class ListArray(Array, NumpyHooks, MutableSequence[Any]):
    """It can grow and shrink. On the disk it has room for the most that it ever holds."""

    __slots__ = ("_add_touch", "_first_touch", "_items", "_kind", "_row_shape")

    def __init__(self, store: Store, items: list[Any], row_shape: Shape, kind: type) -> None:
        self._store, self._items, self._row_shape = store, items, row_shape
        self._kind = kind  # what it behaves as: a row may have been made from a tuple, or be NumPy's
        self._first_touch, self._add_touch = store.first_touch, store.add_touch

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        """So that isinstance(a, list) holds. A real subclass would let C code go round its methods."""
        return self._kind

    @property
    def shape(self) -> Shape:
        return len(self._items), *self._row_shape

    @property
    def size(self) -> int:
        return prod(self.shape)

    @property
    def ndim(self) -> int:
        return len(self.shape)

    def __len__(self) -> int:
        return len(self._items)

    def __getitem__(self, key: Any) -> Any:
        try:
            item = self._items[position := index(key)]
        except (TypeError, IndexError):
            return self._get_part(key)
        if not self._row_shape:
            if position < 0:
                position += len(self._items)
            self._add_touch(self._first_touch + position)
        return item

    def __setitem__(self, key: Any, value: Any) -> None:
        if type(value) in PYTHONS_NUMBERS and not self._row_shape:
            try:
                self._items[position := index(key)] = value
            except (TypeError, IndexError):
                pass
            else:
                if position < 0:
                    position += len(self._items)
                return self._add_touch(self._first_touch + WRITE + position)
        self._set_part(key, value)

    def __delitem__(self, key: Any) -> None:
        positions = range(len(self))[key] if isinstance(key, slice) else [self._position(key)]
        if isinstance(positions, range) and positions.step == 1:
            return self._replace(positions, [])
        for position in sorted(positions, reverse=True):
            self._replace(range(position, position + 1), [])

    def insert(self, position: int, value: Any) -> None:
        self._set_part(slice(index(position), index(position)), [value])

    def __iter__(self) -> Iterator[Any]:
        for position, item in enumerate(self._items):
            if not self._row_shape:
                self._add_touch(self._first_touch + position)
            yield item
        self._store.notes.outside.after_bulk(len(self._items))

    def sort(self, *, key: Any = None, reverse: bool = False) -> None:
        """One read and one write of each number. The sorting is Python's, and so is done outside."""
        self._note_reads()
        self._store.notes.outside.needs(self.size)
        plain = [item._plain() for item in self._items] if self._row_shape else self._items
        keys = plain if key is None else [key(item) for item in plain]
        order = sorted(range(len(keys)), key=keys.__getitem__, reverse=reverse)
        self._items[:] = [self._items[position] for position in order]
        self._lay_rows(range(len(self)))
        self._note(WRITE, range(len(self)))

    def copy(self) -> Any:
        """As with a list, the copy has the very same rows."""
        return self[:]

    __copy__ = copy

    def tolist(self) -> list[Any]:
        self._note_reads()
        copy: list[Any] = self._hand_out(self._as_lists(), self.size)
        return copy

    def __reduce__(self) -> tuple[Any, ...]:
        """`deepcopy` and `pickle` read the numbers, as anything else does."""
        self._note_reads()
        rebuild = np.asarray if self._kind is np.ndarray else self._kind
        return rebuild, (self._hand_out(self._plain(), self.size),)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Numbers:
        self._note_reads()
        numbers: Numbers = self._hand_out(np.array(self._plain(), dtype), self.size)
        return numbers

    def __eq__(self, other: object) -> Any:
        """Comparing goes only as far as the first difference."""
        if self._kind is np.ndarray:
            return self.copy() == other
        if not isinstance(other, self._kind):
            return NotImplemented
        return len(self) == len(other) and self._first_difference(other) is None  # type: ignore[arg-type]

    def __ne__(self, other: object) -> Any:
        if self._kind is np.ndarray:
            return self.copy() != other
        return NotImplemented if (equal := self.__eq__(other)) is NotImplemented else not equal

    def __hash__(self) -> int:
        return hash(self.copy())  # only a row that was a tuple has one

    def __lt__(self, other: Any) -> Any:
        return self._compare(lt, other)

    def __le__(self, other: Any) -> Any:
        return self._compare(le, other)

    def __gt__(self, other: Any) -> Any:
        return self._compare(gt, other)

    def __ge__(self, other: Any) -> Any:
        return self._compare(ge, other)

    def __add__(self, other: Any) -> Any:
        return self.copy() + (other.copy() if isinstance(other, ListArray) else other)

    def __radd__(self, other: Any) -> Any:
        # Python also asks this for `a_list += self`, which must extend that very list. Only the
        # instruction that is running tells the two apart.
        caller = sys._getframe(1)
        if type(other) is list and caller.f_code.co_code.startswith(_IN_PLACE_ADD, caller.f_lasti):
            return NotImplemented
        return other + self.copy()

    def __mul__(self, times: Any) -> Any:
        return self.copy() * times

    __rmul__ = __mul__

    def __imul__(self, times: Any) -> Self:
        if index(times) < 1:
            del self[:]
        else:
            self[len(self) :] = self.copy() * (index(times) - 1)
        return self

    def _compare(self, relation: Callable[[Any, Any], Any], other: Any) -> Any:
        if self._kind is np.ndarray:
            return relation(self.copy(), other)
        if not isinstance(other, list | tuple):
            return NotImplemented
        return relation(*(self._first_difference(other) or (len(self), len(other))))

    def _first_difference(self, other: Iterable[Any]) -> tuple[Any, Any] | None:
        for ours, theirs in zip(self, other, strict=False):
            if ours is not theirs and ours != theirs:
                return ours, theirs
        return None

    def _position(self, key: Any) -> int:
        try:
            return range(len(self))[index(key)]
        except (TypeError, IndexError):
            raise self._bad_index(key, TypeError) from None

    def _get_part(self, key: Any) -> Any:
        if isinstance(key, tuple) and key and self._row_shape:  # a[i, j] means a[i][j]
            first, rest = key[0], key[1] if len(key) == 2 else key[1:]
            return [row[rest] for row in self[first]] if isinstance(first, slice) else self[first][rest]
        if not isinstance(key, slice):
            raise self._bad_index(key, TypeError)
        items = self._items[key]
        if self._row_shape:
            return self._as_kind(items)
        self._note(0, range(len(self))[key])
        return self._hand_out(self._as_kind(items), len(items))

    def _set_part(self, key: Any, value: Any) -> None:
        if isinstance(key, tuple) and key and self._row_shape:
            self[index(key[0])][key[1] if len(key) == 2 else key[1:]] = value
            return
        self._store.notes.outside.stored(value)
        if isinstance(key, slice):
            self._replace(range(len(self))[key], _listed(value))
        else:
            self._replace(range(position := self._position(key), position + 1), [value])

    def _replace(self, positions: range, values: list[Any]) -> None:
        """If the length changes, whatever comes after the change moves, and so is read and written."""
        growth = len(values) - len(positions)
        if growth and positions.step != 1:
            raise ValueError(
                f"attempt to assign sequence of size {len(values)} to extended slice of size {len(positions)}"
            )
        items = self._items_for(values)
        old_rows = [self._items[position] for position in positions] if self._row_shape else []
        if growth:
            start, length = positions.start, len(self) + growth
            self._resize(length)
            self._note(0, range(start + len(positions), len(self)))
            self._items[start : start + len(positions)] = items
            positions = range(start, length)
        else:
            for position, item in zip(positions, items, strict=True):
                self._items[position] = item
        self._lay_rows(positions)
        for row in old_rows:
            row._displace()
        self._note(WRITE, positions)

    def _resize(self, length: int) -> None:
        self._store.grow_to((length, *self._row_shape))

    def _items_for(self, values: list[Any]) -> list[Any]:
        if not self._row_shape and PYTHONS_NUMBERS.issuperset(map(type, values)):
            return values
        values = [resolved(value) for value in values]
        if values and not self._items and not prod(self._store.shape):  # the first item sets the pattern
            self._row_shape = shape_of(values[0])
        for value in values:
            if shape_of(value) != self._row_shape:
                raise ValueError(
                    f"{shown(value)} is unlike what the array {shown(self._store.name)} holds already. "
                    "A word holds one number, and all rows are equally long"
                )
        if not self._row_shape:
            check_numbers(self._store.name, values)
            return values
        return [self._row_for(value) for value in values]

    def _row_for(self, value: Any) -> "Row":
        """Storing copies. But a row of this array that moves stays the same object, as it would in a list."""
        if not (isinstance(value, Row) and value._store is self._store):
            return _row_from(self._store, value, self._row_shape)
        if value._parent is None:
            value._note_reads()
            value._parent = self
            return value
        value._latest_copy = _row_from(self._store, value, self._row_shape)
        return value._latest_copy

    def _lay_at(self, first_touch: int) -> None:
        self._first_touch = first_touch
        if self._row_shape:
            self._lay_rows(range(len(self._items)))

    def _lay_rows(self, positions: range) -> None:
        if self._row_shape:
            words = prod(self._row_shape)
            for position in positions:
                row = self._items[position]
                row._parent, row._position_there = self, position
                row._lay_at(self._first_touch + position * words)

    def _note(self, write: int, positions: range) -> None:
        """Touch all the numbers of these items. `write` is WRITE or 0."""
        touches, words = self._store.notes.touches, prod(self._row_shape)
        if len(positions) == words == 1:
            touches.add(self._first_touch + write + positions[0])
        elif positions:
            places = np.arange(positions.start, positions.stop, positions.step, dtype=np.int32)
            if self._row_shape:
                places = np.add.outer(places * words, np.arange(words, dtype=np.int32))
            touches.add_all(self._first_touch + write, places)

    def _all_places(self) -> Places:
        first = self._first_touch - self._store.first_touch
        return np.arange(first, first + self.size, dtype=np.int32).reshape(self.shape)

    def _peek(self) -> Numbers:
        numbers = np.array(self._as_lists())
        numbers.setflags(write=False)
        return numbers

    def _plain(self) -> Any:
        return self._as_kind([row._plain() for row in self._items] if self._row_shape else self._items[:])

    def _as_lists(self) -> list[Any]:
        return [row._as_lists() for row in self._items] if self._row_shape else self._items[:]

    def _as_kind(self, items: list[Any]) -> Any:
        if self._kind is list:
            return items
        return tuple(items) if self._kind is tuple else np.array(items)

    def _numbers(self) -> Iterable[Any]:
        return (each for row in self._items for each in row._numbers()) if self._row_shape else self._items


class Row(ListArray):
    """A row has a fixed length. It keeps its numbers when another takes its place, as in a list."""

    __slots__ = ("_latest_copy", "_parent", "_position_there")

    def __init__(self, store: Store, items: list[Any], row_shape: Shape, kind: type) -> None:
        super().__init__(store, items, row_shape, kind)
        self._parent: ListArray | None = None  # None while it is in no list
        self._position_there = 0
        self._latest_copy: Row | None = None  # that was made by storing it elsewhere in its array

    def _resize(self, length: int) -> None:
        raise ValueError(
            f"a row of the array {shown(self._store.name)} cannot grow or shrink, as all rows are equally "
            "long. Lay rows of different lengths end to end, with a second array that says where each starts"
        )

    def _displace(self) -> None:
        """If it had been stored elsewhere, as in a[0], a[1] = a[1], a[0], then it has moved there."""
        copy, self._latest_copy, self._parent = self._latest_copy, None, None
        if copy is None or (parent := copy._parent) is None or copy._as_lists() != self._as_lists():
            return
        position = copy._position_there
        if position < len(parent) and parent._items[position] is copy:
            parent._items[position], copy._items = self, self._items  # whoever holds the copy shares it
            parent._lay_rows(range(position, position + 1))
