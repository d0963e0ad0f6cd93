"""OSRM's JavaScript clients, unchanged: Leaflet Routing Machine in Chromium, and osrm-text-instructions in Node.js."""

import json
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from fastapi.testclient import TestClient
from maps import at, random_trips
from xstatic.pkg import leaflet

from navproto.server.app import create_app

# The client's own default is a public server, so it is always given ours.
ROUTE_ON_A_MAP = """async ([serviceUrl, points]) => {
    const box = document.body.appendChild(document.createElement("div"));
    box.style.height = "600px";
    const control = L.Routing.control({serviceUrl, showAlternatives: true, createMarker: () => null});
    control.addTo(L.map(box).setView(points[0], 14));
    const found = await new Promise(done => control.on("routesfound routingerror", done).setWaypoints(points));
    return {error: found.error?.message, routes: found.routes, panel: box.innerText};
}"""
PUT_INTO_WORDS = """
    const instructions = require(process.argv[1])("v5");
    const worded = (language, legs) => legs.flatMap((leg, legIndex) =>
        leg.steps.map(step => instructions.compile(language, step, {legIndex, legCount: legs.length})));
    const routes = JSON.parse(require("fs").readFileSync(0));
    console.log(JSON.stringify(["en", "de", "ko"].map(language => routes.map(route => worded(language, route.legs)))));
"""


@pytest.fixture
def on_a_map(npm_package, open_page, hosted):
    """For a city, a function from points to what Leaflet Routing Machine makes of them."""
    plugin = npm_package("leaflet-routing-machine") / "dist" / "leaflet-routing-machine.js"

    def open_(city):
        url = hosted(city)
        page = open_page(f"{url}/health", expected_errors=["404"])  # the browser asks for an icon
        page.add_script_tag(path=Path(leaflet.BASE_DIR, "leaflet.js"))
        page.add_script_tag(path=plugin)

        def route(*points):
            shown = page.evaluate(ROUTE_ON_A_MAP, [f"{url}/route/v1", points])
            assert shown["error"] is None
            return shown

        return route

    return open_


@pytest.fixture
def in_words(npm_package):
    """The English instructions of each route of these trips. Those in German and Korean must be whole too."""
    package, node = npm_package("osrm-text-instructions"), shutil.which("node")
    if node is None:
        pytest.skip("Node.js is not on PATH")

    def words(city, trips):
        client, routes = TestClient(create_app(city._engine)), []
        for trip in trips:
            coordinates = ";".join(f"{lon},{lat}" for lat, lon in trip)
            routes += client.get(f"/route/v1/car/{coordinates}?steps=true&alternatives=true").json()["routes"]
        command = [node, "-e", PUT_INTO_WORDS, package]
        done = subprocess.run(command, input=json.dumps(routes), capture_output=True, encoding="utf-8", check=False)
        assert (done.returncode, done.stderr) == (0, "")
        assert re.findall(r"unknown instruction.*|undefined|[{}]", done.stdout) == []
        return json.loads(done.stdout)[0]

    return words


@pytest.fixture
def roundabout(new_map):
    m = new_map(s=(0, -30), e=(30, 0), n=(0, 30), w=(-30, 0), S=(0, -300), E=(300, 0), N=(0, 300), W=(-300, 0))
    return m.way("senws", junction="roundabout").ways("Ss", "Ee", "Ww").way("Nn", name="North Road").load()


def test_leaflet_routing_machine_shows_the_librarys_routes(on_a_map, helsinki):
    route = on_a_map(helsinki)
    for origin, destination in random_trips(helsinki, 10, seed=1):
        shown, expected = route(origin, destination), helsinki.routes(origin, destination, 3)
        metres = [found["summary"]["totalDistance"] for found in shown["routes"]]
        assert metres == pytest.approx([ours.distance_m for ours in expected], abs=0.1)
        first = shown["routes"][0]
        assert first["coordinates"][-1] == pytest.approx(first["waypoints"][-1]["latLng"], abs=1e-5)
        assert all(instruction["text"] in shown["panel"] for instruction in first["instructions"])


def test_leaflet_routing_machine_takes_25_via_points(on_a_map, helsinki):
    stops = [trip[0] for trip in random_trips(helsinki, 27, seed=2)]
    kinds = [instruction["type"] for instruction in on_a_map(helsinki)(*stops)["routes"][0]["instructions"]]
    assert (kinds.count("WaypointReached"), kinds[-1]) == (25, "DestinationReached")


def test_leaflet_routing_machine_can_end_or_start_on_a_roundabout(on_a_map, roundabout):
    route, on_the_ring = on_a_map(roundabout), at(-15, 15)
    kinds = [instruction["type"] for instruction in route(at(0, -200), on_the_ring)["routes"][0]["instructions"]]
    assert kinds == ["Head", "Roundabout", "DestinationReached"]
    assert "arrived" in route(on_the_ring, at(0, 200))["panel"]


def test_every_step_in_a_city_has_words(in_words, helsinki):
    trips = list(random_trips(helsinki, 60, seed=3))
    routes = in_words(helsinki, [*trips, trips[0] + trips[1]])
    assert all(route[0].startswith("Head") and "arrived" in route[-1] for route in routes)
    assert any("your 2nd destination" in text for text in routes[-1])


def test_roundabouts_in_words(in_words, roundabout):
    through, ending = in_words(roundabout, [(at(0, -200), at(0, 200)), (at(0, -200), at(-15, 15))])
    assert "take the 2nd exit onto North Road" in through[1]
    assert ending[1].startswith("Enter the")


def test_a_merge_has_a_side(in_words, new_map):
    m = new_map(a=(0, 0), b=(1000, 0), c=(2000, 0), r=(400, -120), s=(400, -400)).way("sr")
    m.way("abc", highway="motorway", ref="A 1").way("rb", highway="motorway_link", oneway="yes")
    [words] = in_words(m.load(), [(at(400, -300), at(1800, 0))])
    assert "Merge left onto A 1" in words


@pytest.mark.parametrize(
    ("name", "trip", "expected"),
    [
        ("exit-sign", [(50.0, 8.0), (49.998201, 8.025184)], "Take exit 14 .*Northtown"),
        ("ferry-service-pier", [(50.0, 7.997202), (50.003597, 7.997202)], "Take the ferry"),
        ("fork-y", [(49.997302, 8.0), (50.002518, 7.997761)], "Keep left"),
    ],
)
def test_signs_ferries_and_forks_in_words(in_words, case, name, trip, expected):
    assert re.search(expected, "\n".join(in_words(case(name), [trip])[0]))
