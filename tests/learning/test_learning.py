"""Learning recovers what was planted in simulated trips, and a stored city keeps it."""

import datetime
import errno
import io
import json
import os
import re
import shutil

import numpy as np
import pandas as pd
import pytest
import town
from maps import at
from stores import manifest_of, members
from town import BLOCK_M, JAM_KMH, USUAL_KMH, corner

from navproto import InputError, StoreError, load_city
from navproto.inputs.traces.trips import one_trip
from navproto.learning import habits
from navproto.learning.scoring import Proposal, real_trips, score, without_waits
from navproto.store import built, changes, derived, names
from navproto.store.origins import Source

RUSH, AFTERNOON, SUNDAY_MORNING = "2026-01-13 08:10", "2026-01-13 14:10", "2026-01-18 08:10"
ONE_BLOCK = corner(2.1, 3), corner(2.9, 3)


@pytest.fixture(scope="module")
def taught(tmp_path_factory):
    """The file of a city that has learned, its traces and its report."""
    folder, traces = tmp_path_factory.mktemp("town"), town.traces(700, 1)
    changes.add_city("taught", Source("file", town.town_map(folder / "town.osm")))
    return names.city_path("taught"), traces, load_city("taught").learn(traces)


@pytest.fixture
def city(taught, home):
    """A copy in an empty store, called town."""
    (home / "cities").mkdir(parents=True)
    shutil.copy(taught[0], home / "cities" / "town.navproto")
    return load_city("town")


def row_3_kmh(city, depart):
    [route] = city.routes(corner(1, 3), corner(6, 3), 1, depart=depart, optimize="distance")
    return 3.6 * route.distance_m / route.duration_s


def streets(route):
    return {step.name for step in route.steps}


def test_speeds_by_road_and_hour_on_the_citys_clock(city):
    """The traces are from summer, in UTC, and these trips are in winter."""
    assert row_3_kmh(city, RUSH) == pytest.approx(JAM_KMH, rel=0.25)
    assert row_3_kmh(city, datetime.datetime(2026, 1, 13, 7, 10, tzinfo=datetime.UTC)) == row_3_kmh(city, RUSH)
    for depart in (AFTERNOON, SUNDAY_MORNING):
        assert row_3_kmh(city, depart) == pytest.approx(USUAL_KMH, rel=0.15)
    [other] = city.routes(corner(1, 6), corner(6, 6), 1, depart=RUSH)
    assert other.duration_s == pytest.approx(3.6 * 5 * BLOCK_M / USUAL_KMH, rel=0.15)


@pytest.mark.parametrize("method", ["alternatives", "exact", "tmps", "lawler"])
def test_routes_follow_the_hour_and_the_habits(city, method):
    rush, later = (city.routes(corner(0, 3), corner(7, 3), 2, method, depart=depart)[0] for depart in (RUSH, AFTERNOON))
    assert (streets(later), streets(rush) > {"Row 3"} or "Row 3" not in streets(rush)) == ({"Row 3"}, True)
    fastest, usual = (city.routes(corner(4, 0), corner(4, 7), 2, method, optimize=aim)[0] for aim in ("time", "usual"))
    assert (streets(fastest), "Column 4" in streets(usual), "usual" in usual.badges) == ({"Column 4"}, False, True)
    assert usual.duration_s == pytest.approx(3.6 * usual.distance_m / USUAL_KMH, rel=0.2), "a real time, not a cost"


def test_the_report_scores_held_out_trips(taught):
    report = taught[2]
    assert (report.trips, report.matched_trips) == (700, 700)
    assert 100 < report.held_out <= 200
    assert report.after.time_error < report.before.time_error
    assert json.loads(json.dumps(report.to_dict()))["after"]["among"] == report.after.among
    assert f"{report.after.first:.1f}%" in repr(report)


def test_the_range_holds_about_four_in_five_new_trips(city):
    inside = []
    for _, trip in town.traces(150, 2).groupby("trip_id"):
        depart, ends = datetime.datetime.fromtimestamp(trip.time.iloc[0], datetime.UTC), trip.iloc[[0, -1], 2:].values
        low, high = city.routes(*map(tuple, ends), 1, depart=depart, optimize="usual")[0].duration_range_s
        inside.append(low <= trip.time.iloc[-1] - trip.time.iloc[0] <= high)
    assert 0.68 < np.mean(inside) < 0.92


def test_live_traffic_overrides_learned_speeds(city):
    row_3 = {data["osmid"] for *_, data in city.to_networkx().edges(data=True) if data["name"] == "Row 3"}
    city.set_traffic([(way, 48) for way in row_3])
    assert city.routes(*ONE_BLOCK, 1, depart=RUSH)[0].duration_s == pytest.approx(18, rel=0.01)


