"""Each way of asking gets the reply of the plain GET."""

import http.client
import json
import re
import subprocess
import sys
from urllib.parse import urlsplit

import polyline
import pytest
from fastapi.testclient import TestClient
from maps import random_trips
from patience import PATIENCE_S

from navproto.server.app import create_app

POINTS = [[24.95, 60.166], [24.945, 60.166], [24.94, 60.174]]
TEXT = ";".join(f"{lon},{lat}" for lon, lat in POINTS)
# In a process of its own: VROOM holds the GIL while it waits for the service.
PLAN_ROUNDS = """
import json, sys, vroom
for places in json.loads(sys.argv[2]):
    depot, *stops = (vroom.Location(coords=place) for place in places)
    problem = vroom.Input(servers={"car": sys.argv[1]})
    problem.set_geometry()
    problem.add_vehicle(vroom.Vehicle(1, start=depot, end=depot))
    problem.add_job([vroom.Job(i, location=stop) for i, stop in enumerate(stops)])
    try:
        print(json.dumps(problem.solve(exploration_level=1, nb_threads=1).to_dict()["routes"][0]))
    except Exception as error:
        print(json.dumps(str(error)))
"""


@pytest.fixture(scope="module")
def client(helsinki):
    return TestClient(create_app(helsinki._engine))


@pytest.mark.parametrize(
    ("service", "fields", "query"),
    [
        (
            "route",
            {"steps": True, "bearings": [[90, 90], None, None], "annotations": ["speed", "nodes"], "exclude": []},
            {"steps": "true", "bearings": "90,90;;", "annotations": "speed,nodes"},
        ),
        ("table", {"sources": [0, 2], "radiuses": [None, 99.5, "unlimited"], "format": "json"}, {"sources": "0;2"}),
    ],
)
def test_json_and_forms_are_posted(client, service, fields, query):
    url = f"/{service}/v1/car"
    expected = client.get(f"{url}/{TEXT}", params=query).json()
    assert expected["code"] == "Ok"
    assert client.post(url, json={"coordinates": POINTS} | fields).json() == expected
    assert client.post(url, data={"coordinates": TEXT} | query).json() == expected
    assert client.post(f"{url}/{TEXT}", params=query).json() == expected


def test_a_request_for_valhalla_as_ferrostar_makes_it(client):
    car, via, end = ({"lon": lon, "lat": lat} for lon, lat in POINTS)
    body = {
        "format": "osrm",
        "filters": {"action": "include", "attributes": ["shape_attributes.speed_limit"]},
        "banner_instructions": True,
        "voice_instructions": True,
        "costing": "auto",
        "locations": [
            car | {"heading": 90, "street_side_tolerance": 5},
            via | {"type": "via"},
            end | {"type": "break"},
        ],
        "units": "miles",
        "language": "de",
    }
    query = (
        "steps=true&geometries=polyline6&overview=full&annotations=duration,distance,speed,maxspeed&bearings=90,60;;"
        "&waypoints=0;2&banner_instructions=true&voice_instructions=true&voice_units=imperial&language=de"
    )
    expected = client.get(f"/route/v1/car/{TEXT}?{query}").json()["routes"]
    assert client.post("/route/v1/car", json=body | {"costing_options": {}}).json()["routes"] == expected
    refusal = client.post("/route/v1/car", json=body | {"costing_options": {"auto": {"use_tolls": 0}}}).json()
    assert refusal["message"] == "The option 'costing_options' is not supported."


def test_maplibres_paths(client):
    expected, url = client.get(f"/route/v1/car/{TEXT}?steps=true").json(), "/directions/v5/me/driving-traffic"
    assert client.get(f"{url}/{TEXT}?access_token=pk.0&steps=true").json() == expected
    assert client.post(f"{url}?access_token=pk.0", data={"coordinates": TEXT, "steps": "true"}).json() == expected


@pytest.mark.parametrize(
    "body",
    [
        b"[",
        b"[]",
        b"\xff",
        b'{"coordinates": [[[1]]]}',
        b'{"coordinates": [[1, 2], [3]]}',
        b'{"coordinates": "1,2\\n3"}',
        b'{"coordinates": [[1, 2], [3, 4]], "steps": 7}',
        b'{"coordinates": [[1, 2], [3, 4]], "colour": "red"}',
        b'{"format": "osrm", "locations": [1, 2]}',
        b'{"format": "osrm"}',
    ],
)
def test_a_wrong_body_gets_osrms_code(client, body):
    reply = client.post("/route/v1/car", content=body)
    assert (reply.status_code, reply.json()["code"]) == (400, "InvalidQuery")
    assert reply.headers["access-control-allow-origin"] == "*"


def test_only_osrms_api_passes_a_preflight(client):
    asking = {"Origin": "http://app.test", "Access-Control-Request-Headers": "content-type,x-app"}
    reply = client.options("/table/v1/car", headers=asking)
    allowed = [reply.headers[f"access-control-allow-{name}"] for name in ("origin", "methods", "headers")]
    assert (reply.status_code, allowed) == (204, ["*", "GET, POST, OPTIONS", "content-type,x-app"])
    assert "access-control-allow-origin" not in client.options("/api/navigate", headers=asking).headers


@pytest.mark.parametrize("query", ["", "?steps=true"])
def test_a_polyline_may_hold_question_marks(client, hosted, helsinki, query):
    points = [(60.166, 24.95), (60.166, 24.945), (60.174, 24.945), (60.174, 24.945)]
    line, plain = polyline.encode(points), ";".join(f"{lon},{lat}" for lat, lon in points)
    assert line.count("?") == 4
    connection = http.client.HTTPConnection(urlsplit(hosted(helsinki)).netloc)
    connection.request("GET", f"/route/v1/car/polyline({line}){query}")
    assert json.load(connection.getresponse()) == client.get(f"/route/v1/car/{plain}{query}").json()
    connection.close()


@pytest.mark.parametrize("service", ["route", "table"])
@pytest.mark.parametrize("rest", ["10,10", "24.94,60.174?radiuses=;0.001"])
def test_no_segment_names_the_coordinate_in_osrms_words(client, service, rest):
    message = client.get(f"/{service}/v1/car/24.95,60.166;{rest}").json()["message"]
    assert message.startswith("Could not find a matching segment for coordinate 1. ")


def test_vroom_plans_a_round_of_40_jobs(hosted, helsinki):
    pytest.importorskip("vroom", reason="pyvroom is not installed (the 'dev' extra)")
    server = urlsplit(hosted(helsinki)).netloc
    places = [trip[0][::-1] for trip in random_trips(helsinki, 41, seed=2)]
    rounds = json.dumps([places, [*places[:3], (10.0, 11.0)]])
    done = subprocess.run(
        [sys.executable, "-c", PLAN_ROUNDS, server, rounds], capture_output=True, timeout=PATIENCE_S, check=False
    )
    assert done.returncode == 0, done.stderr
    route, refusal = map(json.loads, done.stdout.splitlines())
    assert len(route["steps"]) == 42
    assert len(polyline.decode(route["geometry"])) > 200
    assert re.match(r"Could not find route near location \[10[.0]*,11", refusal)
