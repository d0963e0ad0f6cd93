"""`City.match` on small maps, each with one thing that real traces do."""

import datetime
import itertools
import math

import numpy as np
import pandas as pd
import pytest
from maps import at, two_ways_round

import navproto
from navproto import InputError, NoRouteError

NOON = 1_772_452_800


def trace(*corners, every_s=5.0, m_per_s=10.0):
    """Fixes along straight lines between the corners, in metres."""
    corners = np.array(corners, float)
    metres = np.append(0, np.cumsum(np.hypot(*np.diff(corners, axis=0).T)))
    passed = np.append(np.arange(0, metres[-1], every_s * m_per_s), metres[-1])
    x, y = (np.interp(passed, metres, axis) for axis in corners.T)
    return [(*at(*xy), NOON + m / m_per_s) for *xy, m in zip(x, y, passed, strict=True)]


ROUND = [(-150, 0), (0, 0), (0, 300), (600, 300), (600, 0), (750, 0)]
STRAIGHT = [(-150, 0), (750, 0)]


@pytest.mark.parametrize("every_s", [1, 5, 15, 30, 60])
def test_the_way_driven_is_found_though_another_is_faster(new_map, every_s):
    m = two_ways_round(new_map)
    route = m.load().match(trace(*ROUND, every_s=every_s))
    assert isinstance(route, navproto.Route)
    assert (m.spell(route), route.distance_m) == ("acdb", pytest.approx(1500, abs=1))
    assert (route.unmatched, route.warnings) == ([], [])
    assert [step.name for step in route.steps[:3]] == ["Main Street", "Long Lane", "Main Street"]


def test_a_match_takes_as_long_as_the_same_route(new_map):
    m = two_ways_round(new_map)
    city, ends = m.load(), [at(*xy) for xy in STRAIGHT]
    expected = city.routes(*ends, k=1)[0].duration_s
    city.set_traffic([(m.id("a"), m.id("m"), 0)])  # today's closure does not undo yesterday's drive
    assert city.match(trace(*STRAIGHT)).duration_s == pytest.approx(expected, abs=0.01)


def test_times_may_have_any_form_and_order_or_be_left_out(new_map):
    m = two_ways_round(new_map)
    city, fixes = m.load(), trace(*ROUND)
    moments = [datetime.datetime.fromtimestamp(time, datetime.UTC) for *_, time in fixes]
    forms = [
        moments,
        [moment.replace(tzinfo=None) for moment in moments],
        [moment.isoformat() for moment in moments],
        [moment.strftime("%d %b %Y %I:%M:%S %p") for moment in moments],
        [np.datetime64(moment.replace(tzinfo=None)) for moment in moments],
        [1000 * time for *_, time in fixes],
    ]
    for times in forms:
        assert m.spell(city.match([(*fix[:2], time) for fix, time in zip(fixes, times, strict=True)][::-1])) == "acdb"
    assert m.spell(city.match(fix[:2] for fix in fixes[::-1])) == "bdca"
    assert m.spell(city.match([fix if i % 2 else (*fix[:2], None) for i, fix in enumerate(fixes)])) == "acdb"
    assert m.spell(city.match(np.array(fixes))) == "acdb"
    assert m.spell(city.match(pd.DataFrame(fixes, columns=["lat", "lon", "time"]))) == "acdb"


@pytest.mark.parametrize("jumped", [[0], [8], [8, 9, 10], [18]])
@pytest.mark.parametrize(("to", "reason"), [((300, 9000), "jump"), ((0, 300), "left out")])
def test_jumps_are_left_out_and_reported(new_map, jumped, to, reason):
    m, fixes = two_ways_round(new_map), trace(*STRAIGHT, every_s=1, m_per_s=50)
    for i in jumped:
        fixes[i] = (*at(*to), fixes[i][2])
    route = m.load().match(fixes)
    assert (m.spell(route), route.unmatched) == ("amb", jumped)
    assert reason in route.warnings[0]
    assert route.to_dict()["unmatched"] == jumped


