"""Routes in real cities, judged by the raw OSM file."""

import functools
import itertools

import networkx as nx
import pytest
from maps import random_trips
from raw_osm import Warden

CITIES = ["helsinki", "milan.osm.pbf", "portland.osm.pbf"]
warden_of = functools.cache(Warden)


@pytest.mark.parametrize("name", CITIES)
def test_no_illegal_step_or_turn_on_200_trips(name, data, real_city):
    city, warden, checked = real_city(name), warden_of(data(name)), 0
    for i, trip in enumerate(random_trips(city, 200, seed=7)):
        for method in ["alternatives", "exact", *["tmps"] * (i % 10 < 2)]:
            for route in city.routes(*trip, method=method):
                pairs = list(itertools.pairwise(route.osm_nodes))
                assert warden.faults(route.osm_nodes) == [], (trip, method, route.rank)
                assert len(set(pairs)) == len(pairs), (trip, method, route.rank)
                checked += 1
    assert checked > 1000


@pytest.mark.parametrize("name", CITIES)
def test_stops_on_the_way_lift_no_restriction(name, data, real_city):
    city, warden = real_city(name), warden_of(data(name))
    G = city.to_networkx()
    restricted = sorted({vias[0][1] for rules in warden.restrictions.values() for _, vias, _ in rules} & set(G))
    for node, trip in zip(restricted[:40], random_trips(city, 40, seed=8), strict=False):
        for route in city.routes(*trip, via=[(G.nodes[node]["y"], G.nodes[node]["x"])]):
            assert warden.faults(route.osm_nodes) == [], (trip, node)


def test_the_warden_catches_routes_that_ignore_restrictions(data, helsinki):
    warden = warden_of(data("helsinki"))
    G = nx.DiGraph(list(warden.steps))
    paths = nx.single_source_shortest_path(G, next(iter(warden.way_nodes.values()))[0]).values()
    faults = {fault.split()[0] for path in list(paths)[::5] for fault in warden.faults(path)}
    assert any(fault.startswith(("only_", "no_")) for fault in faults)
    wrong_way = helsinki.routes("Fabianinkatu 12", "Kaivokatu 1")[0].osm_nodes[::-1]
    assert any(fault.startswith("no road") for fault in warden.faults(wrong_way))


@pytest.mark.parametrize("name", CITIES)
def test_exact_and_lawler_agree_and_all_start_with_the_fastest(name, real_city):
    city = real_city(name)
    for trip in random_trips(city, 60 if name == "helsinki" else 4, seed=9):
        times = {
            m: [route.duration_s for route in city.routes(*trip, 4, m)]
            for m in ("lawler", "exact", "tmps", "alternatives")
        }
        assert times["exact"] == pytest.approx(times["lawler"]), trip
        for found in times.values():
            assert found == sorted(found)
            assert found[0] == pytest.approx(times["lawler"][0]), trip
