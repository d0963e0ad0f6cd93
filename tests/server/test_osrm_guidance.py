"""What navigation apps ask of OSRM's route, and Ferrostar's core driving by it."""

import itertools
import json
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest
from fastapi.testclient import TestClient
from maps import at, random_trips

from navproto.server.app import create_app

AS_AN_APP = {
    "steps": "true",
    "geometries": "polyline6",
    "overview": "full",
    "annotations": "distance,duration,maxspeed,congestion",
    "banner_instructions": "true",
    "voice_instructions": "true",
    "roundabout_exits": "true",
}
NAME = 'Marks & <Sons> "Road"'
TRIP = at(0, -1500), at(-600, 0)


def asker(city):
    client = TestClient(create_app(city._engine))

    def ask(*points, **options):
        coordinates = ";".join(f"{lon},{lat}" for lat, lon in points)
        reply = client.get(f"/route/v1/driving/{coordinates}", params=AS_AN_APP | options)
        assert reply.status_code == 200, reply.text
        return reply.json()

    return ask


def leg_of(reply):
    return reply["routes"][0]["legs"][0]


def sentences(reply):
    steps = (step for leg in reply["routes"][0]["legs"] for step in leg["steps"])
    return [voice["announcement"] for step in steps for voice in step["voiceInstructions"]]


@pytest.fixture
def town(new_map):
    """North past a one-way side road at m, to a crossroads x with lanes and no right turn."""
    m = new_map(s=(0, -1500), m=(0, -700), o=(300, -700), x=(0, 0), n=(0, 300), w=(-600, 0), e=(300, 0))
    main = {"highway": "primary", "name": "Main Street"}
    m.way("sm", maxspeed="30 mph", **main).way("xn", **main).way("om", oneway="yes").way("xe")
    m.way("mx", turn__lanes__forward="left|through", maxspeed="50", maxspeed__conditional="30 @ (22:00-06:00)", **main)
    m.way("xw", name=NAME).restriction("no_right_turn", "mx", "x", "xe").load()
    return m


@pytest.fixture
def ferrostar(npm_package):
    package, node = npm_package("@stadiamaps/ferrostar"), shutil.which("node")
    if node is None:
        pytest.skip("Node.js is not on PATH")

    def drives(replies):
        command = [node, "--no-warnings", Path(__file__).with_name("ferrostar_drive.mjs"), package]
        done = subprocess.run(command, input=json.dumps(replies), capture_output=True, encoding="utf-8", check=False)
        assert (done.returncode, done.stderr) == (0, "")
        return json.loads(done.stdout)

    return drives


def test_every_junction_is_listed_with_its_roads_and_lanes(town):
    [depart, _] = leg_of(asker(town.city)(at(0, -1500), at(0, 200), voice_instructions="false"))["steps"]
    _, side_road, crossroads = depart["intersections"]
    assert side_road.pop("location") == pytest.approx(at(0, -700)[::-1])
    assert side_road == {"bearings": [0, 90, 180], "entry": [True, False, False], "in": 2, "out": 0}
    assert (crossroads["bearings"], crossroads["entry"]) == ([0, 90, 180, 270], [True, False, False, True])
    assert crossroads["lanes"] == [
        {"indications": ["left"], "valid": False},
        {"indications": ["straight"], "valid": True},
    ]
    assert "voiceInstructions" not in depart


def test_a_step_shows_and_speaks_the_manoeuvre_at_its_end(town):
    depart, turn, arrive = leg_of(asker(town.city)(*TRIP))["steps"]
    assert (turn["maneuver"]["instruction"], arrive["maneuver"]["instruction"]) == (
        f"Turn left onto {NAME}",
        "You have arrived",
    )
    [banner] = depart["bannerInstructions"]
    assert (banner["distanceAlongGeometry"], banner["primary"]["text"]) == (depart["distance"], NAME)
    assert [lane["active"] for lane in banner["sub"]["components"]] == [True, False]
    assert [lane["valid"] for lane in turn["intersections"][0]["lanes"]] == [True, False]
    first, _, last = depart["voiceInstructions"]
    assert first["announcement"] == f"Head north on Main Street. In 1.5 kilometres, turn left onto {NAME}."
    assert ElementTree.fromstring(last["ssmlAnnouncement"]).text == last["announcement"] == f"Turn left onto {NAME}."
    assert 15 < last["distanceAlongGeometry"] < 100


@pytest.mark.parametrize(
    ("language", "units", "locale", "words"),
    [
        ("de-DE", "metric", "de-DE", "1,5 Kilometern"),
        ("ko_KR", "metric", "ko-KR", "좌회전"),
        ("fr", "imperial", "en", "0.9 miles"),
    ],
)
def test_languages_and_units(town, language, units, locale, words):
    reply = asker(town.city)(*TRIP, language=language, voice_units=units)
    assert reply["routes"][0]["voiceLocale"] == locale
    assert words in sentences(reply)[0]


