"""Modes of travel in the service and on its page."""

import itertools
import json
import re
import threading
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import parse_qs, urlencode, urlsplit

import networkx as nx
import pytest
from fastapi.testclient import TestClient
from maps import Map, at
from pages import PHONE, SIZES
from patience import PATIENCE_S, http_client
from playwright.sync_api import expect

import navproto
from navproto.base.options import MODES
from navproto.engine import engine as engines
from navproto.server.app import create_app

S, T = at(-150, 0), at(750, 0)
TRIP = {"origin": "{},{}".format(*S), "destination": "{},{}".format(*T)}
ENDS = ";".join(f"{lon},{lat}" for lat, lon in (S, T))
# The footway is too long to push along, and the short street too low for a truck.
METRES = {"foot": 900, "bicycle": 1020, "car": 1300, "truck": 1900}
PATH_LEVEL = 7


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    m = Map(tmp_path_factory.mktemp("modes") / "map.osm", s=(-200, 0), a=(0, 0), b=(600, 0), t=(800, 0))
    m.ways("sa", "bt", name="Main Street").way("ab", "footway", bicycle="no")
    for ends, y, tags in [
        ("cd", -60, {"highway": "cycleway", "foot": "no"}),
        ("ef", 200, {"name": "Low Lane", "maxheight": "2.5"}),
        ("gh", -500, {"name": "High Road"}),
    ]:
        side = 60 if ends == "gh" else 0
        m.node(ends[0], (side, y)).node(ends[1], (600 - side, y)).way(f"a{ends}b", **tags)
    return m


@pytest.fixture(scope="module")
def client(town):
    with TestClient(create_app(town.load()._engine)) as client:
        yield client


def near(mode):
    return pytest.approx(METRES[mode], rel=0.07)


@pytest.mark.parametrize("mode", MODES)
def test_the_json_api_goes_by_mode(client, mode):
    trip = client.get("/api/route", params=TRIP | {"mode": mode}).json()
    assert (trip["mode"], trip["routes"][0]["distance_m"]) == (mode, near(mode))
    body = {"start": TRIP["origin"], "stops": [TRIP["destination"]], "open": True, "mode": mode}
    assert client.post("/api/tour", json=body).json()["routes"][0]["distance_m"] == near(mode)
    reach = client.get("/api/reach", params={"place": TRIP["origin"], "minutes": 6, "mode": mode}).json()
    assert (reach["bbox"][2] > T[1]) == (mode != "foot")

    first = client.post("/api/navigate/start", json=TRIP | {"mode": mode}).json()
    update = {"state": first["state"], "fix": {"lat": S[0], "lon": S[1], "time": 0}}
    assert client.post("/api/navigate", json=update).json()["remaining_m"] == near(mode)
    update["state"]["options"]["mode"] = "car" if mode == "truck" else "truck"
    assert "another map or mode" in client.post("/api/navigate", json=update).json()["message"]


@pytest.mark.parametrize("mode", ["car", "foot"])
def test_a_saved_map_has_paths_for_those_who_use_them(client, mode):
    page = client.get("/api/route", params=TRIP | {"mode": mode, "format": "html"}).text
    levels = json.loads(re.search(r'"kinds": ?(\[[0-9, ]+\])', page)[1])
    assert (PATH_LEVEL in levels) == (mode == "foot")


def test_a_size_holds_in_every_part_of_the_api(client):
    van = {"height_m": 3}
    assert client.get("/api/route", params=TRIP | van).json()["routes"][0]["distance_m"] == near("truck")
    body = {"start": TRIP["origin"], "stops": [TRIP["destination"]], "open": True}
    assert client.post("/api/tour", json=body | van).json()["routes"][0]["distance_m"] == near("truck")
    assert client.get("/api/reach", params={"place": TRIP["origin"]} | van).status_code == 200
    state = client.post("/api/navigate/start", json=TRIP | van).json()["state"]
    update = {"state": state, "fix": {"lat": S[0], "lon": S[1], "time": 0}}
    assert client.post("/api/navigate", json=update).json()["remaining_m"] == near("truck")
    assert client.get(f"/route/v1/car/{ENDS}", params=van).json()["routes"][0]["distance"] == near("truck")
    assert client.get(f"/table/v1/car/{ENDS}?annotations=distance&height_m=3").json()["distances"][0][1] == near(
        "truck"
    )
    assert client.get("/api/route", params=TRIP | van | {"mode": "foot"}).status_code == 400
    assert client.get(f"/route/v1/car/{ENDS}?height_m=400").json()["code"] == "InvalidValue"


