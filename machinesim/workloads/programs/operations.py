"""One rule for all of NumPy's functions, methods and operators on arrays that lie on the disk.

NumPy does the operation on the real numbers, so the result is always its own. Then the bill follows:

- A result that shares the array's memory is a view, and costs nothing.
- A look-up or a scattered write is done again on the array's places, to learn which it touched.
- Any other operation reads all of each operand, and writes all of one that it changes.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import prod
from typing import Any

import numpy as np

from machinesim.workloads.programs.arrays import Array, Numbers, resolved, with_arrays_replaced
from machinesim.workloads.programs.temporaries import followed, is_argument, without_dispatch
from machinesim.workloads.programs.touches import WRITE, Places
from machinesim.workloads.programs.workspace import name_of_ufunc, words_needed

Function = Callable[..., Any]


class Viewable(Array):
    """An array whose numbers are a real NumPy array, which an operation may view or change."""

    __slots__ = ("_values",)
    _values: Numbers

    def _view_of(self, values: Numbers) -> "Viewable | None":
        """These values as an array on the disk, if they are in this one's store."""
        raise NotImplementedError


def _probes(places: Places, found: Any) -> Places:
    """What a binary search for each key looks at, on its way to the position that was found."""
    probes = []
    for position in np.ravel(found).tolist():
        low, high = 0, len(places)
        while low < high:
            probes.append(middle := (low + high) // 2)
            low, high = (middle + 1, high) if middle < position else (low, middle)
    return places[np.array(probes, dtype=np.intp)]


def _diagonal(places: Places, val: Any, wrap: bool = False) -> Places:
    np.fill_diagonal(mask := np.zeros(places.shape, dtype=bool), True, wrap)
    return _masked(places, mask)


def _masked(places: Places, mask: Any, *_: Any, **__: Any) -> Places:
    return np.extract(np.reshape(mask, places.shape), places)


def _where(places: Places, where: Any) -> Places:
    return places if where is True else places[np.broadcast_to(np.asarray(where, dtype=bool), places.shape)]


def _updated(places: Places, index: Any, *_: Any) -> Places:
    """Each is read and then written. The result is to be added to a read's first touch."""
    chosen = np.ravel(places[index])
    return np.column_stack((chosen, chosen + WRITE))


# These look at no number of their first argument, and the next ones at no number at all.
_SHAPE_ONLY = {"empty_like", "zeros_like", "ones_like", "full_like"}
_NO_NUMBERS = {"shape", "ndim", "size", "result_type", "common_type", "can_cast", "iscomplexobj", "isrealobj"}
_NO_NUMBERS |= {"may_share_memory", "shares_memory", "diag_indices_from", "triu_indices_from"}
_NO_NUMBERS |= {"tril_indices_from"}
# These pick numbers out of the argument at this position, so on its places they give those that they pick.
_LOOK_UPS = {"take": 0, "take_along_axis": 0, "item": 0, "ndarray.compress": 0, "compress": 1, "extract": 1}
# These change a part of their first argument. Each function takes the same arguments, and gives that part.
_SCATTERS: dict[str, Callable[..., Places]] = {
    "fill": lambda places, value: places,
    "put": lambda places, ind=None, v=None, mode="raise", indices=None, values=None: places.take(
        np.asarray(indices if ind is None else ind, dtype=np.intp), mode=mode
    ),
    "put_along_axis": lambda places, indices, values, axis: np.take_along_axis(places, indices, axis),
    "copyto": lambda places, src, casting=None, where=True: _where(places, where),
    "putmask": _masked,
    "place": _masked,
    "fill_diagonal": _diagonal,
    "ufunc.at": _updated,
}
_READING_FOR_A_VIEW = {"trim_zeros"}


@dataclass(slots=True)
class _Call:
    function: Function
    args: Sequence[Any]
    named: dict[str, Any]

    def with_numbers(self, writable: Sequence[Array] = ()) -> "tuple[_Call, list[tuple[Array, Numbers]]]":
        """The same call on real arrays, and each array that was replaced, with its replacement."""
        replaced: list[tuple[Array, Numbers]] = []

        def numbers_of(array: Array) -> Numbers:
            if isinstance(array, Viewable) and any(array is each for each in writable):
                numbers = array._values
            else:
                numbers = array._peek()
            replaced.append((array, numbers))
            return numbers

        args = [with_arrays_replaced(value, numbers_of) for value in self.args]
        named = {key: with_arrays_replaced(value, numbers_of) for key, value in self.named.items()}
        return _Call(self.function, args, named), replaced

    def run(self) -> Any:
        return self.function(*self.args, **self.named)


def apply_function(function: Function, args: Sequence[Any], named: dict[str, Any]) -> Any:
    return apply(function.__name__, without_dispatch(function), args, named)


def apply_ufunc(ufunc: np.ufunc, method: str, inputs: Sequence[Any], named: dict[str, Any]) -> Any:
    return apply(name_of_ufunc(ufunc, method), getattr(ufunc, method), inputs, named)


def apply(name: str, function: Function, args: Sequence[Any], named: dict[str, Any]) -> Any:
    call = _Call(function, list(map(resolved, args)), named)
    if name in _SCATTERS and args and isinstance(call.args[0], Viewable):
        return _scatter(name, call)
    outputs = _arrays_in(named["out"]) if "out" in named else []
    try:
        real, operands = call.with_numbers(outputs)
        result = real.run()
        changed = outputs
    except ValueError:
        if not (found := _run_in_place(call, outputs)):
            raise
        real, operands, result, changed = found
    if name in _NO_NUMBERS or not operands:
        return result
    if not changed and _is_view(result, real, operands):
        if name in _READING_FOR_A_VIEW:
            operands[0][0]._note_reads()
        real, operands = call.with_numbers([array for array, _ in operands])  # to learn if it is writable
        return _with_views(real.run(), operands)

    inputs = [array for array, _ in operands]
    for output in outputs:  # `out` is only written
        del inputs[max(place for place, array in enumerate(inputs) if array is output)]
    _note_reads(name, call, real, inputs, result)
    for array in changed:
        where = real.named.get("where", True) if name in ("ufunc.__call__", "clip") else True
        _note_writes(array, _where(array._all_places(), where))
    outside = operands[0][0]._store.notes.outside
    words, is_copy = words_needed(name, [prod(array.shape) for array in inputs], real.args, result)
    result = _with_views(result, operands)
    if is_copy:
        outside.copied(result, words)
        return result
    outside.needs(words)
    return result if is_argument(result, real.args, real.named) else followed(result, outside)


def _run_in_place(call: _Call, outputs: list[Array]) -> tuple[_Call, Any, Any, list[Array]] | None:
    """Operands are read-only at first. If the call works once one of them is not, it changes that one."""
    for candidate in reversed([*call.args, *call.named.values()]):
        if isinstance(candidate, Viewable):
            real, operands = call.with_numbers([*outputs, candidate])
            try:
                return real, operands, real.run(), [*outputs, candidate]
            except ValueError:
                continue
    return None


def _scatter(name: str, call: _Call) -> Any:
    target = call.args[0]
    real, operands = call.with_numbers([target])
    # Before the call, as an index may be among the numbers that it changes.
    places = np.asarray(_SCATTERS[name](target._all_places(), *real.args[1:], **real.named))
    result = real.run()
    for array, _ in operands[1:]:
        array._note_reads()
    for value in call.args[1:]:
        target._store.notes.outside.stored(value)
    if name == "ufunc.at":
        target._note_reads(places)
    else:
        _note_writes(target, places)
    return result


def _note_reads(name: str, call: _Call, real: _Call, inputs: list[Array], result: Any) -> None:
    position = _LOOK_UPS.get(name, 0)
    subject = call.args[position] if position < len(call.args) else None
    places = _looked_at(name, subject, real, result) if isinstance(subject, Array) else None
    if places is not None:
        del inputs[next(place for place, array in enumerate(inputs) if array is subject)]
    for array in inputs:
        array._note_reads()
    if places is not None and isinstance(subject, Array):
        subject._note_reads(places)


def _looked_at(name: str, subject: Array, real: _Call, result: Any) -> Places | None:
    """The places of a look-up, or None if the operation is not one."""
    if name in _SHAPE_ONLY:
        return np.zeros(0, dtype=np.int32)
    if name in _LOOK_UPS:
        position, named = _LOOK_UPS[name], {key: value for key, value in real.named.items() if key != "out"}
        args = [*real.args[:position], subject._all_places(), *real.args[position + 1 : 3]]
        return np.asarray(real.function(*args, **named), dtype=np.int32)
    if name == "trace":
        axes = {key: value for key, value in real.named.items() if key in ("offset", "axis1", "axis2")}
        return subject._all_places().diagonal(*real.args[1:4], **axes)
    if name == "searchsorted":
        places, sorter = subject._all_places(), real.named.get("sorter", [*real.args[3:], None][0])
        return _probes(places if sorter is None else places[sorter], result)
    return None


def _note_writes(array: Array, places: Places) -> None:
    array._store.notes.touches.add_all(array._store.first_touch + WRITE, places)


def _arrays_in(value: Any) -> list[Array]:
    found: list[Array] = []
    with_arrays_replaced(value, found.append)
    for array in found:
        if not isinstance(array, Viewable):
            raise TypeError("out= needs a NumPy array, and this one was made from a list. Use job.empty")
    return found


def _is_view(result: Any, real: _Call, operands: list[tuple[Array, Numbers]]) -> bool:
    """Whether all that it returned are views of its arguments, as from np.transpose or np.split."""
    parts = result if type(result) in (list, tuple) else [result]
    if not all(isinstance(part, np.ndarray) for part in parts):
        return False
    if not all(isinstance(array, Viewable) for array, _ in operands):
        return False
    on_disk = [numbers for _, numbers in operands]
    others = [part for part in parts if not any(_shares(part, numbers) for numbers in on_disk)]
    in_memory = [value for value in real.args if isinstance(value, np.ndarray)]
    return len(others) < len(parts) and all(any(_shares(part, each) for each in in_memory) for part in others)


def _shares(part: Numbers, source: Numbers) -> bool:
    if part is source:
        return True
    return part.base is not None and (part.base is source.base or np.may_share_memory(part, source))


def _with_views(result: Any, operands: list[tuple[Array, Numbers]]) -> Any:
    """No real view may reach the function, or it could touch the numbers unseen."""
    if type(result) in (list, tuple) and result and isinstance(result[0], np.ndarray):
        return type(result)(_with_views(part, operands) for part in result)
    if isinstance(result, np.ndarray):
        for array, numbers in operands:
            if isinstance(array, Viewable) and result is numbers:
                return array
            if isinstance(array, Viewable) and (view := array._view_of(result)) is not None:
                return view
    return result
