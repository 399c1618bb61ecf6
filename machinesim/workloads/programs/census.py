"""Count the numbers in Python's containers and NumPy's arrays."""

import gc
import weakref
from array import array
from collections import Counter, deque
from collections.abc import Callable
from itertools import islice
from types import BuiltinFunctionType, CodeType, FrameType, FunctionType, GeneratorType, ModuleType
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from machinesim.support.tracebacks import is_ours

Kind = Literal["number", "holder", "opaque"]  # a holder may have numbers within it

_NUMBERS = (int, float, complex, np.number, np.bool_)
_CONTAINERS = (list, set, frozenset, dict, tuple, deque)
_OPAQUE = (str, bytes, type(None), range, type, ModuleType, FrameType, CodeType, BuiltinFunctionType)
_MOST_COUNTED = 500  # items at one depth. Of more, an even sample is counted and scaled up.
_GLIMPSED_NUMBERS, _GLIMPSED_ITEMS = 1000, (100, 4, 2)  # the latter by depth


class Census:
    """Counts what a function holds, leaving out the objects that were excused and have not changed since."""

    def __init__(self) -> None:
        self.items = 0  # that the containers in this count had, which is the same on every run
        self._seen: set[int] = set()
        self._excused: dict[int, tuple[Callable[[], object], object]] = {}  # by id: the object, and a glimpse
        self._on_disk: dict[int, object] = {}  # by id
        self._kinds: dict[type, Kind] = {}

    def excuse(self, value: Any) -> None:
        if self._kind(type(value)) == "holder" and not self._was_excused(value := _owner(value)):
            # A large array must be free to go. Other objects are kept, so that their ids stay theirs.
            reference = weakref.ref(value) if isinstance(value, np.ndarray) else lambda: value
            self._excused[id(value)] = reference, self._glimpse(value)

    def ignore(self, numbers: NDArray[Any]) -> None:
        """These are an array's own, which a read-only view may lead to."""
        self._on_disk[id(_owner(numbers))] = _owner(numbers)

    def restart(self) -> None:
        self.items = 0
        self._seen.clear()

    def has_seen(self, value: object) -> bool:
        return id(value) in self._seen

    def count(self, value: Any) -> int:
        """The numbers within it, but for those in containers that were counted since `restart`."""
        if self._kind(type(value)) != "holder":
            return 0
        numbers, scale, holders = 0.0, 1.0, [value]
        while holders:
            owners = [_owner(each) for each in holders]
            times_found, parts = Counter(map(id, owners)), []
            for holder in filter(self._is_new, owners):
                if (own := self._count_at_once(holder)) is None:
                    parts += _parts_of(holder)
                else:  # one that a sample finds twice, as through two rows of an array, stands for no others
                    numbers += own * (scale if times_found[id(holder)] == 1 else 1)
            sample = _even_sample(parts, _MOST_COUNTED)
            self.items += len(parts)
            scale *= len(parts) / (len(sample) or 1)
            types = Counter(map(type, sample))
            numbers += scale * sum(count for kind, count in types.items() if self._kind(kind) == "number")
            holding = {kind for kind in types if self._kind(kind) == "holder"}
            holders = [part for part in sample if type(part) in holding] if holding else []
        return round(numbers)

    def _count_at_once(self, holder: Any) -> int | None:
        if isinstance(holder, np.ndarray):
            return 0 if self._on_disk.get(id(holder)) is holder else holder.size
        if isinstance(holder, array | bytearray):
            return len(holder)
        if not isinstance(holder, set | frozenset):
            return None
        numbers, parts = 0, list(holder)  # their order may differ from run to run, so no sample would do
        while parts:
            self.items += len(parts)
            types = Counter(map(type, parts))
            numbers += sum(count for kind, count in types.items() if self._kind(kind) == "number")
            nested = {kind for kind in types if issubclass(kind, tuple | frozenset)}
            parts = gc.get_referents(*[part for part in parts if type(part) in nested]) if nested else []
        return numbers

    def _is_new(self, holder: object) -> bool:
        if id(holder) in self._seen:
            return False
        self._seen.add(id(holder))
        return not (self._was_excused(holder) and self._excused[id(holder)][1] == self._glimpse(holder))

    def _was_excused(self, value: object) -> bool:
        return id(value) in self._excused and self._excused[id(value)][0]() is value

    def _glimpse(self, value: Any, depth: int = 0) -> object:
        """Enough of a container's contents to tell whether it is being used to work in."""
        if (kind := self._kind(type(value))) != "holder":
            return value if kind == "number" else None
        if isinstance(value, np.ndarray):
            return value.flat[:: 1 + value.size // _GLIMPSED_NUMBERS].tobytes()
        if isinstance(value, array | bytearray):
            return bytes(value[:: 1 + len(value) // _GLIMPSED_NUMBERS])
        if depth == len(_GLIMPSED_ITEMS) or not isinstance(value, _CONTAINERS):
            return None
        most = _GLIMPSED_ITEMS[depth]
        if isinstance(value, list | tuple):
            sample = value[:: 1 + len(value) // most]
        else:
            sample = list(islice(value.values() if isinstance(value, dict) else value, most))
        return len(value), tuple(self._glimpse(part, depth + 1) for part in sample)

    def _kind(self, kind: type) -> Kind:
        if kind not in self._kinds:
            is_simulators = str(kind.__module__).startswith("machinesim.")  # such as an array on the disk
            if issubclass(kind, _NUMBERS):
                self._kinds[kind] = "number"
            elif issubclass(kind, _OPAQUE) or (is_simulators and not issubclass(kind, np.ndarray)):
                self._kinds[kind] = "opaque"
            else:
                self._kinds[kind] = "holder"
        return self._kinds[kind]


def _even_sample(items: list[Any], most: int) -> list[Any]:
    """The step is odd and the count even, as a dict's keys and values take turns."""
    if len(items) <= most:
        return items
    sample = items[:: len(items) // most | 1]
    return sample[: len(sample) // 2 * 2]


def _parts_of(value: object) -> list[Any]:
    """A function holds what it closes over, but not all the globals of its module."""
    if type(value) is FunctionType:
        return [*(value.__closure__ or ()), *(value.__defaults__ or ())]
    if isinstance(value, GeneratorType) and is_ours(value.gi_code.co_filename):  # it walks an array
        return []
    return gc.get_referents(value)


def _owner(value: Any) -> Any:
    """A view keeps all of its array alive."""
    while isinstance(value, np.ndarray) and isinstance(value.base, np.ndarray):
        value = value.base
    return value
