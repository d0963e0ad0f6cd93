"""k shortest paths against independent oracles."""

import random
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import numpy as np
import osmnx
import pytest
from oracles import all_costs, assert_sound, jittered_grid, networkx_costs, random_multigraph
from scipy.sparse.csgraph import yen

from navproto import Graph, NavprotoError, k_shortest_paths

KINDS = [nx.MultiDiGraph, nx.DiGraph, nx.MultiGraph, nx.Graph]


def costs(paths):
    return [path.cost for path in paths]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("method", "prepared"), [("lawler", False), ("exact", False), ("exact", True)])
def test_exact_methods_match_brute_force(kind, method, prepared):
    for seed in range(400):
        G, origin, destination = random_multigraph(seed, kind)
        graph = Graph.from_networkx(G, "w")
        if prepared:
            graph.prepare()
        k = random.Random(seed).choice([1, 3, 10, 1000])
        paths = graph.paths(origin, destination, k, method)
        assert costs(paths) == pytest.approx(all_costs(G, origin, destination)[:k]), seed
        assert_sound(G, paths, origin, destination)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("method", "prepared"), [("tmps", False), ("alternatives", False), ("alternatives", True)])
def test_heuristics_are_sound_and_start_with_the_optimum(kind, method, prepared):
    for seed in range(400):
        G, origin, destination = random_multigraph(seed, kind)
        graph = Graph.from_networkx(G, "w")
        if prepared:
            graph.prepare()
        paths = graph.paths(origin, destination, 6, method)
        assert costs(paths)[:1] == pytest.approx(all_costs(G, origin, destination)[:1]), seed
        assert len(paths) <= 6
        assert_sound(G, paths, origin, destination)
        assert graph.paths(origin, destination, 6, method) == paths, "the workspace was left dirty"


@pytest.mark.parametrize("method", ["lawler", "exact"])
def test_matches_networkx_on_grids(method):
    for seed in range(8):
        G = jittered_grid(seed, 9)
        paths = Graph.from_networkx(G, "w").paths((1, 1), (7, 6), 25, method)
        assert costs(paths) == pytest.approx(networkx_costs(G, (1, 1), (7, 6), 25))


@pytest.mark.parametrize("method", ["lawler", "exact"])
def test_all_8512_paths_of_a_5x5_grid(method):
    G = nx.grid_2d_graph(5, 5)
    nx.set_edge_attributes(G, 1, "w")
    paths = Graph.from_networkx(G, "w").paths((0, 0), (4, 4), 10_000, method)
    assert len({tuple(path.nodes) for path in paths}) == len(paths) == 8512


def test_matches_scipy_on_12000_nodes():
    G = nx.convert_node_labels_to_integers(jittered_grid(1, 110))
    matrix = nx.to_scipy_sparse_array(G, weight="w")
    matrix.indices, matrix.indptr = matrix.indices.astype(np.int32), matrix.indptr.astype(np.int32)
    plain, prepared = Graph.from_networkx(G, "w"), Graph.from_networkx(G, "w").prepare()
    rng = random.Random(1)
    for _ in range(4):
        origin, destination = rng.sample(range(len(G)), 2)
        expected = pytest.approx(list(yen(matrix, origin, destination, 6)))
        assert costs(plain.paths(origin, destination, 6, "lawler")) == expected
        assert costs(plain.paths(origin, destination, 6, "exact")) == expected
        assert costs(prepared.paths(origin, destination, 6, "exact")) == expected


def test_a_graph_too_dense_for_a_hierarchy_still_answers():
    G = nx.complete_graph(220, nx.DiGraph)
    nx.set_edge_attributes(G, 1.0, "w")
    assert costs(Graph.from_networkx(G, "w").prepare().paths(0, 1, 3)) == [1, 2, 2]


def test_threads_get_the_same_answers():
    graph = Graph.from_networkx(jittered_grid(2, 25), "w").prepare()
    methods = ["exact", "tmps", "lawler", "alternatives"]
    queries = [((i, 0), (24 - i, 24), 5, method) for i in range(25) for method in methods]
    with ThreadPoolExecutor(6) as pool:
        assert list(pool.map(lambda query: graph.paths(*query), queries)) == [graph.paths(*q) for q in queries]


@pytest.mark.parametrize("data", [{"w": -1}, {"w": float("nan")}, {"w": float("inf")}, {"w": "3"}, {"w": [1]}, {}])
def test_a_bad_weight_names_its_edge(data):
    with pytest.raises(NavprotoError, match="'b' -> 'c'"):
        Graph.from_networkx(nx.DiGraph([("a", "b", {"w": 1}), ("b", "c", data)]), "w")


@pytest.mark.parametrize(
    ("query", "message"),
    [
        (("a", "z"), "'z' is not in"),
        (([], "b"), "is not in"),
        *((("a", "b", k), "k must be") for k in (0, -1, 2.5, "3", None, True, 10**9)),
        (("a", "b", 1, "yen"), "Unknown method"),
    ],
)
def test_a_bad_query_is_a_clear_error(query, message):
    with pytest.raises(NavprotoError, match=message):
        Graph.from_networkx(nx.DiGraph([("a", "b", {"w": 1})]), "w").paths(*query)


def test_k_shortest_paths_agrees_with_osmnx():
    G = nx.MultiDiGraph(nx.convert_node_labels_to_integers(jittered_grid(3, 8)))
    for u, v in list(G.edges())[::5]:
        G.add_edge(u, v, w=random.Random(u * 100 + v).uniform(0.5, 3))
    for k in (0, 1, 12):
        ours = k_shortest_paths(G, 9, 50, k, weight="w")
        assert list(ours) == list(osmnx.k_shortest_paths(G, 9, 50, k, weight="w"))


def test_k_shortest_paths_raises_what_osmnx_does():
    G = nx.MultiDiGraph([(1, 2, {"length": 1})])
    for destination, error in ((1, nx.NetworkXNoPath), (9, nx.NodeNotFound)):
        with pytest.raises(error) as caught:
            next(k_shortest_paths(G, 2, destination, 3))
        assert isinstance(caught.value, NavprotoError)
