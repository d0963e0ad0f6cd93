"""Traffic tables with directions, slots and time stamps, in every format."""

import logging
import random
import tracemalloc
from pathlib import Path

import geopandas
import pandas as pd
import pytest
import xlsxwriter
from maps import at, two_ways_round

from navproto import InputError
from navproto.server.traffic_file import TrafficFile

CASE = Path(__file__).parents[1] / "data" / "cases" / "traffic-directions.csv"
WEST, EAST = (50.0, 7.998601), (50.0, 8.009794)
TUESDAY = "2026-03-03"
OPEN, SHUT = 800, 1400


@pytest.fixture
def saved(tmp_path):
    def save(text):
        path = tmp_path / f"speeds-{len(list(tmp_path.iterdir()))}.csv"
        path.write_text(text.replace(" / ", "\n") + "\n", "utf-8")
        return path

    return save


@pytest.fixture
def both_ways(case):
    """The metres eastwards and westwards. Way 3, from node 2 east to node 3, is the short cut."""

    def metres(traffic, **options):
        options |= {"traffic": traffic, "depart": f"{TUESDAY} 12:00"}
        trips = [case("rush").routes(*ends, 1, **options) for ends in ((WEST, EAST), (EAST, WEST))]
        return tuple(round(routes[0].distance_m, -1) for routes in trips)

    return metres


@pytest.fixture
def kmh(case):
    """The speed eastwards in the middle of the short cut."""

    def measure(traffic, time, day=TUESDAY):
        [route] = case("rush").routes((50, 8.002), (50, 8.006), 1, traffic=traffic, depart=f"{day} {time}")
        return round(3.6 * route.distance_m / route.duration_s, 1)

    return measure


def test_a_direction_column_closes_one_direction(both_ways, caplog):
    with caplog.at_level(logging.INFO, "navproto"):
        assert both_ways(CASE) == (SHUT, OPEN)
    assert "way = 'way_id', direction = 'direction', speed = 'speed'" in caplog.text


@pytest.mark.parametrize(
    ("header", "along", "against"),
    [
        ("Dir", "FWD", "bwd"),
        ("Fahrtrichtung", "+", "-"),
        ("direction", "1", "-1"),
        ("direction", "F", "B"),
        ("Travel Direction", "F", "T"),
        ("direction", "From-To", "reverse"),
        ("direction", "EB", "W/B"),
        ("bound", "East-bound", "southwest"),
        ("bearing", "80", "265.5"),
        ("reversed", "False", "True"),
        ("is_forward", "1", "0"),
    ],
)
def test_spellings_of_directions(both_ways, saved, header, along, against):
    assert both_ways(saved(f"way_id,{header},speed / 3,{along},0 / 3,{against},50")) == (SHUT, OPEN)
    assert both_ways(saved(f"way_id,{header},speed / 3,{along},50 / 3,{against},0")) == (OPEN, SHUT)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("way,direction,speed / 3,both,0", (SHUT, SHUT)),
        ("way,direction,speed / 3,forward,50 / 3,,0", (OPEN, SHUT)),
        ("way,direction,speed / 1,T,30 / 2,F,30 / 3,B,0", (SHUT, SHUT)),
        ("from,to,direction,speed / 2,3,forward,50 / 2,3,backward,0", (OPEN, SHUT)),
        ("from,to,direction,speed / 3,2,backward,0", (OPEN, SHUT)),
        ("# A feed / 4,30 / 2,3,0,1.5,roadworks / 3,2,", (SHUT, OPEN)),
    ],
)
def test_what_rows_mean_together(both_ways, saved, text, expected):
    assert both_ways(saved(text)) == expected


def test_a_compass_direction_goes_by_the_whole_way(new_map, saved):
    m = two_ways_round(new_map)
    short, long = m.id(("way", "amb")), m.id(("way", "acdb"))
    table = saved(f"way,dir,speed / {long},WB,3.6 / {short},NB,0")
    north, south = (m.routes(at(0, start), at(0, 300 - start), 1, traffic=table) for start in (140, 160))
    assert north[0].duration_s < 5 < south[0].duration_s == pytest.approx(20, rel=0.02)
    assert m.drive("s", "t", traffic=table) == "sambt"
    assert any("across their compass direction (line 3)" in warning for warning in north.warnings)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("way,direction,speed / 3,forward,9 / 3,inbound,9", "Line 3 .* 'inbound'"),
        ("way,direction,speed / 3,1,9 / 3,0,9", "direction '1'"),
        ("way,direction,speed / 1,F,9 / 3,B,9", "direction 'b'"),
        ("from,to,direction,speed / 2,3,EB,9 / 2,3,WB,9", "for two nodes"),
        ("way,speed,unit / 3,8,furlongs", "furlongs"),
        ("way,timestamp,speed / 3,03/03/2026 08:00,9 / 3,03/04/2026 08:00,9", "ambiguous"),
        ("way,timestamp,speed / 3,2026-03-03 08:00,9 / 3,soon,9", "Line 3 .* time stamp"),
    ],
)
def test_what_is_not_clear_is_refused(both_ways, saved, text, message):
    with pytest.raises(InputError, match=message):
        both_ways(saved(text))