def test_a_stray_fix_with_no_time_to_tell_on_it_is_left_out(new_map):
    m, fixes = two_ways_round(new_map), [fix[:2] for fix in trace(*STRAIGHT)]
    fixes[9], fixes[12] = at(300, 300), (math.nan, math.nan)
    route = m.load().match(fixes)
    assert (m.spell(route), route.unmatched) == ("amb", [9, 12])


def test_a_long_wait_beside_a_junction_adds_nothing(new_map):
    m, rng = two_ways_round(new_map), np.random.default_rng(1)
    waiting = [(*at(*rng.normal((-10, 0), 8)), NOON + 15 + i) for i in range(300)]
    onward = [(lat, lon, time + 320) for lat, lon, time in trace((0, 0), (750, 0))]
    route = m.load().match([*trace((-150, 0), (-10, 0)), *waiting, *onward])
    assert (m.spell(route), route.distance_m, route.unmatched) == ("amb", pytest.approx(900, abs=1), [])


def test_a_tunnel_with_no_fixes_is_driven(new_map):
    m = new_map(s=(0, 0), a=(300, 0), b=(3300, 0), t=(3600, 0), c=(1800, 900))
    m.ways("sa", "bt", "acb").way("ab", tunnel="yes")
    fixes = trace((50, 0), (3550, 0), m_per_s=15)
    route = m.load().match(fixes[:4] + fixes[-4:])
    assert (m.spell(route), route.warnings) == ("ab", [])


def test_loops_and_u_turns_are_kept(new_map):
    m = two_ways_round(new_map)
    city = m.load()
    assert m.spell(city.match(trace(*ROUND[:-1], (0, 0), *ROUND[2:]))) == "acdbmacdb"
    assert m.spell(city.match(trace((-150, 0), (600, 0), (-150, 0)))) == "ambma"


def test_a_car_may_turn_round_far_from_any_junction(new_map):
    m = new_map(a=(0, 0), b=(400, 0), c=(3000, 0)).way("abc")
    route = m.load().match(trace((100, 0), (800, 0), (100, 0)))
    assert (route.distance_m, route.unmatched) == (pytest.approx(1400, abs=1), [])


def test_a_hairpin_is_not_cut_short(new_map):
    m = new_map(a=(0, 0), b=(500, 0), c=(500, 16), d=(0, 16)).way("abcd", oneway="yes")
    route = m.load().match(trace((50, 9), (500, 9), (500, 16), (50, 16), every_s=3))
    assert (route.distance_m, route.unmatched) == (pytest.approx(916, abs=1), [])


def test_a_service_road_is_used_in_mid_trip_only_for_a_stop(new_map):
    m = new_map(r=(-2000, 0), a=(0, 0), b=(600, 0), u=(2600, 0), c=(0, 300), d=(600, 300))
    city, fixes = m.ways("ra", "bu", "acdb").way("ab", "service").load(), trace((-1900, 0), (2500, 0))
    with_stop = [(lat, lon, time + 600 * (i > 44)) for i, (lat, lon, time) in enumerate(fixes)]
    assert (m.spell(city.match(with_stop)), city.match(with_stop).warnings) == ("ab", [])
    assert m.spell(city.match(fixes)) == "acdb"
    assert "off every legal route" in city.match(fixes).warnings[-1]


def test_a_trace_against_the_rules_gets_a_legal_route_and_a_warning(new_map):
    m = two_ways_round(new_map, oneway="-1")
    route = m.load().match(trace(*STRAIGHT))
    steps = list(itertools.pairwise(m.spell(route)))
    assert not {("a", "m"), ("m", "b")} & set(steps)
    assert ("c", "d") in steps
    assert "off every legal route" in route.warnings[-1]