@pytest.mark.parametrize(
    ("profile", "mode", "step_mode"),
    [
        *((name, "car", "driving") for name in ("driving", "driving-traffic", "motorbike", "anything")),
        *((name, "bicycle", "cycling") for name in ("bike", "Bicycle", "cycling-regular")),
        *((name, "foot", "walking") for name in ("foot", "walking")),
        *((name, "truck", "driving") for name in ("truck", "driving-hgv")),
    ],
)
def test_osrms_profile_picks_the_mode(client, profile, mode, step_mode):
    route = client.get(f"/route/v1/{profile}/{ENDS}?steps=true&geometries=geojson&overview=full").json()["routes"][0]
    assert (route["distance"], {step["mode"] for step in route["legs"][0]["steps"]}) == (near(mode), {step_mode})
    posted = client.post(f"/route/v1/{profile}", data={"coordinates": ENDS}).json()
    assert posted["routes"][0]["distance"] == near(mode)
    assert client.get(f"/table/v1/{profile}/{ENDS}?annotations=distance").json()["distances"][0][1] == near(mode)
    trip = client.get(f"/trip/v1/{profile}/{ENDS}?roundtrip=false&source=first").json()
    assert trip["trips"][0]["distance"] == near(mode)
    trace = ";".join(f"{lon},{lat}" for lon, lat in route["geometry"]["coordinates"])
    assert client.get(f"/match/v1/{profile}/{trace}").json()["matchings"][0]["distance"] == near(mode)
    nearest = client.get("/nearest/v1/{}/{},{}".format(profile, *at(300, 0)[::-1])).json()
    assert round(nearest["waypoints"][0]["distance"], -1) == {"foot": 0, "bicycle": 60, "car": 200}.get(mode, 300)


def test_valhallas_costing_picks_the_mode(client):
    body = {"format": "osrm", "costing": "pedestrian", "locations": [{"lat": lat, "lon": lon} for lat, lon in (S, T)]}
    assert client.post("/route/v1/driving", json=body).json()["routes"][0]["distance"] == near("foot")


def test_osrms_steps_say_where_a_bicycle_is_pushed(new_map):
    m = new_map(s=(-200, 0), a=(0, 0), b=(40, 0), c=(70, 40), t=(800, 0))
    m.ways("sa", "ct", name="Main Street").way("ab", "footway", name="Short Walk").way(
        "bc", "footway", name="Turn Walk"
    )
    client = TestClient(create_app(m.load()._engine))
    steps = client.get(f"/route/v1/bike/{ENDS}?steps=true").json()["routes"][0]["legs"][0]["steps"]
    assert sum(step["distance"] for step in steps if step["mode"] == "pushing bike") == pytest.approx(90, abs=1)
    assert steps[0]["mode"] == steps[-1]["mode"] == "cycling"


def test_a_network_is_built_once_while_cars_are_served(town, monkeypatch):
    building, may_finish, built, in_mode = threading.Event(), threading.Event(), [], engines.in_mode

    def slowly(city, mode):
        built.append(mode)
        building.set()
        assert may_finish.wait(PATIENCE_S)
        return in_mode(city, mode)

    monkeypatch.setattr(engines, "in_mode", slowly)
    with TestClient(create_app(navproto.load_city(town.save())._engine)) as client, ThreadPoolExecutor(12) as pool:
        walks = [pool.submit(client.get, f"/route/v1/foot/{ENDS}") for _ in range(12)]
        assert building.wait(PATIENCE_S)
        assert client.get("/health").json()["modes"] == list(MODES)
        assert client.get(f"/route/v1/car/{ENDS}?exclude=toll").json()["routes"][0]["distance"] == near("car")
        assert client.get("/api/route", params=TRIP).json()["mode"] == "car"
        assert not any(walk.done() for walk in walks)
        may_finish.set()
        assert [walk.result().json()["routes"][0]["distance"] for walk in walks] == [near("foot")] * 12
    assert built == ["foot"]


