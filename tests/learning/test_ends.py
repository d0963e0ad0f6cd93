"""Learning from trips of which only the ends are known, in a town whose west is slow, and slower in the morning."""

import datetime
import json

import numpy as np
import pandas as pd
import pytest
import scipy.sparse
import town
from town import BLOCK_M, CLOCK, corner

from navproto import InputError, load_city
from navproto.learning import fare_fit
from navproto.learning.evidence import read_all
from navproto.learning.fare_book import FareBook
from navproto.learning.fare_priors import priors_of
from navproto.store import changes
from navproto.store.origins import Source

MORNING, NIGHT = "2026-01-13 08:10", "2026-01-13 03:10"
WEST, EAST = (corner(1, 1), corner(1, 6)), (corner(6, 1), corner(6, 6))


def kmh(is_west, hour):
    return 30 if not is_west else 6 if hour == 8 else 12


def log_of(count, seed, slowness=1.0):
    """Each trip keeps to one half of the town. Most in the west take far longer than a gap in a trace may."""
    rng, rows = np.random.default_rng(seed), []
    while len(rows) < count:
        is_west, hour = rng.random() < 0.5, int(rng.choice([3, 8]))
        x, y = rng.integers(0, 3, 2) + 5 * (not is_west), rng.integers(0, 8, 2)
        if (blocks := np.ptp(x) + np.ptp(y)) >= 4:
            depart = datetime.datetime(2026, 7, int(rng.integers(6, 9)), hour, int(rng.integers(20)), tzinfo=CLOCK)
            seconds = slowness * 3.6 * BLOCK_M * blocks / kmh(is_west, hour) * rng.lognormal(0, 0.1)
            rows.append((*corner(x[0], y[0]), *corner(x[1], y[1]), depart, round(seconds)))
    return pd.DataFrame(rows, columns=["from_lat", "from_lon", "to_lat", "to_lon", "depart", "duration_s"])


def as_fixes(log):
    start = log.depart.map(datetime.datetime.timestamp)
    ends = (start, log.from_lat, log.from_lon), (start + log.duration_s, log.to_lat, log.to_lon)
    frames = [pd.DataFrame({"trip_id": log.index, "time": time, "lat": lat, "lon": lon}) for time, lat, lon in ends]
    return pd.concat(frames).sort_index(kind="stable")


def kmh_of(city, ends, depart):
    return 3.6 * 5 * BLOCK_M / city.routes(*ends, 1, depart=depart)[0].duration_s


@pytest.fixture(scope="module")
def town_file(tmp_path_factory):
    return town.town_map(tmp_path_factory.mktemp("ends") / "town.osm")


@pytest.fixture(scope="module")
def taught(town_file):
    city = load_city(town_file)
    return city, city.learn(log_of(500, 1))


def test_times_by_place_and_hour_with_a_range(taught):
    city, inside = taught[0], []
    found = [kmh_of(city, ends, depart) for ends in (WEST, EAST) for depart in (MORNING, NIGHT)]
    assert found == pytest.approx([6, 12, 30, 30], rel=0.12)
    for *ends, depart, seconds in log_of(150, 2).itertuples(index=False):
        low, high = city.routes(tuple(ends[:2]), tuple(ends[2:]), 1, depart=depart)[0].duration_range_s
        inside.append(low <= seconds <= high)
    assert 0.68 < np.mean(inside) < 0.92


def test_the_report_scores_times_and_not_routes(taught):
    report = taught[1]
    assert (report.trips, report.matched_trips, report.ends_only, report.is_worse) == (500, 500, 500, False)
    assert (report.after.time_error < 12, report.before.time_error > 30, 60 < report.held_out < 160) == (True,) * 3
    assert (report.to_dict()["after"]["first"], report.before.among, "route" in repr(report)) == (None, None, False)


def test_usual_routes_are_the_fastest_and_say_so(taught):
    usual, fastest = (taught[0].routes(*WEST, 1, depart=MORNING, optimize=aim) for aim in ("usual", "time"))
    assert [(r.duration_s, r.badges) for r in usual] == [(r.duration_s, r.badges) for r in fastest]
    assert "do not show the usual ones" in " ".join(usual.warnings)


