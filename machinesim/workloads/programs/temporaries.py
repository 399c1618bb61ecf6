"""Follow a large result that could have streamed, such as `a + b`, to see whether it then does.

In `(a * b).sum()` it could, so it does not count as held. In `np.sort(a * b)` it is needed all at once.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from machinesim.workloads.programs.outside import OutsideCounter
from machinesim.workloads.programs.workspace import name_of_ufunc, words_needed

_LEAST_FOLLOWED = 256  # numbers


def followed(result: Any, outside: OutsideCounter | None) -> Any:
    if type(result) is np.ndarray and result.size >= _LEAST_FOLLOWED:
        result = result.view(Temporary)
        result.outside = outside
    return result


def is_argument(result: object, args: Sequence[Any], named: dict[str, Any]) -> bool:
    """Whether an operation returned an array that it was given, as it does with `out`."""
    out = named.get("out")
    return any(result is value for value in (*args, *(out if type(out) is tuple else [out])))


def without_dispatch(function: Callable[..., Any]) -> Callable[..., Any]:
    """One of NumPy's functions, which will not ask its arguments' `__array_function__` again."""
    return lambda *args, **named: np.empty(0).__array_function__(function, (np.ndarray,), args, named)


def _needing_all(name: str) -> Callable[..., Any]:
    return lambda self, *args, **named: self.apply(name, getattr(np.ndarray, name), (self, *args), named)


class Temporary(np.ndarray[Any, Any]):
    """An ordinary array in memory, which says so when an operation needs all of it."""

    outside: OutsideCounter | None = None

    sort, argsort = _needing_all("sort"), _needing_all("argsort")
    partition, argpartition = _needing_all("partition"), _needing_all("argpartition")
    dot, tolist, transpose = _needing_all("dot"), _needing_all("tolist"), _needing_all("transpose")
    T = property(transpose)

    def __array_finalize__(self, source: object) -> None:
        self.outside = source.outside if isinstance(source, Temporary) else None

    def __array_ufunc__(self, ufunc: Any, method: Any, *inputs: Any, **named: Any) -> Any:
        return self.apply(name_of_ufunc(ufunc, method), getattr(ufunc, method), inputs, named)

    def __array_function__(self, function: Any, types: Any, args: Any, named: Any) -> Any:
        if not all(issubclass(kind, np.ndarray) for kind in types):
            return NotImplemented  # an array on the disk is among the arguments, and must do it
        return self.apply(function.__name__, without_dispatch(function), args, named)

    def __iter__(self) -> Iterator[Any]:
        yield from self.view(np.ndarray)
        if self.outside:
            self.outside.after_bulk(len(self))

    def __repr__(self) -> str:
        return repr(self.view(np.ndarray))

    def apply(
        self, name: str, function: Callable[..., Any], args: Sequence[Any], named: dict[str, Any]
    ) -> Any:
        originals: dict[int, Temporary] = {}  # by the id of the plain view that takes each one's place

        def plain(value: Any) -> Any:
            if type(value) in (list, tuple):
                return type(value)(map(plain, value))
            if isinstance(value, Temporary):
                originals[id(view := value.view(np.ndarray))] = value
                return view
            return value

        args = plain(list(args))
        sizes = [each.size for each in originals.values()]
        named = {key: plain(value) for key, value in named.items()}
        result = function(*args, **named)
        words, is_copy = words_needed(name, sizes, args, result)
        if self.outside and (name == "tolist" or not is_copy):
            self.outside.needs(words)
        if is_argument(result, args, named):
            return originals.get(id(result), result)
        return followed(result, self.outside)
