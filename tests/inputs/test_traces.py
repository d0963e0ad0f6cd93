"""Traces as people save them."""

import bz2
import datetime
import gzip

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely

from navproto import InputError
from navproto.inputs.traces import spool
from navproto.inputs.traces.reading import read_traces

# 13 July 2013, 10:00 in Lisbon.
TEN = 1_373_706_000
FIXES = [
    ("a", TEN, 41.15, -8.61),
    ("a", TEN + 15, 41.151, -8.612),
    ("07", TEN + 5, 41.2, -8.5),
    ("07", TEN + 9, 41, -8),
]
FRAME = pd.DataFrame(FIXES, columns=["trip_id", "time", "lat", "lon"])
CLEAN = FRAME.to_csv(index=False)


def read(source, fixes=20_000):
    with read_traces(source, "Europe/Lisbon") as traces:
        return [
            (trips.ids[trip], *fix)
            for trips in traces.chunks(fixes)
            for trip, *fix in zip(trips.trip_of_fix, trips.time, trips.lat, trips.lon, strict=True)
        ]


@pytest.fixture
def saved(tmp_path):
    def save(content, name="trips.csv"):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return tmp_path / name

    return save


SAVES = {
    "gzip": gzip.compress(CLEAN.encode()),
    "bzip2 of utf-16": bz2.compress(CLEAN.replace(",", "\t").encode("utf-16")),
    "bom and crlf": CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
    "cr": CLEAN.replace("\n", "\r"),
    "european": "sep=;\n" + CLEAN.replace(",", ";").replace(".", ","),
    "title and gaps": "Fahrten München,,\n\n".encode("cp1252") + CLEAN.replace("\n", "\n,,,\n").encode(),
    "spaces": CLEAN.replace(",", " , "),
    "ragged": CLEAN.replace("-8.61\n", "-8.61,note,more\n"),
    "no header": CLEAN.partition("\n")[2],
    "other names": FRAME.iloc[:, ::-1].to_csv(header=["Longitude", "LAT", "Time stamp", "Track ID"], index_label="id"),
    "unsorted": FRAME.iloc[[1, 3, 2, 0]].to_csv(index=False),
    "parquet": FRAME.assign(time=pd.to_datetime(FRAME.time, unit="s", utc=True)).to_parquet(),
}


@pytest.mark.parametrize("content", SAVES.values(), ids=SAVES)
def test_saved_tables_give_the_clean_result(saved, content):
    assert read(saved(content)) == FIXES


def written(form, hours_east=1):
    zone = datetime.timezone(datetime.timedelta(hours=hours_east))
    return [datetime.datetime.fromtimestamp(time, zone).strftime(form) for time in FRAME.time]


@pytest.mark.parametrize(
    "times",
    [
        FRAME.time * 1000,
        FRAME.time * 10**9,
        (FRAME.time + 3600) / 86400 + 25569,
        written("%Y-%m-%dT%H:%M:%SZ", 0),
        written("%Y-%m-%d %H:%M:%S.000%z", -7),
        written("%Y-%m-%d %H:%M:%S UTC", 0),
        [*written("%Y-%m-%dT%H:%M:%S%z", 9)[:1], *written("%Y-%m-%d %H:%M:%S")[1:]],
        *map(written, ["%Y/%m/%d %H:%M:%S", "%d/%m/%Y %H:%M:%S", "%m/%d/%y %I:%M:%S %p", "%d.%m.%Y %H:%M:%S"]),
        *map(written, ["%Y%m%d%H%M%S", "%b %d, %Y %H:%M:%S WEST"]),
    ],
    ids=lambda times: str(next(iter(times))),
)
def test_times_of_any_form_are_the_same_moments(saved, times):
    assert read(saved(FRAME.assign(time=times).to_csv())) == FIXES


def test_a_date_column_and_a_utc_header_are_heeded(saved):
    assert read(saved(FRAME.assign(date="2013-07-13", time=written("%H:%M:%S")).to_csv())) == FIXES
    assert read(saved(FRAME.drop(columns="time").assign(time_utc=written("%F %T", 0)).to_csv())) == FIXES


def test_a_later_block_can_tell_days_from_months(saved, monkeypatch):
    monkeypatch.setattr("navproto.inputs.formats.text._BLOCK_CHARACTERS", 20)
    times = ["01/07/2013 10:00", "01/07/2013 10:01", "02/07/2013 10:00"]
    assert read(saved(FRAME.assign(time=[*times, "13/07/2013 10:00"]).to_csv()))[0][1] == TEN - 12 * 86400
    with pytest.raises(InputError, match=r"'01/07/2013' in .* is ambiguous"):
        read(saved(FRAME.assign(time=[*times, "03/07/2013 10:00"]).to_csv()))