def test_two_fixes_a_trip_teach_the_same(taught, town_file):
    city = load_city(town_file)
    assert city.learn(as_fixes(log_of(500, 1))).after == taught[1].after
    assert kmh_of(city, WEST, MORNING) == kmh_of(taught[0], WEST, MORNING)


def test_a_taxis_fares_under_its_one_id_are_told_apart(town_file):
    log = log_of(30, 1)
    idle_s = np.random.default_rng(0).integers(900, 4000, 30)
    log["depart"] = log.depart[0] + pd.to_timedelta((log.duration_s + idle_s).cumsum() - log.duration_s, "s")
    fixes = as_fixes(log).assign(trip_id="taxi").reset_index(drop=True)
    book = FareBook(load_city(town_file)._engine)

    def read(frame):
        with read_all(frame, "UTC", None, book) as traces:
            return np.diff(next(traces.chunks()).time)[::2].tolist(), " ".join(traces.notes)

    assert read(fixes.sample(frac=1, random_state=0))[0] == log.duration_s.tolist()
    assert set(read(fixes.drop([20, 35]))[0]) < set(log.duration_s), "the waits between two lost rows are no fares"
    assert "give each its own id" in read(fixes[1:])[1]
    tracker = pd.DataFrame({"time": 1.7e9 + 180 * np.arange(6), "lat": 48 + np.cumsum([0, 9, 1, 9, 1, 9]) / 1e3})
    assert "Pairs" not in read(tracker.assign(trip_id="van", lon=11.0))[1]


@pytest.mark.parametrize("others", [0, 3])
def test_a_trip_that_is_both_traced_and_logged_counts_once(town_file, others):
    traces = town.traces(8, 1)
    first, last = traces.groupby("trip_id").first(), traces.groupby("trip_id").last()
    log = pd.DataFrame({"from_lat": first.lat, "from_lon": first.lon, "to_lat": last.lat, "to_lon": last.lon})
    log["depart"] = pd.to_datetime(first.time + 40, unit="s", utc=True)
    log["duration_s"] = (last.time - first.time).round()
    next_day = log[:others].assign(depart=log.depart[:others] + pd.Timedelta(days=1))
    report = load_city(town_file).learn([traces, pd.concat([log, next_day], ignore_index=True)])
    assert (report.matched_trips, report.ends_only, report.dropped) == (8 + others, others, {"also a trace": 8})


def test_nonsense_is_dropped_and_counted(town_file):
    city, log = load_city(town_file), log_of(60, 3).astype({"duration_s": object})
    log.loc[:5, "duration_s"] = [0, -60, 5, 86000, None, "?"]
    log.loc[6, ["to_lat", "to_lon"]] = log.loc[6, ["from_lat", "from_lon"]].tolist()
    log.loc[7:8, ["to_lat", "to_lon"]] = [(0, 0), corner(10, 0)]
    log.loc[9, "duration_s"] = 2 * 3600
    report = city.learn(log)
    once = dict.fromkeys(["impossibly fast", "impossibly slow", "no duration", "unreadable", "same place"], 1)
    assert (report.matched_trips, report.dropped) == (51, {"zero or negative time": 2, "off the map": 2} | once)
    assert "Dropped 9 of 60" in " ".join(report.warnings)
    with pytest.raises(InputError, match="duration_min"):
        city.learn(log_of(60, 3, 1 / 60))
    with pytest.raises(InputError, match="A log of trips needs both ends"):
        city.learn(log.drop(columns="to_lon"))
    with pytest.raises(InputError, match="swapped"):
        city.learn(log_of(5, 3).rename(columns={"to_lat": "to_lon", "to_lon": "to_lat"}))


