"""The graph that OSMnx gets, and the edges of a route in it."""

import collections

import networkx as nx
import osmnx
import pytest
import shapely
from maps import random_trips

AGREED = ["n", "m", "intersection_count", "street_segment_count", "edge_length_total", "circuity_avg"]


@pytest.fixture
def town(new_map):
    """Streets that are cut by a change of way, a signal and the end of a one-way stretch, with a drive and a bend."""
    m = new_map(a=(0, 0), b=(100, 0), c=(200, 0), d=(300, 0), e=(300, 200), f=(0, 200), g=(-100, 0), h=(400, 0))
    m.node("i", (150, 260)).node("j", (100, -50)).node("k", (0, 100)).node("c", highway="traffic_signals")
    m.way("gab", name="West Street", maxspeed="30").way("bcdh", name="East Street", maxspeed="50")
    return m.ways("de", "fk", oneway="yes").ways("eif", "ka").way("bj", highway="service")


def test_the_simplified_graph_has_the_statistics_of_osmnxs_own(town):
    ours, theirs = town.load().to_networkx(simplify=True), osmnx.graph_from_xml(town.path)
    nx.set_node_attributes(theirs, osmnx.stats.count_streets_per_node(theirs), "street_count")
    assert set(ours.edges) == set(theirs.edges)
    our_stats, their_stats = osmnx.basic_stats(ours), osmnx.basic_stats(theirs)
    assert [our_stats[key] for key in AGREED] == pytest.approx([their_stats[key] for key in AGREED])
    assert our_stats["streets_per_node_counts"] == their_stats["streets_per_node_counts"]
    street = town.city.to_networkx(simplify=True, service_roads=False)[town.id("a")][town.id("d")][0]
    assert (street["name"], len(street["geometry"].coords)) == (["West Street", "East Street"], 4)


def test_the_plain_graph_keeps_its_cuts_and_says_so(town, helsinki):
    G = town.load().to_networkx()
    assert town.id("c") in G
    assert {type(way) for _, _, way in G.edges(data="osmid")} == {int}
    assert set(osmnx.simplify_graph(G)) == set(town.city.to_networkx(simplify=True))
    plain, simple = helsinki.to_networkx(), helsinki.to_networkx(simplify=True)
    public_s = sum(data["travel_time"] for data in plain.edges.values() if data.get("access") != "private")
    assert simple.size("travel_time") == pytest.approx(public_s, rel=0.01)


@pytest.mark.parametrize("simplify", [False, True])
def test_osmnx_finds_the_speed_limits(town, simplify):
    G = osmnx.add_edge_travel_times(osmnx.add_edge_speeds(town.load().to_networkx(simplify=simplify)))
    assert [G[town.id(u)][town.id(v)][0]["speed_kph"] for u, v in ("ga", "dh")] == [30, 50]


def test_edges_join_the_graph_and_add_up_to_the_route(helsinki):
    G = helsinki.to_networkx()
    for number, (origin, destination) in enumerate(random_trips(helsinki, 12, seed=4)):
        routes = helsinki.routes(origin, destination, k=3, via=["Kirkkokatu 18"] * (number % 3 == 0))
        frames = [route.edges().set_index(["u", "v", "key"]) for route in routes]
        users = collections.Counter(edge for frame in frames for edge in set(frame.index[frame["metres"] > 0]))
        for route, frame in zip(routes, frames, strict=True):
            assert [G.edges[edge]["osmid"] for edge in frame.index] == list(frame["osmid"])
            assert (frame["metres"].sum(), frame["seconds"].sum()) == pytest.approx(
                (route.distance_m, route.duration_s)
            )
            assert frame.to_crs(3067).length.to_numpy() == pytest.approx(frame["metres"].to_numpy(), rel=0.01, abs=0.2)
            shares = [metres / users[edge] for edge, metres in frame["metres"].items() if metres > 0]
            assert route.path_size == pytest.approx(sum(shares) / route.distance_m)


def test_parallel_roads_keep_their_keys_when_one_is_closed(new_map):
    m = new_map(s=(-100, 0), a=(0, 0), b=(300, 0), t=(400, 0), c=(150, 50), d=(150, -90)).ways("sa", "acb", "adb", "bt")
    G, closure = m.load().to_networkx(), [(m.id(("way", "acb")), 0)]
    for traffic in (None, closure):
        edge = m.routes("s", "t", traffic=traffic)[0].edges().iloc[1]
        assert shapely.equals_exact(G.edges[edge.u, edge.v, edge.key]["geometry"], edge.geometry, 1e-7)
    m.city.set_traffic(closure)
    assert list(m.city.to_networkx()[edge.u][edge.v]) == [edge.key] == [1]
