"""Wrong clocks, shared ids, lines and recordings, in other forms than those of data/cases."""

import functools
import json
import logging
import operator
import random
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pyproj
import pytest
import shapely

from navproto import InputError
from navproto.inputs.traces.reading import read_traces
from navproto.learning.examination import is_held_out

CASES = Path(__file__).parents[1] / "data" / "cases"
START = 1_772_453_700
DRIVE = pd.read_csv(CASES / "row-id.csv")[["lat", "lon"]].assign(time=START + 10 * np.arange(16))
POINTS, ROW = DRIVE[["lon", "lat"]].to_numpy(), np.arange(16)


def read(source, columns=None):
    with read_traces(source, "UTC", columns) as traces:
        return next(traces.chunks()), " ".join(traces.notes)


def assert_is_the_drive(trips, times=DRIVE.time):
    assert trips.size == 1
    np.testing.assert_allclose(np.column_stack([trips.lon, trips.lat]), POINTS, atol=1e-5, rtol=0)
    np.testing.assert_array_equal(trips.time, times)


@pytest.mark.parametrize(
    "error_s",
    [
        *(seconds * (ROW > 9) for seconds in (-45, -3600, 3600, -86400, -1024 * 7 * 86400)),
        -START * (ROW < 3),
        -1024 * 7 * 86400 * (ROW < 11),
        54_321 * (ROW == 6),
        10**9 * (ROW == 15),
    ],
)
@pytest.mark.parametrize("way", [1, -1])
def test_a_jump_of_the_clock_is_taken_out(error_s, way):
    trips, notes = read(DRIVE.assign(time=DRIVE.time + error_s)[::way])
    assert_is_the_drive(trips)
    assert "Jumps of the clock" in notes


@pytest.mark.parametrize("start_s", [86_330, 43_000])
@pytest.mark.parametrize("order", [ROW, ROW[::-1], np.roll(ROW, 5), np.random.default_rng(1).permutation(16)])
def test_times_of_day_in_any_order(start_s, order):
    clock = pd.to_datetime(start_s + 10 * ROW, unit="s").strftime("%H:%M:%S")
    assert_is_the_drive(read(DRIVE.assign(time=clock).iloc[order])[0], start_s + 10 * ROW)


@pytest.mark.parametrize("later_first", [False, True])
def test_the_way_back_on_another_day_is_another_trip(later_first):
    back = DRIVE[::-1].assign(time=DRIVE.time.to_numpy() + 86400 + 150)
    trips, _ = read(pd.concat([back, DRIVE] if later_first else [DRIVE, back]))
    assert trips.time[trips.first[:-1]].tolist() == [START, START + 86550]


def test_reports_from_a_parked_van_are_no_trips():
    parked = DRIVE.iloc[[-1] * 9].assign(time=START + 3000 * np.arange(1, 10))
    assert_is_the_drive(read(pd.concat([DRIVE, parked]))[0])


def test_a_trip_of_which_only_the_ends_are_known_is_not_cut():
    assert read(DRIVE.iloc[[0, -1]].assign(time=[START, START + 4000]))[0].first.tolist() == [0, 2]


@pytest.mark.parametrize("header", ["imei", "Registration", "Unit", "Vehicle No."])
def test_a_trip_is_its_vehicle_and_its_number(header):
    both = pd.concat([DRIVE.assign(**{header: van}) for van in "ab"]).sort_values("time", kind="stable")
    assert read(both)[0].ids == read(both.assign(id=range(32)))[0].ids == ["a", "b"]
    assert read(both.assign(id=both.index))[0].ids == ["a", "b"]
    assert read(both.assign(trip=1))[0].ids == ["a/1", "b/1"]


def test_vehicles_under_an_unknown_header_are_not_mixed_in_silence():
    both = pd.read_csv(CASES / "two-vehicles.csv").rename(columns={"uid": "who"})
    assert "mixed vehicles" in read(both)[1]
    trips, notes = read(both, {"vehicle": "who"})
    assert (trips.ids, notes) == (["van7/1", "van9/1"], "")


def test_the_days_of_one_vehicle_are_held_out_apart():
    trips, _ = read(pd.concat(DRIVE.assign(vehicle="van", time=DRIVE.time + 86400 * day) for day in range(100)))
    assert trips.size == 100
    assert 15 < is_held_out(trips.ids).sum() < 35


def test_a_time_under_an_unknown_header_is_a_guess_that_can_be_overruled(caplog):
    frame = DRIVE.assign(Stamped=pd.to_datetime(DRIVE.time, unit="s").astype(str), z=DRIVE.time).drop(columns="time")
    logging.getLogger("navproto").addHandler(caplog.handler)
    try:
        assert_is_the_drive(read(frame[::-1])[0])
    finally:
        logging.getLogger("navproto").removeHandler(caplog.handler)
    assert "a guess" in caplog.text
    assert_is_the_drive(read(frame.assign(z=frame.z + 1), {"time": "z"})[0], DRIVE.time + 1)


