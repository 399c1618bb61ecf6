"""GraphML. NetworkX reads it, once the file has been put into the part of the format that NetworkX knows."""

from typing import Any

from .arcs import Arcs
from .network_source import NetworkSource
from .networkx_graphs import read_graph

_SPACE = "http://graphml.graphdrawing.org/xmlns"
_ARROWS = "arrows"
_WAY_OF_HEADS = {(False, True): "forward", (True, False): "backward"}  # at the source, and at the target


def read_graphml(source: NetworkSource, text: str) -> Arcs:
    if (place := text.find("<!ENTITY")) >= 0:
        raise source.error("XML entities are not expanded. Take it out.", text.count("\n", 0, place) + 1)
    with source.read_by_library("GraphML", "networkx") as nx:
        graph = _first_graph(source, text, nx)
    return read_graph(source, graph, "name" if "n0" in graph else "")  # igraph numbers nodes so


def _first_graph(source: NetworkSource, text: str, nx: Any) -> Any:
    """NetworkX's reader is handed the mended tree, since `parse_graphml` would parse it all again."""
    from xml.etree.ElementTree import fromstring

    root = fromstring(text.replace("<graphml>", f'<graphml xmlns="{_SPACE}">', 1))
    if not (graphs := root.findall(f"{{{_SPACE}}}graph")):
        raise ValueError("file not successfully read as graphml")
    if len(root.findall(".//{*}graph")) > 1:
        source.note("it holds several graphs, or one inside another. Only the first is sure to be read.")
    _complete_keys(root)
    _name_arrows(root)
    _spell_out_directions(source, graphs[0])
    reader = nx.GraphMLReader(force_multigraph=True)
    return reader.make_graph(graphs[0], *reader.find_graphml_keys(root))


def _complete_keys(root: Any) -> None:
    for key in root.findall("{*}key"):
        name = key.get("attr.name", key.get("id", ""))
        key.set("attr.name", "Key" if name == "key" else name)  # NetworkX merges edges that have one key
        if key.get("for", "all") == "all":  # or its default would not reach the edges
            key.set("for", "edge")


def _name_arrows(root: Any) -> None:
    """yEd's arrowheads are only drawn. As a column, they get the notice and the options of any other."""
    ways = {
        edge: _WAY_OF_HEADS.get((heads.get("source") != "none", heads.get("target") != "none"), "both")
        for edge in root.iterfind(".//{*}edge")
        for heads in edge.iterfind(".//{*}Arrows")
    }
    if set(ways.values()) - {"forward"}:
        root.append(root.makeelement(f"{{{_SPACE}}}key", {"id": _ARROWS, "attr.name": _ARROWS}))
        for edge, way in ways.items():
            edge.append(data := edge.makeelement(f"{{{_SPACE}}}data", {"key": _ARROWS}))
            data.text = way


def _spell_out_directions(source: NetworkSource, outermost: Any) -> None:
    """An edge may overrule its graph. If some are one-way, each of the others gets a copy that leads back."""
    two_way, count = [], 0
    for graph in [outermost, *outermost.findall(".//{*}graph")]:
        usual = str(graph.get("edgedefault", outermost.get("edgedefault")) == "directed")
        for edge in graph.findall("{*}edge"):
            edge.attrib.pop("id", None)  # NetworkX merges edges that have one id
            if edge.attrib.pop("directed", usual).strip().lower() in ("false", "0"):
                two_way.append(edge)
            count += 1
    if len(two_way) < count:
        outermost.set("edgedefault", "directed")
    if two_way and outermost.get("edgedefault") == "directed" and source.options.two_way is None:
        source.facts["ways"] = f"{len(two_way):,} of its {count:,} edges two-way"
        for edge in two_way:
            ends = {"source": edge.get("target"), "target": edge.get("source")}
            if ends["source"] != ends["target"]:
                outermost.append(back := edge.makeelement(edge.tag, ends))
                back.extend(edge)
