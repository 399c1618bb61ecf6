"""Say which argument of a call is wrong, going by the annotations of the function that was called.

A part calls `check_arguments` only where a wrong value would pass unseen. Any other ends in an exception,
and `wrong_argument` then finds it. So the calls made for each node or record pay nothing.
"""

import re
import sys
from contextlib import suppress
from functools import cache, reduce
from numbers import Integral, Real
from types import FrameType, NoneType, UnionType
from typing import Annotated, Any, Union, get_args, get_origin, get_type_hints

from machinesim.support.errors import shown

# A rule is Annotated[type, test, mend]. The test and the mend both see the local variables of the call.
# These let fractions pass, as the releases did. A size has no rule, because too small a buffer is a result.
Count = Annotated[int, lambda number, _: number >= 0, "Give a number that is 0 or more"]
Positive = Annotated[int, lambda number, _: number >= 1, "Give a number that is 1 or more"]
Flag = Annotated[bool, lambda on, _: not re.match("(?i)'(false|no|off|0)'", repr(on)), "Give True or False"]

_WIDER: dict[type, type] = {int: Integral, float: Real, bool: object}
_MENDS = {  # by the name of the type that is wanted
    "int": "Give a whole number, without quotes or a decimal point. Use // to divide",
    "float": "Give a number",
    "str": "Give text, in quotes",
    "range": "Give a range, such as range(job.nodes)",
    "Callable": "Give a function, without brackets after its name",
    "Iterable": "Give a list",
    "Job": "Give the code's `job` first",
    "PathJob": "Give `job` first, in a code whose second parameter is `root`",
    "File": "Give the code's `records`, or a file from job.create or job.lay_out",
    "Ticket": "Give what `yield from job.start_read(...)` or `yield from job.start_write(...)` gave",
}


def check_arguments(*, types: bool = False, **more_names: object) -> None:
    """Refuse an argument of the caller that breaks its rule, or with `types` is not of its type."""
    if refusal := wrong_argument(sys._getframe(1), more_names, types):
        raise ValueError(refusal)


def wrong_argument(call: FrameType, more_names: dict[str, Any], types: bool = True) -> str | None:
    names, code = {**more_names, **call.f_locals}, call.f_code
    for name, hint in _hints(call.f_globals["__name__"], code.co_qualname).items():
        if name in names and (mend := _mend(names[name], hint, names, types)):
            part = f"{type(names['self']).__name__}.{code.co_name}" if "self" in names else code.co_name
            part = re.sub(r"^\w*Job\.", "job.", part).replace("Region.", "job.memory.")
            return f"{part.removesuffix('.__init__')} cannot take {name}={shown(names[name])}. {mend}."
    return None


@cache
def _hints(module: str, function: str) -> dict[str, Any]:
    return get_type_hints(reduce(getattr, function.split("."), sys.modules[module]), include_extras=True)


def _mend(value: object, hint: Any, names: dict[str, Any], types: bool) -> str | None:
    hint = getattr(hint, "__bound__", hint)  # of a TypeVar
    kind, parts = get_origin(hint) or hint, get_args(hint)
    if kind is Annotated:
        with suppress(TypeError, ValueError):
            if parts[1](value, names):
                return _mend(value, parts[0], names, types)
        return str(parts[2]).format_map(names)
    if kind in (Union, UnionType):
        return _mend(value, parts[0], names, types) if value is not None and parts[1] is NoneType else None
    if types and kind is not Any and isinstance(kind, type) and not isinstance(value, _WIDER.get(kind, kind)):
        return _MENDS.get(kind.__name__, f"Give what {kind.__name__}(...) makes")
    return None
