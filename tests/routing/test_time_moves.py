"""Time goes by along a trip. 2 March 2026 is a Monday."""

import datetime
import itertools
import random

import numpy as np
import pandas as pd
import pytest
import shapely
from maps import at, junctions_of, random_trips, two_ways_round

from navproto import NoRouteError
from navproto.engine.request import Request
from navproto.routing.stops import on_roads

SEVEN = datetime.datetime(2026, 3, 2, 7)


def at_seven(seconds):
    return SEVEN + datetime.timedelta(seconds=seconds)


def long_road(new_map):
    """6 km, at 72 km/h until seven and at 18 from then on."""
    city = new_map(a=(0, 0), b=(2000, 0), c=(6000, 0)).way("abc").load()
    [way] = set(city.routes(at(0, 0), at(6000, 0))[0].edges()["osmid"])
    city.set_traffic(pd.DataFrame({"way_id": way, "hour": [6, 7, 8], "speed": [72, 18, 18]}))
    return city


@pytest.mark.parametrize("before_s", [0, 30, 150, 299, 400])
def test_speeds_change_under_the_car(new_map, before_s):
    city, fast_m = long_road(new_map), min(20 * before_s, 6000)
    expected, depart = pytest.approx(fast_m / 20 + (6000 - fast_m) / 5, abs=1), at_seven(-before_s)
    [route] = city.routes(at(0, 0), at(6000, 0), depart=depart)
    assert route.duration_s == expected
    assert sum(step.duration_s for step in route.steps) == expected
    assert city.navigate(route).update(*at(0, 0), depart).remaining_s == expected
    for count in (1, 40):  # pair by pair, and estimated
        assert city.matrix([at(0, 0)] * count, [at(6000, 0)] * count, depart=depart).duration_s[0, 0] == expected


def test_an_area_shrinks_as_the_rush_begins(new_map):
    [area] = long_road(new_map).reach(at(0, 0), 5, depart=at_seven(-100)).geometry
    assert [area.contains(shapely.Point(at(x, 0)[::-1])) for x in (2800, 3300)] == [True, False]


def test_legs_follow_each_other(new_map):
    [route] = long_road(new_map).routes(at(0, 0), at(6000, 0), via=at(3000, 0), depart=at_seven(-100))
    assert [(leg.duration_s, leg.distance_m) for leg in route.legs] == [
        pytest.approx(figures, abs=1) for figures in ((300, 3000), (600, 3000))
    ]
    moments = [moment for leg in route.legs for moment in (leg.depart, leg.arrive)]
    assert [moment.replace(tzinfo=None) for moment in moments] == list(map(at_seven, (-100, 200, 200, 800)))
    assert (route.depart, route.arrive) == (moments[0], moments[-1])
    assert route.to_dict()["legs"][0]["arrive"] == "2026-03-02T07:03:20+01:00"


def test_a_stay_moves_the_rest_of_the_trip_into_its_own_hour(new_map):
    engine, request = long_road(new_map)._engine, Request(depart=at_seven(-1000))
    conditions = engine.conditions(request)
    planner = engine.planner(request, conditions)
    stops = on_roads(planner.search.metric, [engine.stop(at(x, 0), online=False) for x in (0, 3000, 6000)])
    stops[1] = stops[1]._replace(opens=conditions.depart + datetime.timedelta(seconds=900), stay_s=100)
    [route] = engine.answer_through(stops, request, conditions, planner).routes
    assert route.duration_s == pytest.approx(150 + 600, abs=1)
    assert [f"{moment:%X}" for moment in (route.legs[1].depart, route.arrive)] == ["07:00:00", "07:10:00"]


def test_a_car_waits_for_a_road_only_if_that_is_quicker(new_map):
    m = two_ways_round(new_map, access__conditional="no @ (06:00-07:00)")
    early, late = (m.routes("s", "t", depart=at_seven(seconds)) for seconds in (-600, -60))
    assert (m.spell(early[0]), m.spell(late[0])) == ("sacdbt", "sambt")
    assert ["waits" in str(routes.warnings) for routes in (early, late)] == [False, True]