def test_trips_stay_whole_on_the_night_the_clocks_go_back():
    clock = ["01:59:50", "01:00:05", "01:59:55", "02:00:10"]
    times = [fix[1] for fix in read(FRAME.assign(time=[f"2013-10-27 {time}" for time in clock]))]
    assert np.diff(times).tolist() == [15, 3590, 15]


def test_shuffled_fixes_are_spooled_and_come_back_as_whole_trips(saved, monkeypatch):
    monkeypatch.setattr("navproto.inputs.formats.text._BLOCK_CHARACTERS", 3000)
    monkeypatch.setattr(spool, "_IN_MEMORY_BYTES", 1000)
    rng = np.random.default_rng(1)
    table = pd.DataFrame({"trip_id": rng.integers(0, 40, 1000).astype(str), "time": TEN + rng.permutation(1000)})
    table = table.assign(lat=rng.integers(-90, 90, 1000), lon=rng.integers(-180, 180, 1000))
    expected = [fix for _, trip in table.groupby("trip_id", sort=False) for fix in sorted(trip.itertuples(False, None))]
    assert read(saved(table.to_csv(index=False)), fixes=60) == expected


def test_geodataframes_of_points_or_lines_in_any_crs(saved):
    points = geopandas.GeoDataFrame(
        FRAME[["trip_id", "time"]], geometry=shapely.points(FRAME[["lon", "lat"]]), crs=4326
    )
    points.to_parquet(path := saved("", "points.parquet"))
    for source in (points.to_crs(3763).set_index("time"), path):
        assert [(trip, time, round(lat, 6), round(lon, 6)) for trip, time, lat, lon in read(source)] == FIXES
    lines = geopandas.GeoDataFrame(
        geometry=[shapely.LineString([(1, 2), (3, 4)]), shapely.LineString([(5, 6), (7, 8)])]
    )
    assert [(trip, lat, lon) for trip, _, lat, lon in read(lines)] == [
        ("0", 2, 1),
        ("0", 4, 3),
        ("1", 6, 5),
        ("1", 8, 7),
    ]


def test_gpx_tracks_are_trips_and_their_times_are_utc(saved):
    points = [
        f'<trkpt lat="{lat}" lon="{lon}"><name>x</name><time>{time}</time></trkpt>'
        for (_, _, lat, lon), time in zip(FIXES, written("%Y-%m-%dT%H:%M:%S", 0), strict=True)
    ]
    text = (
        '<?xml version="1.0"?><gpx xmlns="http://www.topografix.com/GPX/1/1"><rte><rtept lat="1" lon="2"/></rte>'
        "<trk><name>a</name><trkseg>{}</trkseg><trkseg>{}</trkseg></trk><trk><name>07</name><trkseg>{}{}</trkseg></trk></gpx>"
    ).format(*points)
    assert read(saved(text, "day.gpx")) == read(saved(gzip.compress(text.encode("utf-16")), "day.gpx.gz")) == FIXES
    assert [fix[0] for fix in read(saved(text.replace(">07<", ">a<"), "day.gpx"))] == ["a", "a", "a (2)", "a (2)"]


def test_trips_of_different_files_are_never_mixed(saved, tmp_path):
    saved(CLEAN, "monday.csv"), saved(CLEAN, "tuesday.csv"), saved("no trace", "notes.md")
    assert [fix[0] for fix in read(tmp_path)[::2]] == ["a", "07", "tuesday.csv:a", "tuesday.csv:07"]


def test_what_is_skipped_is_counted(saved):
    path = saved(CLEAN + "a,1,,\na,1,91,0\ntrip_id,time,lat,lon\n,1,41,-8\n07,soon,41,-8\n")
    with read_traces(path, "UTC") as traces:
        assert (traces.trip_count, traces.fix_count) == (2, 5)
        assert [note.rpartition("with no ")[2] for note in traces.notes] == [
            "latitude and longitude in degrees: 2.",
            "trip id: 1.",
            "readable time: 1.",
        ]


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("", "is empty"),
        ("trip_id,time,lat,lon\n", "no fixes"),
        ("trip_id,time,north,east,z\n1,2,3,4,5\n", "no header that names the columns lat and lon"),
        ("x,y\n531000,4556000\n", "in degrees: 1"),
        ("time,lat,lon\n5 past 12,41,-8\n", "'5 past 12' in .* is not a date and time"),
        (CLEAN.replace("07", '"07', 1), "quote"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-12], "Cannot unpack"),
        (b"PAR1 and no more", "as Parquet"),
        ('<gpx><trk><trkseg><trkpt lat="1" lon="2">', "not sound GPX"),
        ('<gpx><wpt lat="1" lon="2"/></gpx>', "no GPX track"),
        ('<!DOCTYPE gpx [<!ENTITY a "b">]><gpx/>', "entities"),
    ],
)
def test_bad_files_are_explained(saved, content, said):
    with pytest.raises(InputError, match=said):
        read(saved(content))
