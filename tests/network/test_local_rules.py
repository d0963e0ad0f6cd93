"""Conditions, holidays, seasons, tolls, fords, barrier ways, service links and the country."""

import datetime
import itertools
import json
import random

import maps
import numpy as np
import pytest
import reverse_geocode
import tzfpy
from maps import at, two_ways_round
from overpass_ql import Database, elements_of
from raw_osm import Warden
from raw_tags import Period
from shapely import box

import navproto
from navproto.osm.feature_table import FeatureTable
from navproto.osm.region import region_at
from navproto.sources.download.queries import details_query, settings

STRAIGHT, ROUND = "sambt", "sacdbt"
NOON, NIGHT = "2027-01-13 12:00", "2027-01-13 23:00"
HAMBURG, SYDNEY, MILAN, ROME, PARIS = (53.55, 10.0), (-33.85, 151.0), (45.47, 9.19), (41.87, 12.52), (48.85, 2.35)


@pytest.fixture
def move_to(monkeypatch):
    def move(point):
        monkeypatch.setattr(maps, "LAT", point[0])
        monkeypatch.setattr(maps, "LON", point[1])

    return move


def closed_on(m, *days):
    return [m.drive("s", "t", depart=f"2027-{day} 12:00") == ROUND for day in days]


def offences(m, names, country="DE", when=NOON):
    period = Period(country, datetime.datetime.fromisoformat(when), 0)
    return Warden(m.save(), country).faults([m.id(name) for name in names], period)


@pytest.mark.parametrize(
    ("name", "trip", "options", "metres"),
    [
        ("lorry-night-ban", ("50.0,7.998601", "50.0,8.006995"), {"depart": NOON}, 600),
        ("lorry-night-ban", ("50.0,7.998601", "50.0,8.006995"), {"depart": NIGHT}, 600),
        ("winter", ("47.0,10.998681", "47.0,11.006593"), {"depart": NOON}, 1200),
        ("winter", ("47.0,10.998681", "47.0,11.006593"), {"depart": "2027-07-14 12:00"}, 600),
        ("state-holiday", ("48.3,11.298648", "48.3,11.306759"), {"depart": "2027-05-27 12:00"}, 1200),
        ("state-holiday", ("48.3,11.298648", "48.3,11.306759"), {"depart": "2027-05-26 12:00"}, 600),
        ("timed-toll", ("38.9,-77.301156", "38.9,-77.294222"), {"depart": "2027-01-13 08:00", "avoid": "toll"}, 1200),
        ("service-link", ("50.001799,8.0", "50.001799,8.012592"), {}, 1300),
    ],
)
def test_the_cases_in_routes_and_in_a_matrix(case, name, trip, options, metres):
    assert case(name).routes(*trip, **options)[0].distance_m == pytest.approx(metres, rel=0.01)
    assert case(name).matrix(list(trip), **options).distance_m[0, 1] == pytest.approx(metres, rel=0.01)


@pytest.mark.parametrize(("weight", "binds"), [("weight>7.5", False), ("weight<3.5", True), ("weight > 12", False)])
def test_terms_come_in_any_order(new_map, weight, binds):
    for terms in itertools.permutations([weight, "22:00-06:00", "Mo-Fr"]):
        m = two_ways_round(new_map, motor_vehicle__conditional=f"no @ ({' AND '.join(terms)})")
        assert [m.drive("s", "t", depart=time) == ROUND for time in (NOON, NIGHT)] == [False, binds], terms
        assert bool(offences(m, STRAIGHT, when=NIGHT)) == binds


@pytest.mark.parametrize("condition", ["weight>7.5 22:00-06:00", "(weight>7.5)AND(Mo-Fr)", "maxweight>7.5 & Mo-Fr"])
def test_other_ways_to_join_terms(new_map, condition):
    assert two_ways_round(new_map, access__conditional=f"no @ ({condition})").drive("s", "t") == STRAIGHT


def test_two_spans_joined_by_and_both_hold(new_map):
    m = two_ways_round(new_map, access__conditional="no @ (11:00-13:00 and 22:00-24:00)")
    assert [m.drive("s", "t", depart=t) for t in (NOON, NIGHT, "2027-01-13 15:00")] == [ROUND, ROUND, STRAIGHT]