def test_hemispheres_in_the_cell_or_beside_degrees_and_minutes():
    assert_is_the_drive(read(DRIVE.assign(lat=DRIVE.lat.map("{}N".format), lon=(-DRIVE.lon).map("W {}".format)))[0])
    lat, lon = (100 * (angle // 1) + 60 * (angle % 1) for angle in (DRIVE.lat, -DRIVE.lon))
    assert_is_the_drive(read(DRIVE.assign(lat=lat, lon=lon, NS="north", EW="w"))[0])


LINE = shapely.LineString(POINTS)
IN_METRES = shapely.LineString(np.column_stack(pyproj.Proj("EPSG:3857")(*POINTS.T)))


@pytest.mark.parametrize(
    "cell", [LINE.wkb_hex, shapely.to_geojson(LINE), str(POINTS.tolist()), f"SRID=3857;{IN_METRES.wkt}"], ids=range(4)
)
def test_one_row_a_trip(cell):
    trips, notes = read(pd.DataFrame({"vehicle": "a", "start_time": "2026-03-02 12:15", "geom": [cell, "[]"]}))
    assert_is_the_drive(trips, [START] + [np.nan] * 15)
    assert "in degrees: 1" in notes
    assert read(pd.DataFrame({"vehicle": "a", "geom": [cell, cell]}))[0].size == 2


def test_a_geojson_line_with_a_time_for_each_point(tmp_path):
    times = pd.to_datetime(DRIVE.time, unit="s").dt.strftime("%Y-%m-%dT%H:%M:%SZ").tolist()
    feature = {"type": "Feature", "properties": {"coordTimes": times}, "geometry": LINE.__geo_interface__}
    (path := tmp_path / "a.geojson").write_text(json.dumps(feature))
    assert_is_the_drive(read(path)[0])


def test_kmz_with_all_times_before_all_places(tmp_path):
    times = "".join(f"<when>{time.isoformat()}Z</when>" for time in pd.to_datetime(DRIVE.time, unit="s"))
    places = "".join(f"<gx:coord>{lon} {lat} 0</gx:coord>" for lon, lat in POINTS)
    with zipfile.ZipFile(path := tmp_path / "a.kmz", "w") as archive:
        archive.writestr("doc.kml", f"<kml><Placemark><gx:Track>{times}{places}</gx:Track></Placemark></kml>")
    assert_is_the_drive(read(path)[0])


def test_nmea_of_several_sentences_a_fix_with_void_and_damaged_ones(tmp_path):
    def sentence(body):
        return f"${body}*{functools.reduce(operator.xor, body.encode()):02X}\n"

    lines = [
        sentence("GPRMC,121400,V,4100.0,N,00800.0,W,,,020326,,,N"),
        "$GPRMC,121401,A,4100.0,N,00800.0,W,,,020326*11\n",
    ]
    for number, rmc in enumerate((CASES / "nmea.nmea").read_text().split()):
        cells = rmc.split(",")
        lines += [sentence(f"GNGGA,{cells[1]},{','.join(cells[3:7])},1,08,1.0,9,M,,M,,"), f"{rmc}\n" * (number % 2)]
    (path := tmp_path / "gps.log").write_text("".join(lines))
    trips, notes = read(path)
    assert_is_the_drive(trips)
    assert "damaged: 1" in notes


@pytest.mark.parametrize("name", ["cut-off.gpx", "tcx.tcx", "kml.kml", "fit.fit"])
def test_a_recording_that_is_cut_off_is_read_as_far_as_it_goes(tmp_path, name):
    content = (CASES / name).read_bytes()
    (tmp_path / name).write_bytes(content[: len(content) * 3 // 4])
    trips, notes = read(tmp_path / name)
    assert 9 < len(trips.lat) < 14
    np.testing.assert_allclose(trips.lon, DRIVE.lon[: len(trips.lon)], atol=1e-5, rtol=0)
    assert "cut off" in notes


@pytest.mark.parametrize(
    "name", ["clock-jump.gpx", "tcx.tcx", "kml.kml", "fit.fit", "nmea.nmea", "porto.csv", "wkt.csv", "hemisphere.csv"]
)
def test_only_a_clear_error_comes_of_a_mutated_file(tmp_path, name):
    sample, rng, read_count = (CASES / name).read_bytes(), random.Random(name), 0
    for _ in range(40):
        content = bytearray(sample)
        for at in rng.sample(range(len(sample)), rng.randint(1, 3)):
            bits = [rng.randbytes(1), b"", b"9" * 30, b"nan", b"e999", b"-", b",", b"<", b"]", b"0", b"\n"]
            content[at : at + rng.choice([0, 1, 1, 9])] = rng.choice(bits)
        (tmp_path / name).write_bytes(content)
        try:
            trips, _ = read(tmp_path / name)
        except InputError:
            continue
        read_count += 1
        assert (np.abs(trips.lat) <= 90).all()
        assert (np.abs(trips.lon) <= 180).all()
    assert read_count
