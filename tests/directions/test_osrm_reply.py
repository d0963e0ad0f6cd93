"""What OSRM's clients are told of each step."""

import json

import polyline
import pytest
from maps import at, random_trips

from navproto.server.json_reply import JsonReply
from navproto.server.osrm.detail import Detail
from navproto.server.osrm.reply import reply

ALL = Detail(
    steps=True, geometries="geojson", overview="full", annotations=["duration", "distance", "nodes"], waypoints=True
)


def sent(routes, **detail):
    return json.loads(JsonReply(reply(routes._answer, ALL._replace(**detail))).body)


def legs_of(routes, **detail):
    return sent(routes, **detail)["routes"][0]["legs"]


def test_a_trip_that_ends_on_a_roundabout_has_a_modifier(case):
    [leg] = legs_of(case("roundabout-restricted-arm").routes("49.998201,8.0", "50.00018,8.0"))
    assert (leg["steps"][1]["maneuver"]["type"], leg["steps"][1]["maneuver"]["modifier"]) == ("roundabout", "right")


def test_signs_numbers_and_the_side_of_the_road(case):
    [leg] = legs_of(case("exit-sign").routes("50.0,8.0", "49.998201,8.025184"))
    depart, ramp, *_ = leg["steps"]
    assert (depart["ref"], ramp["exits"], ramp["destinations"]) == ("M9", "14", "B 7: Northtown")
    [english] = legs_of(case("mini-roundabout").routes("51.998201,-1.0", "52.0,-0.997079"))
    assert (depart["driving_side"], english["steps"][0]["driving_side"]) == ("right", "left")


@pytest.mark.parametrize(("north_m", "side"), [(-60, "slight left"), (60, "slight right")])
def test_a_merge_has_a_side(new_map, north_m, side):
    m = new_map(a=(0, 0), b=(500, 0), c=(1000, 0), r=(200, north_m)).way("abc", highway="motorway")
    [leg] = legs_of(m.way("rb", highway="motorway_link").routes("r", "c"))
    assert (leg["steps"][1]["maneuver"]["type"], leg["steps"][1]["maneuver"]["modifier"]) == ("merge", side)


def test_a_ferry_is_a_mode(new_map):
    m = new_map(a=(0, 0), b=(300, 0), c=(900, 0), d=(1200, 0)).ways("ab", "cd")
    [leg] = legs_of(m.way("bc", highway=None, route="ferry", motorcar="yes").routes("a", "d"))
    assert [step["mode"] for step in leg["steps"]] == ["driving", "ferry", "driving", "driving"]


@pytest.fixture
def corner(new_map):
    m = new_map(a=(0, 0), b=(400, 0), c=(800, 0), n=(400, 400))
    return m.way("abc", name="High Street").way("bn", name="Side Street")


def test_each_leg_has_its_own_summary(corner):
    legs = legs_of(corner.routes("a", "n", via=[corner.points["b"]]))
    assert [leg["summary"] for leg in legs] == ["High Street", "Side Street"]


def test_annotations_leave_turns_out(corner):
    [leg] = legs_of(corner.routes("a", "n"))
    apart = [corner.routes(*ends)[0].duration_s for ends in ("ab", "bn")]
    assert leg["annotation"]["duration"] == pytest.approx(apart, abs=0.01)
    assert leg["duration"] > sum(apart) + 1


@pytest.mark.parametrize(
    ("via", "turns"), [((200, 0), ["left"]), ((400, 0), ["left"]), ((600, 0), ["uturn", "right"])], ids=str
)
def test_a_silent_stop_joins_two_legs(corner, via, turns):
    routes = corner.routes("a", "n", via=[at(*via)])
    [leg] = legs_of(routes, stops=(0, 2))
    steps, annotation = leg["steps"], leg["annotation"]
    assert [step["maneuver"].get("modifier") for step in steps] == [None, *turns, None]
    assert sum(step["distance"] for step in steps) == pytest.approx(routes[0].distance_m, abs=0.05)
    assert len(annotation["nodes"]) == len(annotation["distance"]) + 1 == len(routes[0].geometry["coordinates"])
    assert len(sent(routes, stops=(0, 2))["waypoints"]) == 3


def test_polylines_and_steps_draw_the_route(helsinki):
    for trip in random_trips(helsinki, 10, seed=1):
        routes = helsinki.routes(*trip)
        plain, encoded = (sent(routes, geometries=form) for form in ("geojson", "polyline6"))
        for route, one, other in zip(routes, plain["routes"], encoded["routes"], strict=True):
            line = route.geometry["coordinates"]
            drawn = [point for step in one["legs"][0]["steps"][:-1] for point in step["geometry"]["coordinates"][1:]]
            assert [line[0], *drawn] == line == one["geometry"]["coordinates"]
            for decoded, point in zip(polyline.decode(other["geometry"], 6, geojson=True), line, strict=True):
                assert list(decoded) == pytest.approx(point, abs=6e-7)