def test_a_place_is_reached_if_its_street_opens_meanwhile(new_map):
    m = new_map(a=(0, 0), b=(3000, 0), c=(3500, 0)).way("ab").way("bc", access__conditional="no @ (06:00-07:00)")
    in_time, too_soon = (m.routes("a", at(3400, 0), 1, depart=at_seven(seconds)) for seconds in (-120, -1800))
    assert (in_time[0].distance_m, in_time.warnings) == (pytest.approx(3400, abs=1), [])
    assert "cannot go all the way" in str(too_soon.warnings)


def test_a_traffic_table_closes_a_road_for_the_hour_in_which_it_is_reached(new_map):
    m = new_map(a=(0, 0), b=(3000, 0), c=(3500, 0), d=(4000, 0)).ways("ab", "bc", "cd")
    m.load().set_traffic(pd.DataFrame({"way_id": [m.id(("way", "bc"))], "hour": 6, "speed": 0}))
    [route] = m.routes("a", "d", 1, depart=at_seven(-10))
    matrix = m.city.matrix([m.points["a"]], [m.points["d"]], depart=at_seven(-10))
    assert (
        matrix.duration_s[0, 0]
        == route.duration_s
        == pytest.approx(m.routes("a", "d", depart=SEVEN)[0].duration_s, 0.1)
    )
    with pytest.raises(NoRouteError, match="traffic table closes"):
        m.routes("a", "d", depart=at_seven(-3610))


def test_a_large_matrix_tells_of_its_estimates(new_map):
    city, ends = long_road(new_map), ([at(0, 0)] * 40, [at(6000, 0)] * 20 + [at(100, 0)] * 20)
    assert "800 pairs are estimated" in str(city.matrix(*ends, depart=at_seven(-100)).warnings)
    assert city.matrix(*ends, depart=at_seven(-1000)).warnings == []


@pytest.mark.parametrize(
    ("closed_hours", "before_s", "end_m"),
    [("06:00-07:00", 120, 3400), ("07:00-08:00", 480, 20_000), (None, 10, 3900)],
    ids=["opens", "closes behind the car", "by traffic"],
)
def test_a_large_matrix_takes_a_road_that_is_open_when_it_is_reached(new_map, closed_hours, before_s, end_m):
    m = new_map(a=(0, 0), b=(3000, 0), c=(3500, 0), d=(20_000, 0)).ways("ab", "cd")
    m.way("bc", **{"access__conditional": f"no @ ({closed_hours})"} if closed_hours else {})
    city, start, end, depart = m.load(), at(0, 0), at(end_m, 0), at_seven(-before_s)
    if not closed_hours:
        city.set_traffic(pd.DataFrame({"way_id": [m.id(("way", "bc"))], "hour": 6, "speed": 0}))
    [route] = city.routes(start, end, 1, depart=depart)
    assert route.distance_m == pytest.approx(end_m, rel=0.01)
    few = city.matrix([start] * 40, [end] + [at(100, 0)] * 39, depart=depart)
    assert (few.duration_s[:, 0], "legal route" in str(few.warnings)) == (pytest.approx(route.duration_s), False)
    assert "1,600 pairs that have no route" in str(city.matrix([start] * 40, [end] * 40, depart=depart).warnings)


def test_a_large_matrix_has_no_doubt_of_a_road_that_stays_closed(new_map):
    m = new_map(a=(0, 0), b=(3000, 0), c=(3500, 0)).way("ab").way("bc", access__conditional="no @ (06:00-18:00)")
    warnings = str(m.load().matrix([at(0, 0)] * 40, [at(3400, 0)] * 40, depart=SEVEN).warnings)
    assert ("no legal route leads all the way" in warnings, "may get through" in warnings) == (True, False)


def test_a_toll_that_becomes_due_on_the_way_is_avoided(new_map):
    m = two_ways_round(new_map, toll__conditional="yes @ (07:00-09:00)")
    assert [m.drive("s", "t", avoid="toll", depart=at_seven(s)) for s in (-600, -10)] == ["sambt", "sacdbt"]


