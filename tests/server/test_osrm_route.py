"""The options of OSRM's route service that change the route or its legs."""

import random

import networkx as nx
import pytest
from driving import grid_town
from fastapi.testclient import TestClient
from maps import at, random_trips, two_ways_round

from navproto.server.app import create_app


def asker(city):
    client = TestClient(create_app(city._engine))

    def ask(*points, **options):
        return client.get("/route/v1/car/" + ";".join(f"{lon},{lat}" for lat, lon in points), params=options).json()

    return ask


def metres(reply):
    return round(reply["routes"][0]["distance"]) if reply["code"] == "Ok" else reply["code"]


@pytest.fixture
def block(new_map):
    """A ring of two-way streets, 400 m by 200 m. Its south side runs east from (0, 0)."""
    m = new_map(a=(0, 0), b=(400, 0), c=(400, 200), d=(0, 200))
    return asker(m.way("ab", name="South").way("bc", name="East").way("cd", name="North").way("da", name="West").load())


def test_bearings_set_the_heading_at_each_end(block):
    ends = at(100, 0), at(300, 0)
    for bearings in ("", ";", "90,10;90,10", "270,180;"):
        assert metres(block(*ends, bearings=bearings)) == 200
    steps = block(*ends, bearings="270,10;280,15", steps="true")["routes"][0]["legs"][0]["steps"]
    assert (steps[0]["maneuver"]["bearing_after"], steps[-1]["maneuver"]["bearing_before"]) == (270, 270)
    assert sum(step["distance"] for step in steps) == pytest.approx(1000, abs=1)


def test_a_bearing_picks_the_nearest_road_that_runs_that_way(block):
    ends = at(50, 5), at(200, 200)
    assert [block(*ends, bearings=text)["waypoints"][0]["name"] for text in (";", "355,10;")] == ["South", "West"]
    assert metres(block(*ends, bearings="355,10;", radiuses="20;")) == "NoSegment"
    assert metres(block(*ends, bearings="45,10;")) == "NoSegment"


@pytest.mark.parametrize(
    ("approach", "y", "heading"),
    [("unrestricted", 10, 90), ("curb", -10, 90), ("curb", 10, 270), ("opposite", 10, 90), ("opposite", -10, 270)],
)
def test_approaches_choose_the_side_of_arrival(block, approach, y, heading):
    route = block(at(100, 0), at(300, y), approaches=f";{approach}", steps="true")["routes"][0]
    assert route["legs"][0]["steps"][-1]["maneuver"]["bearing_before"] == heading


def test_a_bearing_holds_at_a_via_point(block):
    stops = at(100, 0), at(300, 0), at(0, 100)
    first, second = block(*stops, bearings=";90,10;", steps="true")["routes"][0]["legs"]
    assert first["steps"][-1]["maneuver"]["bearing_before"] == second["steps"][0]["maneuver"]["bearing_after"] == 90


@pytest.mark.parametrize(("value", "expected_m"), [(None, 1000), ("default", 1000), ("true", 1000), ("false", 600)])
def test_a_route_goes_on_at_a_via_point_unless_it_may_turn_round(block, value, expected_m):
    options = {"continue_straight": value} if value else {}
    assert metres(block(at(100, 0), at(300, 0), at(0, 100), **options)) == expected_m
    assert metres(block(at(100, 0), at(300, 0), at(300, 0), at(0, 100), **options)) == expected_m


def test_a_route_turns_round_only_where_it_cannot_go_on(new_map):
    m = new_map(a=(0, 0), b=(400, 0), c=(400, 200), d=(0, 200), e=(600, 0), f=(-200, 0), g=(-400, 0))
    ask = asker(m.ways("ab", "bc", "cd", "da", "be", "af").way("fg", oneway="yes").load())
    for dead_end in (at(600, 0), at(-200, 0)):
        turning = ask(at(100, 200), dead_end, at(200, 0), at(100, 200), continue_straight="false")
        route = ask(at(100, 200), dead_end, at(200, 0), at(100, 200))
        assert metres(route) == 1600 >= metres(turning)


def test_no_route_names_the_leg_at_fault(new_map):
    ask = asker(new_map(a=(0, 0), b=(400, 0)).way("ab", oneway="yes").load())
    reply = ask(at(100, 0), at(300, 0), at(200, 0), at(350, 0))
    assert (reply["code"], reply["message"].partition(".")[0]) == ("NoRoute", "Coordinates 1 and 2 are not joined")


def test_two_stops_of_a_tour_may_share_a_stand_in(new_map):
    """Both lie on an island of road, and the dead end b is the nearest that a car gets to either."""
    m = new_map(a=(0, 0), b=(2000, 0), c=(0, 2000), p=(2100, 0), q=(2200, 0), r=(2100, 100), s=(2200, 100))
    ask = asker(m.ways("ab", "ac", "pq", "rs").load())
    stops = at(2150, 0), at(2150, 100)
    assert metres(ask(at(100, 0), *stops, at(500, 0))) == pytest.approx(3400, abs=5)
    assert metres(ask(*stops)) == "NoRoute"


