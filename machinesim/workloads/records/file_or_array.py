"""The records as a function with no `yield` gets them."""

from functools import cached_property
from typing import Any

from machinesim.hardware.files import File, Words
from machinesim.workloads.programs.job import ArrayJob


class FileOrArray(File):
    """Such a function may hand the file on to a generator, so it becomes an array only when used as one."""

    def __init__(self, job: ArrayJob, file: File, rows: Words) -> None:
        super().__init__(file.name, file.first_sector, file.peek(0, file.words))
        self._job, self._file, self._rows = job, file, rows

    @cached_property
    def array(self) -> Any:
        self._job.delete(self._file)
        return self._job.array("records", self._rows)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or self._job.notes is None:
            raise AttributeError(f"'File' object has no attribute {name!r}")
        return getattr(self.array, name)

    def __getitem__(self, key: Any) -> Any:
        return self.array[key]

    def __setitem__(self, key: Any, value: Any) -> None:
        self.array[key] = value

    def __len__(self) -> int:
        return len(self.array)

    def __bool__(self) -> bool:
        return True

    def __iter__(self) -> Any:
        return iter(self.array)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        return self.array.__array__(dtype, copy)
