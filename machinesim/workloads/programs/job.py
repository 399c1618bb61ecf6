"""What an ordinary function sees besides the machine: arrays on the disk."""

from __future__ import annotations

from collections.abc import Callable
from operator import index
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import DTypeLike

from machinesim.buffers.pager import PagedJob
from machinesim.support.errors import shown
from machinesim.workloads.programs.arrays import Array, check_numbers, read, resolved
from machinesim.workloads.programs.list_array import ListArray, is_row, make_list_array, shape_of
from machinesim.workloads.programs.numpy_array import make_numpy_array
from machinesim.workloads.programs.store import Notes

if TYPE_CHECKING:
    from machinesim.workloads.programs.line_costs import LineCost
    from machinesim.workloads.programs.record import Record

_NUMBER_KINDS = "biuf"  # as NumPy calls bools, integers with and without a sign, and floats
_MOST_DIMENSIONS = 32


class ArrayJob(PagedJob):
    """One run of a code that may be an ordinary function."""

    notes: Notes | None = None  # while such a function runs
    record: Record | None = None  # once it has run
    line_costs: Callable[[], list[LineCost]] | None = None  # once that has been played
    works_outside = False  # see `add_unranked`
    answer_is_stored = False  # whether it returned an array that it had written on the disk
    rearranged: Any = None  # what the code did to its input before the clock started, for its answer's check
    bound: tuple[float, float] | None = None  # see `set_bound`

    def array(self, name: str, values: object) -> Any:
        """An array that lies on the disk before the clock starts, and is reached through the buffer.

        It behaves as what it was made from: a NumPy array, or a list.
        """
        array = self.input_array(name, values)
        assert self.notes
        self.notes.outside.made_array(values)
        return array

    def empty(self, name: str, shape: int | tuple[int, ...], dtype: DTypeLike = float) -> Any:
        """A NumPy array of zeros that is not yet on the disk, so that its pages need not be read at first."""
        notes = self._notes_for("job.empty", name, example="job.empty('a', 1000)")
        sides = _sides_of(name, shape)
        if np.dtype(dtype).kind not in _NUMBER_KINDS:
            raise TypeError(
                f"the array {shown(name)} cannot hold {np.dtype(dtype)}. Give dtype=float, int or bool"
            )
        return make_numpy_array(notes.new_store(name, sides, is_stored=False), np.zeros(sides, dtype))

    def set_bound(self, words_moved: float, words_written: float) -> None:
        """For the bundled functions: the least that any code can move with this buffer, by theory."""
        self.bound = words_moved, words_written

    def add_unranked(self, caveat: str) -> None:
        """For workloads: say why its bill is too low to be compared with another's."""
        self.works_outside = True
        self.add_caveat(caveat)

    def input_array(self, name: str, values: Any) -> Any:
        """For workloads: as `array`, for values that the function has never had."""
        notes = self._notes_for("job.array", name, example="job.array('a', values)")
        values = resolved(values)
        if isinstance(values, ListArray) or (is_row(values) and not hasattr(values, "__array__")):
            return make_list_array(notes.new_store(name, shape_of(values), is_stored=True), values)
        if not hasattr(values, "__array__") or isinstance(values, np.generic):
            raise TypeError(
                f"the array {shown(name)} cannot be made from {shown(values)}. "
                "Give a list of numbers or a NumPy array, such as [0] * 1000"
            )
        numbers = read(values) if isinstance(values, Array) else np.asarray(values)
        if numbers.dtype.kind not in _NUMBER_KINDS:
            check_numbers(name, numbers.astype(object).flat)
        return make_numpy_array(notes.new_store(name, numbers.shape, is_stored=True), numbers.copy())

    def _notes_for(self, call: str, name: object, example: str) -> Notes:
        if self.notes is None:
            raise only_for_ordinary(call)
        if not isinstance(name, str):
            raise TypeError(f"an array's name is text, not {shown(name)}. Write {example}")
        if not self.notes.stores:
            self.allow_steps(self.notes.limit)
        return self.notes


def only_for_ordinary(call: str) -> TypeError:
    return TypeError(
        f"{call} is for an ordinary function, which has no `yield`. "
        "A generator makes its own requests, through a part such as PagedArray or StarBuffer"
    )


def _sides_of(name: str, shape: Any) -> tuple[int, ...]:
    try:
        sides = tuple(map(index, shape if isinstance(shape, tuple | list) else [shape]))
    except TypeError:
        sides = (-1,)
    if len(sides) > _MOST_DIMENSIONS or min(sides, default=0) < 0:
        raise ValueError(
            f"the array {shown(name)} cannot have the shape {shown(shape)}. Give a whole number such as "
            "1000, or rows and columns such as (30, 40). To start from values, use job.array"
        )
    return sides