def test_going_on_is_as_short_as_an_independent_search_finds(new_map):
    """The oracle walks the grid in half blocks, and never takes a step back."""
    ask, rng = asker(grid_town(new_map, side=4).load()), random.Random(5)
    grid = nx.grid_2d_graph(7, 7)
    grid.remove_nodes_from([(x, y) for x, y in grid if x % 2 and y % 2])
    steps = nx.line_graph(grid.to_directed())
    steps.remove_edges_from([(one, other) for one, other in steps.edges if one == other[::-1]])
    apart = dict(nx.all_pairs_shortest_path_length(steps))
    for _ in range(30):
        stops = rng.sample(sorted(grid), 5)
        best = {(stops[0], ahead): 1 for ahead in grid[stops[0]]}
        for stop in stops[1:]:
            arrivals = [(behind, stop) for behind in grid[stop]]
            best = {end: min(count + apart[start][end] for start, count in best.items()) for end in arrivals}
        reply = ask(*(at(100 * x, 100 * y) for x, y in stops), optimize="distance")
        assert metres(reply) == pytest.approx(100 * min(best.values()), abs=10), stops


def test_500_coordinates_get_one_route(new_map):
    ask, rng = asker(grid_town(new_map).load()), random.Random(4)
    stops = [at(rng.uniform(0, 1000), rng.uniform(0, 1000)) for _ in range(501)]
    [route] = ask(*stops[:500], alternatives=3, steps="true")["routes"]
    assert (len(route["legs"]), metres(ask(*stops))) == (499, "TooBig")


def test_waypoints_join_legs_and_leave_the_route_as_it_is(block):
    stops = at(100, 0), at(400, 100), at(200, 200), at(0, 100)
    options = {"steps": "true", "overview": "full", "annotations": "distance"}
    [whole], joined = block(*stops, **options)["routes"], block(*stops, waypoints="0;2;3", **options)
    [route] = joined["routes"]
    assert (route["geometry"], route["duration"]) == (whole["geometry"], whole["duration"])
    assert [waypoint["name"] for waypoint in joined["waypoints"]] == ["South", "East", "North", "West"]
    assert [leg["distance"] for leg in route["legs"]] == pytest.approx([700, 300], abs=1)
    assert sum(route["legs"][0]["annotation"]["distance"]) == pytest.approx(700, abs=1)
    kinds = [step["maneuver"]["type"] for step in route["legs"][0]["steps"]]
    assert (kinds.count("depart"), kinds.count("arrive")) == (1, 1)


@pytest.mark.parametrize(
    ("option", "code"),
    [
        ({"bearings": "90,10"}, "InvalidOptions"),
        ({"bearings": "361,10;;"}, "InvalidOptions"),
        ({"bearings": "90,181;;"}, "InvalidOptions"),
        ({"bearings": "east;;"}, "InvalidQuery"),
        ({"approaches": "curb"}, "InvalidOptions"),
        ({"approaches": "left;;"}, "InvalidQuery"),
        ({"waypoints": "0;3"}, "InvalidOptions"),
        ({"waypoints": "0;1"}, "InvalidValue"),
        ({"waypoints": "0;1;1;2"}, "InvalidValue"),
        ({"waypoints": "0;-1"}, "InvalidQuery"),
        ({"depart": "03/02/2026 08:15"}, "InvalidValue"),
        ({"optimize": "scenery"}, "InvalidValue"),
        ({"optimize": "usual"}, "InvalidValue"),
        ({"traffic": "speeds.csv"}, "InvalidQuery"),
    ],
    ids=str,
)
def test_a_wrong_option_gets_osrms_code(block, option, code):
    assert metres(block(at(100, 0), at(300, 0), at(400, 100), **option)) == code


def test_25_via_points_are_the_librarys_within_a_bound_on_work(helsinki):
    ask, client = asker(helsinki), TestClient(create_app(helsinki._engine))
    stops = [trip[0] for trip in random_trips(helsinki, 27, seed=4)]
    origin, *via, destination = ("{},{}".format(*stop) for stop in stops)
    expected = helsinki.routes(origin, destination, via=via)
    routes = ask(*stops, alternatives=4, continue_straight="false")["routes"]
    assert [route["duration"] for route in routes] == pytest.approx([route.duration_s for route in expected], abs=0.1)
    assert len(routes[0]["legs"]) == 26
    assert metres(ask(*stops, alternatives=5)) == "TooBig"
    query = {"origin": origin, "destination": destination, "via": via}
    assert client.get("/api/route", params=query).json() == expected.to_dict()
    assert client.get("/api/route", params=query | {"method": "lawler", "k": 1}).is_success
    assert "at most 1" in client.get("/api/route", params=query | {"method": "lawler", "k": 2}).json()["message"]


@pytest.mark.parametrize(
    ("options", "expected_m"),
    [
        ({"depart": "2026-03-02 08:15"}, 1600),
        ({"depart": "2026-03-02T07:15Z"}, 1600),
        ({"depart": "2026-03-02 20:00"}, 1600),
        ({"depart": "2026-03-02 20:00", "optimize": "distance"}, 1000),
        ({"depart": "2026-03-02 08:15", "optimize": "distance"}, 1600),
    ],
    ids=str,
)
def test_depart_and_optimize_mean_what_they_do_in_the_library(new_map, options, expected_m):
    m = two_ways_round(new_map, maxspeed="5", motor_vehicle__conditional="no @ (08:00-10:00)")
    city, ends = m.load(), (m.points["s"], m.points["t"])
    expected = city.routes(*ends, 1, **options)
    route = asker(city)(*ends, **options)["routes"][0]
    assert (round(route["distance"]), route["duration"]) == (expected_m, pytest.approx(expected[0].duration_s, abs=0.1))
    query = {"origin": "{},{}".format(*ends[0]), "destination": "{},{}".format(*ends[1]), "k": 1, **options}
    assert TestClient(create_app(city._engine)).get("/api/route", params=query).json() == expected.to_dict()
