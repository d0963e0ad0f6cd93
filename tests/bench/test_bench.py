"""The benchmarks run and report what they should. No test looks at a time."""

import importlib.util
import json
import sys
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
import town
from drives import random_drives, recorded
from maps import at

from navproto.bench import (
    PEER_TABLES,
    default_times,
    k_shortest_peers,
    matching,
    matrix,
    reach,
    time_limit,
    tours,
    walkers,
)
from navproto.bench.engines import Engine
from navproto.bench.generators import grid_town, middle_of, tiled
from navproto.bench.k_shortest_worker import Worker
from navproto.bench.measure import Subject, junction_points, random_trips
from navproto.bench.peers import race, usable_alternatives
from navproto.store.built import build


@pytest.fixture
def bench(cli, tmp_path):
    def run(suite, *cities):
        done = cli("bench", suite, *cities, "--quick", "-o", tmp_path)
        assert (done.returncode, (tmp_path / f"{suite}.png").exists()) == (0, True), done.stderr
        return json.loads((tmp_path / f"{suite}.json").read_text())["tables"]

    return run


def test_paper(bench):
    tables = bench("paper", "helsinki-centre")
    first = tables["tables_6_and_7"][0]
    assert (first["paper_speed_up"], first["paper_agreement_pct"], 20 <= first["agreement_pct"] <= 100) == (
        1.2,
        88,
        True,
    )
    assert (len(tables["table_2"]), len(tables["figure_2"])) == (4, 4)


def test_peers_agree_or_are_reported_missing(bench):
    tables = bench("peers")
    assert tables.keys() == {"exact", *PEER_TABLES}
    assert [row["equal_costs"] for row in tables["k_shortest_peers"]] == [True] * 5
    rows = {row["engine"]: row for row in tables["alternatives"]}
    for engine in ("osrm", "valhalla"):
        assert ("missing" in rows[engine]) == (importlib.util.find_spec(engine) is None)
    for ours, osrm, *_ in (tables["whole_answer"], tables["service"]):
        assert 1 < ours["routes"] <= 5
        assert "missing" in osrm or 1 <= osrm["routes"] <= 5
    assert [row["engine"] for row in tables["reach_time"]] == ["navproto", "valhalla"]
    assert tables["service"][0]["failed"] == 0
    assert tables["tours"][0]["navproto_min"] > 0
    assert tables["tours"][0].get("osrm_over_ours", 1) > 0.999


def test_only_some_tables_are_run(bench, cli):
    assert list(bench("peers", "--only", "threads")) == ["threads"]
    refused = cli("bench", "peers", "--only", "threads,speed")
    assert (refused.returncode, "no table 'speed'" in refused.stderr) == (2, True)


@pytest.fixture
def no_time():
    token = time_limit.LIMIT_S.set(1e-9)
    yield
    time_limit.LIMIT_S.reset(token)


@pytest.mark.usefixtures("no_time")
def test_a_peer_that_runs_out_of_time_is_stopped_and_says_so():
    with pytest.raises(time_limit.PeerError, match="ran out of time"):
        time_limit.run_peer(Path(sys.executable), "-c", "import time; time.sleep(600)")

    G = nx.path_graph(3, nx.DiGraph)
    row = k_shortest_peers._versus(Worker(G), "scipy", [(0, 2)], 5, [[2.0]], np.ones(1))
    assert (row.keys(), row["trips"], "ran out of time" in row["missing"]) == ({"trips", "missing"}, 0, True)

    city = Subject("", "town", build(grid_town(4, seed=1), {}))
    (ours, _), (theirs, _) = race(city, {"navproto": max, "peer": max}, [(1, 2)] * 60)
    assert (ours["trips"], theirs["trips"], "25 of 60 trips" in theirs["missing"]) == (60, 25, True)