@pytest.mark.parametrize(
    ("tags", "warning"),
    [
        ({"motor_vehicle__conditional": "no @ (emissions<euro_4)"}, "emissions<euro_4"),
        ({"motor_vehicle__conditional": "no @ (Mo-Fr 07:00-19:00 AND fuel=diesel AND emissions<=euro_5)"}, "diesel"),
        ({"motor_vehicle": "no", "motor_vehicle__conditional": "yes @ (emissions>=euro_4)"}, "emissions"),
        ({"seasonal": "yes"}, "part of the year"),
        ({"highway": "primary", "ford": "yes"}, "ford"),
    ],
)
def test_what_closes_nothing_but_warns(new_map, tags, warning):
    m = two_ways_round(new_map, **tags)
    routes = m.routes("s", "t", 1, depart=NOON)
    assert m.spell(routes[0]) == STRAIGHT
    assert [warning in text and "Short Street" in text for text in routes.warnings] == [True]
    assert m.routes("s", "c", 1).warnings == []


def test_emissions_of_lorries_are_no_concern_and_a_camera_is(new_map):
    m = two_ways_round(new_map, access__conditional="no @ (emissions<euro_6 AND weight>7.5)")
    assert m.routes("s", "t", 1).warnings == []
    m = two_ways_round(new_map).node("m", motor_vehicle__conditional="no @ (emissions<euro_4)")
    assert "emissions" in m.routes("s", "t", 1).warnings[0]


@pytest.mark.parametrize(
    ("point", "holiday", "working_day"),
    [(HAMBURG, "10-31", "05-27"), (MILAN, "12-07", "06-29"), (ROME, "06-29", "12-07"), (SYDNEY, "10-04", "11-02")],
)
def test_a_region_has_its_own_holidays(new_map, move_to, point, holiday, working_day):
    move_to(point)
    assert closed_on(two_ways_round(new_map, access__conditional="no @ PH"), holiday, working_day) == [True, False]


def test_addresses_say_which_region_it_is(new_map):
    m = two_ways_round(new_map, access__conditional="no @ PH").house((0, 20), "1", "Main Street", addr__state="Berlin")
    assert closed_on(m, "03-08", "05-27") == [True, False]


def test_in_an_unknown_region_a_holiday_of_any_restricts_and_never_frees(new_map, move_to):
    move_to(PARIS)  # Good Friday is a holiday only in Alsace and Moselle.
    days = "03-26", "07-14", "03-24"
    assert closed_on(two_ways_round(new_map, access__conditional="no @ PH"), *days) == [True, True, False]
    assert closed_on(two_ways_round(new_map, access__conditional="no @ (Mo-Fr; PH off)"), *days) == [True, False, True]


def test_the_eve_of_a_holiday_and_the_night_after_it(new_map):
    eve = two_ways_round(new_map, access__conditional="no @ (PH -1 day)")
    assert closed_on(eve, "05-25", "05-26", "05-27") == [False, True, False]
    night = two_ways_round(new_map, access__conditional="no @ (PH 22:00-06:00)")
    assert [night.drive("s", "t", depart=f"2027-05-{day} 03:00") for day in (27, 28)] == [STRAIGHT, ROUND]
    assert offences(night, STRAIGHT, "DE-BY", "2027-05-27 23:00") != offences(
        night, STRAIGHT, "DE-HH", "2027-05-27 23:00"
    )


@pytest.mark.parametrize(
    "tags",
    [
        {"access__conditional": "no @ winter"},
        {"access__conditional": "no @ (Winter 08:00-18:00)"},
        {"access": "no", "access__conditional": "yes @ (spring-autumn)"},
        {"seasonal": "summer"},
        {"seasonal": "spring;summer;autumn"},
        {"seasonal:winter": "no"},
    ],
)
def test_seasons_go_by_hemisphere(new_map, move_to, tags):
    assert closed_on(two_ways_round(new_map, **tags), "01-13", "07-14") == [True, False]
    move_to(SYDNEY)
    m = two_ways_round(new_map, **tags)
    assert closed_on(m, "01-13", "07-14") == [False, True]
    assert m.drive("s", "t") == ROUND


@pytest.mark.parametrize("tags", [{"access__conditional": "no @ winter"}, {"seasonal": "summer"}])
def test_the_warden_knows_the_seasons(new_map, tags):
    m = two_ways_round(new_map, **tags)
    assert [bool(offences(m, STRAIGHT, country)) for country in ("DE", "AU")] == [True, False]