@pytest.mark.parametrize("suffix", ["xlsx", "parquet", "geojson", "gpkg", "csv.gz"])
def test_every_format(both_ways, tmp_path, suffix):
    frame, path = pd.read_csv(CASE), tmp_path / f"speeds.{suffix}"
    if suffix in ("geojson", "gpkg"):
        lines = geopandas.GeoSeries.from_wkt(["LINESTRING (8 50, 8.008 50)"] * 2, crs=4326)
        geopandas.GeoDataFrame(frame, geometry=lines).to_file(path)
    else:
        getattr(frame, {"xlsx": "to_excel", "parquet": "to_parquet"}.get(suffix, "to_csv"))(path, index=False)
    assert both_ways(path) == (SHUT, OPEN)


def test_a_workbook_with_no_header_and_one_of_streets(case, both_ways, tmp_path):
    pd.DataFrame([(2, 3, 0), (3, 2, None)]).to_excel(tmp_path / "speeds.xlsx", index=False, header=False)
    assert both_ways(tmp_path / "speeds.xlsx") == (SHUT, OPEN)
    for header in (True, False):
        pd.DataFrame({"Straße": ["Short Cut"]}).to_excel(
            path := tmp_path / f"{header}.xlsx", index=False, header=header
        )
        routes = case("rush").routes(WEST, EAST, 1, familiar=path, depart=f"{TUESDAY} 12:00")
        assert (routes[0].familiar_share, routes.warnings) == (pytest.approx(0.75, abs=0.01), [])


def test_columns_may_be_named(both_ways, saved):
    columns = {"way": "Link", "direction": "Leg", "speed": "V85"}
    assert both_ways(saved("Link,Leg,V85 / 3,forward,0"), columns=columns) == (SHUT, OPEN)


@pytest.mark.parametrize(
    ("header", "times"),
    [
        ("hour", ["08:00", "08:15", "08:30", "08:45", "09:00"]),
        ("Time", ["8:00 AM", "8:15 AM", "8:30 AM", "8:45 AM", "9:00 AM"]),
        ("time", ["0800", "0815", "0830", "0845", "0900"]),
        ("slot", ["08:00-08:15", "08:15-08:30", "08:30-08:45", "08:45-09:00", "09:00-09:15"]),
        ("start_time,end_time", ["8:00,8:15", "8:15,8:30", "8:30,8:45", "8:45,9:00", "9:00,10:00"]),
        ("hour,minute", ["8,0", "8,15", "8,30", "8,45", "9,0"]),
        ("timestamp", [f"{TUESDAY} {time}" for time in ("08:00", "08:15", "08:30", "08:45", "09:00")]),
        ("Hour", [f"17.03.2026 {time}" for time in ("08:00", "08:15", "08:30", "08:45", "09:00")]),
        ("time (UTC)", [f"{TUESDAY} {time}" for time in ("07:00", "07:15", "07:30", "07:45", "08:00")]),
        ("epoch", [1772521200 + 900 * slot for slot in range(5)]),
        ("date,time", ["17/02/2026,8:00", "17/02/2026,8:30", "10/03/2026,8:00", "10/03/2026,8:30", "10/03/2026,9:00"]),
    ],
)
def test_the_slots_of_an_hour_give_its_mean_travel_time(kmh, saved, caplog, header, times):
    rows = [f"3,{time},{speed}" for time, speed in zip(times, (10, 40, 40, 40, 5), strict=True)]
    table = saved(" / ".join([f"way_id,{header},speed", *rows]))
    assert [kmh(table, time) for time in ("08:20", "09:40", "10:00")] == [22.9, 5, kmh(None, "10:00")]
    assert "averaged by travel time" in caplog.text


def test_a_range_weighs_by_its_minutes(kmh, saved):
    table = saved("way,hour,speed / 3,,50 / 3,07:00-08:45,30 / 3,08:45-10:00,10")
    assert [kmh(table, f"{hour}:10") for hour in (6, 7, 8, 9)] == [50, 30, 20, 10]


def test_stamps_are_weekdays_in_a_history_and_not_in_a_feed(kmh, saved):
    history = saved(f"way,timestamp,speed / 3,{TUESDAY} 08:00,10 / 3,2026-03-04 08:00,20")
    assert [kmh(history, "08:30", f"2026-03-{day}") for day in (10, 11, 12)] == [10, 20, kmh(None, "08:30")]
    assert kmh(saved(f"way,timestamp,speed / 3,{TUESDAY} 08:00,10 / 4,{TUESDAY} 08:01,20"), "15:00") == 10


