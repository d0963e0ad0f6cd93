"""Turn-by-turn directions."""

import contextlib
import copy
import gc
import pickle
import random
import weakref
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import pytest
from maps import metres_between, random_trips
from raw_guidance import Examiner

import navproto
from navproto.directions.lines import joined_line
from navproto.routing.sharing import Footprint


def instructions(m, origin, destination):
    return [step.instruction for step in m.routes(origin, destination)[0].steps][:-1]


def test_one_road_is_one_step_and_turns_have_a_side(new_map):
    m = new_map(a=(0, 0), b=(200, 0), c=(400, 10), d=(600, 0), x=(200, 200), n=(400, 300), s=(400, -300))
    m.ways("ab", "bc", "cd", name="High Street").way("bx", name="Side Street").way("ncs", name="Cross Road")
    assert instructions(m, "a", "d") == ["Head east on High Street"]
    assert instructions(m, "a", "n") == ["Head east on High Street", "Turn left onto Cross Road"]
    assert instructions(m, "d", "n") == ["Head west on High Street", "Turn right onto Cross Road"]


@pytest.mark.parametrize(
    ("end", "words"), [("E", "1st exit onto East"), ("N", "2nd exit onto North"), ("W", "3rd exit onto West")]
)
def test_roundabout_exits_are_counted_but_not_entries(new_map, end, words):
    m = new_map(
        s=(0, -20),
        i=(14, -14),
        e=(20, 0),
        n=(0, 20),
        w=(-20, 0),
        S=(0, -300),
        I=(200, -200),
        E=(300, 0),
        N=(0, 300),
        W=(-300, 0),
    )
    m.way("sienws", junction="roundabout").way("Ii", oneway="yes")
    for name in ("South", "East", "North", "West"):
        m.way(name[0] + name[0].lower(), name=name)
    assert instructions(m, "S", end) == ["Head north on South", f"At the roundabout, take the {words}"]


def test_the_first_step_heads_where_the_car_does(new_map):
    m = new_map(a=(0, 0), b=(500, 0), c=(500, 500), d=(500, 900)).way("abcd", name="Bent Road")
    assert instructions(m, "c", "d") == ["Head north on Bent Road"]


def test_ramps_and_forks(new_map):
    m = new_map(
        a=(0, 0),
        b=(300, 0),
        c=(600, 0),
        d=(600, 200),
        p=(0, 200),
        e=(1500, 200),
        f=(2500, 200),
        g=(1900, 100),
        h=(2200, 160),
        i=(2200, 40),
    )
    m.way("abc", name="Town Road").way("pdef", highway="motorway", ref="A1").ways("bd", "eg", highway="motorway_link")
    m.way("gh", name="Left Road").way("gi", name="Right Road")
    steps = m.routes("a", "i")[0].steps
    assert [step.type for step in steps] == ["depart", "on ramp", "merge", "off ramp", "fork", "arrive"]
    assert [step.instruction for step in steps[1:5]] == [
        "Take the ramp on the left to A1",
        "Merge left onto A1",
        "Take the exit on the right to Right Road",
        "Keep right onto Right Road",
    ]


@pytest.mark.parametrize("name", ["helsinki", "milan.osm.pbf"])
def test_steps_and_geometry_sum_to_the_route(name, real_city):
    city = real_city(name)
    for trip in random_trips(city, 40, seed=6):
        for route in city.routes(*trip):
            steps, line = route.steps, [point[::-1] for point in route.geometry["coordinates"]]
            assert (steps[0].type, steps[-1].type) == ("depart", "arrive")
            assert sum(step.distance_m for step in steps) == pytest.approx(route.distance_m)
            assert sum(step.duration_s for step in steps) == pytest.approx(route.duration_s)
            assert sum(map(metres_between, line, line[1:])) == pytest.approx(route.distance_m, rel=1e-3, abs=0.3)
            assert all(list(step.location) == line[step.geometry_index] for step in steps)


