"""Where the numbers of a program's arrays are kept while it runs, and the note of every touch."""

from collections.abc import Callable, Sequence, Sized
from math import prod
from operator import index
from typing import Any, NoReturn

import numpy as np
from numpy.typing import DTypeLike, NDArray

from machinesim.support.errors import WorkLimit, shown
from machinesim.support.limits import MAX_ARRAY_WORDS, MAX_ARRAYS
from machinesim.workloads.programs.stopping import stop_despite_handlers
from machinesim.workloads.programs.touches import WRITE, TouchLog, first_touch_of

Numbers = NDArray[Any]
Places = NDArray[np.int64]  # in an array, counted row after row

_KINDS = (int, float, np.integer, np.floating, np.bool_)


class Store:
    """The numbers of one array, row after row. Its rows and slices all lead here."""

    def __init__(self, name: str, numbers: Numbers, first_touch: int) -> None:
        self.name, self.shape = name, numbers.shape  # the largest that it has had
        self.stored_words = numbers.size  # those that are on the disk before the clock starts
        self.read, self.write = first_touch, first_touch + WRITE  # the touches of its first place
        self.hold(numbers.ravel())

    def hold(self, numbers: Numbers) -> None:
        self.numbers = numbers
        self.quick: Any = numbers if numbers.dtype == object else numbers.data  # gives Python's own numbers

    def largest_whole_number(self) -> int:
        if self.numbers.dtype == object:
            return max((abs(each) for each in self.numbers.tolist() if type(each) is int), default=0)
        whole = self.numbers.dtype.kind in "iu"
        return max(int(self.numbers.max(initial=0)), -int(self.numbers.min(initial=0))) if whole else 0


class Notes(TouchLog):
    """The arrays that a program has made, and its touches of them in order."""

    def __init__(self, limit: int, check_room: Callable[[str, int], None]) -> None:
        super().__init__(limit, self._stop_at_limit)
        self.stores: list[Store] = []
        self.limit = limit
        self.stopped = ""  # why, if the program has reached a limit
        self._check_room, self._words = check_room, 0

    def add(self, name: str, values: object) -> Store:
        self._check_new(name, "job.array('a', values)")
        self.make_room(name, _size_of(name, values))
        return self._keep(name, as_numbers(name, values))

    def add_empty(self, name: str, shape: Any, dtype: DTypeLike) -> Store:
        self._check_new(name, "job.empty('a', 1000)")
        sides = _sides_of(name, shape)
        self.make_room(name, prod(sides))
        if np.dtype(dtype).kind not in "biuf":
            raise TypeError(
                f"the array {shown(name)} cannot hold {np.dtype(dtype)}. Give dtype=float, int or bool"
            )
        store = self._keep(name, as_numbers(name, np.zeros(sides, dtype)))
        store.stored_words = 0
        return store

    def make_room(self, name: str, words: int) -> None:
        """Before this computer's own memory is spent on them."""
        others = ", with those before it," if self._words else ""
        self._words += words
        self._check_room(f"the array {shown(name)}{others}", self._words)
        if self._words > MAX_ARRAY_WORDS:
            raise ValueError(
                f"the array {shown(name)}{others} has {self._words:,} numbers, "
                f"which is past the limit of {MAX_ARRAY_WORDS:,}. Make it smaller"
            )

    def _check_new(self, name: object, example: str) -> None:
        if not isinstance(name, str):
            raise TypeError(f"an array's name is text, not {shown(name)}. Write {example}")
        if len(self.stores) == MAX_ARRAYS:
            self._stop(f"stopped after making {MAX_ARRAYS:,} arrays; make each once, and use it again")

    def _keep(self, name: str, numbers: Numbers) -> Store:
        if numbers.ndim not in (1, 2):
            raise ValueError(
                f"the array {shown(name)} would have {numbers.ndim} dimensions, and can have 1 or 2. "
                "Give a list of numbers, or a list of rows"
            )
        self.stores.append(Store(name, numbers, first_touch_of(len(self.stores))))
        return self.stores[-1]

    def _stop_at_limit(self) -> NoReturn:
        self._stop(
            f"stopped after reading or writing {self.limit:,} numbers of its arrays; "
            "look for a loop that never ends, or raise work_limit to go on"
        )

    def _stop(self, reason: str) -> NoReturn:
        if self.stopped:  # the program caught the first attempt
            stop_despite_handlers(reason)
        self.stopped = reason
        raise WorkLimit(reason)


def as_numbers(name: str, values: object) -> Numbers:
    """A copy. NumPy's numbers keep their type, and any others stay Python's own, as in a list."""
    numbers = np.array(values, order="C", dtype=None if hasattr(values, "__array__") else object)
    if numbers.dtype.kind in "biuf":
        usual = numbers.dtype.isnative and numbers.dtype.char not in "eg"  # a memoryview knows no others
        return numbers if usual else numbers.astype(np.float64 if numbers.dtype.kind == "f" else np.int64)
    numbers = numbers.astype(object, copy=False)
    if set(map(type, numbers.flat)) <= {int, float, bool}:
        return numbers
    for item in numbers.flat:
        if isinstance(item, Sized) and not isinstance(item, str | bytes | dict | set):
            raise ValueError(
                f"the rows of the array {shown(name)} differ in length. Make them equally long, "
                "or lay them end to end, with a second array that says where each starts"
            )
        if not isinstance(item, _KINDS):
            raise TypeError(
                f"the array {shown(name)} cannot hold {shown(item)}. A word holds a whole number or a float"
            )
    plain = [item.item() if isinstance(item, np.generic) else item for item in numbers.flat]
    return np.array(plain, dtype=object).reshape(numbers.shape)


def _size_of(name: str, values: Any) -> int:
    if hasattr(values, "__array__"):
        return int(np.size(values))
    if not isinstance(values, Sequence) or isinstance(values, str | bytes):
        raise TypeError(
            f"the array {shown(name)} cannot be made from {shown(values)}. "
            "Give a list of numbers or a NumPy array, such as [0] * 1000"
        )
    return len(values) * (len(values[0]) if values and isinstance(values[0], Sized) else 1)


def _sides_of(name: str, shape: Any) -> tuple[int, ...]:
    try:
        sides = tuple(map(index, shape if isinstance(shape, tuple | list) else [shape]))
    except TypeError:
        sides = ()
    if len(sides) not in (1, 2) or min(sides) < 0:
        raise ValueError(
            f"the array {shown(name)} cannot have the shape {shown(shape)}. Give a whole number such as "
            "1000, or rows and columns such as (30, 40). To start from values, use job.array"
        )
    return sides
