"""What a function's signature says: the workload that it is for, and its parameters."""

import inspect
import warnings
from collections.abc import Callable, Generator
from functools import lru_cache
from typing import Annotated, Any, NamedTuple, get_origin, get_type_hints

from pydantic import ConfigDict, Field, create_model

from machinesim.buffers.pager import WritePages
from machinesim.buffers.policies import PolicyName
from machinesim.support.errors import InputError, shown
from machinesim.support.settings import Schema
from machinesim.workloads.protocol import Workload
from machinesim.workloads.registry import WORKLOADS, workload_for

_INPUTS = {workload.argument for workload in WORKLOADS}
# An ordinary function has these whether it asks for them or not.
_OF_THE_BUFFER: dict[str, tuple[Any, Any]] = {
    "buffer_words": (
        Annotated[int | None, Field(ge=0, description="Words in the buffer of all arrays.")],
        None,
    ),
    "block_words": (Annotated[int | None, Field(ge=1, description="Words in a page of the arrays.")], None),
    "policy": (PolicyName, "lru"),
}


class Signature(NamedTuple):
    workload: type[Workload]
    argument: str  # the name of the parameter that takes the input, if there is one
    parameters: type[Schema]
    may_be_ordinary: bool  # only a call can tell, as a function with no `yield` may return a generator


class _Parameters(Schema):
    model_config = ConfigDict(arbitrary_types_allowed=True, validate_default=True)


@lru_cache(maxsize=256)
def signature_of(function: Callable[..., Any]) -> Signature:
    try:
        hints = get_type_hints(function, include_extras=True)
    except Exception:  # annotations in quotes can hold anything
        hints = {}
    yields = (
        inspect.isgeneratorfunction(inspect.unwrap(function)) or get_origin(hints.get("return")) is Generator
    )
    if not (listed := list(inspect.signature(function).parameters.values())):
        raise InputError("a code's first parameter is `job`, as in def my_code(job).")
    argument = listed[1].name if listed[1:] and (yields or _is_for_input(listed[1])) else ""
    fields = {
        each.name: _field(each, hints.get(each.name, Any))
        for each in listed[2 if argument else 1 :]
        if each.kind not in (each.VAR_KEYWORD, each.VAR_POSITIONAL)
    }
    if not argument and (late := fields.keys() & _INPUTS):
        raise InputError(
            f"`{min(late)}` must come straight after `job`, as in def my_code(job, {min(late)})."
        )
    for name, (hint, default) in () if yields else _OF_THE_BUFFER.items():
        own_hint, own_default = fields.setdefault(name, (hint, default))
        if own_default is ... and default is None:  # it will be told the size that the buffer gets
            fields[name] = (hint, None)
        elif own_hint is Any and not argument and own_default is not None:
            fields[name] = (hint, own_default)
    if not yields:
        fields.setdefault("write_pages", (WritePages, 1))  # one of the function's own stays as it is
    with warnings.catch_warnings(action="ignore"):  # a parameter may share a name with a pydantic method
        parameters = create_model("Parameters", __base__=_Parameters, **fields)  # type: ignore[call-overload]
    return Signature(workload_for(argument), argument, parameters, not yields)


def _is_for_input(second: inspect.Parameter) -> bool:
    """A root may be called anything, if it has no default."""
    by_place = second.kind not in (second.KEYWORD_ONLY, second.VAR_KEYWORD)
    unset = second.default is second.empty and second.name not in _OF_THE_BUFFER
    return by_place and (unset or second.name in _INPUTS)


def _field(parameter: inspect.Parameter, hint: Any) -> tuple[Any, Any]:
    if parameter.name.startswith(("_", "model_")):
        raise InputError(f"a code's parameter cannot be called {shown(parameter.name)}. Rename it.")
    if parameter.default is None and hint is not Any and get_origin(hint) is not Annotated:
        hint = hint | None  # as in `size: int = None`
    return hint, ... if parameter.default is parameter.empty else parameter.default
