"""What an ordinary function sees besides the machine: arrays on the disk."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from numpy.typing import DTypeLike

from machinesim.buffers.pager import PagedJob
from machinesim.workloads.programs.arrays import ListArray, make_array
from machinesim.workloads.programs.store import Notes

if TYPE_CHECKING:
    from machinesim.workloads.programs.record import Record


class ArrayJob(PagedJob):
    """One run of a code that may be an ordinary function."""

    notes: Notes | None = None  # while such a function runs
    record: Record | None = None  # once it has run
    answer_is_stored = False  # whether it returned an array that it had written on the disk
    rearranged: Any = None  # what the code did to its input before the clock started, for its answer's check

    def array(self, name: str, values: object) -> Any:
        """An array that lies on the disk before the clock starts, and is reached through the buffer.

        It behaves as what it was made from: a NumPy array, or a list.
        """
        notes = self._notes_for("job.array")
        like_list = isinstance(values, ListArray) or not hasattr(values, "__array__")
        return make_array(notes, notes.add(name, values), like_list)

    def empty(self, name: str, shape: int | tuple[int, ...], dtype: DTypeLike = float) -> Any:
        """A NumPy array of zeros that is not yet on the disk, so that its pages need not be read at first."""
        notes = self._notes_for("job.empty")
        return make_array(notes, notes.add_empty(name, shape, dtype), like_list=False)

    def _notes_for(self, call: str) -> Notes:
        if self.notes is None:
            raise only_for_ordinary(call)
        if not self.notes.stores:
            self.allow_steps(self.notes.limit)
        return self.notes


def only_for_ordinary(call: str) -> TypeError:
    return TypeError(
        f"{call} is for an ordinary function, which has no `yield`. "
        "A generator makes its own requests, through a part such as PagedArray or StarBuffer"
    )
