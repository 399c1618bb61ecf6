"""Let `heapq` work on an array. Its quick version, in C, takes nothing but a real list."""

import builtins
import heapq
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from importlib.util import module_from_spec
from types import BuiltinFunctionType, ModuleType
from typing import Any

from machinesim.workloads.programs.arrays import Array
from machinesim.workloads.programs.source import Source, plain_function


@contextmanager
def heapq_for_arrays(code: Callable[..., Any], source: Source) -> Iterator[None]:
    """For a while, in `heapq` and in the user's own modules. The stand-ins treat a list as before."""
    stand_ins = _stand_ins()
    modules = [vars(module) for module in list(sys.modules.values()) if type(module) is ModuleType]
    users = [names for names in modules if source.is_users_file(str(names.get("__file__") or "<string>"))]
    replaced = [
        (names, name, value)
        for names in (vars(heapq), getattr(plain_function(code), "__globals__", {}), *users)
        for name, value in list(names.items())
        if type(value) is BuiltinFunctionType and value in stand_ins
    ]
    for names, name, value in replaced:
        names[name] = stand_ins[value]
    try:
        yield
    finally:
        for names, name, value in replaced:
            names[name] = value


@cache
def _stand_ins() -> dict[object, Callable[..., Any]]:
    """`heapq` also has each function in Python, which it keeps if it cannot import those in C."""

    def without_c(name: str, *details: Any) -> Any:
        if name == "_heapq":
            raise ImportError
        return __import__(name, *details)

    spec: Any = heapq.__spec__
    in_python = module_from_spec(spec)
    vars(in_python)["__builtins__"] = vars(builtins) | {"__import__": without_c}
    spec.loader.exec_module(in_python)
    in_c = [value for value in vars(heapq).values() if type(value) is BuiltinFunctionType]
    return {quick: _either(quick, getattr(in_python, quick.__name__)) for quick in in_c}


def _either(in_c: Callable[..., Any], in_python: Callable[..., Any]) -> Callable[..., Any]:
    def either(heap: Any, *item: Any) -> Any:
        if isinstance(heap, Array):
            return heap._store.notes.touches.call_for_line(in_python, heap, *item)
        return in_c(heap, *item)

    return either
