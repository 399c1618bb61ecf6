"""Find a code: by its entry point, in a user's file, or as a function."""

from __future__ import annotations

import inspect
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.metadata import EntryPoint, entry_points
from typing import Any

from machinesim.scenario.definitions import Definition, package_fingerprint
from machinesim.scenario.signatures import signature_of
from machinesim.support.errors import CodeError, shown, suggest
from machinesim.support.settings import Place, Schema
from machinesim.support.tracebacks import blame
from machinesim.workloads.protocol import Workload

ENTRY_POINT_GROUP = "machinesim.codes"


@dataclass(frozen=True)
class Code(Definition):
    """A user's function, or else one that an installed package offers by name."""

    # For a hand-in that could not be loaded: why, and its name. The function is then only a stand-in.
    failure: str = ""
    stands_for: str = ""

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
        return self.stands_for or (self.name if self.package else super().reference)

    @property
    def summary(self) -> str:
        return "" if self.failure else (inspect.getdoc(self.function) or "").partition("\n")[0]

    @property
    def workload(self) -> type[Workload]:
        return signature_of(self.function).workload

    @property
    def parameters(self) -> type[Schema]:
        return signature_of(self.function).parameters

    @property
    def may_be_ordinary(self) -> bool:
        return signature_of(self.function).may_be_ordinary

    def default_needed(self, key: str) -> str | None:
        """What to tell someone who sets the parameter that was taken to be the root, if `key` is that."""
        if key != signature_of(self.function).argument or key == self.workload.argument:
            return None
        return (
            f"{shown(key)} needs a default, as in def {self.name}(job, {key}=100). Without one, "
            "the parameter after `job` is taken to be the node where shortest paths start."
        )

    @cached_property
    def fingerprint(self) -> str:
        if self.failure:
            return self.failure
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
        signature_of(code.function)
    return code


@cache
def _load_installed(name: str) -> Any:
    if name not in installed():
        raise CodeError(f"{name} is not installed where the job runs. Install its package on every worker.")
    try:
        return installed()[name].load()
    except Exception as error:
        raise blame(error, f"Loading {name}") from error


def _natural_order(name: str) -> list[str]:
    return [part.zfill(9) if part.isdigit() else part for part in re.split(r"(\d+)", name)]
