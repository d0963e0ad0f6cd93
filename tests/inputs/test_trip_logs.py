"""A log of trips gives each one's start and duration, however they are written."""

import datetime
import io
import math

import pandas as pd
import pytest

from navproto import InputError
from navproto.inputs.trip_logs import open_logs, read_log

ENDS = "pickup_latitude,pickup_longitude,dropoff_latitude,dropoff_longitude"
ROW = "52.5,13.4,52.51,13.42"
START = datetime.datetime(2026, 3, 13, 22, 50, tzinfo=datetime.UTC).timestamp()


def read(tmp_path, text, **columns):
    (path := tmp_path / "log.csv").write_text(text)
    return [trip for table in open_logs(path, set, columns) for trip in read_log(table, None, "Europe/Berlin")]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("depart,arrive", "2026-03-13 23:50,2026-03-14 00:10:30"),
        ("tpep_pickup_datetime,tpep_dropoff_datetime", "03/13/2026 11:50:00 PM,03/14/2026 12:10:30 AM"),
        ("started_at,ended_at", "2026-03-13T22:50:00Z,2026-03-14T00:10:30+01:00"),
        ("date,start_time,end_time", "13.03.2026,23:50,00:10:30"),
        ("pickup_date,pickup_time,dropoff_date,dropoff_time", "2026-03-13,23:50,2026-03-14,00:10:30"),
        ("depart,arrive", f"{START:.0f},{START + 1230:.0f}"),
        ("depart,duration_s", "2026-03-13 23:50,1230"),
        ("arrive,duration_s", "2026-03-14 00:10:30,1230"),
        ("depart,duration_min", "2026-03-13 23:50,20.5"),
        ("depart,trip_duration", "2026-03-13 23:50,0:20:30"),
        ("depart,arrive,duration", "2026-03-13 23:50,2026-03-14 00:10:30,20.5"),
        ("depart,arrive,duration_s", "2026-03-13 23:50,2026-03-14 00:10:30,"),
        ("Trip Start Timestamp,Trip End Timestamp,Trip Seconds", '2026-03-13 23:50,2026-03-14 00:15,"1,230"'),
    ],
)
def test_the_ways_to_write_a_trips_times(tmp_path, header, cells):
    [(trip, start, seconds)] = read(tmp_path, f"{ENDS},{header}\n{ROW},{cells}\n")
    assert (trip.origin, trip.destination, trip.error, start, seconds) == (
        (52.5, 13.4),
        (52.51, 13.42),
        "",
        START,
        1230,
    )


@pytest.mark.parametrize(
    ("depart", "arrive", "expected"),
    [("2026-10-25 02:50", "2026-10-25 02:10", 1200), ("2026-03-29 01:50", "2026-03-29 03:10", 1200),
     ("2026-03-13 08:10", "08:05", -300), ("23:50", "00:10", 1200)],
)  # fmt: skip
def test_a_trip_may_pass_a_change_of_the_clocks_or_midnight(tmp_path, depart, arrive, expected):
    [(_, start, seconds)] = read(tmp_path, f"{ENDS},depart,arrive\n{ROW},{depart},{arrive}\n")
    assert (seconds, math.isnan(start)) == (expected, depart == "23:50")


def test_a_frames_own_types():
    frame = pd.read_csv(io.StringIO(f"{ENDS}\n{ROW}"))
    frame = frame.assign(depart=pd.Timestamp(START, unit="s", tz="UTC"), duration=pd.Timedelta(seconds=1230))
    [table] = open_logs(frame, set, {})
    assert [trip[1:] for trip in read_log(table, None, "Europe/Berlin")] == [(START, 1230)]


def test_what_is_doubtful_or_missing_is_said(tmp_path, caplog):
    good, bad = read(tmp_path, f"{ENDS},duration\n{ROW},600\n{ROW},long\n")
    assert (good.seconds, "in seconds" in caplog.text) == (600, True)
    assert "Line 3 cannot be read: 'long' is not a duration" in bad.trip.error
    with pytest.raises(InputError, match="either arrive or duration_s"):
        read(tmp_path, text := f"{ENDS},depart,Took (s)\n{ROW},08:00,600\n")
    assert read(tmp_path, text, duration="Took (s)")[0].seconds == 600
    with pytest.raises(InputError, match="no column 'Taken'"):
        read(tmp_path, text, duration="Taken")


def test_traces_that_name_their_ends_are_no_log(tmp_path):
    assert read(tmp_path, "trip_id,time,lat,lon,from,to,duration_s\n1,08:00,52.5,13.4,A,B,60\n") == []
    assert read(tmp_path, 'geometry,duration_s\n"LINESTRING (13.4 52.5, 13.5 52.5, 13.5 52.6)",60\n') == []
    assert len(read(tmp_path, 'geometry,duration_s\n"LINESTRING (13.4 52.5, 13.5 52.6)",60\n')) == 1