def test_a_matrix_and_a_batch_agree_with_routes(city, cli, tmp_path):
    places, options = [corner(0.5, 3), corner(4, 0.5), corner(4, 6.5)], {"depart": RUSH, "optimize": "usual"}
    expected = [[city.routes(a, b, 1, **options)[0].duration_s for b in places] for a in places]
    assert city.matrix(places, **options).duration_s == pytest.approx(np.array(expected), abs=0.5)
    (tmp_path / "trips.csv").write_text("origin;destination\n{},{};{},{}\n".format(*places[0], *places[2]))
    words = ["-k", 1, "--depart", RUSH, "--optimize", "usual", "--workers", 1, "-o", tmp_path / "out.csv"]
    assert cli("batch", "town", tmp_path / "trips.csv", *words).returncode == 0
    assert f"{round(expected[0][2], 2)}" in (tmp_path / "out.csv").read_text("utf-8-sig")


def test_it_survives_a_rebuild(city, home, monkeypatch):
    def answer(city):
        return city.routes(corner(0, 3), corner(4, 7), depart=RUSH, optimize="usual").to_dict()

    monkeypatch.setattr(built, "BUILD", built.BUILD + 1)
    monkeypatch.setattr(derived, "BUILD", built.BUILD)
    assert answer(load_city("town")) == answer(city)
    assert [manifest_of(cache)["build"] for cache in home.glob("derived/*/*.zip")] == [built.BUILD] * 2


def test_it_survives_a_newer_map(city, cli, tmp_path):
    added = cli("city", "add", "town", "--force", "--file", town.town_map(tmp_path / "newer.osm", newer=True))
    assert "from 700 trips" in added.stdout
    newer = load_city("town")
    for depart in (RUSH, AFTERNOON):
        assert row_3_kmh(newer, depart) == pytest.approx(row_3_kmh(city, depart), rel=0.12)
    assert "Column 4" not in streets(newer.routes(corner(4, 0), corner(4, 7), optimize="usual")[0])
    [unseen] = newer.routes(corner(-1.9, 0), corner(-0.1, 0), 1)
    assert 3.6 * unseen.distance_m / unseen.duration_s == pytest.approx(USUAL_KMH, rel=0.35)


def test_it_outlasts_a_map_of_somewhere_else(city, cli, data, tmp_path):
    assert "kept, but not used" in cli("city", "add", "town", "--force", "--file", data("helsinki")).stderr
    assert cli("city", "add", "town", "--force", "--file", town.town_map(tmp_path / "town.osm")).returncode == 0
    assert row_3_kmh(load_city("town"), RUSH) == row_3_kmh(city, RUSH)


@pytest.mark.usefixtures("city")
def test_forgetting(cli):
    assert cli("learn", "town", "--forget").returncode == 0
    assert load_city("town").routes(*ONE_BLOCK)[0].duration_range_s is None
    refused = cli("route", "town", "Row 1", "Row 5", "--optimize", "usual")
    assert (refused.returncode, "navproto learn" in refused.stderr) == (1, True)
    with pytest.raises(InputError, match="has not learned"):
        load_city("town").batch(pd.DataFrame({"origin": ["Row 1"], "destination": ["Row 5"]}), optimize="usual")


def leaks(content, traces):
    """The ways in which a file's members show trip ids, or the places or times of fixes."""
    texts = [data.decode() for name, data in content.items() if not name.endswith(".npy")]
    numbers = [np.array(re.findall(r"\d+\.?\d*", text), float) for text in texts]
    for array in (np.load(io.BytesIO(data)) for name, data in content.items() if name.endswith(".npy")):
        columns = [array[field] for field in array.dtype.names] if array.dtype.names else [array]
        numbers += [column.ravel().astype(float) for column in columns if column.dtype.kind in "iuf"]
    stored = np.unique(np.concatenate(numbers))

    def holds(values, within):
        return np.searchsorted(stored, values + within, "right") > np.searchsorted(stored, values - within)

    # A road's own points lie near a few fixes, so the sign of a leak is that many fixes are there.
    scales = 1, 1e6, 1e7
    shown = {
        "places": max(np.mean(holds(traces.lat * n, 4e-6 * n) & holds(traces.lon * n, 1e-6 * n)) for n in scales),
        "times": max(np.mean(holds(traces.time * n, n)) for n in (1, 1e3, 1e6, 1e9)),
    }
    found = {kind for kind, share in shown.items() if share > 0.1}
    everything = b"".join(content.values())
    found |= {"ids" for code in ("utf-8", "utf-32-le") if "trip 1".encode(code) in everything}
    return found | ({"times"} if any("2026-07-" in text for text in texts) else set())


