"""One shape, customised for any costs, against SciPy's Dijkstra."""

import itertools
import sys

import networkx as nx
import numpy as np
import pytest
from scipy.sparse import csgraph

from navproto.base.thresholds import DEFAULT_THRESHOLDS
from navproto.graph.customising import customise
from navproto.graph.hierarchy import build_shape
from navproto.graph.inertial_flow import least_cut
from navproto.graph.searcher import Searcher, Variety
from navproto.kernels.alternatives.overlap import PIECE, Pieces
from navproto.kernels.core.layout import Ends, Rules, make_digraph, make_links, with_costs


def random_arcs(rng, side):
    """A grid with one-ways, gaps, parallel arcs, loops and a few long arcs."""
    grid = np.arange(side * side).reshape(side, side)
    pairs = np.concatenate(
        [np.column_stack([a.ravel(), b.ravel()]) for g in (grid, grid.T) for a, b in [(g[1:], g[:-1])]]
    )
    arcs = np.concatenate([pairs, pairs[:, ::-1], pairs[:9], rng.integers(0, side * side, (9, 2)), [[3, 3]]])
    arcs = arcs[rng.random(len(arcs)) < 0.85]
    return arcs[np.argsort(arcs[:, 0])].T.astype(np.int32)


def distances(count, tail, head, cost):
    dense = np.full((count, count), np.inf)
    np.minimum.at(dense, (tail, head), cost)
    return csgraph.dijkstra(csgraph.csgraph_from_dense(dense, null_value=np.inf))


@pytest.fixture
def without_metis(monkeypatch):
    monkeypatch.setitem(sys.modules, "pymetis", None)


@pytest.mark.parametrize("seed", range(16))
def test_any_costs_give_dijkstras_distances(seed, request):
    if seed >= 12:
        request.getfixturevalue("without_metis")
    rng = np.random.default_rng(seed)
    side = int(rng.integers(3, 13))
    count, (tail, head) = side * side, random_arcs(rng, side)
    graph, itself = make_digraph(count, tail, head, np.ones(len(tail))), np.arange(count, dtype=np.int32)
    shape, searcher = build_shape(graph), Searcher(Rules(itself, itself, False), itself, len(tail), len(tail) + 1)
    for values in ([0, 1, 1, 2, np.inf], [0, 0, 0, 0.1, 0.2, 0.3], [*rng.random(50), 1e9, np.inf]):
        cost = rng.choice(values, len(tail))
        costed, expected = with_costs(graph, cost), distances(count, tail, head, cost)
        hierarchy = customise(shape, costed)
        arcs = np.array([(arc, 1, effort) for arc, effort in enumerate(cost)], PIECE)
        nothing = np.array([(len(tail), 0, 0)], PIECE)
        methods = {"exact": None, "alternatives": Variety(Pieces(arcs, nothing, nothing), DEFAULT_THRESHOLDS, 0.0)}
        for (origin, destination), method in itertools.product(rng.integers(0, count, (25, 2)).tolist(), methods):
            ends = Ends(make_links([(origin, 0.0)]), make_links([(destination, 0.0)]))
            links, found = searcher.search(costed, hierarchy, ends, 3, method, methods[method])
            rows = np.sort(found, order="cost").tolist()
            assert (rows[0][2] if rows else np.inf) == pytest.approx(expected[origin, destination], rel=1e-9)
            for start, stop, total, _ in rows:
                nodes, taken = links["node"][start:stop], links["arc"][start + 1 : stop]
                assert (tail[taken].tolist(), head[taken].tolist()) == (nodes[:-1].tolist(), nodes[1:].tolist())
                assert (nodes[0], nodes[-1], cost[taken].sum()) == (origin, destination, pytest.approx(total))


@pytest.mark.parametrize("seed", range(30))
def test_a_cut_parts_the_ends_and_is_as_small_as_networkxs(seed):
    G = nx.gnm_random_graph(40, 45 + 2 * seed, seed)
    is_cut, _ = least_cut(nx.to_scipy_sparse_array(G), np.arange(40) < 10, np.arange(40) >= 30)
    G.add_edges_from([("source", node) for node in range(10)] + [(node, "sink") for node in range(30, 40)])
    assert is_cut.sum() == nx.node_connectivity(G, "source", "sink")
    G.remove_nodes_from(np.flatnonzero(is_cut).tolist())
    assert not nx.has_path(G, "source", "sink")


@pytest.mark.usefixtures("without_metis")
@pytest.mark.parametrize(
    ("G", "most_depth"),
    [
        (nx.grid_2d_graph(40, 40), 3 * 40),
        (nx.path_graph(1000), 25),
        (nx.star_graph(500), 1),
        (nx.complete_graph(12), 11),
        (nx.disjoint_union_all([nx.cycle_graph(3), nx.empty_graph(5)] * 20), 2),
    ],
)
def test_the_tree_is_shallow_without_metis(G, most_depth):
    tail, head = np.array(nx.to_scipy_sparse_array(G).nonzero(), np.int32)
    shape = build_shape(make_digraph(len(G), tail, head, np.ones(len(tail))))
    assert sorted(shape.rank) == list(range(len(G)))
    assert shape.depth.max() <= most_depth
