"""Which column of a trace holds what, and in what unit: as `--columns` says it, or as a header does."""

import re
from typing import NamedTuple

from machinesim.reading.messages import Source
from machinesim.support.errors import shown, suggest

SECTOR_BYTES = 512
NS_IN = {"s": 10**9, "ms": 10**6, "us": 1000, "100ns": 100, "ns": 1}
BYTES_IN = {"bytes": 1, "sectors": SECTOR_BYTES, "KiB": 1024, "4KiB": 4096}
EXAMPLE = "time=5:us,op=2,offset=3:bytes,size=4:bytes,device=1"

_UNITS_OF = {"time": NS_IN, "op": {}, "offset": BYTES_IN, "size": BYTES_IN, "page": {}, "device": {}}
_UNITS_OF |= {"pause": NS_IN, "measured": NS_IN}  # after a request; and its service time on a real drive
_SPELLINGS = {
    "s": "sec secs second seconds",
    "ms": "msec millis milliseconds",
    "us": "µs μs usec micros microseconds",
    "ns": "nsec nanos nanoseconds",
    "bytes": "b byte",
    "sectors": "sector",
}
_UNIT_CALLED = {name: unit for unit, names in _SPELLINGS.items() for name in names.split()}
_UNIT_CALLED |= {unit.lower(): unit for unit in NS_IN | BYTES_IN}
_NAMES = {
    "time": "time timestamp ts arrival arrivaltime arrive issuetime starttime",
    "op": "op opcode operation type iotype optype rw readwrite",
    "offset": "offset address addr",
    "offset:sectors": "sector lba lbn startsector firstsector",
    "size": "size length len iosize",
    "size:sectors": "sectors nsectors numsectors sectorcount",
    "size:bytes": "bytes nbytes",
    "page": "page pages pageid pagenumber pageno",
    "device": "device deviceid dev disk diskid disknumber lun asu volume volumeid "
    "file filename host hostname",
}
_MEANING_OF = {name: meaning for meaning, names in _NAMES.items() for name in names.split()}


class Wanted(NamedTuple):
    columns: tuple[str, ...]  # names, or numbers from 1; only a device may have several
    unit: str = ""  # or for an op, its words for read and write, as in 1/0


Layout = dict[str, Wanted]  # by role: time, op, offset and so on


def parse_layout(source: Source, text: str) -> Layout:
    layout: Layout = {}
    for part in filter(str.strip, text.split(",")):
        role, _, rest = (each.strip() for each in part.partition("="))
        column, _, unit = (each.strip() for each in rest.partition(":"))
        if not column or role in layout:
            problem = f"{role} twice" if column else f"no column in {shown(part)}"
            raise source.error(f"--columns has {problem}. Write it like this: {EXAMPLE}")
        if role not in _UNITS_OF:
            raise source.error(f"--columns cannot give {shown(role)}. {suggest(role, _UNITS_OF)}")
        if units := _UNITS_OF[role]:
            if (unit := _UNIT_CALLED.get(unit.lower(), "")) not in units:
                choices = " or ".join(f"{role}={column}:{each}" for each in units)
                raise source.error(f"--columns needs a unit that it knows in {shown(part)}. Write {choices}.")
        elif unit and not (role == "op" and re.fullmatch(r"([^/]+)/(?!\1$)[^/]+", unit.lower())):
            mend = "Give the words for read and write, as in op=5:1/0" if role == "op" else "It has no unit"
            raise source.error(f"{shown(part)} will not do in --columns. {mend}.")
        layout[role] = Wanted(tuple(column.split("+")) if role == "device" else (column,), unit)
    if not _says_where(layout):
        raise source.error(f"--columns needs an offset and a size, or else a page. For example: {EXAMPLE}")
    if {"time", "pause"} <= layout.keys():
        raise source.error("--columns has both a time and a pause. Keep one.")
    return layout


def layout_text(layout: Layout) -> str:
    ordered = ((role, *layout[role]) for role in _UNITS_OF if role in layout)
    return ",".join(f"{role}={'+'.join(columns)}{unit and ':'}{unit}" for role, columns, unit in ordered)


def layout_of_header(names: list[str]) -> Layout:
    """As far as the names tell. A unit may be missing, and a role may have several columns."""
    layout: Layout = {}
    for number, name in enumerate(names, 1):
        words = re.findall(r"[^\W_]+", re.sub("(?<=[a-z])(?=[A-Z][a-z])", " ", name[:200]).lower())
        role, _, unit = _MEANING_OF.get("".join(words), "").partition(":")
        if not role and (stated := _UNIT_CALLED.get("".join(words[-1:]))):
            role, _, implied = _MEANING_OF.get("".join(words[:-1]).removesuffix("in"), "").partition(":")
            role, unit = role * (stated in _UNITS_OF.get(role, ()) and implied in ("", stated)), stated
        if not role and _UNITS_OF.get(first := _MEANING_OF.get("".join(words[:1]), "").partition(":")[0]):
            role, unit = first, ""  # as in `time (min)`, whose unit is then in doubt
        if role:
            layout[role] = Wanted((*layout.get(role, Wanted(())).columns, str(number)), unit)
    return layout


def is_complete(layout: Layout, width: int) -> bool:
    """Whether a header leaves nothing to guess. Without an op, any other column might be one."""
    clear = all(
        (len(columns) == 1 or role == "device") and (unit or not _UNITS_OF[role])
        for role, (columns, unit) in layout.items()
    )
    all_named = sum(len(each.columns) for each in layout.values()) == width
    return clear and _says_where(layout) and ("op" in layout or all_named)


def _says_where(layout: Layout) -> bool:
    return layout.keys() & {"offset", "size", "page"} in ({"offset", "size"}, {"page"})
