"""The traces that people really have give the drives that were made."""

import datetime
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import shapely

from navproto.base.geo import METRES_PER_DEGREE, distance_m
from navproto.engine.engine import Engine
from navproto.inputs.traces.reading import read_traces
from navproto.matching.table import match_tables

CASES = Path(__file__).parents[1] / "data" / "cases"
WEST, NORTH_EAST = (41.3, -8.399401), (41.310792, -8.386234)
ONE_DRIVE = (
    "newest-first.csv midnight.csv clock-jump.gpx digit-clock.csv zero-rows.csv row-id.csv hemisphere.csv cut-off.gpx "
    "folder-empty porto.csv wkt.csv geojson.geojson tcx.tcx kml.kml nmea.nmea fit.fit"
)
EXPECTED = {
    "fleet-days.csv": (3100, [WEST, (41.303148, -8.385635)]),
    "overnight-gap.gpx": (2200, [WEST, (41.310342, -8.4)]),
    "two-vehicles.csv": (3000, [WEST, NORTH_EAST]),
    "folder-mixed": (3000, [WEST, NORTH_EAST]),
    **dict.fromkeys(ONE_DRIVE.split(), (1500, [WEST])),
}
DRIVE = pd.read_csv(CASES / "row-id.csv")[["lat", "lon"]].to_numpy()


@pytest.fixture(scope="module")
def matched():
    engine = Engine.open(CASES / "town.osm")

    def match(source):
        with read_traces(source, "Europe/Lisbon") as traces:
            [(trips, matches)] = engine.matcher.match_all(traces.chunks())
            return next(match_tables(engine.roads, engine.speeds, [(trips, matches)])), traces.notes

    return match


@pytest.mark.parametrize("name", EXPECTED)
def test_each_case_gives_its_drives(matched, name):
    (table, _), (metres, starts) = matched(CASES / name), EXPECTED[name]
    assert table.distance_m.sum() == pytest.approx(metres, abs=10)
    assert table.trip_id.nunique() == len(table) == len(starts)
    for line, start in zip(shapely.from_wkb(table.geometry), starts, strict=True):
        assert distance_m(*line.coords[0][::-1], *start) < 5


@pytest.mark.parametrize(
    "name", ["digit-clock.csv", "hemisphere.csv", "clock-jump.gpx", "tcx.tcx", "kml.kml", "nmea.nmea", "fit.fit"]
)
def test_times_are_read(matched, name):
    table, _ = matched(CASES / name)
    assert (table.start_time[0], table.observed_s[0]) == ("2026-03-02T12:15:00+00:00", 150)


def test_each_trip_of_a_vehicle_has_its_own_id_and_hour(matched):
    table, _ = matched(CASES / "fleet-days.csv")
    assert table.trip_id.tolist() == ["van7#1", "van7#2"]
    assert table.start_time.str[11:16].tolist() == ["08:15", "17:15"]


def test_skipped_and_bad_files_are_named_and_stop_nothing(matched, tmp_path):
    shutil.copytree(CASES / "folder-empty", tmp_path, dirs_exist_ok=True)
    (tmp_path / "0.csv").write_text("a,b\n1,2\n")
    (tmp_path / "photo.jpg").write_bytes(b"\xff\xd8\xff")
    table, notes = matched(tmp_path)
    assert table.distance_m.sum() == pytest.approx(1500, abs=10)
    assert all(name in " ".join(notes) for name in ("0.csv", "2.gpx", "photo.jpg"))


def test_city_match_takes_a_trace_with_a_long_wait_whole(case):
    frame = pd.DataFrame(DRIVE, columns=["lat", "lon"]).assign(time=[10 * i + 5000 * (i > 7) for i in range(16)])
    route = case("town").match(frame)
    assert route.distance_m == pytest.approx(1500, abs=10)
    assert "long wait" in route.warnings[0]


@pytest.mark.parametrize(("minutes", "memory"), [(3, 0), (10, 0.9), (30, 0), (30, 0.9), (30, 0.99)])
@pytest.mark.parametrize("at", [0, 5, 15])
def test_parked_drift_adds_no_distance(case, matched, minutes, memory, at):
    """The drift is 15 m, and keeps the share `memory` of its last value each second."""
    count = 60 * minutes
    drift_m = np.random.default_rng(minutes + at).normal(0, 15 / 2**0.5, (count, 2))
    for second in range(1, count):
        drift_m[second] = memory * drift_m[second - 1] + (1 - memory**2) ** 0.5 * drift_m[second]
    points = np.vstack([DRIVE[: at + 1], DRIVE[at] + drift_m / METRES_PER_DEGREE / (1, 0.75), DRIVE[at + 1 :]])
    time = 1_772_453_700 + np.cumsum([10] * (at + 1) + [1] * count + [10] * (15 - at))
    rows = np.column_stack([points, time])
    assert case("town").match(rows).distance_m == pytest.approx(1500, abs=30)
    table, _ = matched(pd.DataFrame(rows, columns=["lat", "lon", "time"]))
    assert table.distance_m.sum() == pytest.approx(1500, abs=30)
    assert len(table) == 1 + (minutes == 30 and at == 5)


@pytest.mark.parametrize("form", [str, lambda time: time])
def test_rows_on_the_night_that_the_clocks_go_back(case, form):
    start = datetime.datetime(2026, 10, 25, 1, 58, 50)
    times = [(start + datetime.timedelta(seconds=10 * i)).replace(hour=1) for i in range(len(DRIVE))]
    route = case("town").match([(*point, form(time)) for point, time in zip(DRIVE, times, strict=True)])
    assert (route.distance_m, route.warnings) == (pytest.approx(1500, abs=10), [])


def test_rows_at_zero_are_left_out(case):
    points = [(0, 0)] * 12 + DRIVE[:8].tolist() + [(0, 0)] * 12 + DRIVE[8:].tolist()
    route = case("town").match([(*point, 10 * i) for i, point in enumerate(points)])
    assert route.distance_m == pytest.approx(1500, abs=10)
    assert route.unmatched == [*range(12), *range(20, 32)]
