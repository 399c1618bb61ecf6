"""What a column's name says about an arc, in any letter case and with any punctuation."""

import re
from collections.abc import Sequence

from machinesim.reading.named_columns import is_cut, key

# The names of an arc's ends, the most telling first, for a file that has several pairs.
_END_WORDS = re.findall(
    r"(\w+)/(\w+)",
    """from/to source/target src/dst src/dest src/tgt src/trg source/destination source/dest source/sink
    origin/destination origin/dest orig/dest tail/head init/term start/end start/finish begin/end
    predecessor/successor pred/succ parent/child von/nach start/ziel origen/destino origine/destination""",
)
_END_FORMS = """{}nodeid {}node node{} {} {}id id{} {}nodeno {}vertex vertex{} v{} n{} {}stopid {}stop
    {}stationid {}station {}no {}point {}zone {}airport {}city city{} {}name edge{}""".split()  # noqa: SIM905
_END_PAIRS = [*_END_WORDS, "uv", "ij", "ab", "ft", "od", "st", "12"]
_ENDS = [(form.format(pair[0]), form.format(pair[1])) for form in _END_FORMS for pair in _END_PAIRS]
_ENDS.remove(("1", "2"))
_SIDES = [{form.format(pair[end]) for form in _END_FORMS for pair in _END_WORDS} for end in (0, 1)]

_UNITS = "m|km|mi|ft|s|h|ms|secs?|mins?|(kilo)?met(ers|res)|miles|seconds|minutes|hours"
_KINDS = {  # a kind with a question mark is only a hint
    "length": "(link|edge|arc|road|shape|total|travel|drive|walk|freeflow)?"
    f"(cost|weight|length|leng|len|distance|dist|time|duration|impedance)(in)?({_UNITS})?"
    "|w|km|miles|meters|metres|seconds|minutes|hours|fftt|traveltim|freeflow|kosten|lange|laenge|zeit",
    "row": r"|unnamed\d+|index|row|no|nr|key|(link|edge|arc|way|osm|object|f|g|ogcf)?id|link|edge|arc",
    "node": "node|nodeid|id|[xy]coord|lat|latitude|lon|lng|longitude",
    "tag": "timestamp|unixts|ts|date|year|sign|label|name|type|(link|road)(type|class)|lanes|capacity",
    "detail": r".*(name|lanes?|capacity|speed|limit|toll|class|modes?|width|geom\w*)(ab|ba|k[mp]+h|mph)?"
    "|(link|road|facility)type|highway|street|road|route|line|label|comments?|notes?|description|reversed"
    "|bridge|tunnel|junction|access|service|surface|area|sign|year|date|priority|colou?r|wkt|ref|fare"
    "|operator|airline|zone|region|material|day|group|lit|paved|vehicle|graphics|(route|trip|line)id",
    "directed": "(is)?directed",
    "twoway": "(is)?(twoway|bothways|undirected|bidir(ectio(nal)?)?|symmetric|doublesens)",
    "oneway": "(is|osm)?(oneway|einbahn(strasse)?|sensunique|sentidounico|sensounico)(flag|street)?",
    "direction": "(travel|traffic|traf)?dir(ections?|travel)?|(fahrt)?richtung|sens|sentido|senso",
    "any": ".*",
    "way?": ".*(dir|(^|one|two|both|[12])way|richt|^sen[st]|einb|kierun|suunta|направ|方向|通行).*",
    "back?": ".*(rev(?!ersed$|enue)|back(?!log)|return|invers|oppos|rue?ck|retour|vuelta|^ba|ba$|обрат|反).*",
}
_FORWARD = re.compile("^(forward|fwd|ab|ft|ij)|(forward|fwd|ab|ft|ij)$")
_BACKWARD = ("reverse", "rev", "r", "backward", "back", "bwd", "ba", "tf", "ji")


def means(name: str, kinds: str = "length") -> bool:
    """Whether it is a name of one of these kinds."""
    return any(re.fullmatch(_KINDS[kind], key(name)) for kind in kinds.split())


def end_pairs(names: Sequence[str]) -> list[tuple[int, int]]:
    """The pairs of columns that are named like an arc's tail and head, the likeliest first."""
    place = {key(name): column for column, name in reversed(list(enumerate(names)))}
    for cut in filter(is_cut, names):
        place = {end: names.index(cut) for pair in _ENDS for end in pair if end.startswith(key(cut))} | place
    pairs = [(place[tail], place[head]) for tail, head in _ENDS if tail in place and head in place]
    # Names from two habits, such as `from` and `destination`, will do if there is one for each end.
    tails, heads = ({place[name] for name in side & place.keys()} for side in _SIDES)
    unlike = [(min(tails), min(heads))] if len(tails) == len(heads) == 1 and tails != heads else []
    return [pair for pair in dict.fromkeys(pairs) if pair[0] != pair[1]] or unlike


def names_ends(names: Sequence[str]) -> bool:
    return bool(end_pairs(names))


def reverse_partners(names: Sequence[str]) -> dict[int, int]:
    """For each column that has one, the same for the way back, as `ba_time` is for `ab_time`."""
    stems = [(column, stem) for column, stem in enumerate(map(without_way, names)) if len(stem) > 1]
    forms = [(c, form) for c, stem in stems for mark in _BACKWARD for form in (mark + stem, stem + mark)]
    place = {re.sub("^reverseco$", "reversecost", key(name)): c for c, name in enumerate(names)}  # if cut
    return {column: place[form] for column, form in forms if form in place}


def without_way(name: str) -> str:
    return _FORWARD.sub("", key(name), count=1)