def test_dates_outrank_a_season(new_map):
    m = two_ways_round(new_map, seasonal="summer", access__conditional="no @ (Dec-Mar)")
    assert closed_on(m, "01-13", "10-13") == [True, False]


@pytest.mark.parametrize(
    "tags", [{"toll__conditional": "yes @ (06:00-19:00)"}, {"toll": "yes", "toll__conditional": "no @ (19:00-06:00)"}]
)
def test_a_timed_toll(new_map, tags):
    m = two_ways_round(new_map, **tags)
    for depart, is_due in ((NOON, True), (NIGHT, False), (None, True), ("2027-01-13 05:59:30", True)):
        assert ("uses tolls" in m.routes("s", "t", depart=depart)[0].badges) == is_due
        avoiding = m.routes("s", "t", 1, depart=depart, avoid="toll")
        assert (m.spell(avoiding[0]), avoiding.warnings) == (ROUND if is_due else STRAIGHT, [])
        table = m.city.matrix([m.points["s"], m.points["t"]], depart=depart, avoid="toll")
        assert table.distance_m[0, 1] == pytest.approx(avoiding[0].distance_m)


def test_a_timed_toll_in_one_direction(new_map):
    m = two_ways_round(new_map, toll__backward__conditional="yes @ (06:00-19:00)")
    assert ["uses tolls" in m.routes(*trip, depart=NOON)[0].badges for trip in ("st", "ts")] == [False, True]


@pytest.mark.parametrize(("on_way", "on_node"), [({"ford": "yes"}, {}), ({}, {"ford": "yes"})])
def test_a_ford_is_crossed_only_where_there_is_no_other_way(new_map, on_way, on_node):
    assert two_ways_round(new_map, **on_way).node("m", **on_node).drive("s", "t") == ROUND
    m = new_map(s=(-200, 0), a=(0, 0), m=(30, 0), b=(60, 0), t=(300, 0)).ways("sa", "bt").way("amb", **on_way)
    assert "ford" in m.node("m", **on_node).routes("s", "t", 1).warnings[0]


def crossed(new_map, line="xmy", road=None, **tags):
    m = two_ways_round(new_map, **road or {}).node("x", (300, -20)).node("y", (300, 20))
    return m.way(line, highway=None, **tags)


@pytest.mark.parametrize(
    ("how", "is_passed"),
    [
        ({"barrier": "bollard"}, False),
        ({"barrier": "gate", "access": "private"}, False),
        ({"barrier": "gate", "width": "0.1"}, True),
        ({"barrier": "fence"}, False),
        ({"barrier": "wall", "line": "xm"}, True),
        ({"barrier": "fence", "line": "xamy"}, True),
        ({"barrier": "fence", "road": {"highway": "primary"}}, True),
        ({"barrier": "wall", "road": {"tunnel": "building_passage"}}, True),
        ({"barrier": "kerb"}, True),
    ],
)
def test_a_barrier_that_is_a_way(new_map, how, is_passed):
    m = crossed(new_map, **how)
    assert m.drive("s", "t") == (STRAIGHT if is_passed else ROUND)
    assert (offences(m, STRAIGHT) == []) == is_passed


def test_a_gate_in_a_fence_and_a_road_that_is_itself_a_barrier(new_map):
    assert crossed(new_map, barrier="fence").node("m", barrier="gate").drive("s", "t") == STRAIGHT
    assert two_ways_round(new_map, barrier="guard_rail").drive("s", "t") == STRAIGHT
    m = two_ways_round(new_map, barrier="bollard")
    assert m.drive("s", "t") == ROUND
    assert offences(m, STRAIGHT)


def test_a_download_has_the_barriers_that_cross_roads(new_map, tmp_path):
    m = crossed(new_map, barrier="bollard").node("z", (400, 50)).way("yz", highway=None, barrier="fence")
    elements, area = list(elements_of(m.save())), box(10.9, 47.9, 11.1, 48.1)
    reply = Database(elements).answer(f"{settings(32)};{details_query(area, area)}")
    assert [element["tags"] for element in reply["elements"] if element["type"] == "way"] == [{"barrier": "bollard"}]
    reply["elements"] += [e for e in elements if e["type"] == "node" or "highway" in e["tags"]]
    (path := tmp_path / "reply.json").write_text(json.dumps(reply))
    assert m.spell(navproto.load_city(path).routes(m.points["s"], m.points["t"])[0]) == ROUND


