"""Tours, as a user asks for them."""

import datetime
import itertools
import json
import subprocess
import sys
from xml.etree import ElementTree

import geopandas
import numpy as np
import pandas as pd
import pytest
from maps import at
from random_town import random_town
from tour_oracle import best_tour

import navproto

DEPART = "2026-03-02 08:00"
START = "Fabianinkatu 12"
ADDRESSES = ["Liisankatu 27", "Erottajankatu 5", "Kirkkokatu 18", "Kaivokatu 1"]


@pytest.fixture
def street(new_map):
    """6 km long, with an island 2 km to the north."""
    m = new_map(a=(0, 0), b=(6000, 0), c=(3000, 2000), d=(3200, 2000))
    return m.way("ab", name="Long Street", maxspeed="30").way("cd").load()


def along(*metres, **columns):
    return pd.DataFrame([at(x, 0) for x in metres], columns=["lat", "lon"]).assign(**columns)


def points_in(city, count, seed):
    roads = city._engine.roads
    chosen = np.random.default_rng(seed).choice(len(roads.lat), count, replace=False)
    return list(zip(roads.lat[chosen].tolist(), roads.lon[chosen].tolist(), strict=True))


def times(column):
    return column.dt.strftime("%H:%M").fillna("").tolist()


@pytest.mark.parametrize("ending", ["back", "end", "open", "shortest"])
def test_the_order_is_the_best_on_the_matrix(helsinki, ending):
    *stops, start, end = points_in(helsinki, 11, 1)
    costs = {"optimize": "distance"} if ending == "shortest" else {}
    tour = helsinki.tour(start, stops, **costs, **{"end": {"end": end}, "open": {"open": True}}.get(ending, {}))
    matrix = helsinki.matrix([*stops, start, end if ending == "end" else start], **costs)
    table = matrix.distance_m if costs else matrix.duration_s
    table[:, -1] *= ending != "open"
    assert table[[-2, *tour.order], [*tour.order, -1]].sum() == pytest.approx(best_tour(table)[1], rel=0.001)
    assert (sorted(tour.order), tour.unserved, len(tour.route.legs)) == (list(range(9)), [], 10 - (ending == "open"))


def test_windows_and_stays_shape_the_order_and_the_schedule(street):
    stops = along(1000, 5000, 3000, earliest=["09:00", None, None], latest=[None, "08:20", None], stay_min=[5, 10, 0])
    tour = street.tour(at(0, 0), stops, depart=DEPART)
    frame = tour.to_frame()
    assert (tour.order[-1], frame["role"].tolist()) == (0, ["start", "stop", "stop", "stop", "end"])
    assert frame["arrive"][1:].tolist() == [leg.arrive for leg in tour.route.legs]
    assert times(frame["depart"])[3] == "09:05"
    assert tour.route.duration_s + frame["wait_s"].sum() + 900 == pytest.approx(frame["elapsed_s"].iloc[-1], abs=2)
    assert all(text in str(tour) for text in ("from 09:00", "by 08:20", "3 stops, 10.0 km"))


def test_stops_that_cannot_be_served_are_named_and_the_rest_are_served(street):
    places = [
        at(1000, 0),
        "Nowhere Lane 7",
        at(3100, 2000),
        (1.0, 1.0),
        at(5900, 0),
        at(2000, 0),
        at(2500, 0),
        at(10, 0),
    ]
    latest = [None, None, None, None, "08:02", "07:00", "soon", None]
    tour = street.tour(at(0, 0), pd.DataFrame({"place": places, "latest": latest}), depart=DEPART)
    assert (sorted(tour.order), tour.unserved) == ([0, 7], [1, 2, 3, 4, 5, 6])
    causes = ["Nowhere", "No legal route", "outside", "straight there", "before the tour leaves", "'soon'"]
    for position, cause in zip(tour.unserved, causes, strict=True):
        assert cause in tour.reasons[position]
        assert tour.reasons[position] in str(tour)


def test_a_window_that_the_matrix_meets_and_the_day_does_not(new_map):
    """From nine the far street crawls, so its stop has to come first, though that is the longer way."""
    m = new_map(a=(0, 0), b=(1000, 0), c=(5000, 0)).way("ab", maxspeed="50")
    city = m.way("bc", maxspeed="50", maxspeed__conditional="5 @ (09:00-12:00)").load()
    stops = along(500, 4900, stay_min=[60, 0], latest=[None, "09:20"])
    tour = city.tour(at(0, 0), stops, open=True, depart=DEPART)
    assert (tour.order, tour.unserved) == ([1, 0], [])
    tour = city.tour(at(0, 0), stops.assign(latest=["08:05", "09:20"]), open=True, depart=DEPART)
    assert (len(tour.order), len(tour.unserved)) == (1, 1)


