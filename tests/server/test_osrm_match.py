"""OSRM's match service."""

import polyline
import pytest
from maps import Map, at, metres_between, two_ways_round
from patience import http_client

ROUND = [(-150, 5), (5, 150), (0, 9000), (300, 305), (595, 150), (750, -5)]
TIMES = "0;30;45;60;90;120"


def path_of(corners):
    return ";".join("{1},{0}".format(*at(*xy)) for xy in corners)


@pytest.fixture(scope="module")
def match(serve, tmp_path_factory):
    m = two_ways_round(lambda **nodes: Map(tmp_path_factory.mktemp("map") / "map.osm", **nodes))
    with http_client(serve(m.node("u", (9000, 0)).way("tu").save())) as client:
        yield lambda corners, **options: client.get(f"/match/v1/driving/{path_of(corners)}", params=options).json()


def test_legs_join_the_matched_coordinates(match):
    reply = match(ROUND, timestamps=TIMES, steps="true", overview="full", annotations="distance", tidy="true")
    [matching], tracepoints = reply["matchings"], reply["tracepoints"]
    assert [point and point["waypoint_index"] for point in tracepoints] == [0, 1, None, 2, 3, 4]
    assert (tracepoints[3]["name"], tracepoints[3]["distance"]) == ("Long Lane", pytest.approx(5, abs=0.1))
    assert metres_between(tracepoints[3]["location"][::-1], at(300, 300)) < 0.2
    assert [leg["distance"] for leg in matching["legs"]] == pytest.approx([300, 450, 450, 300], abs=0.2)
    assert [sum(leg["annotation"]["distance"]) for leg in matching["legs"]] == pytest.approx(
        [300, 450, 450, 300], abs=0.2
    )
    assert all(leg["steps"][-1]["maneuver"]["type"] == "arrive" for leg in matching["legs"])
    assert min(metres_between(point, at(600, 300)) for point in polyline.decode(matching["geometry"])) < 1
    assert matching["confidence"] == pytest.approx(5 / 6, abs=0.001)


def test_waypoints_choose_where_legs_end(match):
    reply = match(ROUND, waypoints="0;3;5", timestamps=TIMES)
    assert [point and point["waypoint_index"] for point in reply["tracepoints"]] == [0, None, None, 1, None, 2]
    assert [leg["distance"] for leg in reply["matchings"][0]["legs"]] == pytest.approx([750, 750], abs=0.2)


def test_a_gap_splits_the_trace_unless_it_is_ignored(match):
    corners, times = [(900, 0), (1000, 0), (1000, 0), (5000, 0), (5100, 0)], "0;10;20;5000;5010"
    reply = match(corners, timestamps=times, steps="true")
    assert [point["matchings_index"] for point in reply["tracepoints"]] == [0, 0, 0, 1, 1]
    [matching] = match(corners, timestamps=times, gaps="ignore")["matchings"]
    assert matching["distance"] == pytest.approx(4200, abs=1)


@pytest.mark.parametrize(
    ("corners", "options", "code"),
    [
        (ROUND[:1], {}, "InvalidOptions"),
        (ROUND, {"timestamps": "1;2"}, "InvalidOptions"),
        (ROUND, {"radiuses": "5"}, "InvalidOptions"),
        (ROUND, {"timestamps": "6;5;4;3;2;1"}, "InvalidValue"),
        (ROUND, {"exclude": "toll"}, "InvalidValue"),
        (ROUND, {"gaps": "never"}, "InvalidQuery"),
        (ROUND, {"waypoints": "0;2;5"}, "NoMatch"),
        ([(0, 9000), (0, 9100)], {}, "NoMatch"),
        ([(0, 0)] * 1001, {}, "TooBig"),
        ([(0, 0), (9000, 0)] * 100, {}, "TooBig"),
    ],
)
def test_refusals_have_osrms_codes(match, corners, options, code):
    assert match(corners, **options)["code"] == code
