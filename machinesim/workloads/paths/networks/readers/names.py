"""The usual names of an edge list's columns, in any letter case and with any punctuation."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache

_GIS_NAME_LENGTH = 10  # a shapefile cuts longer names to this

# Most telling first, for a file that has several pairs.
_END_WORDS = [
    pair.split("/")
    for pair in """
    from/to source/target src/dst src/dest src/tgt src/trg source/destination source/dest source/sink
    origin/destination origin/dest orig/dest tail/head init/term start/end start/finish begin/end
    predecessor/successor pred/succ parent/child von/nach start/ziel origen/destino origine/destination
    """.split()  # noqa: SIM905
]
_END_LETTERS = ["uv", "ij", "ab", "ft", "od", "st", "12"]
_END_FORMS = """
    {}nodeid {}node node{} {} {}id id{} {}nodeno {}vertex vertex{} v{} n{} {}stopid {}stop
    {}stationid {}station {}no {}point {}zone {}airport {}city city{} {}name
    """.split()  # noqa: SIM905
_ENDS = [
    (form.format(tail), form.format(head))
    for form in _END_FORMS
    for tail, head in (*_END_WORDS, *map(tuple, _END_LETTERS))
    if form.format(tail) != "1"
]

_UNITS = "m|km|mi|ft|s|h|ms|sec|secs|min|mins|meters|metres|kilometers|kilometres|miles|seconds|minutes|hours"
_LENGTH = re.compile(
    "(link|edge|arc|road|shape|total|travel|drive|walk|freeflow)?"
    f"(cost|weight|length|leng|len|distance|dist|time|duration|impedance)(in)?({_UNITS})?"
    "|w|km|miles|meters|metres|seconds|minutes|hours|fftt|traveltim|freeflow|kosten|lange|laenge|zeit"
)
_ROW_ID = re.compile(
    r"|unnamed\d+|index|row|no|nr|key|(link|edge|arc|way|osm|object|f|g|ogcf)?id|link|edge|arc"
)
_NO_LENGTH = re.compile(
    "timestamp|unixts|ts|date|year|sign|label|name|type|(link|road)(type|class)|lanes|capacity"
)
# Columns of few values that are known to say something else than a direction.
_OTHER_MATTER = re.compile(
    r".*(name|lanes?|capacity|speed|limit|toll|class|modes?|width|colou?r|geom\w*)(ab|ba|k[mp]+h|mph)?|wkt|osmid"
    "|(link|road|facility)type|highway|street|road|route|line|label|comments?|notes?|description|reversed|ref"
    "|bridge|tunnel|junction|access|service|surface|area|sign|year|date|priority|power"
)
_FORWARD = re.compile("^(forward|fwd|ab|ft|ij)|(forward|fwd|ab|ft|ij)$")
_BACKWARD = ("reverse", "rev", "r", "backward", "back", "bwd", "ba", "tf", "ji")
_OF_A_NODE = re.compile("node|nodeid|id|[xy]coord|lat|latitude|lon|lng|longitude")


@lru_cache(maxsize=4096)
def key(name: str) -> str:
    """A name reduced to its letters and digits, without a unit in brackets."""
    bare = re.sub(r"(?<=.)[(\[].*", "", name[:200])
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", bare.casefold())))


def matching(names: Sequence[str], wanted: str) -> list[int]:
    """The columns that `wanted` may mean: as spelt, or failing that more loosely."""
    exact = [column for column, name in enumerate(names) if name == wanted]
    same_key = [column for column, name in enumerate(names) if key(name) == key(wanted) != ""]
    cut = [column for column, name in enumerate(names) if _is_cut_from(name, key(wanted))]
    return exact or same_key or cut


def _is_cut_from(name: str, full_key: str) -> bool:
    return len(name) == _GIS_NAME_LENGTH and len(key(name)) > 5 and full_key.startswith(key(name))


def end_pairs(names: Sequence[str]) -> list[tuple[int, int]]:
    """The pairs of columns that are named like an arc's tail and head, the likeliest first."""
    column_of = {key(name): column for column, name in reversed(list(enumerate(names)))}
    for column, name in enumerate(names):
        if len(name) == _GIS_NAME_LENGTH:
            short = key(name)
            for full in (end for pair in _ENDS for end in pair if len(short) > 5 and end.startswith(short)):
                column_of.setdefault(full, column)
    pairs = [
        (column_of[tail], column_of[head]) for tail, head in _ENDS if tail in column_of and head in column_of
    ]
    return [pair for pair in dict.fromkeys(pairs) if pair[0] != pair[1]] or _unlike_pair(column_of)


def _unlike_pair(column_of: dict[str, int]) -> list[tuple[int, int]]:
    """Names from two habits, such as `from` and `destination`, if there is one for each end."""

    def named(words: Iterable[str]) -> set[int]:
        return {
            column_of[name]
            for word in words
            for form in _END_FORMS
            if (name := form.format(word)) in column_of
        }

    tails, heads = (named(words) for words in zip(*_END_WORDS, strict=True))
    return [(min(tails), min(heads))] if len(tails) == len(heads) == 1 and tails != heads else []


def is_length(name: str) -> bool:
    return _LENGTH.fullmatch(key(name)) is not None


def is_row_id(name: str) -> bool:
    return _ROW_ID.fullmatch(key(name)) is not None


def is_never_length(name: str) -> bool:
    return is_row_id(name) or _NO_LENGTH.fullmatch(key(name)) is not None


def describes_nodes(name: str) -> bool:
    return _OF_A_NODE.fullmatch(key(name)) is not None


def is_other_matter(name: str) -> bool:
    return is_row_id(name) or is_length(name) or _OTHER_MATTER.fullmatch(key(name)) is not None


def reverse_partners(names: Sequence[str]) -> dict[int, int]:
    """For each column that has one, the same for the way back: `reverse_cost` for `cost`, `ba_time` for `ab_time`."""
    column_of = {key(name): column for column, name in enumerate(names)}
    column_of |= {"reversecost": column_of["reverseco"]} if "reverseco" in column_of else {}  # in a shapefile
    return {
        column: column_of[partner]
        for column, name in enumerate(names)
        for mark in _BACKWARD
        for partner in (mark + without_way(name), without_way(name) + mark)
        if len(without_way(name)) > 1 and column_of.get(partner, column) != column
    }


def without_way(name: str) -> str:
    return _FORWARD.sub("", key(name), count=1)
