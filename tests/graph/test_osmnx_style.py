"""`k_shortest_paths` beside OSMnx's."""

import itertools
import math
import random

import networkx as nx
import osmnx
import pytest

from navproto import InputError, k_shortest_paths


def grid(side, weigh):
    G = nx.MultiDiGraph(nx.convert_node_labels_to_integers(nx.grid_2d_graph(side, side)))
    for _, _, data in G.edges(data=True):
        data.update(weigh())
    return G


def length(G, path):
    return sum(G[u][v][0].get("length", 1) for u, v in itertools.pairwise(path))


@pytest.mark.filterwarnings("ignore:The attribute")
@pytest.mark.parametrize("seed", range(6))
def test_all_paths_come_in_osmnxs_order_with_ties_and_odd_weights(seed):
    rng = random.Random(seed)
    weights = [{"length": 1}, {"length": 2}, {"length": 2.5}, {"length": 0}, {}] * 3
    G = grid(4, lambda: rng.choice([*weights, {"length": math.inf}, {"length": None}]))
    ours, theirs = list(k_shortest_paths(G, 0, 15, None)), list(osmnx.k_shortest_paths(G, 0, 15, None))
    assert len(ours) > 16
    assert sorted(ours) == sorted(theirs)
    assert [length(G, path) for path in ours] == [length(G, path) for path in theirs]


def test_only_the_paths_that_are_read_are_found():
    G = grid(20, lambda: {"length": 1})
    for k in (None, 10**12):
        assert len({tuple(path) for path in itertools.islice(k_shortest_paths(G, 0, 399, k), 40)}) == 40


def test_nothing_is_raised_before_the_first_path():
    G = grid(2, lambda: {"length": "long"})
    for paths in (k_shortest_paths(G, 0, 3, 1), k_shortest_paths(G, 0, 3, -1, "other")):
        with pytest.raises(InputError):
            next(paths)
    with pytest.warns(UserWarning, match="'other' is missing"):
        assert len(next(k_shortest_paths(G, 0, 3, 1, "other"))) == 3