def test_the_kernel_agrees_with_each_leg_alone(helsinki):
    trips = list(random_trips(helsinki, 30, seed=8))
    for i, trip in enumerate(trips):
        via = trips[i - 1][: i % 3]
        routes, lazy = (helsinki.routes(*trip, via=via) for _ in range(2))
        described = routes.to_dict()["routes"]
        prints = [Footprint(helsinki._engine.roads, legs) for legs in lazy._answer.comparison.routes]
        for route, data, legs, own in zip(routes, described, lazy._answer.comparison.routes, prints, strict=True):
            assert route.distance_m == sum(leg.distance_m for leg in legs)
            assert route.overlap == pytest.approx(own.share_on(prints[0]))
            assert data["geometry"]["coordinates"] == joined_line(helsinki._engine.roads, legs).tolist()
            for fields, step in zip(data["steps"], route.steps, strict=True):
                near = {key: pytest.approx(getattr(step, key), abs=0.006) for key in ("distance_m", "duration_s")}
                assert fields == step.to_dict() | near


def test_a_route_is_kept_and_sent_without_the_citys_costs(helsinki):
    trip, options = ("60.166,24.95", "60.174,24.94"), {"via": "60.17,24.95", "avoid_street": "Aleksanterinkatu"}
    routes, engine = helsinki.routes(*trip, depart="2026-03-02 08:00", **options), helsinki._engine
    metric = weakref.ref(engine.metric(engine.conditions(routes._answer.request)))
    engine.take_on(engine.built)  # which forgets the costs that it kept
    gc.collect()
    assert metric() is None
    for route in (*routes, helsinki.match([point[::-1] for point in routes[0].geometry["coordinates"]])):
        sent = pickle.dumps(route)
        assert len(sent) < 200 * len(route.geometry["coordinates"]) + 20_000
        received = pickle.loads(sent)
        assert (received.to_dict(), received.steps) == (route.to_dict(), route.steps)
        assert received.path_size == route.path_size
        assert received.edges().equals(route.edges())


def test_a_time_is_read_without_describing_the_route(helsinki):
    routes = helsinki.routes("60.166,24.95", "60.174,24.94")
    assert routes[0].duration_s > 0
    assert "directions" not in vars(routes._answer.comparison)


def test_changing_an_answer_changes_no_later_one(helsinki):
    trip = ("60.166,24.95", "60.174,24.94")
    expected = copy.deepcopy(helsinki.routes(*trip).to_dict())
    for step in helsinki.routes(*trip).to_dict()["routes"][0]["steps"]:
        step["location"].clear()
        step.clear()
    assert helsinki.routes(*trip).to_dict() == expected


def test_the_examiner_sees_each_kind_of_fault(case):
    for name, trip, change, fault in [
        ("silent-turn-closed-road", ("49.997302,8.0", "50.0,7.995803"), {"type": "new name"}, "unannounced turn"),
        ("exit-sign", ("50.0,8.0", "49.998201,8.025184"), {"exit_ref": None}, "exit without its number"),
        ("exit-sign", ("50.0,8.0", "49.998201,8.025184"), {"modifier": "uturn"}, "U-turn on a motorway"),
    ]:
        examiner = Examiner(Path(__file__).parents[1] / "data" / "cases" / f"{name}.osm")
        route = case(name).routes(*trip)[0]
        spoilt = SimpleNamespace(osm_nodes=route.osm_nodes, steps=[replace(step, **change) for step in route.steps])
        assert (examiner.faults(route), examiner.faults(spoilt)) == ([], [(fault, 2)])


@pytest.mark.parametrize("name", ["helsinki", "milan.osm.pbf", "portland.osm.pbf", "aachen-2021.osm.pbf"])
def test_the_raw_file_finds_no_fault(name, real_city, data):
    city, examiner = real_city(name), Examiner(data(name))
    routes, rng, points = [], random.Random(13), list(examiner.point.values())
    for _ in range(400):
        with contextlib.suppress(navproto.NoRouteError):
            routes.append(city.routes(*rng.sample(points, 2), k=1)[0])
    assert len(routes) > 380
    assert [fault for route in routes for fault in examiner.faults(route)] == []
