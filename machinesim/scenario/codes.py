"""Find a code: by its entry point, in a user's file, or as a function."""

from __future__ import annotations

import inspect
import re
import warnings
from collections.abc import Callable
from functools import cache, cached_property, lru_cache
from importlib.metadata import EntryPoint, entry_points
from typing import Annotated, Any, get_origin, get_type_hints

from pydantic import ConfigDict, create_model

from machinesim.scenario.definitions import Definition, package_fingerprint
from machinesim.support.errors import CodeError, InputError, shown, suggest
from machinesim.support.settings import Place, Schema
from machinesim.support.tracebacks import blame
from machinesim.workloads.protocol import Workload
from machinesim.workloads.registry import workload_for

ENTRY_POINT_GROUP = "machinesim.codes"


class Code(Definition):
    """A user's function, or else one that an installed package offers by name."""

    @property
    def function(self) -> Callable[..., Any]:
        function: Callable[..., Any] = self.load() or _load_installed(self.name)
        return function

    @property
    def package(self) -> str | None:
        """The installed package that offers this code, if one does."""
        return None if self.file or self.given else installed()[self.name].module.partition(".")[0]

    @property
    def reference(self) -> str:
        """How a scenario names this code."""
        return self.name if self.package else super().reference

    @property
    def summary(self) -> str:
        return (inspect.getdoc(self.function) or "").partition("\n")[0]

    @property
    def workload(self) -> type[Workload]:
        return _workload_of(self.function)

    @property
    def parameters(self) -> type[Schema]:
        return _parameter_schema(self.function)

    @cached_property
    def fingerprint(self) -> str:
        if self.package:
            return f"{installed()[self.name].value} {package_fingerprint(self.package)}"
        return super().fingerprint


@cache
def installed() -> dict[str, EntryPoint]:
    found = sorted(entry_points(group=ENTRY_POINT_GROUP), key=lambda point: _natural_order(point.name))
    return {point.name: point for point in found}


def find_code(name: object, place: Place) -> Code:
    if isinstance(name, Code):
        return name
    if callable(name):
        code = Code(getattr(name, "__name__", "code"), given=name)
    elif from_file := Code.in_file(str(name), "function", place):
        code = from_file
    else:
        by_folded = {known.casefold(): known for known in installed()}
        if str(name).strip().casefold() not in by_folded:
            mend = "Write a list as [S1V1, S1V2]." if "," in str(name) else suggest(name, installed())
            raise place.error(f"unknown code {shown(name)}. {mend}")
        code = Code(by_folded[str(name).strip().casefold()])
    with place.blamed():
        _parameter_schema(code.function)
    return code


@cache
def _load_installed(name: str) -> Any:
    if name not in installed():
        raise CodeError(f"{name} is not installed where the job runs. Install its package on every worker.")
    try:
        return installed()[name].load()
    except Exception as error:
        raise blame(error, f"Loading {name}") from error


@lru_cache(maxsize=256)
def _workload_of(function: Callable[..., Any]) -> type[Workload]:
    return workload_for(list(inspect.signature(function).parameters)[1])


@lru_cache(maxsize=256)
def _parameter_schema(function: Callable[..., Any]) -> type[Schema]:
    """A code's parameters are those of its function, after the first two."""
    parameters = list(inspect.signature(function).parameters.values())
    if len(parameters) < 2:
        raise InputError(
            "a code takes `job` and `root`, as in def my_code(job, root), or else `job` and `records`."
        )
    try:
        hints = get_type_hints(function, include_extras=True)
    except Exception:  # annotations in quotes can hold anything
        hints = {}
    fields: dict[str, Any] = {}
    for each in parameters[2:]:
        if each.name.startswith(("_", "model_")):
            raise InputError(f"a code's parameter cannot be called {shown(each.name)}. Rename it.")
        if each.kind not in (each.VAR_KEYWORD, each.VAR_POSITIONAL):
            hint = hints.get(each.name, Any)
            if each.default is None and hint is not Any and get_origin(hint) is not Annotated:
                hint = hint | None  # as in `size: int = None`
            fields[each.name] = (hint, ... if each.default is each.empty else each.default)
    with warnings.catch_warnings(action="ignore"):  # a parameter may share a name with a pydantic method
        return create_model("Parameters", __base__=_Parameters, **fields)


class _Parameters(Schema):
    model_config = ConfigDict(arbitrary_types_allowed=True, validate_default=True)


def _natural_order(name: str) -> list[str]:
    return [part.zfill(9) if part.isdigit() else part for part in re.split(r"(\d+)", name)]
