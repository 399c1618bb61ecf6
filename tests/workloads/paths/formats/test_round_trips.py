"""What NetworkX, pandas and SciPy write comes back, and damage ends cleanly."""

import bz2
import gzip
import shutil
from itertools import cycle, product
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from scipy.io import mmwrite

import machinesim as ms

frame = nx.to_pandas_edgelist


def write_metis(graph, path):
    rows = [" ".join(f"{head} {edge['weight']}" for head, edge in graph[node].items()) for node in graph]
    path.write_text("\n".join([f"{len(graph)} {graph.size()} 1", *rows]) + "\n")


def write_dimacs(graph, path):
    rows = [f"a {u} {v} {w}" for u, v, w in graph.edges(data="weight")]
    path.write_text("\n".join([f"p sp {len(graph)} {graph.size()}", *rows]))


def write_tntp(graph, path):
    rows = frame(graph).assign(capacity=9, length=1)[["source", "target", "capacity", "length", "weight"]]
    path.write_text(f"<NUMBER OF NODES> {len(graph)}\n" + rows.to_csv(sep="\t", index=False, header=False))


# How to write it, and what it keeps: w is weights, n names, and u being undirected. U is always undirected.
WRITERS = {
    "a.graphml": (nx.write_graphml, "wnu"),
    "a.gml": (nx.write_gml, "wnu"),
    "a.net": (nx.write_pajek, "wnu"),
    "a.edgelist": (nx.write_edgelist, "wn"),
    "weighted.txt": (nx.write_weighted_edgelist, "wn"),
    "a.adjlist": (nx.write_adjlist, "n"),
    "adjacent.txt": (lambda graph, path: nx.write_adjlist(graph, path, delimiter=","), "n"),
    "multiline.adjlist": (nx.write_multiline_adjlist, "wn"),
    "a.csv": (lambda graph, path: frame(graph).to_csv(path), "wn"),
    "a.tsv": (lambda graph, path: frame(graph).to_csv(path, sep="\t", decimal=",", index=False), "wn"),
    "a.xlsx": (lambda graph, path: frame(graph).to_excel(path, index=False), "wn"),
    "matrix.csv": (lambda graph, path: nx.to_pandas_adjacency(graph).to_csv(path), "wnu"),
    "matrix.xlsx": (lambda graph, path: nx.to_pandas_adjacency(graph).to_excel(path), "wnu"),
    "matrix.txt": (lambda graph, path: np.savetxt(path, nx.to_numpy_array(graph, nonedge=np.inf)), "wu"),
    "a.mtx": (lambda graph, path: mmwrite(path, nx.to_scipy_sparse_array(graph)), "wu"),
    "a.graph": (write_metis, "wU"),
    "a.gr": (write_dimacs, "w"),
    "a.tntp": (write_tntp, "w"),
}
PACKERS = {"": None, ".gz": gzip.compress, ".bz2": bz2.compress, ".zip": None}


def graphs(keeps):
    """One of each kind that a format can hold."""
    ways = [False] if "U" in keeps else [True, False] if "u" in keeps else [True]
    kinds = product(ways, [False, True] if "n" in keeps else [False], [1, 0.25])
    for seed, (directed, named, unit) in enumerate(kinds):
        random = np.random.default_rng(seed)
        count = int(random.integers(5, 13))
        graph = nx.gnm_random_graph(count, 2 * count, seed, directed=directed)
        for _, _, edge in graph.edges(data=True):
            edge["weight"] = unit * int(random.integers(1, 90)) if "w" in keeps else 1
        yield nx.relabel_nodes(graph, {node: f"Zürich_{node}" if named else node + 1 for node in graph})


def saved(folder, name, graph, packing=""):
    WRITERS[name][0](graph, path := folder / name)
    if packing == ".zip":
        return Path(shutil.make_archive(str(folder / "packed"), "zip", folder, name))
    if packing:
        (path := folder / f"{name}{packing}").write_bytes(PACKERS[packing]((folder / name).read_bytes()))
    return path


@pytest.fixture(scope="module", params=WRITERS)
def files(request, tmp_path_factory):
    """For one format: each graph, and the file that holds it. They are packed in each way by turns."""
    name, packings = request.param, cycle(PACKERS)
    pairs = list(zip(graphs(WRITERS[name][1]), packings, strict=False))
    return [
        (graph, saved(tmp_path_factory.mktemp("saved"), name, graph, packing)) for graph, packing in pairs
    ]


def test_the_distances_come_back(files):
    for graph, path in files:
        root = next(iter(graph.edges))[0]
        tree = ms.solve(path, "C2", root=root).tree.dropna(subset="distance")
        expected = nx.shortest_path_length(graph, root, weight="weight")
        assert dict(zip(tree.node, tree.distance, strict=True)) == expected


def test_a_damaged_file_is_a_network_or_an_input_error(files, damaged, tmp_path):
    for seed, (_, sound) in enumerate(files):
        path, is_packed = tmp_path / sound.name, sound.suffix in PACKERS
        for data in damaged(sound.read_bytes(), (20 if is_packed else 100) // len(files), seed):
            path.write_bytes(data)
            try:
                network = ms.load_network(path)
            except ms.InputError as error:
                assert path.name in str(error)
            else:
                assert ((network.heads >= 0) & (network.heads < network.nodes)).all()
