"""Each guarantee of `alternatives`, checked with code of the tests' own."""

import itertools
import random
from collections import Counter

import networkx as nx
import pytest
from maps import metres_between, random_trips, two_ways_round
from oracles import assert_sound, jittered_grid

from navproto import Graph, InputError, Thresholds


def assert_different(roads, max_overlap=0.7, min_own=0.1, slack=1e-6):
    """`roads` holds a dict from piece to length for each route."""
    for one, other in itertools.combinations(roads, 2):
        shared = sum(one[piece] for piece in one.keys() & other.keys())
        assert shared <= (max_overlap + slack) * min(sum(one.values()), sum(other.values()))
    users = Counter(piece for road in roads for piece in road)
    for road in roads[1:]:
        assert sum(length for piece, length in road.items() if users[piece] == 1) >= (min_own - slack) * sum(
            road.values()
        )


def assert_locally_best(G, path, best, weight):
    costs = [G.edges[edge][weight] for edge in path.edges]
    half = sum(cost for edge, cost in zip(path.edges, costs, strict=True) if edge not in best.edges) / 8
    first = last = middle = path.nodes.index(path.through)
    while first > 0 and sum(costs[first:middle]) < half - 1e-6:
        first -= 1
    while last < len(costs) and sum(costs[middle:last]) < half - 1e-6:
        last += 1
    assert sum(costs[first:last]) == pytest.approx(
        nx.bidirectional_dijkstra(G, path.nodes[first], path.nodes[last], weight)[0]
    )


def check_graph(G, graph, trips, weight):
    found = 0
    for origin, destination in trips:
        paths = graph.paths(origin, destination, 5, "alternatives")
        if not paths:
            assert not nx.has_path(G, origin, destination)
            continue
        assert_sound(G, paths, origin, destination, weight)
        assert paths[0].cost == pytest.approx(nx.bidirectional_dijkstra(G, origin, destination, weight)[0])
        assert paths[-1].cost <= 1.25 * paths[0].cost + 1e-9
        assert_different([{edge: G.edges[edge][weight] for edge in path.edges} for path in paths])
        for path in paths[1:]:
            assert_locally_best(G, path, paths[0], weight)
        found += len(paths) - 1
    return found / len(trips)


@pytest.mark.parametrize("prepared", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_guarantees_on_grids(seed, prepared):
    G, rng = jittered_grid(seed, 30), random.Random(seed)
    graph = Graph.from_networkx(G, "w")
    trips = [rng.sample(list(G), 2) for _ in range(40)]
    assert check_graph(G, graph.prepare() if prepared else graph, trips, "w") > 2


def test_guarantees_on_portlands_junction_graph(real_city):
    G, rng = real_city("portland.osm.pbf").to_networkx(), random.Random(1)
    assert len(G) > 10_000
    trips = [rng.sample(list(G), 2) for _ in range(30)]
    assert check_graph(G, Graph.from_networkx(G).prepare(), trips, "travel_time") > 2


@pytest.mark.parametrize("prepared", [False, True])
def test_ties_are_alternatives_too(prepared):
    G = nx.grid_2d_graph(12, 12).to_directed()
    nx.set_edge_attributes(G, 1, "w")
    graph = Graph.from_networkx(G, "w")
    assert check_graph(G, graph.prepare() if prepared else graph, [((0, 0), (11, 11))], "w") >= 3


def test_the_other_side_of_a_diamond_is_an_alternative():
    G = nx.DiGraph((u, v, {"w": w}) for u, v, w in [("s", "a", 5), ("a", "t", 5), ("s", "b", 5), ("b", "t", 6)])
    assert [path.through for path in Graph.from_networkx(G, "w").paths("s", "t", 5, "alternatives")] == [None, "b"]


def pieces(route):
    points = [(lat, lon) for lon, lat in route.geometry["coordinates"]]
    return {pair: metres_between(*pair) for pair in itertools.pairwise(points)}


@pytest.mark.parametrize(("name", "least"), [("helsinki", 0.8), ("milan.osm.pbf", 3.2), ("portland.osm.pbf", 3.0)])
def test_guarantees_in_cities(name, least, real_city):
    city, found = real_city(name), 0
    for trip in random_trips(city, 100, seed=3):
        routes = city.routes(*trip)
        fastest, repeated = routes[0].duration_s, Counter(routes[0].osm_nodes)
        assert routes[-1].duration_s <= max(1.25 * fastest, min(fastest + 120, 2 * fastest)) + 1e-6
        assert_different([pieces(route) for route in routes], slack=1e-3)
        for route in routes[1:]:
            assert all(count == 1 or repeated[node] > 1 for node, count in Counter(route.osm_nodes).items()), trip
            assert list(route.through[::-1]) in route.geometry["coordinates"]
        assert (len(routes) < 5) == any("of the 5 asked for" in warning for warning in routes.warnings)
        found += len(routes) - 1
    assert found / 100 >= least


def test_guarantees_hold_for_whole_routes_with_stops(helsinki):
    trips, found = list(random_trips(helsinki, 80, seed=4)), 0
    for trip, (stop, _) in zip(trips[:40], trips[40:], strict=True):
        routes = helsinki.routes(*trip, via=[stop])
        assert routes[-1].duration_s <= max(1.25 * routes[0].duration_s, routes[0].duration_s + 120) + 1e-6
        assert all(route.overlap <= 0.7 + 1e-6 for route in routes[1:])
        found += len(routes) - 1
    assert found > 10


def test_thresholds_are_options(new_map):
    m = two_ways_round(new_map)
    assert len(m.routes("s", "t")) == 2
    strict = m.routes("s", "t", thresholds=Thresholds(short_trip_s=0))
    assert len(strict) == 1
    assert "over 25% slower" in strict.warnings[0]
    assert len(m.routes("s", "t", thresholds=Thresholds(short_trip_s=0, max_stretch=1))) == 2
    assert len(m.routes("s", "t", thresholds=Thresholds(max_overlap=0.3))) == 1
    with pytest.raises(InputError, match="max_overlap"):
        Thresholds(max_overlap=70)


def test_summaries_overlap_and_badges_are_true(new_map):
    m = two_ways_round(new_map, maxspeed="15", toll="yes")
    fast, short = m.routes("s", "t")
    assert (fast.summary, fast.badges, fast.turns) == ("via Main Street and Long Lane", ["fastest"], 2)
    assert (short.summary, short.badges, short.turns) == (
        "via Main Street and Short Street",
        ["shortest", "fewest turns", "uses tolls"],
        0,
    )
    assert (short.overlap, short.extra_m) == pytest.approx((0.4, -600), rel=1e-3)
    assert short.extra_s == pytest.approx(short.duration_s - fast.duration_s)