def test_no_trace_is_stored(city, taught, home):
    traces = taught[1][:2000]
    city.learn(traces)
    files = [path for path in home.rglob("*") if path.is_file() and path.stat().st_size]
    assert [leaks(members(path), traces) for path in files] == [set()] * 3


def test_the_search_for_traces_finds_those_that_are_planted(taught):
    def planted(values, kind):
        np.save(buffer := io.BytesIO(), np.asarray(values).astype(kind))
        return leaks(members(taught[0]) | {"leak.npy": buffer.getvalue()}, traces)

    traces = taught[1][:2000]
    places = traces[["lat", "lon"]]
    assert [planted(places, "f8"), planted(places, "f4"), planted(places * 1e7, "i4")] == [{"places"}] * 3
    assert [planted(traces.time, "i8"), planted(traces.time * 1e9, "i8")] == [{"times"}] * 2
    assert planted(traces.trip_id, "U10") == {"ids"}
    assert leaks({"leak.json": traces.round(6).to_csv().encode()}, traces) == {"ids", "places", "times"}


def test_a_failure_leaves_the_city_as_it_was(city, taught, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    before, kmh, few = names.city_path("town").read_bytes(), row_3_kmh(city, RUSH), taught[1][:300]
    with pytest.raises(InputError, match="swapped"):
        city.learn(few.rename(columns={"lat": "lon", "lon": "lat"}))
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(StoreError, match="No space left"):
        city.learn(few)
    assert (names.city_path("town").read_bytes(), row_3_kmh(city, RUSH)) == (before, kmh)


@pytest.mark.usefixtures("city")
def test_the_command_with_little_data_stays_near_the_profile(cli, taught, tmp_path):
    profile = row_3_kmh(load_city(town.town_map(tmp_path / "town.osm")), None)
    one = taught[1].query("trip_id == 'trip 0'")
    one.assign(time=one.time.iloc[0] + 3 * (one.time - one.time.iloc[0])).to_csv(tmp_path / "one.csv", index=False)
    report = json.loads(cli("learn", "town", tmp_path / "one.csv", "--json").stdout)
    assert (report["trips"], report["after"], "replaces" in " ".join(report["warnings"])) == (1, None, True)
    assert 0.55 * profile < row_3_kmh(load_city("town"), None) < profile
    assert "Only a stored city" in cli("learn", tmp_path / "town.osm", tmp_path / "one.csv").stderr
    assert cli("learn", "town").returncode == 2


def test_traces_without_times_teach_habits_alone(taught, tmp_path, monkeypatch):
    city, learned = load_city(town.town_map(tmp_path / "town.osm")), []
    before = row_3_kmh(city, None)
    for cores in (1, 3):
        monkeypatch.setattr(habits, "core_count", lambda cores=cores: cores)
        city.learn(taught[1].drop(columns="time")[:6000])
        learned.append(city.routes(corner(4, 0), corner(4, 7), optimize="usual").to_dict())
    assert learned[0] == learned[1], "the number of cores made a difference"
    assert "Column 4" not in learned[0]["routes"][0]["summary"]
    assert (row_3_kmh(city, None), learned[0]["routes"][0]["duration_range_s"]) == (pytest.approx(before), None)


def test_the_scores():
    x = np.array([0, 0.01, 0.02, *np.arange(0.5, 5.1, 0.5), 5.01])
    lat, lon = np.array([corner(east, 0) for east in x]).T
    [(_, trip)] = real_trips(without_waits(one_trip(lat, lon, 20.0 * np.arange(len(x)))))
    assert (len(trip.lat), trip.start, trip.seconds) == (11, 40, 200)

    def line(*corners):
        return np.array([corner(*xy)[::-1] for xy in corners])

    same, near, off = line((0, 0), (5, 0)), line((0, 0.09), (5, 0.09)), line((0, 0), (4, 0), (4, 1), (5, 1), (5, 0))
    proposals = [Proposal(100, [same]), Proposal(200, [off, near]), Proposal(260, [off]), None]
    assert score([trip] * 4, proposals) == (25, 50, pytest.approx(26.7), 100)


@pytest.mark.parametrize(
    ("fixes", "gap_s", "metres", "is_scored"),
    [(8, 20, 1100, True), (7, 25, 1600, False), (6, 60, 1600, True), (5, 60, 1600, False), (8, 60, 1400, False)],
)
def test_a_sparse_trace_is_scored_with_fewer_fixes_but_must_go_further(fixes, gap_s, metres, is_scored):
    lat, lon = np.transpose([at(x, 0) for x in np.linspace(0, metres, fixes)])
    assert len(list(real_trips(one_trip(lat, lon, float(gap_s) * np.arange(fixes))))) == is_scored