@pytest.mark.parametrize("text", ["way,Speed (m/s) / 3,4.47", "way,mph / 3,10", "way,speed,units / 3,10,MPH"])
def test_units_of_speed(kmh, saved, text):
    assert kmh(saved(text), "12:00") == 16.1


def test_a_service_names_the_columns_once(new_map, tmp_path, caplog):
    m, path = two_ways_round(new_map), tmp_path / "live.csv"
    path.write_text("way,speed\n1,5\n")
    with caplog.at_level(logging.INFO, "navproto"):
        file = TrafficFile(m.load()._engine, path)
        for text in ("way,speed\n1,15\n", "way,speed\n1,150\n", "way_id,mph\n1,150\n"):
            path.write_text(text)
            file.refresh()
    assert (caplog.text.count("Columns of"), caplog.text.count("Read 1 traffic rows")) == (2, 3)


def test_a_week_of_speeds_takes_at_most_ten_times_its_file(helsinki, tmp_path):
    engine, path = helsinki._engine, tmp_path / "week.csv"
    ways = sorted(set(engine.roads.osm_way.tolist()))[:600]
    rows = (f"{way},{day},{hour},{hour + 20}.5\n" for day in range(7) for hour in range(24) for way in ways)
    path.write_text("way_id,weekday,hour,speed\n" + "".join(rows))
    engine._load_traffic(CASE, None)
    tracemalloc.start()
    try:
        traffic = engine._load_traffic(path, None)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert set(traffic.speeds(traffic.timings_at(32))[1]) == {28.5}
    assert peak < 10 * path.stat().st_size


@pytest.mark.parametrize(
    "sample",
    [
        "way_id,direction,weekday,hour,speed\n3,NB,Mo-Fr,07:15-9,30.5\n3,backward,Sat,8:30 pm,0\n",
        "way;timestamp;speed (mph)\n3;2026-03-03T08:15+01:00;30,5\n3;14/03/2026 09:00;0\n",
        "u,v,key,length,dir,date,travel_time\n2,3,0,600,F,2026-03-03,60\n2,3,0,600,T,2026-03-04,inf\n",
        "2,3,30.5\n3,2,0\n",
    ],
)
def test_mutated_tables_are_read_or_refused(case, tmp_path, sample):
    engine, rng, path, outcomes = case("rush")._engine, random.Random(21), tmp_path / "fuzz.csv", set()
    bits = [*',;:-+."#\n\r\0 0929٣²é', "", "9" * 25, "1e99", "nan", "24:00", "\n\n", ",,"]
    for _ in range(60):
        text = sample
        for _ in range(rng.randint(1, 2)):
            start = rng.randrange(len(text))
            text = text[:start] + rng.choice(bits) + text[start + rng.randint(0, 4) :]
        path.write_bytes(text.encode())
        try:
            traffic = engine._load_traffic(path, None)
        except InputError:
            outcomes.add("refused")
        else:
            outcomes.add("read")
            assert all(0 <= speed <= 400 for speed in traffic.speeds(traffic.timings_at(32))[1]), text
    assert outcomes == {"read", "refused"}


@pytest.mark.parametrize(("header", "cell"), [("bearing", "90"), ("reversed", "False"), ("carriageway", "dual")])
def test_a_column_that_describes_a_way_is_no_direction(both_ways, saved, caplog, header, cell):
    assert both_ways(saved(f"osmid,{header},speed / 3,{cell},0")) == (SHUT, SHUT)
    assert f"'{header}' is not used" in caplog.text


def test_a_named_bearing_is_a_direction(both_ways, saved):
    assert both_ways(saved("osmid,bearing,speed / 3,90,0"), columns={"heading": "bearing"}) == (SHUT, OPEN)


def test_hours_in_utc_are_not_taken_for_the_citys(case, saved):
    table = saved("way,hour (UTC),speed / 3,8,0")
    routes = case("rush").routes(WEST, EAST, 1, traffic=table, depart=f"{TUESDAY} 12:00")
    assert round(routes[0].distance_m, -1) == SHUT
    assert any("'hour (UTC)' is not read" in warning for warning in routes.warnings)
    with pytest.raises(InputError, match="in UTC"):
        case("rush").routes(WEST, EAST, 1, traffic=table, columns={"hour": "hour (UTC)"})


def test_an_error_in_a_workbooks_cell_is_told(both_ways, tmp_path, caplog):
    with xlsxwriter.Workbook(tmp_path / "speeds.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["way", "speed"])
        sheet.write(1, 0, 3)
        sheet.write_formula(1, 1, "=1/0", None, "#DIV/0!")
    assert both_ways(tmp_path / "speeds.xlsx") == (OPEN, OPEN)
    assert "cells with an error, such as B2" in caplog.text
