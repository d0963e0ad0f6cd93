"""Each mode has its own cache and lessons, in stored cities and in graphs."""

import json
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pandas
import pytest
from fastapi.testclient import TestClient
from maps import at, two_ways_round

from navproto import InputError, load_city
from navproto.engine.engine import Engine
from navproto.engine.request import Request
from navproto.server.app import create_app

ENDS = at(-150, 0), at(750, 0)


@pytest.fixture
def add(home, cli, new_map):  # noqa: ARG001
    path = two_ways_round(new_map, highway="cycleway", name=None).save()
    assert cli("city", "add", "town", "--file", path).returncode == 0
    return lambda: cli("city", "add", "town", "--file", path, "--force")


def networks(home):
    return sorted(path.stem for path in home.glob("derived/*/*.zip"))


def ride_s():
    return load_city("town").routes(*ENDS, mode="bicycle")[0].duration_s


def slow_rides():
    depart = pandas.Timestamp("2026-03-02 10:00") + pandas.to_timedelta(range(0, 3000, 37), "min")
    ends = {"origin": "{},{}".format(*ENDS[0]), "destination": "{},{}".format(*ENDS[1])}
    return pandas.DataFrame(ends | {"depart": depart, "duration_s": [380 + i % 40 for i in range(len(depart))]})


def test_lessons_are_a_modes_own_and_outlast_adding_again(add, cli, home):
    before, by_car = ride_s(), load_city("town").routes(*ENDS)[0].duration_s
    load_city("town").learn(slow_rides(), mode="bicycle")
    learned = ride_s()
    assert learned > 1.3 * before
    assert load_city("town").routes(*ENDS)[0].duration_s == by_car
    assert "learned for bicycle" in cli("city", "list").stdout
    health = TestClient(create_app(load_city("town")._engine)).get("/health").json()
    assert (health["learned"], health["learned_modes"]) == (False, ["bicycle"])

    assert "Learned, bicycle" in add().stdout
    assert networks(home) == ["car"]
    assert ride_s() == pytest.approx(learned)
    assert cli("learn", "town", "--undo").returncode != 0
    assert cli("learn", "town", "--undo", "--mode", "bicycle").returncode == 0
    assert ride_s() == before
    assert "Learned" not in cli("city", "info", "town").stdout

    assert cli("city", "remove", "town").returncode == 0
    assert networks(home) == []


QUERY = """
import json, sys
import navproto

opened = []
sys.addaudithook(lambda event, details: event == "open" and opened.append(str(details[0])))
assert navproto.load_city("town").routes((48, 11), (48, 11.01)).to_dict()["mode"] == "car"
print(json.dumps(opened))
"""


@pytest.mark.usefixtures("add")
def test_a_driver_neither_builds_nor_loads_another_network(home, cli):
    assert "car, bicycle, foot, truck" in cli("city", "info", "town").stdout
    assert networks(home) == ["car"]
    ride_s()
    assert networks(home) == ["bicycle", "car"]
    opened = json.loads(subprocess.run([sys.executable, "-c", QUERY], check=True, stdout=subprocess.PIPE).stdout)
    assert [path[-7:] for path in opened if "derived" in path and path.endswith(".zip")] == ["car.zip"]


def graph(short_cut):
    G = nx.MultiDiGraph(crs="epsg:4326")
    G.add_nodes_from((i, {"y": lat, "x": lon}) for i, (lat, lon) in enumerate([at(0, 0), at(400, 0), at(200, 400)]))
    for u, v, highway in [(0, 2, "residential"), (2, 1, "residential"), (0, 1, short_cut)]:
        G.add_edges_from([(u, v), (v, u)], highway=highway, speed_kph=50)
    return G


def test_a_graph_with_paths_is_walked_at_a_walkers_speed():
    city = load_city(graph("footway"), own_speeds=True)
    walks, drives = (city.routes(at(0, 0), at(400, 0), mode=mode) for mode in ("foot", "car"))
    assert (round(walks[0].distance_m), round(drives[0].distance_m)) == (400, 894)
    assert 240 < walks[0].duration_s < 360
    assert any("who may walk or cycle" in warning for warning in walks.warnings)
    assert not any("who may walk or cycle" in warning for warning in drives.warnings)


def test_a_graph_made_for_driving_is_not_walked():
    with pytest.raises(InputError, match='network_type="all"'):
        load_city(graph("residential")).routes(at(0, 0), at(400, 0), mode="foot")


def test_a_town_with_no_paths_at_all_is_doubted(new_map):
    m = new_map(**{f"n{i}": (20 * i, 0) for i in range(501)}).ways(*((f"n{i}", f"n{i + 1}") for i in range(500)))
    assert any("filtered for cars" in warning for warning in m.routes("n0", "n9", mode="foot").warnings)


def test_a_truck_in_a_graph_takes_a_size():
    G = graph("residential")
    G.edges[0, 1, 0]["maxheight"] = G.edges[1, 0, 0]["maxheight"] = "3"
    city = load_city(G)
    routes = (city.routes(at(0, 0), at(400, 0), mode="truck", height_m=height)[0] for height in (2.9, 3.1))
    assert [round(route.distance_m) for route in routes] == [400, 894]


@pytest.mark.usefixtures("home")
def test_a_city_of_format_2_says_which_limits_it_lacks():
    city = Engine.open(Path(__file__).parent.parent / "data" / "format-2-acaa8ad.navproto")
    requests = Request(), Request(weight_t=3), Request(mode="truck")
    notes = [" ".join(city.for_request(request).conditions(request).notes) for request in requests]
    assert ["mapped at a point" in text for text in notes] == [False, True, True]