def two_towns(new_map):
    """Grids of nine junctions, a to i and A to I. In each, a service road cuts the corner from a to e."""
    m = new_map()
    for spell, west in ((str.lower, 0), (str.upper, 1000)):
        for i, name in enumerate(spell("abcdefghi")):
            m.node(name, (west + i % 3 * 300, i // 3 * 300))
        m.ways(*map(spell, ("abc", "def", "ghi", "adg", "beh", "cfi"))).way(spell("ae"), highway="service")
    return m


@pytest.mark.parametrize("back", [None, "service", "residential"])
def test_the_only_link_between_two_towns_opens_no_other_service_road(new_map, back):
    m = two_towns(new_map).way("cA", highway="service", oneway="yes" if back else None)
    if back:
        m.way("Gi", highway=back, oneway="yes")
    there, home = (m.drive(*trip, optimize="distance") for trip in ("gI", "Ig"))
    assert "cA" in there
    assert "AE" not in there
    assert ("Gi" if back else "Ac") in home


@pytest.mark.parametrize("seed", range(25))
def test_every_trip_that_service_roads_allow_has_a_route(new_map, seed):
    """Rings of public road in a circle, each joined to the next by a one-way road of either kind."""
    rng, m, count = random.Random(seed), new_map(), 2 + seed % 3
    for ring in range(count):
        for corner, (x, y) in enumerate(((0, 0), (1, 0), (1, 1), (0, 1))):
            m.node((ring, corner), (600 * ring + x * 300, y * rng.uniform(200, 400)))
        m.way(tuple((ring, corner % 4) for corner in range(5)), oneway=rng.choice(["yes", None]))
    for ring in range(count - 1):
        for link in (((ring, 1), (ring + 1, 0)), ((ring + 1, 3), (ring, 2))):
            m.way(link, highway=rng.choice(["service", "residential"]), oneway="yes")
    table = m.load().matrix([at(600 * ring + 150, 0) for ring in range(count)])
    assert table.warnings == []
    assert np.isfinite(table.duration_s).all()


def test_a_service_road_serves_while_a_timed_rule_closes_the_public_one(new_map):
    m = two_towns(new_map).way("cA", highway="service").way("iG", access__conditional="no @ (06:00-22:00)")
    assert ["cA" in m.drive("b", "B", depart=time) for time in (NOON, NIGHT)] == [True, False]


@pytest.mark.parametrize(
    ("point", "country", "drives_left"),
    [
        ((21.03, 105.85), "VN", False),
        ((18.67, 105.68), "VN", False),
        ((13.75, 100.5), "TH", True),
        ((17.88, 102.74), "TH", True),
        ((17.97, 102.6), "LA", False),
        ((42.66, 21.16), "XK", False),
        ((44.8, 20.46), "RS", False),
    ],
)
def test_the_country(point, country, drives_left):
    assert region_at(*point, FeatureTable())[1:3] == (country, drives_left)


def test_no_other_time_zone_is_shared():
    """A few towns on borders, and those in disputed lands, fall on the other side."""
    rng, wrong = random.Random(0), []
    towns = reverse_geocode.search([(rng.uniform(-55, 70), rng.uniform(-180, 180)) for _ in range(300)])
    for town in towns:
        if region_at(town["latitude"], town["longitude"], FeatureTable()).country != town["country_code"]:
            wrong.append(tzfpy.get_tz(town["longitude"], town["latitude"]))
    assert len(wrong) <= 3, wrong


@pytest.mark.parametrize(("british", "units"), [(12, "mi"), (1, "km")])
def test_addresses_name_the_country_but_one_embassy_does_not(new_map, british, units):
    m = two_ways_round(new_map)
    for number in range(12):
        m.house((10 * number, 20), str(number), "Short Street", addr__country="GB" if number < british else None)
    assert m.routes("s", "t").to_dict()["units"] == units


def test_a_road_takes_as_long_in_a_larger_extract(new_map):
    def seconds(corner):
        m, steps = new_map(x=corner, y=(corner[0] - 50, corner[1])).way("xy"), range(0, 1300, 170)
        for xy in itertools.product(steps, steps):
            m.node(xy, xy)
        for step in steps:
            m.way(tuple((step, y) for y in steps)).way(tuple((x, step) for x in steps))
        return m.routes((0, 170), (1190, 170), 1)[0].duration_s

    assert seconds((-3000, -3000)) == pytest.approx(seconds((-3110, -3130)), abs=1e-6)
