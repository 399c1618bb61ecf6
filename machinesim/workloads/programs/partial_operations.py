"""NumPy's operations that touch only a part of an array, and how to find that part from its places."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from machinesim.workloads.programs.touches import WRITE, Places

# These look at no number at all.
NO_NUMBERS = {
    "shape", "ndim", "size", "result_type", "common_type", "can_cast", "iscomplexobj", "isrealobj",
    "may_share_memory", "shares_memory", "diag_indices_from", "triu_indices_from", "tril_indices_from",
}  # fmt: skip
# These need only the shape and the type of their first argument.
_SHAPE_ONLY = {"empty_like", "zeros_like", "ones_like", "full_like"}
# These pick numbers out of an argument, so on its places they give those that they pick.
_PICKS = {"take", "take_along_axis", "item", "ndarray.compress", "compress", "extract"}
# The position of the argument that each look-up looks into.
LOOK_UPS = dict.fromkeys([*_SHAPE_ONLY, *_PICKS, "trace", "searchsorted"], 0) | {"compress": 1, "extract": 1}


def looked_at(
    name: str, function: Callable[..., Any], args: Sequence[Any], named: dict[str, Any], result: Any
) -> Places:
    """`args` are a look-up's own, with the places of the array that it looks into for that array."""
    if name in _SHAPE_ONLY:
        return np.zeros(0, dtype=np.int32)
    if name in _PICKS:
        without_out = {key: value for key, value in named.items() if key != "out"}
        return np.asarray(function(*args[:3], **without_out), dtype=np.int32)
    places: Places = args[0]
    if name == "trace":
        axes = {key: value for key, value in named.items() if key in ("offset", "axis1", "axis2")}
        return places.diagonal(*args[1:4], **axes)
    sorter = args[3] if len(args) > 3 else named.get("sorter")
    return _probes(places if sorter is None else places[sorter], result)


def _probes(places: Places, found: Any) -> Places:
    """What a binary search for each key looks at, on its way to the position that was found."""
    probes = []
    for position in np.ravel(found).tolist():
        low, high = 0, len(places)
        while low < high:
            probes.append(middle := (low + high) // 2)
            low, high = (middle + 1, high) if middle < position else (low, middle)
    return places[np.array(probes, dtype=np.intp)]


def chosen_by(places: Places, where: Any) -> Places:
    """As by the argument `where` of a ufunc."""
    return places if where is True else places[np.broadcast_to(np.asarray(where, dtype=bool), places.shape)]


def _masked(places: Places, mask: Any, *_: Any, **__: Any) -> Places:
    return np.extract(np.reshape(mask, places.shape), places)


def _diagonal(places: Places, val: Any, wrap: bool = False) -> Places:
    np.fill_diagonal(mask := np.zeros(places.shape, dtype=bool), True, wrap)
    return _masked(places, mask)


def _put(places: Places, ind: Any = None, v: Any = None, mode: Any = "raise", **of_method: Any) -> Places:
    """The method calls its arguments `indices` and `values`."""
    return places.take(np.asarray(of_method.get("indices", ind), dtype=np.intp), mode=mode)


def _updated(places: Places, index: Any, *_: Any) -> Places:
    """Each is read and then written, so unlike the others these are counted from the first read."""
    chosen = np.ravel(places[index])
    return np.column_stack((chosen, chosen + WRITE))


# These change a part of their first argument. Each function takes the same arguments, and gives that part.
SCATTERS: dict[str, Callable[..., Places]] = {
    "fill": lambda places, value: places,
    "put": _put,
    "put_along_axis": lambda places, indices, values, axis: np.take_along_axis(places, indices, axis),
    "copyto": lambda places, src, casting=None, where=True: chosen_by(places, where),
    "putmask": _masked,
    "place": _masked,
    "fill_diagonal": _diagonal,
    "ufunc.at": _updated,
}
