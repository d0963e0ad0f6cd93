"""OSRM's table and nearest services, and /api/reach."""

import numpy as np
import pandas as pd
import pytest
import routingpy
import shapely
from fastapi.testclient import TestClient
from maps import at, two_ways_round
from patience import PATIENCE_S

from navproto.server.app import create_app

POINTS = [(60.166, 24.95), (60.174, 24.94), (60.169, 24.938)]
THREE = ";".join(f"{lon},{lat}" for lat, lon in POINTS)


@pytest.fixture(scope="module")
def client(helsinki):
    return TestClient(create_app(helsinki._engine))


def lon_lat(*xys):
    return ";".join("{1},{0}".format(*at(*xy)) for xy in xys)


def test_routingpy_gets_the_librarys_matrix(helsinki, serve):
    router = routingpy.OSRM(serve("helsinki-centre"), timeout=PATIENCE_S)
    table = router.matrix([point[::-1] for point in POINTS], sources=[2, 0], destinations=[0, 1, 2])
    expected = helsinki.matrix([POINTS[2], POINTS[0]], POINTS)
    assert np.array(table.durations) == pytest.approx(expected.duration_s, abs=0.06)
    assert np.array(table.distances) == pytest.approx(expected.distance_m, abs=0.06)


def test_the_tables_options(new_map):
    m = new_map(a=(0, 0), b=(600, 0)).way("ab", oneway="yes", name="One Way")
    client, url = TestClient(create_app(m.load()._engine)), f"/table/v1/car/{lon_lat((100, 0), (500, 30))}"
    plain = client.get(url).json()
    assert (plain["durations"][1], "distances" in plain, plain["sources"][1]["name"]) == ([None, 0], False, "One Way")
    options = "annotations=duration,distance&fallback_speed=10&fallback_coordinate=snapped&scale_factor=2"
    body = client.get(f"{url}?{options}&skip_waypoints=true").json()
    assert (body["durations"][1][0], body["distances"][1][0]) == pytest.approx((80, 400), abs=0.2)
    assert (body["fallback_speed_cells"], "sources" in body) == ([[1, 0]], False)
    assert client.get(f"{url}?radiuses=;20").json()["code"] == "NoSegment"


def test_a_large_table_tells_of_its_estimates(new_map):
    m = new_map(a=(0, 0), b=(6000, 0)).way("ab")
    m.load().set_traffic(pd.DataFrame({"way_id": m.id(("way", "ab")), "hour": [6, 7], "speed": [72, 18]}))
    client, ends = TestClient(create_app(m.city._engine)), lon_lat(*[(0, 0), (6000, 0)] * 20)
    early, late = (client.get(f"/table/v1/car/{ends}?depart=2026-03-02T06:{minute}").json() for minute in (30, 58))
    assert ("warnings" in early, "800 pairs are estimated" in late["warnings"][0]) == (False, True)


def test_bearings_and_exclusions_change_a_table(new_map):
    client = TestClient(create_app(two_ways_round(new_map, toll="yes").load()._engine))
    url = f"/table/v1/car/{lon_lat((-100, 0), (700, 0))}?annotations=distance"
    metres = [client.get(url + more).json()["distances"][0][1] for more in ("", "&exclude=toll", "&bearings=270,20;")]
    assert metres == pytest.approx([800, 1400, 1000], abs=1)


def test_nearest_lists_pieces_of_road_by_distance(new_map):
    m = two_ways_round(new_map)
    client, url = TestClient(create_app(m.load()._engine)), f"/nearest/v1/car/{lon_lat((200, 40))}"
    found = client.get(f"{url}?number=100").json()["waypoints"]
    assert (found[0]["name"], found[0]["nodes"]) == ("Short Street", [m.id("a"), m.id("m")])
    assert [round(waypoint["distance"]) for waypoint in found] == [40, 108, 200, 204, 260, 400, 402]
    assert len(client.get(f"{url}?number=5&radiuses=150").json()["waypoints"]) == 2
    assert client.get(f"{url}?bearings=0,10").json()["waypoints"][0]["name"] == "Long Lane"


@pytest.mark.parametrize(
    ("url", "code"),
    [
        (f"/table/v1/car/{THREE}?sources=3", "InvalidOptions"),
        (f"/table/v1/car/{THREE}?fallback_speed=0.0", "InvalidQuery"),
        (f"/table/v1/car/{THREE}?bearings=400,10;;", "InvalidOptions"),
        (f"/table/v1/car/{THREE};10,10", "NoSegment"),
        (f"/table/v1/car/{';'.join([THREE] * 167)}", "TooBig"),
        (f"/table/v1/car/{';'.join([THREE] * 334)}?sources=0", "TooBig"),
        (f"/nearest/v1/car/{THREE}", "InvalidOptions"),
        ("/nearest/v1/car/24.95,60.166?number=101", "TooBig"),
        ("/nearest/v1/car/60.166,24.95", "NoSegment"),
    ],
    ids=lambda value: value[-24:],
)
def test_what_is_wrong_or_too_much_gets_osrms_code(client, url, code):
    reply = client.get(url)
    assert (reply.status_code, reply.json()["code"]) == (400, code)


def test_reach_is_the_librarys_and_bounded(client, helsinki):
    query = {"place": "Kaivokatu 1", "minutes": "2,1", "arriving": True, "optimize": "distance"}
    features = client.get("/api/reach", params=query).json()["features"]
    expected = helsinki.reach("Kaivokatu 1", (1, 2), arriving=True, optimize="distance")
    assert [shapely.geometry.shape(feature["geometry"]) for feature in features] == list(expected.geometry)
    assert "reach.html" in client.get("/api/reach", params=query | {"format": "html"}).headers["content-disposition"]
    for wrong in ({"minutes": "121"}, {"minutes": "1,2,3,4,5,6,7"}, {"place": "xyzzy"}):
        assert client.get("/api/reach", params=query | wrong).status_code == 400
