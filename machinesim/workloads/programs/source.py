"""Tell the user's own code from a library's, and number its lines."""

import inspect
import linecache
from collections.abc import Callable
from functools import lru_cache, partial
from pathlib import Path
from types import CodeType, FrameType
from typing import Any, NamedTuple

from machinesim.support.tracebacks import is_cell, is_ours

_STANDARD_LIBRARY = Path(inspect.__file__).parent
_INSTALLED = {"site-packages", "dist-packages"}


class SourceLine(NamedTuple):
    path: str  # as Python knows the file
    file: str  # as the user knows it
    number: int
    text: str

    @property
    def place(self) -> str:
        return f"line {self.number} of {self.file}"


def plain_function(code: Callable[..., Any]) -> Any:
    """The function that a code comes down to, under any decorators."""
    while isinstance(code := inspect.unwrap(code), partial):
        code = code.func
    return code if hasattr(code, "__code__") else type(code).__call__


class Source:
    """The lines of the user's functions that have touched an array. The first is the code's own first."""

    def __init__(self, code: Callable[..., Any]) -> None:
        self.lines: list[SourceLine] = []
        self._indices: dict[tuple[str, int], int] = {}
        self._names: dict[str, str] = {}  # by path
        # By id, as hashing a code object is slow. Each is kept, so that no other can get its id.
        self._is_users: dict[int, bool] = {}
        self._codes: list[CodeType] = []
        self._lines_by_code: dict[int, tuple[int, ...]] = {}
        main: CodeType = getattr(plain_function(code), "__code__", None) or (lambda: None).__code__
        self._main_path = main.co_filename
        self._codes.append(main)
        self.lines_in(main)

    def is_users_file(self, path: str) -> bool:
        return _is_users_file(path, self._main_path)

    def is_users(self, code: CodeType) -> bool:
        if id(code) not in self._is_users:
            self._is_users[id(code)] = self.is_users_file(code.co_filename)
            self._codes.append(code)
        return self._is_users[id(code)]

    def innermost_frame(self, start: FrameType) -> FrameType | None:
        """The first frame of the user's, going outwards from `start`."""
        frame: FrameType | None = start
        while frame:
            is_users = self._is_users.get(id(frame.f_code))
            if is_users or (is_users is None and self.is_users(frame.f_code)):
                return frame
            frame = frame.f_back
        return None

    def current_line(self, start: FrameType) -> int:
        """An index into `lines`."""
        frame = self.innermost_frame(start)
        return self.lines_in(frame.f_code)[frame.f_lasti] if frame else 0

    def lines_in(self, code: CodeType) -> tuple[int, ...]:
        """For each offset in a function's instructions, an index into `lines`, which gets all its lines."""
        if id(code) not in self._lines_by_code:
            first = code.co_firstlineno
            spans = [(end - start, number or first) for start, end, number in code.co_lines()]
            last = max(last or first for _, last, _, _ in code.co_positions())
            index_of = {number: self._index(code, number) for number in range(first, last + 1)}
            self._lines_by_code[id(code)] = tuple(
                index_of.get(number, index_of[first]) for length, number in spans for _ in range(length)
            )
        return self._lines_by_code[id(code)]

    def _index(self, code: CodeType, number: int) -> int:
        path = code.co_filename
        if (path, number) not in self._indices:
            self._indices[path, number] = len(self.lines)
            if path not in self._names:
                self._names[path] = self._name_of(code)
            self.lines.append(SourceLine(path, self._names[path], number, text_of(path, number)))
        return self._indices[path, number]

    def _name_of(self, code: CodeType) -> str:
        """A file goes by its path from the code's own folder. A cell has no name that its author knows."""
        path, folder = Path(code.co_filename), Path(self._main_path).parent
        if is_cell(code.co_filename):
            return f"the cell of {code.co_qualname.partition('.')[0]}"
        return path.relative_to(folder).as_posix() if path.is_relative_to(folder) else path.name


def text_of(path: str, number: int) -> str:
    """Empty where Python has no source, as for a notebook's cell on a worker."""
    return linecache.getline(path, number).rstrip()


@lru_cache(maxsize=2**14)
def _is_users_file(path: str, main_path: str) -> bool:
    """An installed code, such as a bundled one, owns the files of its own folder."""
    if path == main_path:
        return True
    if is_ours(path) or path.startswith(("<frozen", "<string>")):
        return False
    folder = Path(path).parent
    if folder == Path(main_path).parent and folder.name not in _INSTALLED:
        return True
    return not (_INSTALLED & set(folder.parts) or folder.is_relative_to(_STANDARD_LIBRARY))
