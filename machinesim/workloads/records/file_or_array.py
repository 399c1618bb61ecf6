"""The records as a function with no `yield` gets them."""

from functools import cached_property
from operator import attrgetter
from typing import Any

from numpy.lib.mixins import NDArrayOperatorsMixin

from machinesim.hardware.files import File, Words
from machinesim.workloads.programs.arrays import ArrayProxy
from machinesim.workloads.programs.job import ArrayJob
from machinesim.workloads.programs.operations import NumpyHooks


class FileOrArray(File, ArrayProxy, NumpyHooks, NDArrayOperatorsMixin):
    """Such a function may hand the file on to a generator, so it becomes an array only when used as one."""

    def __init__(self, job: ArrayJob, file: File, rows: Words) -> None:
        super().__init__(file.name, file.first_sector, file.peek(0, file.words))
        self._job, self._file, self._rows = job, file, rows

    @cached_property
    def array(self) -> Any:
        self._job.delete(self._file)
        return self._job.input_array("records", self._rows)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or self._job.notes is None:
            raise AttributeError(f"'File' object has no attribute {name!r}")
        return getattr(self.array, name)

    # As properties, these put no frame between the user's line and the array, which finds that line sooner.
    __getitem__ = property(attrgetter("array.__getitem__"))
    __setitem__ = property(attrgetter("array.__setitem__"))

    def __len__(self) -> int:
        return len(self.array)

    def __bool__(self) -> bool:
        return True

    def __iter__(self) -> Any:
        return iter(self.array)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        return self.array.__array__(dtype, copy)

    def __contains__(self, number: object) -> bool:
        return number in self.array

    def __eq__(self, other: object) -> Any:
        return self is other if self._job.notes is None else self.array == other

    def __hash__(self) -> int:
        return id(self)

    def __reduce__(self) -> Any:
        return self.array.__reduce__()

    def __repr__(self) -> str:
        return super().__repr__() if self._job.notes is None else repr(self._shown())

    def __str__(self) -> str:
        return super().__repr__() if self._job.notes is None else str(self._shown())

    def _shown(self) -> object:
        """Printing it must not turn it into an array."""
        return vars(self).get("array", self._rows)
