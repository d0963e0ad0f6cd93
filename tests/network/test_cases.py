"""Faults that users of other routers have reported. Each has a small map in data/cases."""

import pytest

METHODS = ["alternatives", "exact", "lawler", "tmps"]
SHORT_CUT = "50.0,7.998601", "50.0,8.006995"
RIGHT_TURN = "49.998201,8.0", "50.0,8.001399"
NOON, NIGHT, SUNDAY = "2026-03-02 12:00", "2026-03-02 03:00", "2026-03-01 12:00"


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("name", "trip", "depart", "metres"),
    [
        ("motorway-uturn", ("50.00009,8.006995", "49.99991,8.006995"), None, 5170),
        ("destination-cut-through", ("50.0,8.001399", "49.999101,8.013991"), None, 2400),
        ("ferry-service-pier", ("50.0,7.997202", "50.003597,7.997202"), None, 800),
        ("impassable", SHORT_CUT, None, 1200),
        ("no-turn-on-red", RIGHT_TURN, None, 300),
        ("unsplit-restriction", ("49.999101,8.0", "50.0,8.001399"), None, 200),
        ("conditional-access", SHORT_CUT, None, 1200),
        ("conditional-access", SHORT_CUT, NOON, 1200),
        ("conditional-access", SHORT_CUT, NIGHT, 600),
        ("conditional-turn", RIGHT_TURN, None, 900),
        ("conditional-turn", RIGHT_TURN, NOON, 900),
        ("conditional-turn", RIGHT_TURN, SUNDAY, 300),
    ],
)
def test_the_first_route(case, name, trip, depart, metres, method):
    assert case(name).routes(*trip, method=method, depart=depart)[0].distance_m == pytest.approx(metres, rel=0.01)


@pytest.mark.parametrize("optimize", ["time", "distance"])
def test_no_route_leaves_a_motorway_to_rejoin_it(case, optimize):
    routes = case("leave-and-rejoin").routes("50.0,8.0", "50.0,8.027982", optimize=optimize)
    assert [route.osm_nodes for route in routes] == [[1, 2, 3, 4]]


def test_a_private_road_serves_its_house(case):
    routes = case("private-road").routes("50.0,7.991605", "9 Estate Drive")
    assert [route.osm_nodes for route in routes] == [[1, 2, 6]]
    assert routes[0].distance_m == pytest.approx(1010, abs=1)
    assert "Estate Drive, a private road" in routes.warnings[0]


@pytest.mark.parametrize("destination", ["9 Estate Drive", "50.003687,8.00014"])
def test_a_pedestrian_street_is_walked_from_its_entrance(case, destination):
    routes = case("pedestrian-destination").routes("50.0,7.991605", destination)
    assert routes[0].osm_nodes == [1, 2]
    assert "a walk of 420 m" in routes.warnings[0]
