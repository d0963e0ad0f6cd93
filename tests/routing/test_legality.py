"""Routes in real cities, judged by the raw OSM file."""

import datetime
import functools
import itertools
import random
import re
from pathlib import Path

import networkx as nx
import pytest
from maps import random_trips
from raw_osm import Warden
from raw_tags import Period

COUNTRIES = {"helsinki": "FI", "milan.osm.pbf": "IT", "portland.osm.pbf": "US", "aachen-2021.osm.pbf": "DE"}
CITIES = ["helsinki", "milan.osm.pbf", "portland.osm.pbf"]
# The morning rush, and minutes before the morning's and the night's rules begin.
DEPARTURES = [datetime.datetime(2026, 3, *when) for when in ((2, 8, 15), (4, 7, 25), (7, 21, 55))]


@pytest.fixture(scope="module")
def warden_of(data):
    return functools.cache(lambda name: Warden(data(name), COUNTRIES[name]))


@functools.cache
def period(country, depart, minutes):
    return Period(country, depart, minutes)


def faults_when_reached(warden, country, route, depart):
    """Those under the rules of each minute, at the nodes of the roads that are entered in that minute."""
    edges, nodes, entered = route.edges(), route.osm_nodes, {}
    minutes, edge = ((edges["seconds"].cumsum() - edges["seconds"] + 1e-3) // 60).astype(int).tolist(), 0
    for node in nodes:
        edge += edge + 1 < len(edges) and node == edges["u"].iloc[edge + 1]
        entered.setdefault(node, minutes[edge])
    for minute in sorted(set(minutes)):
        for fault in warden.faults(nodes, period(country, depart + datetime.timedelta(minutes=minute), 0)):
            named = [entered[node] for node in map(int, re.findall(r"\d+", fault)) if node in entered]
            if not named or named[0] == minute:
                yield fault


def offences(warden, country, routes, depart):
    """Of a trip with no departure time that warns of its hours, only those that hold at every hour."""
    for route in routes:
        nodes = route.osm_nodes
        if depart:
            if warden.faults(nodes, period(country, depart, int(route.duration_s // 60))):
                yield from faults_when_reached(warden, country, route, depart)
        elif any("legal at every hour" in warning for warning in routes.warnings):
            yield from min((warden.faults(nodes, period(country, m, 0)) for m in warden.week.moments[::2]), key=len)
        else:
            yield from warden.faults(nodes)
        pairs = list(itertools.pairwise(nodes))
        if len(set(pairs)) < len(pairs):
            yield "a road is driven twice"
        if routes.method == "alternatives" or route.rank == 1:
            yield from warden.rejoins(nodes)


def trips_past_timed_rules(warden, count, seed):
    """Between points a few hundred metres from one such way or restriction."""
    rng, ways = random.Random(seed), sorted(warden.timed_ways)
    for _ in range(count if ways else 0):
        lat, lon = warden.points[rng.choice([n for n in warden.way_nodes[rng.choice(ways)] if n in warden.points])]
        north, east = rng.uniform(-2e-3, 2e-3), rng.uniform(-3e-3, 3e-3)
        yield (lat + north, lon + east), rng.choice([(lat - north, lon - east), (lat, lon)])


@pytest.mark.parametrize("name", COUNTRIES)
def test_no_offence_on_200_trips_at_three_times_and_with_none(name, real_city, warden_of):
    city, warden, turning = real_city(name), warden_of(name), []
    trips = [*random_trips(city, 200, seed=7), *trips_past_timed_rules(warden, 20, seed=7)]
    for depart in [None, *DEPARTURES]:
        for i, trip in enumerate(trips):
            method = "tmps" if i % 40 == 0 else "exact" if i % 3 == 0 else "alternatives"
            routes = city.routes(*trip, method=method, depart=depart)
            assert list(offences(warden, COUNTRIES[name], routes, depart)) == [], (trip, method, depart)
            turning += [bool(warden.turnings_round(route.osm_nodes)) for route in routes]
    assert len(turning) > 2000
    # Helsinki's small cutting has many roads that end at its edge.
    assert sum(turning) <= (0.05 if name == "helsinki" else 0.005) * len(turning)


def test_the_warden_catches_a_night_route_driven_by_day(real_city, warden_of):
    city, warden = real_city("milan.osm.pbf"), warden_of("milan.osm.pbf")
    night = [city.routes(*trip, 1, depart="2026-03-02 06:30") for trip in trips_past_timed_rules(warden, 20, seed=7)]
    assert any(list(offences(warden, "IT", routes, DEPARTURES[0])) for routes in night)


@pytest.mark.parametrize(
    ("name", "nodes", "fault"),
    [
        ("motorway-uturn", [2, 3, 4], "motorway U-turn"),
        ("destination-cut-through", [6, 1, 7, 8, 4, 5], "short cut"),
        ("impassable", [1, 2, 3, 4], "no road"),
        ("conditional-access", [1, 2, 3, 4], "no road"),
        ("conditional-turn", [1, 2, 3], "no_right_turn"),
        ("unsplit-restriction", [1, 2, 3], "no_left_turn"),
        ("leave-and-rejoin", [1, 2, 5, 6, 7, 3, 4], "leaves at 2"),
    ],
)
def test_the_warden_catches_each_kind(name, nodes, fault):
    warden = Warden(Path(__file__).parents[1] / "data" / "cases" / f"{name}.osm")
    assert (warden.faults(nodes) or warden.rejoins(nodes))[0].startswith(fault)


def test_portland_goes_round_the_block_at_a_banned_turn(real_city):
    routes = real_city("portland.osm.pbf").routes(
        "45.473584,-122.6406498", "45.4979509,-122.6769245", depart="2026-03-02 22:30"
    )
    assert [Warden.turnings_round(route.osm_nodes) for route in routes] == [[]] * len(routes)
    assert Warden.turnings_round([1, 2, 3, 2, 4]) == [3]


def test_portland_keeps_to_its_freeway(real_city, warden_of):
    routes = real_city("portland.osm.pbf").routes("45.4519885,-122.7788342", "45.5082364,-122.7214775")
    assert list(offences(warden_of("portland.osm.pbf"), "US", routes, None)) == []


@pytest.mark.parametrize("name", CITIES)
def test_stops_on_the_way_lift_no_restriction(name, real_city, warden_of):
    city, warden = real_city(name), warden_of(name)
    G = city.to_networkx()
    restricted = sorted({vias[0][1] for rules in warden.restrictions.values() for _, vias, _ in rules} & set(G))
    for node, trip in zip(restricted[:40], random_trips(city, 40, seed=8), strict=False):
        routes = city.routes(*trip, via=[(G.nodes[node]["y"], G.nodes[node]["x"])], depart=DEPARTURES[0])
        for route in routes:
            faults = warden.faults(route.osm_nodes, period(COUNTRIES[name], DEPARTURES[0], 0))
            assert [fault for fault in faults if not fault.startswith("short cut")] == [], (trip, node)


def test_the_warden_catches_routes_that_ignore_restrictions(helsinki, warden_of):
    warden = warden_of("helsinki")
    G = nx.DiGraph(sorted(warden.steps))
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
