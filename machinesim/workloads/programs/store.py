"""Where the numbers of a program's arrays are kept while it runs, and the note of every touch."""

import sys
from array import array
from collections.abc import Callable, Sequence, Sized
from typing import Any

import numpy as np
from numpy.typing import NDArray

from machinesim.support.errors import WorkLimit, shown
from machinesim.support.limits import MAX_ARRAY_WORDS, MAX_ARRAYS

Numbers = NDArray[Any]
Places = NDArray[np.int64]  # in an array, counted row after row

# A touch is one number. From the top, its bits give the array, whether it is a write, and the place.
_PLACE_BITS = 32
WRITE = 1 << _PLACE_BITS
_KINDS = (int, float, np.integer, np.floating, np.bool_)


def split(touches: Places) -> tuple[Places, Places, Places]:
    """The number of each touch's array, 1 if it is a write, and its place."""
    return touches >> (_PLACE_BITS + 1), (touches >> _PLACE_BITS) & 1, touches & (WRITE - 1)


class Store:
    """The numbers of one array, row after row. Its rows and slices all lead here."""

    def __init__(self, name: str, numbers: Numbers, first_touch: int) -> None:
        self.name, self.shape = name, numbers.shape  # the largest that it has had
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


class Notes:
    """The arrays that a program has made, and its touches of them in order."""

    def __init__(self, limit: int, check_room: Callable[[str, int], None]) -> None:
        self.stores: list[Store] = []
        self.touches, self.limit = array("q"), limit
        self._check_room, self._words = check_room, 0

    def add(self, name: str, values: object) -> Store:
        if not isinstance(name, str):
            raise TypeError(f"an array's name is text, not {shown(name)}. Write job.array('a', values)")
        if len(self.stores) == MAX_ARRAYS:
            raise WorkLimit(f"stopped after making {MAX_ARRAYS:,} arrays; make each once, and use it again")
        self.make_room(name, _size_of(name, values))
        numbers = as_numbers(name, values)
        if numbers.ndim not in (1, 2):
            raise ValueError(
                f"the array {shown(name)} would have {numbers.ndim} dimensions, and can have 1 or 2. "
                "Give a list of numbers, or a list of rows"
            )
        self.stores.append(Store(name, numbers, len(self.stores) << (_PLACE_BITS + 1)))
        return self.stores[-1]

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

    def touch_all(self, first_touch: int, places: Places) -> None:
        if len(self.touches) + places.size > self.limit:
            raise self.too_many()
        self.touches.frombytes((places + first_touch).tobytes())

    def too_many(self) -> WorkLimit:
        return WorkLimit(
            f"stopped after reading or writing {self.limit:,} numbers of its arrays; "
            "look for a loop that never ends, or raise work_limit to go on"
        )

    def close(self) -> Places:
        """Hand over the touches. Whoever still holds an array may look at it, and that changes no bill."""
        touches, self.touches, self.limit = self.touches, array("q"), sys.maxsize
        return np.frombuffer(touches, dtype=np.int64)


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