@pytest.mark.parametrize("seed", [1, 3, 4, 6])
def test_no_road_is_entered_while_it_is_closed_and_leaving_later_is_never_quicker(new_map, seed):
    rng, names = random.Random(seed), "abcdefghijklmnop"
    m = new_map(**{n: (i % 4 * 300 + rng.uniform(-60, 60), i // 4 * 300) for i, n in enumerate(names)})
    closed_s = {}
    for pair in ("bf", "cg", "ef", "fg", "gh", "fj", "gk", "ij", "jk", "kl", "jn", "ko"):
        hours, span_s = rng.choice([("06:00-07:00", (-3600, 0)), ("07:00-08:00", (0, 3600))])
        closed_s[m.way(pair, "tertiary", access__conditional=f"no @ ({hours})").id(("way", pair))] = span_s
    m.ways("abcd", "dhlp", "ponm", "miea")
    entered = 0
    for trip in ("ap", "bo", "ih"):
        arrivals = []
        for start_s in range(-200, 20, 11):
            routes = m.routes(*trip, 2, depart=at_seven(start_s))
            arrivals.append(start_s + routes[0].duration_s)
            for edges in (route.edges() for route in routes):
                for way, at_s in zip(
                    edges["osmid"], start_s + edges["seconds"].cumsum() - edges["seconds"], strict=True
                ):
                    begins_s, ends_s = closed_s.get(way, (0, 0))
                    waits_at_the_start = at_s == start_s and "waits" in str(routes.warnings)
                    assert waits_at_the_start or not begins_s + 0.01 < at_s < ends_s - 0.01
                    entered += way in closed_s
        assert min(np.diff(arrivals)) >= -0.01, trip
    assert entered > 20


def test_leaving_later_is_never_quicker_in_a_real_city(helsinki):
    for trip, hour in itertools.product(random_trips(helsinki, 6, 3), (0, 15)):
        starts_s = range(3600 * hour - 400, 3600 * hour + 60, 20)
        arrivals = [start_s + helsinki.routes(*trip, depart=at_seven(start_s))[0].duration_s for start_s in starts_s]
        assert -0.01 <= min(np.diff(arrivals)) <= max(np.diff(arrivals)) < 40


def test_a_large_matrix_is_close_to_the_routes(helsinki):
    places, depart = random.Random(1).sample(junctions_of(helsinki), 32), at_seven(-90)
    estimated, exact = helsinki.matrix(places, depart=depart), helsinki.matrix(places[:6], places, depart=depart)
    error_s = np.abs(estimated.duration_s[:6] - exact.duration_s)
    assert 0 < np.nanmean(error_s) < 0.02 * np.nanmean(exact.duration_s)


@pytest.mark.parametrize(
    ("hours", "when"), [("07:00-09:00", {"depart": at_seven(-600)}), ("06:00-07:00", {"arrive_by": at_seven(600)})]
)
def test_a_toll_that_only_a_slower_route_meets_is_told_or_avoided(new_map, hours, when):
    m = new_map(s=(-200, 0), a=(0, 0), b=(600, 0), t=(800, 0), c=(0, 5000), d=(600, 5000)).ways("ab", "acdb")
    m.way("sa", toll__conditional=f"yes @ ({hours})").way("bt", toll__conditional=f"yes @ ({hours})")
    assert ["uses tolls" in route.badges for route in m.routes("s", "t", method="exact", **when)] == [False, True]
    routes = m.routes("s", "t", method="exact", avoid="toll", **when)
    assert ([m.spell(route) for route in routes], "what is avoided" in str(routes.warnings)) == (["sabt"], True)


def test_a_large_matrix_minds_a_road_that_traffic_closes_later(new_map):
    m = new_map(a=(0, 0), b=(3000, 0), c=(3500, 0), d=(7000, 0)).ways("ab", "bc", "cd")
    m.load().set_traffic(pd.DataFrame({"way_id": [m.id(("way", "bc"))], "hour": 7, "speed": 0}))
    # The first comes to the road too late, the second has passed it by then, and the last arrives before seven.
    origins, ends = [at(0, 0), at(2900, 0), at(6900, 0)], [at(7000, 0)]
    exact = m.city.matrix(origins, ends, depart=at_seven(-120)).duration_s
    assert np.isnan(exact).ravel().tolist() == [True, False, False]
    large = m.city.matrix(origins + origins[-1:] * 40, ends * 25, depart=at_seven(-120))
    assert large.duration_s[:3, :1] == pytest.approx(exact, nan_ok=True)
    assert ["No legal route joins 25 pairs" in warning for warning in large.warnings] == [True]
    too_many = m.city.matrix(origins[:1] * 41, ends * 25, depart=at_seven(-120))
    assert "may cut off 1,025 pairs" in str(too_many.warnings)
