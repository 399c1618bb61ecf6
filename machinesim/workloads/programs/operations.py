"""One rule for all of NumPy's functions, methods and operators on arrays that lie on the disk.

NumPy does the operation on the real numbers, so the result is always its own. Then the bill follows:

- A result that shares the array's memory is a view, and costs nothing.
- A look-up or a scattered write is done again on the array's places, to learn which it touched.
- Any other operation reads all of each operand, and writes all of one that it changes.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from math import prod
from typing import Any

import numpy as np

from machinesim.workloads.programs.arrays import Array, Numbers, resolved, with_arrays_replaced
from machinesim.workloads.programs.partial_operations import (
    LOOK_UPS,
    NO_NUMBERS,
    SCATTERS,
    chosen_by,
    looked_at,
)
from machinesim.workloads.programs.temporaries import followed, is_argument, without_dispatch
from machinesim.workloads.programs.workspace import name_of_ufunc, words_needed

Function = Callable[..., Any]
Operands = list[tuple[Array, Numbers]]  # each with the real array that took its place

_READING_FOR_A_VIEW = {"trim_zeros"}


class Viewable(Array):
    """An array whose numbers are a real NumPy array, which an operation may view or change."""

    __slots__ = ("_values",)
    _values: Numbers

    def _view_of(self, values: Numbers) -> "Viewable | None":
        """These values as an array on the disk, if they are in this one's store."""
        raise NotImplementedError


@dataclass(slots=True)
class _Call:
    function: Function
    args: Sequence[Any]
    named: dict[str, Any]

    def with_numbers(self, writable: Sequence[Array] = ()) -> "tuple[_Call, Operands]":
        """The same call on real arrays. They are read-only, but for those of `writable`."""
        replaced: Operands = []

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


class NumpyHooks:
    """Makes NumPy hand its ufuncs and functions to `apply`."""

    __slots__ = ()

    def __array_ufunc__(self, ufunc: Any, method: Any, *inputs: Any, **named: Any) -> Any:
        return apply(name_of_ufunc(ufunc, method), getattr(ufunc, method), inputs, named)

    def __array_function__(self, function: Any, types: Any, args: Any, named: Any) -> Any:
        return apply(function.__name__, without_dispatch(function), args, named)


def apply(name: str, function: Function, args: Sequence[Any], named: dict[str, Any]) -> Any:
    call = _Call(function, list(map(resolved, args)), named)
    if name in SCATTERS and args and isinstance(call.args[0], Viewable):
        return _scatter(name, call)
    outputs = _arrays_in(named["out"]) if "out" in named else []
    real, operands, result, changed = _run(call, outputs)
    if name in NO_NUMBERS or not operands:
        return result
    if not changed and _is_view(result, real, operands):
        if name in _READING_FOR_A_VIEW:
            operands[0][0]._note_reads()
        real, operands = call.with_numbers([array for array, _ in operands])  # to learn if it is writable
        return _with_views(real.run(), operands)

    inputs = [array for array, _ in operands]
    for output in outputs:  # `out` is only written
        inputs = _without(inputs[::-1], output)[::-1]
    _note_reads(name, call, real, inputs, result)
    where = real.named.get("where", True) if name in ("ufunc.__call__", "clip") else True
    for array in changed:
        array._note_writes(chosen_by(array._all_places(), where))

    outside = operands[0][0]._store.notes.outside
    words, is_copy = words_needed(name, [prod(array.shape) for array in inputs], real.args, result)
    result = _with_views(result, operands)
    if is_copy:
        outside.copied(result, words)
        return result
    outside.needs(words)
    return result if is_argument(result, real.args, real.named) else followed(result, outside)


def _run(call: _Call, outputs: list[Array]) -> tuple[_Call, Operands, Any, list[Array]]:
    """The call that worked, its operands, its result, and the arrays that it changed.

    Operands are read-only at first. If the call works only once one of them is not, it changes that one.
    """
    real, operands = call.with_numbers(outputs)
    try:
        return real, operands, real.run(), outputs
    except ValueError:
        for candidate in reversed([*call.args, *call.named.values()]):
            if isinstance(candidate, Viewable):
                real, operands = call.with_numbers([*outputs, candidate])
                with suppress(ValueError):
                    return real, operands, real.run(), [*outputs, candidate]
        raise


def _scatter(name: str, call: _Call) -> Any:
    target = call.args[0]
    real, operands = call.with_numbers([target])
    # Before the call, as an index may be among the numbers that it changes.
    places = np.asarray(SCATTERS[name](target._all_places(), *real.args[1:], **real.named))
    result = real.run()
    for array, _ in operands[1:]:
        array._note_reads()
    for value in call.args[1:]:
        target._store.notes.outside.stored(value)
    if name == "ufunc.at":
        target._note_reads(places)
    else:
        target._note_writes(places)
    return result


def _note_reads(name: str, call: _Call, real: _Call, inputs: list[Array], result: Any) -> None:
    """All of each input, but only a part of the one that a look-up looks into."""
    position = LOOK_UPS.get(name, len(call.args))
    subject = call.args[position] if position < len(call.args) else None
    for array in _without(inputs, subject):
        array._note_reads()
    if isinstance(subject, Array):
        args = [*real.args[:position], subject._all_places(), *real.args[position + 1 :]]
        subject._note_reads(looked_at(name, real.function, args, real.named, result))


def _without(arrays: list[Array], unwanted: object) -> list[Array]:
    """Only the first mention goes. `remove` would compare their numbers."""
    for place, array in enumerate(arrays):
        if array is unwanted:
            return arrays[:place] + arrays[place + 1 :]
    return arrays


def _arrays_in(value: Any) -> list[Array]:
    found: list[Array] = []
    with_arrays_replaced(value, found.append)
    for array in found:
        if not isinstance(array, Viewable):
            raise TypeError("out= needs a NumPy array, and this one was made from a list. Use job.empty")
    return found


def _is_view(result: Any, real: _Call, operands: Operands) -> bool:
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


def _with_views(result: Any, operands: Operands) -> Any:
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
