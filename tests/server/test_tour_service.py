"""/api/tour, OSRM's trip service, and the page's Best order."""

from urllib.parse import urlencode

import pytest
from fastapi.testclient import TestClient
from maps import at
from pages import asked
from playwright.sync_api import expect

from navproto.server.app import create_app

METRES = (2000, 100, 3900, 1000, 3000)
COORDINATES = ";".join("{1},{0}".format(*at(x, 0)) for x in METRES)


def text(x):
    return "{:.6f},{:.6f}".format(*at(x, 0))


@pytest.fixture
def street(new_map):
    return new_map(a=(0, 0), b=(4000, 0)).way("ab").load()


def test_a_tour_with_windows(street):
    client = TestClient(create_app(street._engine))
    stops = [text(1000), {"place": text(3000), "name": "Mill", "latest": "08:15", "stay_min": 5}, "/etc/stops.csv"]
    body = {"start": text(0), "stops": stops, "open": True, "depart": "2026-03-02 08:00"}
    tour = client.post("/api/tour", json=body).json()
    assert (tour["order"], tour["unserved"], tour["schedule"][2]["name"]) == ([0, 1], [2], "Mill")
    assert tour["schedule"][2]["arrive"] == tour["routes"][0]["arrive"]
    assert "2. Mill" in client.post("/api/tour", json=body | {"format": "gpx"}).text
    assert "No departure was given" in client.post("/api/tour", json=body | {"depart": None}).json()["warnings"][-1]
    assert client.post("/api/tour", json=body | {"traffic": "speeds.csv"}).status_code == 422


def test_osrms_trips(street):
    client = TestClient(create_app(street._engine))
    for options, first, last, legs, metres in [
        ("", 0, None, 5, 7600),
        ("source=first&destination=last", 0, 4, 5, 7600),
        ("destination=last", 4, None, 5, 7600),
        ("roundtrip=false&source=first&destination=last", 0, 4, 4, 6600),
        ("roundtrip=false&source=first", 0, None, 4, 5700),
        ("roundtrip=false&destination=last", None, 4, 4, 4700),
        ("roundtrip=false", None, None, 4, 3800),
    ]:
        body = client.get(f"/trip/v1/car/{COORDINATES}?{options}").json()
        [trip], waypoints = body["trips"], body["waypoints"]
        order = sorted(range(5), key=lambda i: waypoints[i]["waypoint_index"])
        assert (first in (None, order[0]), last in (None, order[-1]), len(trip["legs"])) == (True, True, legs)
        assert trip["distance"] == pytest.approx(metres, abs=10)
        assert trip["legs"][0]["distance"] == pytest.approx(abs(METRES[order[1]] - METRES[order[0]]), abs=3)
        assert [one["location"][0] for one in waypoints] == pytest.approx([at(x, 0)[1] for x in METRES], abs=2e-6)
        assert {one["trips_index"] for one in waypoints} == {0}
    pair = ";".join(COORDINATES.split(";")[:2])
    body = client.get(f"/trip/v1/car/{pair}?roundtrip=false&source=first&destination=last&steps=true").json()
    assert [step["maneuver"]["type"] for step in body["trips"][0]["legs"][0]["steps"]] == ["depart", "arrive"]
    assert client.get(f"/trip/v1/car/{COORDINATES}?source=last").json()["code"] == "InvalidQuery"


def test_coordinates_that_are_not_joined_make_no_trip(new_map):
    city = new_map(a=(0, 0), b=(4000, 0)).way("ab", oneway="yes").load()
    client = TestClient(create_app(city._engine))
    assert client.get(f"/trip/v1/car/{COORDINATES}").json()["code"] == "NoTrips"
    assert client.get(f"/trip/v1/car/{COORDINATES}?roundtrip=false").json()["code"] == "Ok"


def test_the_page_puts_the_stops_in_order(street, hosted, open_page):
    query = {"origin": text(0), "via": [text(3000), text(1000), text(2000)], "destination": text(4000)}
    page = open_page(f"{hosted(street)}/?{urlencode(query, doseq=True)}")
    expect(page.locator(".np-card")).to_contain_text("8.0 km")
    page.get_by_role("button", name="Best order").click()
    expect(page.locator(".np-card")).to_contain_text("4.0 km")
    assert asked(page)["via"] == [text(1000), text(2000), text(3000)]
    page.get_by_role("button", name="Best order").click()
    expect(page.locator("#status")).to_contain_text("already")