def test_times_in_the_wrong_unit_or_zone_are_refused_or_doubted(town_file):
    city, log = load_city(town_file), log_of(12, 3)
    for wrong in (log.duration_s / 60, log.duration_s - 3600):
        with pytest.raises(InputError, match="Most of the trips' times are impossible"):
            city.learn(log.assign(duration_s=[log.duration_s[0], *wrong[1:]]))
    notes = " ".join(city.learn(log.assign(depart="08:00", duration_s=log.duration_s + 7200)).warnings)
    assert ("zone and unit" in notes, "rush hours were not learned" in notes) == (True, True)


def test_stray_pairs_of_fixes_do_not_stop_traces_from_teaching(town_file):
    strays = as_fixes(log_of(25, 3).assign(duration_s=86000))
    report = load_city(town_file).learn(pd.concat([town.traces(30, 1), strays]))
    assert (report.matched_trips, report.dropped) == (30, {"impossibly slow": 25})


def test_addresses_and_traces_in_several_files(town_file, tmp_path):
    city, traces = load_city(town_file), town.traces(60, 1)
    ends = as_fixes(log_of(40, 4))
    pd.concat([traces, ends]).to_csv(tmp_path / "fixes.csv", index=False)
    rows = ["Row 1 & Column 1,Row 6 & Column 1,08:00,08:09", "Row 1 & Column 1,Nowhere Lane,08:00,08:09"]
    (tmp_path / "log.csv").write_text("\n".join(["pickup,dropoff,depart,arrive", *rows]))
    report = city.learn(tmp_path)
    assert (report.trips, report.matched_trips, report.ends_only, report.dropped) == (
        102,
        101,
        41,
        {"place not found": 1},
    )
    assert f"is first (of {report.held_out_traces} traces)" in repr(report)
    assert "usual" in city.routes(*WEST, optimize="usual")[0].badges
    assert kmh_of(city, WEST, NIGHT) < 0.8 * town.USUAL_KMH, "the traces alone have no slow west"


def test_one_trips_ends_hardly_move_what_many_traces_teach(town_file):
    city, traces, found = load_city(town_file), town.traces(80, 1), []
    for given in (traces, [traces, log_of(1, 1, 3)]):
        city.learn(given)
        found.append([kmh_of(city, ends, depart) for ends in (WEST, EAST) for depart in (MORNING, NIGHT, None)])
    assert found[1] == pytest.approx(found[0], rel=0.12), "that trip took over twice as long"


@pytest.mark.usefixtures("home")
def test_a_result_that_is_worse_than_what_the_city_had_is_said_to_be(town_file, cli, tmp_path):
    changes.add_city("town", Source("file", town_file))
    city, log = load_city("town"), log_of(300, 5)
    city.learn(log)
    again, kmh_before = city.learn(log), kmh_of(city, WEST, MORNING)
    assert (again.before.time_error < 12, again.is_worse, "flatters" in " ".join(again.warnings)) == (True, False, True)
    log_of(24, 6).to_csv(tmp_path / "few.csv")
    result = cli("learn", "town", tmp_path / "few.csv", "--json")
    assert json.loads(result.stdout)["is_worse"]
    assert any("worse than before" in line and "--undo" in line for line in result.stderr.splitlines())
    assert "back to times from 300 trips" in cli("learn", "town", "--undo").stderr
    assert kmh_of(load_city("town"), WEST, MORNING) == kmh_before


def test_the_gradient_is_that_of_the_loss(taught):
    rng, priors = np.random.default_rng(0), priors_of(taught[0]._engine.roads)
    seconds = scipy.sparse.csr_array(
        rng.uniform(5, 50, (30, len(priors.zone))) * (rng.random((30, len(priors.zone))) < 0.05)
    )
    passes = fare_fit.Passes(
        seconds, np.arange(30) // 3, rng.choice(priors.zone, 30), rng.integers(0, 169, 10), rng.uniform(300, 2000, 10)
    )
    problem = fare_fit._Problem(priors, passes)
    terms, along = rng.normal(0, 0.3, (2, problem.size))
    ahead, behind = (problem._loss(terms + step * along, 0.2)[0] for step in (1e-6, -1e-6))
    assert problem._loss(terms, 0.2)[1] @ along == pytest.approx((ahead - behind) / 2e-6, rel=1e-5)