@pytest.mark.usefixtures("no_time")
def test_a_peer_that_has_had_its_time_is_asked_no_more_in_any_table(helsinki, monkeypatch, tmp_path):
    city, calls = Subject("", "helsinki", helsinki._engine.built), []

    def peer(*asked):
        calls.append(asked)
        return []

    def outcome(rows, ours, ratio):
        [said] = [row["missing"] for row in rows if "missing" in row]
        assert ("ran out of time" in said, ours in rows[0], any(ratio in row for row in rows)) == (True, True, False)
        count = len(calls)
        calls.clear()
        return count

    monkeypatch.setattr(matrix, "peer_missing", lambda *_: None)
    for module, name in ((matrix, "_osrm_table"), (tours, "_osrm_orderer"), (reach, "_isochrones")):
        monkeypatch.setattr(module, name, lambda *_: peer)
    assert outcome([matrix.compare_matrices(city, 1, quick=True)], "navproto_ms", "ratio") == 1
    assert outcome([*tours.compare_tours(city, 1, tmp_path, quick=True)], "navproto_ms", "osrm_over_ours") == 1
    assert outcome([*reach.compare(city, 1, tmp_path, quick=True)], "median_ms", "our_time_over_theirs") == 1
    assert outcome([walkers._lengths(city, Engine(peer, peer, peer), [(1, 2)] * 3)], "walks", "median_ratio") == 1

    monkeypatch.setattr(matching, "_peers", lambda _: {"osrm": matching._each(peer, None)})
    monkeypatch.setattr(matching, "_TRIPS_A_TURN", 1)
    rng = np.random.default_rng(1)
    trips = recorded(random_drives(city.network, rng, 10, (1100, 5000)), rng, 10, 2)
    assert outcome([*matching.measure_matching(city, trips, tmp_path, [1])], "recovered", "speed_over_osrm") == 2


def test_the_middle_of_a_city_has_the_junctions_asked_for():
    whole = grid_town(30, seed=1)
    middle = middle_of(whole, whole.node_id, 200)
    assert 200 <= len(middle.node_id) < 350
    assert middle.node_lat.mean() == pytest.approx(whole.node_lat.mean(), rel=0.1)


def test_walkers(bench):
    tables = bench("walkers")
    if importlib.util.find_spec("osrm") is None:
        assert ("missing" in tables["whole_answer"][0], tables["walks"]) == (True, [])
    else:
        assert tables["walks"][0]["within_15"] >= 70
        assert {row["mode"] for row in tables["whole_answer"]} == {"car", "bicycle", "foot"}


def test_costs(bench):
    tables = bench("costs")
    searches = {row["costs"]: row for row in tables["searches"]}
    assert {"plain", "traffic", "avoid a new street each time"} <= searches.keys()
    assert all(1 < row["routes"] <= 5 for row in searches.values())
    assert tables["batches"][0]["ratio"] > 0
    assert ("missing" in tables["updates"][0]) == (importlib.util.find_spec("osrm") is None)


def test_drivers(bench, tmp_path):
    town.traces(200, 1).to_csv(tmp_path / "simulated.csv", index=False)
    tables = bench("drivers", town.town_map(tmp_path / "town.osm"), tmp_path / "simulated.csv")
    rows = {row["engine"]: row for row in tables["drivers"]}
    assert rows["navproto, learned, usual"]["time_error"] < rows["navproto"]["time_error"]
    assert tables["learning"][0]["trips"] + rows["navproto"]["trips"] <= 200
    assert ("missing" in rows["osrm"], tables["matching"][0]["recovered"] > 95) == (True, True)


def test_times(bench, tmp_path):
    cities = []
    for seed, name in enumerate(("one", "other")):
        town.traces(40, seed).to_csv(tmp_path / f"{name}.csv", index=False)
        cities += ["--city", town.town_map(tmp_path / f"{name}.osm"), tmp_path / f"{name}.csv"]
    errors = {(row["figures"], row["city"]): row["time_error"] for row in bench("times", *cities)["held_out"]}
    assert len(errors) == 8
    assert errors["fitted without one", "one"] < errors["the profile", "one"]