@pytest.mark.parametrize("seed", range(4))
def test_no_window_is_broken_in_a_town_of_timed_rules(new_map, seed):
    city, (start, *places) = random_town(new_map, seed)
    opens = pd.Timestamp("2026-03-02 06:50") + pd.to_timedelta(np.random.default_rng(seed).integers(0, 80, 7), "min")
    stops = pd.DataFrame(
        {"place": places[:7], "earliest": opens, "latest": opens + pd.Timedelta("9min"), "stay_min": 6}
    )
    tour = city.tour(start, stops, depart="2026-03-02 06:50")
    assert sorted(tour.order + tour.unserved) == list(range(7))
    for position, (leg, onward) in zip(tour.order, itertools.pairwise(tour.route.legs), strict=True):
        assert leg.arrive.replace(tzinfo=None) <= stops["latest"][position]
        assert onward.depart.replace(tzinfo=None) >= opens[position] + pd.Timedelta("6min")


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        ({"Window Start": "9:00 AM", "Window End": "1:30 pm", "Service time (min)": "7,5"}, ("09:00", "13:30", 450)),
        ({"From": 9, "To": 17, "Duration": "1h 30min"}, ("09:00", "17:00", 5400)),
        ({"Time window": "1-3pm", "Stay (h)": 0.5}, ("13:00", "15:00", 1800)),
        ({"Zeitfenster": "9.30 – 12 Uhr", "dwell_s": 90}, ("09:30", "12:00", 90)),
        ({"slot": "before 11:00", "stay": "00:10:00"}, ("", "11:00", 600)),
        ({"earliest": 0.375, "latest": 0.5, "Service": "repair"}, ("09:00", "12:00", 0)),
        ({"opens": datetime.time(9), "closes": "24:00", "From": "Acme"}, ("09:00", "23:59", 0)),
        ({"earliest": 46083.375, "latest": 46083.5}, ("09:00", "12:00", 0)),
        ({"earliest": "930", "deadline": "2026-03-02T10:00Z"}, ("09:30", "11:00", 0)),
    ],
)
def test_columns_as_people_type_them(street, columns, expected):
    frame = street.tour(at(0, 0), along(1000, **columns), depart=DEPART).to_frame()
    assert (times(frame["earliest"])[1], times(frame["latest"])[1], frame["stay_s"][1]) == expected


def test_stops_at_the_start_and_at_one_door_each_get_their_stay(street):
    tour = street.tour(at(0, 0), along(0, 900, 900, stay_min=10), depart=DEPART)
    assert tour.to_frame()["elapsed_s"].iloc[-1] == pytest.approx(tour.route.duration_s + 1800, abs=1)
    drive = street.navigate(tour.route)
    statuses = [drive.update(*at(900 - abs(900 - x), 0), x / 8).status for x in range(0, 1801, 20)]
    assert (statuses[1], statuses[-1]) == ("on route", "arrived")


def test_a_nights_windows_run_over_midnight(street):
    tour = street.tour(at(0, 0), along(1000, 2000, window=["01:00-02:00", "23:00-00:30"]), depart="2026-03-02 22:00")
    assert (tour.order, tour.route.arrive.day, tour.route.arrive.hour) == ([1, 0], 3, 1)


def test_an_opening_in_the_small_hours_is_waited_for(street):
    tour = street.tour(
        at(0, 0), along(1000, 2000, 3000, earliest=["01:00", "08:00", "00:00"]), depart="2026-03-02 22:00"
    )
    assert (tour.order[-1], tour.route.arrive.day, tour.route.arrive.hour) == (0, 3, 1)


@pytest.mark.parametrize(
    ("columns", "leaves_before"),
    [
        ({"window": ["09:00-10:00", "14:00-15:00", None]}, "09:00"),
        ({"latest": "09:00", "stay_min": 30}, "08:00"),
        ({"window": ["before 09:00", "09:00-09:01", None], "stay_min": 30}, "08:30"),
        ({"window": ["00:00-12:00", None, None]}, "12:00"),
        ({"window": ["01:00-02:00", "23:00-00:30", "after 03:00"]}, "23:00"),
        ({"earliest": ["2031-05-06 09:00", "10:00", None]}, "2031-05-06 09:00"),
        ({"window": ["05:00-12:00", "21:00-22:00", "after 00:00"]}, "05:00"),
    ],
)
def test_with_windows_and_no_departure_it_chooses_one_and_says_so(street, monkeypatch, columns, leaves_before):
    noon = datetime.datetime(2026, 3, 2, 11, tzinfo=datetime.UTC)  # The night after it has no change of the clocks.
    monkeypatch.setattr("navproto.base.clock.this_moment", lambda: noon)
    tour = street.tour(at(0, 0), along(900, 2100, 2900, **columns))
    depart = tour.route.depart
    bound = datetime.datetime.fromisoformat(f"{depart:%Y-%m-%d} {leaves_before}"[-16:])
    assert (tour.unserved, 0 < (bound - depart.replace(tzinfo=None)).total_seconds() <= 1200) == ([], True)
    assert any(f"{depart:%Y-%m-%d at %H:%M}" in warning for warning in tour.warnings)


