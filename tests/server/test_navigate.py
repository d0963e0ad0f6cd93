"""`/api/navigate`: the same follower, with its state kept by the client."""

import copy
import random

import pytest
from driving import along, fixes, grid_town, replay
from fastapi.testclient import TestClient
from maps import Map, at

from navproto.server.app import create_app

TRIP = {"origin": "{},{}".format(*at(30, 0)), "destination": "{},{}".format(*at(1000, 870))}
# Wrong turns, and then a long way to the destination.
CORNERS = [(30, 0), (170, 0), (0, 0), (0, 200), (200, 200), (200, 400), (0, 400), (0, 1000), (1000, 1000), (1000, 870)]


@pytest.fixture(scope="module")
def city(tmp_path_factory):
    return grid_town(lambda: Map(tmp_path_factory.mktemp("grid") / "map.osm")).load()


@pytest.fixture(scope="module")
def client(city):
    with TestClient(create_app(city._engine)) as client:
        yield client


def update(client, state, row, **more):
    return client.post(
        "/api/navigate", json={"state": state, "fix": dict(zip(("lat", "lon", "time"), row, strict=True)), **more}
    )


def test_the_service_says_what_python_says(city, client):
    rows, via = list(fixes(along(CORNERS), error_m=5, start=1.8e9)), "{},{}".format(*at(0, 700))
    reply = client.post("/api/navigate/start", json=TRIP | {"via": [via], "lang": "de"}).json()
    assert all(step["cues"] for step in reply["route"]["steps"] if step["type"] != "new name")
    lines = {choice["id"] for choice in reply["choices"]}
    expected = replay(city.navigate(*TRIP.values(), via=via, lang="de"), rows)
    for row, now in zip(rows, expected, strict=True):
        reply = update(client, reply["state"], row).json()
        assert (reply["status"], reply["say"], reply["step"]["instruction"]) == (
            now.status,
            now.say,
            now.step.instruction,
        )
        assert reply["remaining_s"] == pytest.approx(now.remaining_s, abs=0.06)
        assert [choice["fork_m"] for choice in reply["choices"]] == pytest.approx(
            [c.fork_m for c in now.choices], abs=0.06
        )
        assert bool(reply["route"]) == (now.status in ("switched", "rerouted"))
        lines |= {choice["id"] for choice in reply["choices"] if "geometry" in choice}
        assert lines >= {choice["id"] for choice in reply["choices"]}
    assert {"rerouted", "arrived"} <= {now.status for now in expected}


def test_a_choice_can_be_picked(client):
    first = update(client, client.post("/api/navigate/start", json=TRIP).json()["state"], (*at(60, 0), 0)).json()
    choice = first["choices"][0]
    reply = update(client, first["state"], (*at(60, 0), 1), take=choice["id"]).json()
    assert reply["route"]["duration_s"] == pytest.approx(first["remaining_s"] + choice["extra_s"], abs=0.2)


def test_a_damaged_state_is_refused_or_harmless(client):
    rng, reply = random.Random(3), client.post("/api/navigate/start", json=TRIP).json()
    for row in fixes(along([(30, 0), (200, 0), (200, 10)])):
        reply = update(client, reply["state"], row).json()

    def slots(value):
        for key, inner in value.items() if isinstance(value, dict) else enumerate(value):
            yield value, key
            yield from slots(inner) if isinstance(inner, dict | list) else ()

    codes = set()
    for _ in range(600):
        state = copy.deepcopy(reply["state"])
        holder, key = rng.choice(list(slots(state)))
        holder[key] = rng.choice([-1, 0, 1, 7, 150, 2**31 - 1, 10**20, -1e300, 1e7, 0.5, None, [], "x", True])
        codes.add(update(client, state, (*at(200, 30), 20)).status_code)
    assert codes == {200, 400, 422}


def test_a_state_is_refused_once_the_same_roads_have_other_numbers(tmp_path):
    nodes, services = {"a": (0, 0), "b": (500, 0), "c": (500, 500)}, []
    for ways in (("ab", "bc"), ("bc", "ab")):
        city = Map(tmp_path / f"{ways[0]}.osm", **nodes).ways(*ways).load()
        services.append(TestClient(create_app(city._engine)))
    trip = {"origin": "{},{}".format(*at(30, 0)), "destination": "{},{}".format(*at(400, 0))}
    state = services[0].post("/api/navigate/start", json=trip).json()["state"]
    assert [update(service, state, (*at(40, 0), 1.8e9)).status_code for service in services] == [200, 400]
