"""The tables of Shin, Yang and Baek (2006)."""

import csv
from pathlib import Path

import networkx as nx
import pytest

from navproto import Graph
from navproto.bench.paper import search_trees


@pytest.fixture
def example():
    with (Path(__file__).parent.parent / "data" / "example-network.csv").open() as file:
        return nx.DiGraph((int(r["tail"]), int(r["head"]), {"w": int(r["minutes"])}) for r in csv.DictReader(file))


def table(G, origin, destination, k, method):
    paths = Graph.from_networkx(G, "w").paths(origin, destination, k, method)
    return [("-".join(map(str, path.nodes)), path.cost) for path in paths]


def test_table_3_the_halves(example):
    assert table(example, 0, 4, 3, "lawler") == [("0-7-1-2-3-4", 24), ("0-7-8-2-3-4", 25), ("0-13-8-2-3-4", 26)]
    assert table(example, 4, 25, 3, "lawler") == [("4-5-6-25", 24), ("4-5-6-12-25", 31), ("4-5-11-12-25", 34)]


def test_table_4_tmps(example):
    assert table(example, 0, 25, 5, "tmps") == [
        ("0-7-1-2-3-4-5-6-25", 48),
        ("0-7-8-2-3-4-5-6-25", 49),
        ("0-13-8-2-3-4-5-6-25", 50),
        ("0-7-1-2-3-4-5-6-12-25", 55),
        ("0-7-8-2-3-4-5-6-12-25", 56),
    ]


@pytest.mark.parametrize("method", ["lawler", "exact"])
def test_table_5_lawler(example, method):
    assert table(example, 0, 25, 5, method) == [
        ("0-7-1-2-3-4-5-6-25", 48),
        ("0-7-8-2-3-4-5-6-25", 49),
        ("0-13-8-2-3-4-5-6-25", 50),
        ("0-13-14-9-3-4-5-6-25", 51),
        ("0-7-1-2-3-4-5-6-12-25", 55),
    ]


def test_through_nodes_are_4_then_16(example):
    assert {path.through for path in Graph.from_networkx(example, "w").paths(0, 25, 5, "tmps")} == {4}
    example.remove_node(4)
    [second] = Graph.from_networkx(example, "w").paths(0, 25, 1, "tmps")
    assert (second.through, second.cost) == (16, 60)


def test_tables_8_to_10_extend_the_other_half():
    # The appendix takes 2 as given. A dead end widens the forward frontier, so that the searches meet there.
    G = nx.DiGraph([(1, 2, {"w": 1}), (2, "dead end", {"w": 99})])
    for middle in range(3, 8):
        G.add_edge(2, middle, w=middle)
        G.add_edge(middle, 8, w=1)
    halves = [f"2-{middle}-8" for middle in range(3, 8)]
    assert [nodes for nodes, _ in table(G, 2, 8, 3, "lawler")] == halves[:3]
    assert [nodes for nodes, _ in table(G, 2, 8, 5, "lawler")] == halves
    assert [nodes for nodes, _ in table(G, 1, 8, 5, "tmps")] == [f"1-{half}" for half in halves]
    assert {path.through for path in Graph.from_networkx(G, "w").paths(1, 8, 5, "tmps")} == {2}


def test_a_best_path_of_one_arc_is_pooled_and_the_search_goes_on():
    G = nx.DiGraph([(0, 2, {"w": 1}), (0, 1, {"w": 1}), (1, 2, {"w": 1})])
    assert table(G, 0, 2, 5, "tmps") == [("0-2", 1), ("0-1-2", 2)]


def test_the_two_searches_meet_on_a_shortest_path():
    G = nx.gnm_random_graph(40, 160, seed=1, directed=True)
    nx.set_edge_attributes(G, {(u, v): 1 + (7 * u + v) % 9 for u, v in G.edges}, "w")
    graph, cost = Graph.from_networkx(G, "w"), dict(nx.all_pairs_dijkstra_path_length(G, weight="w"))
    assert len(cost[0]) > 30
    for destination in cost[0].keys() - {0}:
        meeting, forward, backward = search_trees(graph, 0, destination)
        assert cost[0][meeting] + cost[meeting][destination] == cost[0][destination]
        assert meeting in set(forward) & set(backward)