def test_a_list_of_dicts_is_a_table(street):
    stops = [{"place": at(1000, 0), "stay_min": 30}, {"place": at(5000, 0), "latest": "08:20"}]
    assert street.tour(at(0, 0), stops, open=True, depart=DEPART).order == [1, 0]


@pytest.mark.parametrize(
    ("stops", "options", "advice"),
    [
        ([], {}, "at least one"),
        ([at(9, 0)] * 501, {}, "1 to 500"),
        (["Nowhere Lane 7"], {}, "No stop"),
        (along(9, earliest="2026-04-02 09:00"), {"depart": DEPART}, "over 7 days after"),
        (along(9, window="17:00-09:00"), {}, "closes before it opens"),
        (along(9), {"arrive_by": "09:00"}, "latest"),
        (along(9), {"open": True, "end": at(0, 0)}, "not both"),
    ],
)
def test_what_cannot_be_done_is_refused(street, stops, options, advice):
    with pytest.raises(navproto.NavprotoError, match=advice):
        street.tour(at(0, 0), stops, **options)


def test_500_stops_get_the_same_order_twice_and_can_be_driven(street):
    stops = along(*np.random.default_rng(0).permutation(np.arange(500) * 11 + 100))
    tour = street.tour(at(0, 0), stops, open=True)
    assert tour.order == stops["lon"].argsort().tolist()
    assert street.tour(at(0, 0), stops[:40]).order == street.tour(at(0, 0), stops[:40]).order
    drive = street.navigate(tour.route)
    statuses = [drive.update(*at(x, 0), x / 8).status for x in range(0, 5600, 16)]
    assert (set(statuses[:-3]), statuses[-1]) == ({"on route"}, "arrived")


def test_the_command_prints_and_saves(cli, tmp_path):
    rows = [f"=Shop {i};{address};{8 + i}:00;5" for i, address in enumerate([*ADDRESSES, "Qqqzzz 1"])]
    (stops := tmp_path / "stops.csv").write_text("\n".join(["Name;Address;Earliest;Stay (min)", *rows]))
    files = {kind: tmp_path / f"round.{kind}" for kind in ("csv", "xlsx", "gpx", "geojson", "gpkg")}
    words = "tour", "helsinki-centre", START, stops, "--depart", DEPART
    done = cli(*words, "--steps", *(word for path in files.values() for word in ("-o", path)))
    assert (done.returncode, "Not served (1)" in done.stdout, "Turn " in done.stdout) == (0, True, True), done.stderr
    assert json.loads(cli(*words, "--json").stdout)["order"][-1] == 3
    saved, sheet = pd.read_csv(files["csv"]), pd.read_excel(files["xlsx"], "schedule", engine="calamine")
    assert (saved["name"][4], saved["depart"][4], sheet["name"][4]) == ("'=Shop 3", "2026-03-02 11:05:00", "=Shop 3")
    names = [point[0].text for point in ElementTree.parse(files["gpx"]).findall("{*}wpt")]
    assert names[4].startswith("4. =Shop 3")
    assert geopandas.read_file(files["gpkg"], layer="stops")["role"].tolist() == saved["role"].tolist()
    assert len(geopandas.read_file(files["gpkg"], layer="routes")) == 1
    assert geopandas.read_file(files["geojson"]).geom_type.value_counts().to_dict() == {"Point": 6, "LineString": 1}
    assert "overwritten" in cli(*words, "-o", stops).stderr


def test_the_saved_map_numbers_its_stops(helsinki, open_page, tmp_path):
    helsinki.tour(START, {f"<b>{i}</b>": place for i, place in enumerate(ADDRESSES)}).save(tmp_path / "round.html")
    page = open_page((tmp_path / "round.html").as_uri())
    assert page.locator(".leaflet-marker-pane .np-pin").all_text_contents() == list("A1234A")
    assert "<b>2</b>" in page.locator(".np-stops").text_content()


def test_pyvrp_is_loaded_only_for_windows():
    code = "import sys, navproto.tours.tour; sys.exit('pyvrp' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_a_stop_that_traffic_has_cut_off_by_then_is_left_out(new_map):
    m = new_map(a=(0, 0), b=(1000, 0), c=(1500, 0), d=(3000, 0)).ways("ab", "bc", "cd")
    m.load().set_traffic(pd.DataFrame({"way_id": m.id(("way", "bc")), "hour": [9, 10, 11], "speed": 0}))
    stops = along(500, 2900, stay_min=[70, 0], latest=["08:05", None])
    tour = m.city.tour(at(0, 0), stops, open=True, depart=DEPART)
    assert (tour.order, tour.unserved) == ([0], [1])