def test_the_fit_finds_the_figures_that_made_the_times():
    rng, planted = np.random.default_rng(1), np.array([0.8, 6, 2, 3, 5, 12, 4, 0.3, 0.6, 1, 1.4, 2])
    counts = rng.poisson([100, 5, 20, 10, 6, 2, 4], (2000, 7)) * rng.integers(0, 3, (2000, 7))
    trips = default_times.Routed(np.ones(2000), rng.integers(0, 5, 2000), rng.uniform(100, 300, 2000), counts)
    taken_s = trips.rest_s + counts[:, :2] @ planted[:2] + planted[7:][trips.step] * (counts[:, 2:] @ planted[2:7])
    trips = trips._replace(taken_s=taken_s * rng.lognormal(0, 0.02, 2000))
    assert default_times.fit([trips]) == pytest.approx(planted, rel=0.05)


def test_scaling(bench):
    one, two = bench("scaling", "helsinki-centre")["by_size"]
    assert two["junctions"] == pytest.approx(2 * one["junctions"], rel=0.05)


def test_usable_alternatives_are_counted_as_defined():
    def via(y, seconds):
        return seconds, [at(0, 0), at(500, y), at(1000, 0)]

    there_and_back = (101, [at(0, 0), at(0, 90), at(0, 0), at(1000, 0)])
    assert usable_alternatives([via(0, 100), via(50, 125), via(50, 110), via(99, 126), there_and_back]) == 1


def test_routes_cross_a_generated_city_of_10000_junctions():
    tile = grid_town(55, seed=1)
    one = Subject("", "town", build(tile, {}))
    city = Subject("", "four", build(tiled(tile, 4, one.network.roads.osm_node[junction_points(one)]), {}))
    assert len(junction_points(city)) > 9000 and city.built.manifest["junctions"] > 10_000  # noqa: PT018
    trips = random_trips(city, 5, seed=1)
    for trip in trips:
        exact, lawler = (
            [route.duration_s for route in city.routes(*trip, 3, method)] for method in ("exact", "lawler")
        )
        assert exact == pytest.approx(lawler)
    assert any("Link Road" in step.name for trip in trips for step in city.routes(*trip)[0].steps)


def test_navigate(bench, tmp_path):
    town.traces(60, 1).to_csv(tmp_path / "simulated.csv", index=False)
    tables = bench("navigate", town.town_map(tmp_path / "town.osm"), tmp_path / "simulated.csv")
    [simulated], [own_route], (one, five, _) = (tables[name] for name in ("simulated", "own_route", "surprises"))
    assert (simulated["false_alarm_pct"], simulated["arrival_pct"], own_route["false_alarm_pct"]) == (0, 100, 0)
    assert 10 < simulated["noticed_median_m"] < 60
    assert five["surprises"] < one["surprises"]
    assert (tables["service"][0]["fixes"] > 0, tables["service"][0]["failed"]) == (True, 0)


def test_cyclists(bench, tmp_path):
    rides = town.traces(120, 1)
    rides[["trip_id", "lat", "lon"]].to_csv(tmp_path / "rides.csv", index=False)
    ends = rides.groupby("trip_id")[["lat", "lon"]]
    pairs = ends.first().add_prefix("origin_").join(ends.last().add_prefix("destination_"))
    pairs.assign(median_s=10_000).to_csv(tmp_path / "pairs.csv", index=False)
    city = town.town_map(tmp_path / "town.osm")
    tables = bench("cyclists", "--rides", city, tmp_path / "rides.csv", "--times", city, tmp_path / "pairs.csv")
    (_, plain, learned), [times] = tables["rides"], tables["times"]
    assert 0 < plain["first"] < plain["among"] <= 100
    assert 10 < plain["trips"] == learned["trips"] < 60
    assert times["time_ratio"] < 20 < times["time_error"]