@pytest.mark.parametrize(("service", "routes"), [("route", "routes"), ("match", "matchings")])
def test_a_summary_is_in_the_language(new_map, service, routes):
    city = new_map(a=(0, 0), b=(400, 0)).way("ab", highway="primary", ref="51").load()
    coordinates = ";".join(f"{lon},{lat}" for lat, lon in (at(100, 0), at(300, 0)))
    reply = TestClient(create_app(city._engine)).get(f"/{service}/v1/car/{coordinates}?steps=true&language=de").json()
    [leg] = reply[routes][0]["legs"]
    assert leg["summary"] == "Straße 51"
    assert "Straße 51" in leg["steps"][0]["maneuver"]["instruction"]


@pytest.mark.parametrize(("depart", "kmh"), [("2026-03-03T12:00", 50), ("2026-03-03T23:00", 30), (None, None)])
def test_maxspeed_is_as_signed_at_that_hour(town, depart, kmh):
    limits = leg_of(asker(town.city)(*TRIP, **{"depart": depart} if depart else {}))["annotation"]["maxspeed"]
    timed = {"speed": kmh, "unit": "km/h"} if kmh else {"unknown": True}
    assert limits == [{"speed": 30, "unit": "mph"}, timed, {"unknown": True}]


def test_an_app_may_ask_again_from_a_moving_car(town):
    options = {"bearings": "179.62,90.0;", "waypoint_names": ";Home", "enable_refresh": "false"}
    assert (
        leg_of(asker(town.city)(at(0, -1000), at(0, -1200), **options))["steps"][0]["maneuver"]["bearing_after"] == 180
    )


def test_congestion_is_known_where_traffic_is(town):
    ask = asker(town.city)
    assert leg_of(ask(*TRIP))["annotation"]["congestion"] == ["unknown"] * 3
    town.city.set_traffic([(town.id(("way", "sm")), 40), (town.id(("way", "xw")), 3)])
    assert leg_of(ask(*TRIP))["annotation"]["congestion"] == ["low", "unknown", "severe"]
    assert leg_of(ask(*TRIP[::-1]))["annotation"]["congestion"] == ["severe", "unknown", "low"]


def test_leaving_a_roundabout_is_a_step_if_asked_for(new_map):
    m = new_map(s=(0, -30), e=(30, 0), n=(0, 30), w=(-30, 0), S=(0, -300), E=(300, 0), N=(0, 300), W=(-300, 0))
    ask = asker(m.way("senws", junction="roundabout").ways("Ss", "Ee", "Ww", "Nn").load())
    depart, enter, leave, _ = leg_of(ask(at(0, -300), at(-300, 0)))["steps"]
    _, whole, _ = leg_of(ask(at(0, -300), at(-300, 0), roundabout_exits="false"))["steps"]
    assert (leave["maneuver"]["type"], leave["distance"]) == ("exit roundabout", pytest.approx(270, abs=1))
    assert enter["duration"] + leave["duration"] == pytest.approx(whole["duration"], abs=0.02)
    assert enter["intersections"] + leave["intersections"] == whole["intersections"]
    assert depart["bannerInstructions"][0]["primary"]["degrees"] == 270


@pytest.mark.parametrize("options", [{}, {"waypoints": "0;2"}])
def test_the_parts_of_a_reply_agree_in_a_city(helsinki, options):
    ask, trips = asker(helsinki), list(random_trips(helsinki, 30, seed=4))
    for trip, (last, _) in itertools.pairwise(trips):
        routes = ask(*trip, last, geometries="geojson", alternatives="true", **options)["routes"]
        for leg in (leg for route in routes for leg in route["legs"]):
            assert len({len(values) for values in leg["annotation"].values()}) == 1
            assert sum(step["distance"] for step in leg["steps"]) == pytest.approx(leg["distance"], abs=0.5)
            for step in leg["steps"]:
                due_m = [voice["distanceAlongGeometry"] for voice in step["voiceInstructions"]]
                assert [step["distance"], *due_m, 0] == sorted([step["distance"], *due_m, 0], reverse=True)
                for junction in step["intersections"]:
                    assert junction["location"] in step["geometry"]["coordinates"]
                    assert len(junction["bearings"]) == len(junction["entry"])
                    assert junction["entry"][junction.get("out", 0)]


def test_ferrostar_speaks_and_shows_lanes_and_limits(ferrostar, town):
    reply = asker(town.city)(*TRIP, depart="2026-03-03T12:00")
    [drive] = ferrostar([reply])
    assert (drive["arrived"], drive["said"], drive["lanes"]) == (True, sentences(reply), ["left:true straight:false"])
    assert drive["limits"] == [30, 50, None]


def test_ferrostar_follows_routes_in_a_city_to_the_end(ferrostar, helsinki):
    ask = asker(helsinki)
    replies = [ask(*trip) for trip in random_trips(helsinki, 12, seed=5)]
    drives = ferrostar(replies)
    assert [(drive["arrived"], drive["strays"]) for drive in drives] == [(True, 0)] * len(replies)
    assert sum(len(drive["said"]) for drive in drives) > 0.9 * sum(len(sentences(reply)) for reply in replies)
