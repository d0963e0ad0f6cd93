"""A matrix says what `routes` says, pair by pair."""

import itertools
import pickle
import random

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely
import town
from maps import at, random_trips, two_ways_round

from navproto import InputError, NavprotoError, load_city
from navproto.base.clock import checked_departure
from navproto.batch import matrix_runner, runner
from navproto.engine.request import Request
from navproto.graph import hierarchy
from navproto.inputs.trips import Trip

ADDRESSES = ["Fabianinkatu 12", "Kaivokatu 1", "Kirkkokatu 18"]


def figures(city, origin, destination, **options):
    try:
        route = city.routes(origin, destination, 1, **options)[0]
    except NavprotoError:
        return np.nan, np.nan
    return route.duration_s, route.distance_m


def assert_agrees(city, places, pairs=None, **options):
    table = city.matrix(places, **options)
    for i, j in pairs or itertools.product(range(len(places)), repeat=2):
        expected = pytest.approx(figures(city, places[i], places[j], **options), abs=0.05, nan_ok=True)
        assert (table.duration_s[i, j], table.distance_m[i, j]) == expected, (places[i], places[j])
    return table


@pytest.mark.parametrize("option", ["none", "distance", "avoid", "familiar", "traffic", "depart"])
def test_helsinki_agrees_with_routes(helsinki, option):
    rng, edges = random.Random(option), list(helsinki.to_networkx().edges(data="osmid"))
    options = {
        "none": {},
        "distance": {"optimize": "distance"},
        "avoid": {"avoid_street": ["Mannerheimintie", "Eteläesplanadi"]},
        "familiar": {"familiar_street": ["Unioninkatu", "Bulevardi"]},
        "traffic": {"traffic": [(way, rng.choice([0, 3, 8, 20, 70])) for _, _, way in rng.sample(edges, 80)]},
        "depart": {"depart": "2026-03-02 07:10"},
    }[option]
    places = [*ADDRESSES, *itertools.chain(*random_trips(helsinki, 40, seed=rng.random()))]
    neighbours = [(lat + rng.uniform(-1e-4, 1e-4), lon + rng.uniform(-2e-4, 2e-4)) for lat, lon in places[3:]]
    close = [pair for i in range(3, len(places)) for pair in itertools.permutations((i, i + len(neighbours)))]
    places += neighbours
    pairs = [*close, (5, 5), *(rng.sample(range(len(places)), 2) for _ in range(300))]
    assert np.isfinite(assert_agrees(helsinki, places, pairs, **options).duration_s).mean() > 0.6


def test_a_small_matrix_agrees_with_routes_that_last_into_another_hour(helsinki):
    assert_agrees(helsinki, [*itertools.chain(*random_trips(helsinki, 4, seed=1))], depart="2026-03-02 06:58")


@pytest.mark.usefixtures("home")
def test_a_real_city_without_a_hierarchy_agrees(monkeypatch, data):
    monkeypatch.setattr(hierarchy, "_MOST_DEPTH", 0)
    assert np.isfinite(assert_agrees(load_city(data("helsinki")), ADDRESSES).duration_s).all()


@pytest.mark.usefixtures("home")
@pytest.mark.parametrize("has_hierarchy", [True, False])
def test_one_way_streets_closures_and_islands_agree(new_map, monkeypatch, has_hierarchy):
    if not has_hierarchy:
        monkeypatch.setattr(hierarchy, "_MOST_DEPTH", 0)
    m = two_ways_round(new_map, oneway="yes").node("x", (300, -200)).node("y", (500, -200)).way("xy")
    city, closure = m.load(), [(m.id("a"), m.id("m"), 0)]
    places = [at(x, 0) for x in (-100, 0, 100, 120, 400, 450, 600)] + [at(320, -200), at(480, -200), at(300, 300)]
    assert assert_agrees(city, places).distance_m[3, 2] == pytest.approx(1780, abs=1)
    assert bool(len(city._engine.network.shape.rank)) == has_hierarchy
    assert_agrees(city, places, traffic=closure)
    assert_agrees(city, places, traffic=closure, optimize="distance")


@pytest.mark.parametrize("depart", [None, "2026-03-02 03:00", "2026-03-02 06:58:30", "2026-03-02 12:00"])
def test_rules_that_depend_on_the_time_agree(new_map, depart):
    m = two_ways_round(new_map, motor_vehicle__conditional="no @ (07:00-19:00)")
    m.node("x", (0, 500)).way("cx", motor_vehicle__conditional="no @ (11:00-13:00)")
    m.node("y", (600, 500)).way("dy", motor_vehicle__conditional="no @ (02:00-04:00)")
    places = [at(*xy) for xy in [(-190, 0), (-50, 0), (200, 0), (650, 0), (790, 0), (0, 450), (600, 450), (300, 300)]]
    table = assert_agrees(m.load(), places, depart=depart)
    assert any("every hour" in warning for warning in table.warnings) == (depart is None)


def test_what_fails_is_reported_and_stops_nothing(new_map):
    m = two_ways_round(new_map)
    places = {"s": m.points["s"], "lost": "xyzzy", "far": (10.0, 10.0), "none": None, "t": m.points["t"]}
    table = m.load().matrix(places, traffic=[(m.id("b"), m.id("t"), 0)])
    assert np.isfinite(table.duration_s).tolist() == [[1, 0, 0, 0, 0], *[[0] * 5] * 3, [1, 0, 0, 0, 1]]
    assert [warning.split()[1] for warning in table.warnings[-4:-1]] == ["'lost'", "'far'", "'none'"]
    assert table.warnings[-1] == "No legal route joins 1 pair: 's' to 't'."
    assert m.city.matrix([], places).to_frame().shape == m.city.matrix(places, []).to_frame().shape == (0, 4)
    with pytest.raises(InputError, match="list of places"):
        m.city.matrix(7)