@pytest.fixture
def for_driving():
    G = nx.MultiDiGraph(crs="epsg:4326")
    G.add_nodes_from((i, {"y": lat, "x": lon}) for i, (lat, lon) in enumerate([S, T]))
    G.add_edges_from([(0, 1), (1, 0)], highway="residential")
    return navproto.load_city(G)


def test_a_city_without_paths_says_how_to_get_them(for_driving):
    client = TestClient(create_app(for_driving._engine))
    assert client.get("/health").json()["modes"] == ["car", "truck"]
    ours, osrms = client.get("/api/route", params=TRIP | {"mode": "foot"}), client.get(f"/table/v1/bike/{ENDS}")
    assert (ours.status_code, osrms.status_code, osrms.json()["code"]) == (400, 400, "InvalidValue")
    assert all('network_type="all"' in reply.json()["message"] for reply in (ours, osrms))


@SIZES
def test_the_page_keeps_the_mode_and_fits_its_options_to_it(open_page, hosted, town, size):
    url = hosted(town.load())
    page = open_page(f"{url}/?{urlencode(TRIP | {'avoid': 'toll', 'height_m': 3})}", *size)

    def expect_length(**asked):
        with http_client(url) as client:
            metres = client.get("/api/route", params=TRIP | asked).json()["routes"][0]["distance_m"]
        page.wait_for_url(lambda own: parse_qs(urlsplit(own).query).get("route_m") == [f"{metres:g}"])
        query = parse_qs(urlsplit(page.url).query)
        assert {name: query[name][0] for name in ("mode", "avoid", "height_m") if name in query} == asked

    expect_length(avoid="toll", height_m="3")
    with page.expect_response(lambda reply: "page/streets" in reply.url and "mode=foot" in reply.url) as ways:
        page.get_by_role("radio", name="Walk").check()
    assert PATH_LEVEL in ways.value.json()["streets"]["kinds"]
    expect_length(mode="foot")
    page.get_by_role("button", name="Options").click()
    expect(page.get_by_label("Ferries")).to_be_visible()
    for unfit in ("Tolls", "Height, m"):
        expect(page.get_by_label(unfit)).to_be_hidden()
    page.reload()
    expect(page.get_by_role("radio", name="Walk")).to_be_checked()
    page.go_back()
    expect(page.get_by_role("radio", name="Car")).to_be_checked()
    expect_length(avoid="toll", height_m="3")


def test_a_preview_walks(open_page, hosted, town):
    page = open_page(f"{hosted(town.load())}/?{urlencode(TRIP | {'mode': 'foot'})}", *PHONE)
    fixes = itertools.count(1)
    with page.expect_response(lambda reply: reply.url.endswith("/api/navigate") and next(fixes) == 2) as reply:
        page.get_by_role("button", name="Preview").click()
    expect(page.get_by_role("region", name="Walking")).to_be_visible()
    assert reply.value.request.post_data_json["fix"]["speed"] < 2
    assert (reply.value.json()["status"], reply.value.json()["remaining_m"]) == ("on route", near("foot"))


def test_the_page_offers_only_the_modes_that_the_city_has(open_page, hosted, for_driving):
    page = open_page(f"{hosted(for_driving)}/?{urlencode(TRIP | {'mode': 'foot'})}", expected_errors=["400"])
    expect(page.locator("#status")).to_contain_text("needs footways")
    page.get_by_role("radio", name="Car").check()
    expect(page.get_by_role("radio")).to_have_count(2)