def test_a_gap_is_bridged_and_called_a_guess(new_map):
    m = new_map(a=(0, 0), b=(2000, 0), c=(4000, 0)).way("abc")
    later = [(lat, lon, time + 3600) for lat, lon, time in trace((3500, 0), (3700, 0))]
    route = m.load().match(trace((100, 0), (300, 0)) + later)
    assert route.distance_m == pytest.approx(3600, abs=1)
    assert "a guess between fixes 4 and 5" in route.warnings[0]


def test_of_two_roads_that_never_meet_the_one_with_more_fixes_is_the_route(new_map):
    m = new_map(a=(0, 0), b=(300, 0), c=(600, 0), d=(1500, 0)).ways("ab", "cd")
    route = m.load().match(trace((0, 0), (150, 0)) + [(*fix[:2], fix[2] + 60) for fix in trace((800, 0), (1400, 0))])
    assert (route.distance_m, route.unmatched) == (pytest.approx(600, abs=1), [0, 1, 2, 3])


def test_a_car_that_stands_still_goes_nowhere(new_map):
    route = two_ways_round(new_map).load().match([at(100, 3)] * 5)
    assert (route.distance_m, route.duration_s, route.unmatched) == (0, 0, [])


@pytest.mark.parametrize(
    ("fixes", "error", "said"),
    [
        ([], InputError, "at least two"),
        ([at(0, 0)], InputError, "at least two"),
        (7, InputError, "not a trace"),
        (["48,11", "48,12"], InputError, "not a trace"),
        ([(48, 11, 0, 0), (48, 11, 0, 0)], InputError, "not a trace"),
        ([(48, 11), (148, 11)], InputError, "Fix 1 .* not on the globe"),
        ([(*at(0, 0), "03/04/2026 08:15"), (*at(99, 0), "03/04/2026 08:16")], InputError, "ambiguous"),
        ([at(0, 0)[::-1], at(99, 0)[::-1]], NoRouteError, "swapped"),
        ([(10, 10), (10, 10.001)], NoRouteError, "covers latitudes 48"),
        (pd.DataFrame({"trip_id": [1, 2], "lat": 48, "lon": 11}), InputError, "2 trips"),
    ],
)
def test_bad_traces_are_explained(new_map, fixes, error, said):
    with pytest.raises(error, match=said):
        two_ways_round(new_map).load().match(fixes)


def test_familiar_roads_come_from_a_sparse_table_of_fixes(new_map, tmp_path):
    m = two_ways_round(new_map)
    pd.DataFrame(trace(*ROUND, every_s=50), columns=["lat", "lon", "time"]).to_csv(tmp_path / "drives.csv.gz")
    routes = m.routes("s", "t", 2, "exact", familiar=tmp_path / "drives.csv.gz")
    assert {m.spell(route): round(route.familiar_share, 2) for route in routes} == {"sacdbt": 1, "sambt": 0.4}


def test_timed_rules_are_obeyed_as_they_stood_when_the_trip_began(new_map):
    m = two_ways_round(new_map, motor_vehicle__conditional="no @ (07:00-09:00)")
    city, ends = m.load(), [at(*xy) for xy in STRAIGHT]
    for hour, way in (("08", "acdb"), ("10", "amb"), ("07", "acdb")):
        route = city.match([(*end, f"2026-03-02 {hour}:{minute}") for end, minute in zip(ends, (10, 13), strict=True)])
        assert (m.spell(route), route.duration_s < 600) == (way, True)
    assert m.spell(city.match(ends)) == "acdb"


def test_a_private_road_is_no_short_cut(new_map):
    m = two_ways_round(new_map, access="private").node("r", (-2000, 0)).node("u", (3000, 0)).ways("rs", "tu")
    city = m.load()
    assert m.spell(city.match(trace((-1900, 0), (2900, 0)))) == "sacdbt"
    assert m.spell(city.match(trace((-150, 0), (400, 0)))) == "am"