def test_places_show_what_each_was_taken_for(new_map):
    m = two_ways_round(new_map).node("x", (300, -200)).node("y", (500, -200)).way("xy")
    m.house((-100, 10), "5", "Main Street")
    city = m.load()
    table = city.matrix({"typo": "5 Main Stret", "lost": "xyzzy", "island": at(400, -200)}, [m.points["t"]])
    typo, lost, island, end = table.places.itertuples()
    assert list(table.places["role"]) == ["origin"] * 3 + ["destination"]
    assert (typo.name, typo.given, typo.kind) == ("typo", "5 Main Stret", "address")
    assert (typo.taken_for, "approximate" in typo.note) == (city.find("5 Main Street")[0].label, True)
    assert (typo.lat, typo.lon, typo.snap_m) == pytest.approx((*at(-100, 10), 10), abs=0.2)
    assert (np.isnan(lost.lat), "Nothing in this city matches" in lost.note) == (True, True)
    assert ("start on another road" in island.note, end.name, end.note) == (True, 0, "")
    both = city.matrix([at(400, -200), m.points["t"]]).places
    assert (list(both["role"]), both["note"][0].count("on another road")) == (["both", "both"], 2)


def test_places_of_one_name_stay_apart(new_map):
    m = two_ways_round(new_map)
    names, points = ["Jones", "Jones (1)", "Jones", None, None], [at(x, 0) for x in (0, 100, 200, 300, 400)]
    table = m.load().matrix(pd.DataFrame({"id": names, "place": points}))
    assert table.origins == list(table.places["name"]) == ["Jones (2)", "Jones (1)", "Jones (3)", "(1)", "(2)"]
    square = table.to_frame().pivot(index="origin", columns="destination", values="distance_m")
    assert square.loc["Jones (2)", "Jones (3)"] == pytest.approx(200, abs=1)
    assert m.city.matrix(["Main Street", "Main Street"]).origins == ["Main Street"] * 2


def test_places_come_in_any_container_and_crs(helsinki):
    points = [(place.lat, place.lon) for place in (helsinki.find(address)[0] for address in ADDRESSES)]
    shapes = geopandas.GeoSeries([shapely.Point(lon, lat) for lat, lon in points], index=list("abc"), crs=4326)
    expected, projected = helsinki.matrix(points).duration_s, shapes.to_crs(3067)
    frames = [projected.to_frame("where"), pd.DataFrame(points, columns=["Latitude", "Longitude"])]
    for places in (np.array(points), iter(points), list(shapes), projected, projected.values, *frames):
        assert helsinki.matrix(places).duration_s == pytest.approx(expected, abs=0.01)
    frame = helsinki.matrix(projected, ADDRESSES[0]).to_frame()
    assert list(frame.columns) == ["origin", "destination", "duration_s", "distance_m"]
    assert (list(frame["origin"]), set(frame["destination"])) == (["a", "b", "c"], {ADDRESSES[0]})


def test_the_command_streams_the_same_table_here_and_on_a_cluster(helsinki, cli, tmp_path, monkeypatch):
    from distributed import LocalCluster

    for name in ("_PAIRS_PER_BLOCK", "_PAIRS_PER_CLUSTER_BLOCK"):
        monkeypatch.setattr(matrix_runner, name, 8)
    places, ids = tmp_path / "places.csv", ["007", "=b", "c", "d"]
    places.write_text("id;address\n" + "".join(map("{};{}\n".format, ids, [*ADDRESSES, "xyzzy"])))
    expected = helsinki.matrix(places, optimize="distance").to_frame().round(2)
    words = ("matrix", "helsinki-centre", places, "--optimize", "distance", "-o")
    run = cli(*words, tmp_path / "here.csv")
    assert (run.returncode, "Place 'd' has no routes" in run.stderr) == (0, True)
    pd.testing.assert_frame_equal(pd.read_csv(tmp_path / "here.csv").replace("'=b", "=b"), expected)
    options = {"n_workers": 1, "processes": False, "host": "127.0.0.1", "protocol": "tcp", "dashboard_address": None}
    with LocalCluster(**options) as cluster:
        assert cli(*words, tmp_path / "there.parquet", "--scheduler", cluster.scheduler_address).returncode == 0
    pd.testing.assert_frame_equal(pd.read_parquet(tmp_path / "there.parquet"), expected)
    assert "would replace the places" in cli(*words, places).stderr


def test_learned_times_and_habits_reach_every_table(tmp_path):
    city = load_city(town.town_map(tmp_path / "town.osm"))
    city.learn(town.traces(200, 1))
    rush, afternoon = "2026-01-13 08:10", "2026-01-13 14:10"
    places = [town.corner(*xy) for xy in [(0.5, 3), (6.5, 3), (4, 0.3), (4, 6.6), (2, 5)]]
    for options in ({"depart": rush}, {"depart": rush, "optimize": "usual"}):
        assert_agrees(city, places, **options)

    expected = [figures(city, *places[:2], depart=depart)[0] for depart in (rush, afternoon)]
    assert expected[0] > expected[1] + 10
    trips = pd.DataFrame({"origin": [places[0]] * 2, "destination": [places[1]] * 2, "depart": [rush, None]})
    assert list(city.batch(trips, k=1, depart=afternoon)["duration_s"]) == pytest.approx(expected, abs=0.01)
    job = runner._make_job(city._engine, Request(k=1, depart=afternoon), geometry=False, times=False)
    rows = (
        pickle.loads(pickle.dumps(job)).run([Trip(*places[:2], depart=checked_departure(rush)), Trip(*places[:2])]).rows
    )
    assert [row[1] for row in rows] == pytest.approx(expected, abs=0.01)
