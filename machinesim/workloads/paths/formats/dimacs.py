"""DIMACS files, which declare the numbers of nodes and arcs, and then list an arc a line."""

from machinesim.reading.rows import Row, SplitText
from machinesim.support.errors import shown

from .arcs import Arcs
from .lengths import read_lengths
from .network_source import NetworkSource
from .node_ids import Nodes, declared_ends, number_ends, whole_ids

SIGNATURE = r"^[ \t]*p[ \t]+(aux[ \t]+sp\b|(sp|min|max|asn|edge|col)[ \t]+\S+[ \t]+\d)"

_PROBLEMS = {"sp": "a TAIL HEAD LENGTH", "asn": "a TAIL HEAD LENGTH", "max": "a TAIL HEAD CAPACITY"}
_PROBLEMS |= {"min": "a TAIL HEAD LOW CAPACITY LENGTH", "edge": "e TAIL HEAD", "col": "e TAIL HEAD"}
_BARE_FORMS = {
    (form[0], len(form.split())): form
    for form in (_PROBLEMS["sp"], _PROBLEMS["min"], "a TAIL HEAD", "e TAIL HEAD", "e TAIL HEAD LENGTH")
}


def bare_form(source: NetworkSource, text: str) -> str | None:
    """What each line holds, if the file has the arcs of a DIMACS file but lacks its `p` line."""
    rows = SplitText(source, text, comments=("c ", "c\t", "c\n", "n ", "#", "%", "```")).sample()
    shapes = {(row.cells[0].lower(), len(row.cells)) for row in rows}
    numbered = all(cell.isdigit() for row in rows for cell in row.cells[1:3])
    return _BARE_FORMS.get(shapes.pop()) if len(shapes) == 1 and numbered else None


def read_dimacs(source: NetworkSource, text: str) -> Arcs:
    table = SplitText(source, text, comments=(*"cCnN#%", "```"))  # n gives a supply or a demand
    if form := bare_form(source, text):
        source.note("it has no line `p sp NODES ARCS`, so its nodes are those that its arcs name.")
        return listed_arcs(source, table, table.sample(1), form, None, None)._replace(two_way=form[0] == "e")
    (line, _, cells), *below = table.sample(2) or [Row(1, 0, [])]
    if (words := [cell.lower() for cell in cells])[:2] == ["p", "aux"]:
        raise source.error("this is a DIMACS file of coordinates or queries. The network is in the .gr file.")
    if len(words) != 4 or words[0] != "p" or not (form := _PROBLEMS.get(words[1])):
        problem = f"{shown(' '.join(cells))} should be `p sp NODES ARCS`."
        raise source.error(f"{problem} For a plain list of arcs, give --format edges.", line)
    nodes = source.declared_count(words[2], "nodes", line)
    count = source.declared_count(words[3], "arcs", line)
    if words[1] == "max" and not source.unit_lengths:
        raise source.error("a maximum-flow problem has capacities, not lengths. Give --cost none.")
    form += " LENGTH" * (form[0] == "e" and [len(row.cells) for row in below] == [4])
    return listed_arcs(source, table, below, form, nodes, count)._replace(two_way=form[0] == "e")


def listed_arcs(
    source: NetworkSource,
    table: SplitText,
    top: list[Row],
    form: str,
    nodes: int | None,
    count: int | None,
    mend: str = "",
) -> Arcs:
    """`form` names the fields of a line. A small letter stands for itself."""
    fields, mend = form.split(), mend or f"Write each as `{form}`."
    used = [field for field in fields if field in ("a", "e", "TAIL", "HEAD")]
    used += ["LENGTH"] if "LENGTH" in fields and not source.unit_lengths else []
    read = dict(zip(used, table.columns(top, len(fields), mend, list(map(fields.index, used))), strict=True))
    if (letters := read.get(form[0])) and (odd := ~letters.equals(form[0])).any():
        source.refuse_any(letters, odd & ~letters.equals(form[0].upper()), f"{{}} is not an arc. {mend}")
    if "LENGTH" not in fields and not source.unit_lengths:
        source.note("it has no lengths, so every arc is 1.")
    unused = ", ".join(field for field in fields if field not in used)
    source.facts.update(columns=f"each line `{form}`", ignored=unused and f"ignored {unused}")
    tails, heads = (
        whole_ids(source, read[end]) if nodes is None else declared_ends(source, read[end], nodes)
        for end in ("TAIL", "HEAD")
    )
    source.compare_counts(count, len(tails))
    ends = number_ends(source, tails, heads) if nodes is None else (Nodes(nodes), tails, heads)
    return Arcs(*ends, read_lengths(source, read["LENGTH"]) if "LENGTH" in read else None)
