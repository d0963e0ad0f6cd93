"""Following a car: where it is, when it has left the route, and how the trip goes on."""

import datetime
import math
import pickle
import random

import pytest
from driving import along, changes, corners_of, fixes, grid_town, replay, said
from maps import at, metres_between, two_ways_round

from navproto import InputError


@pytest.fixture
def town(new_map):
    return grid_town(new_map).load()


@pytest.mark.parametrize(("gap_s", "error_m"), [(1, 0), (1, 7), (3, 10), (15, 7)])
def test_a_car_that_keeps_to_its_route_arrives_on_it(town, gap_s, error_m):
    for seed in range(5):
        route = town.routes(at(30, 0), at(1000, 870))[seed % 3]
        truth = list(along(corners_of(route), gap_s=gap_s))
        told = replay(town.navigate(route), fixes(truth, gap_s, error_m, seed))
        assert (changes(told), told[-1].status, told[-1].remaining_m) == ([], "arrived", 0)
        for i, now in enumerate(told[:-5]):
            assert now.route is route
            assert metres_between(now.position, at(*truth[i])) <= 4 * error_m + 0.5
            assert now.remaining_m == pytest.approx(route.distance_m - 10 * gap_s * i, abs=5 * error_m + 0.5)
        assert told[0].remaining_s == pytest.approx(route.duration_s, abs=5)


def test_after_a_wrong_turn_it_goes_on_the_way_the_car_is_heading_with_its_stops_and_options(town):
    drive = town.navigate(at(30, 0), at(1000, 0), k=1, via=[at(700, 0)], avoid_street="Row 1", lang="de")
    told = replay(drive, fixes(along([(30, 0), (200, 0), (200, 90)]), error_m=3))
    assert changes(told) == ["rerouted"]
    assert [now.status for now in told].index("rerouted") <= 17 + 4
    route = told[-1].route
    assert corners_of(route)[1] == pytest.approx((200, 200), abs=1)
    assert "Row 1" not in [step.name for step in route.steps]
    assert [step.type for step in route.steps].count("arrive") == 2
    assert "neue Route" in said(told)[-1]
    rest = [(200, 90), *corners_of(route)[1:]]
    told = replay(drive, fixes(along(rest), start=len(told)))
    assert (changes(told), told[-1].status) == ([], "arrived")
    assert sum("Sie haben Ihr Zwischenziel erreicht" in text for text in said(told)) == 1


def test_a_new_route_obeys_a_ban_that_the_car_has_driven_into(new_map):
    m = new_map(s=(0, -300), a=(0, 0), t=(-400, 0), b=(200, 0), c=(200, 200), d=(0, 200), e=(600, 0), f=(600, 200))
    m.ways("sa", "at", "ab", "bc", "cd", "da", "be", "ef", "fc").restriction("no_left_turn", "sa", "ab", "bc")
    drive = m.load().navigate(m.points["s"], m.points["t"], k=1)
    told = replay(drive, fixes(along([(0, -300), (0, 0), (80, 0)])))
    assert (changes(told), m.spell(told[-1].route)) == (["rerouted"], "befcdat")


def test_a_new_route_leaves_time_to_obey_it(new_map):
    m = grid_town(new_map).node("x", (200, 50)).node("y", (400, 50))
    m.rest = [way for way in m.rest if "Column 1" not in way and "Column 2" not in way]
    m.way(((1, 0), "x", (1, 1), (1, 2)), name="Column 1").way(((2, 0), "y", (2, 1), (2, 2))).way("xy", name="Alley")
    drive = m.load().navigate(at(30, 0), at(800, 0), k=1)
    now = next(now for now in replay(drive, fixes(along([(30, 0), (200, 0), (200, 190)], 14))) if changes([now]))
    assert now.to_step_m > 30


def test_turning_round_in_the_street_is_noticed(town):
    told = replay(town.navigate(at(30, 0), at(1000, 0), k=1), fixes(along([(30, 0), (350, 0), (230, 0)]), error_m=3))
    assert changes(told) == ["rerouted"]
    assert corners_of(told[-1].route)[1] == pytest.approx((200, 0), abs=1)


@pytest.mark.parametrize("seed", range(4))
def test_standing_at_a_junction_changes_nothing(town, seed):
    truth = [*along([(30, 0), (395, 0)]), *[(395, 0)] * 300, *along([(395, 0), (1000, 0)])]
    told = replay(town.navigate(at(30, 0), at(1000, 0)), fixes(truth, error_m=8, seed=seed))
    assert (changes(told), told[-1].status) == ([], "arrived")
    assert len(said(told)) <= 4


def test_a_tunnel_a_parallel_road_and_a_loop(new_map):
    m = new_map(
        a=(0, 0), b=(200, 0), c=(1800, 0), d=(2000, 0), e=(2000, 200), f=(1900, 200), g=(1900, 0), h=(1900, -300)
    )
    m.node("p", (200, 14)).node("q", (1800, 14)).way("bpqc").way("abcgdefgh", highway="primary", oneway="yes")
    m.restriction("no_right_turn", "abcgdefgh", "g", "abcgdefgh")
    city, corners = m.load(), [(0, 0), (2000, 0), (2000, 200), (1900, 200), (1900, -300)]
    rows = list(fixes(along(corners), error_m=5))
    route = city.match(list(fixes(along(corners))))
    told = replay(city.navigate(route), rows[:60] + rows[150:])
    assert (changes(told), [now.status for now in told].index("arrived") > len(told) - 5) == ([], True)


def test_a_round_trip_does_not_arrive_before_it_sets_off(town):
    route = town.routes(at(100, 0), at(90, 0), 1, via=[at(400, 300)])[0]
    told = replay(town.navigate(route), fixes([(100, 0)] * 20 + list(along(corners_of(route))), error_m=5))
    assert (changes(told), [now.status for now in told].index("arrived") > len(told) - 6) == ([], True)


def test_nonsense_and_late_fixes_are_passed_over(town):
    route, rng = town.routes(at(30, 0), at(1000, 870))[0], random.Random(1)
    rows, drive, told = list(fixes(along(corners_of(route)), start=1.8e9)), town.navigate(route), []
    for i, (lat, lon, time) in enumerate(rows):
        told.append(drive.update(lat, lon, time, heading=rng.choice([None, math.nan, -1]), speed=-1, accuracy=5))
        for row in [
            (0, 0, time + 0.5),
            (math.nan, None, time),
            (999, 1, time),
            (lat + 1, lon, time + 0.5),
            rows[i // 2],
        ]:
            now = drive.update(*row)
            assert (now.position, now.say) == (told[-1].position, None)
        assert drive.update(*at(500, 500), time + 0.5, accuracy=2000).position == told[-1].position
    assert (changes(told), told[-1].status) == ([], "arrived")
    for row in [("north", 1, 0), (48, 11, "soon"), (48, 11, None), (48, 11, 0, "left")]:
        with pytest.raises(InputError):
            town.navigate(route).update(*row)


def test_a_wild_fix_and_a_clock_that_jumps_change_nothing(town):
    rows = list(fixes(along([(30, 0), (1000, 0)]), start=1.8e9))
    rows[30], rows[50] = (*at(400, 70), rows[30][2]), (*rows[50][:2], 4e9)
    told = replay(town.navigate(at(30, 0), at(1000, 0)), rows)
    assert {now.status for now in told} == {"on route", "arrived"}


def test_one_fix_from_the_near_future_does_not_make_the_rest_late(town):
    rows = list(fixes(along([(30, 0), (1000, 0)]), start=1.8e9))
    rows[20] = (*rows[20][:2], rows[20][2] + 300)
    told = replay(town.navigate(at(30, 0), at(1000, 0)), rows)
    assert (round(told[22].remaining_m), told[-1].status) == (750, "arrived")


def test_off_the_road_and_back(new_map):
    city = two_ways_round(new_map).load()
    told = replay(
        city.navigate(at(-200, 0), at(800, 0)),
        fixes(along([(-200, 0), (100, 0), (100, -200), (400, -200), (400, 0), (800, 0)])),
    )
    statuses = [now.status for now in told]
    assert list(dict.fromkeys(statuses)) == ["on route", "off road", "arrived"]
    assert statuses[-20] == "on route"


def test_a_drive_may_join_its_route_anywhere_or_begin_elsewhere(town):
    route = town.routes(at(30, 0), at(1000, 0))[0]
    now = town.navigate(route).update(*at(700, 3), 0)
    assert (now.status, round(now.remaining_m)) == ("on route", 300)
    now = town.navigate(route).update(*at(300, 400), 0, heading=270, speed=10)
    assert (now.status, corners_of(now.route)[1]) == ("rerouted", pytest.approx((200, 400), abs=1))


def test_passing_the_destination_between_fixes_is_arriving(town):
    told = replay(town.navigate(at(30, 0), at(520, 0)), fixes(along([(30, 0), (630, 0)], gap_s=15), 15))
    assert [now.status for now in told] == ["on route"] * 4 + ["arrived"]


def test_the_time_to_go_follows_the_hour_and_a_road_that_closes_is_told_once(new_map):
    m = two_ways_round(new_map, motor_vehicle__conditional="no @ (07:00-19:00)", maxspeed="50")
    route = m.routes("s", "t", 1, depart="2026-03-02 05:00")[0]
    morning = datetime.datetime(2026, 3, 2, 6, 59, 57)
    rows = [(lat, lon, morning + datetime.timedelta(seconds=s)) for lat, lon, s in fixes(along([(-200, 0), (-100, 0)]))]
    told = replay(m.city.navigate(route), rows)
    assert (changes(told), m.spell(told[-1].route)) == (["rerouted"], "sacdbt")
    assert sum("closed" in text for text in said(told)) == 1
    assert replay(m.city.navigate(route), fixes(along([(-200, 0), (100, 0)])))[-1].speed_limit_kmh == 50


def test_a_route_of_another_city_is_refused_and_a_pickled_one_followed(town, helsinki):
    route = pickle.loads(pickle.dumps(town.routes(at(30, 0), at(1000, 870), avoid_street="Row 2")[0]))
    assert replay(town.navigate(route), fixes(along(corners_of(route))))[-1].status == "arrived"
    with pytest.raises(InputError, match="not on this map"):
        helsinki.navigate(route)
    for arguments in ([route, at(0, 0)], [at(0, 0)]):
        with pytest.raises(InputError, match="origin and a destination"):
            town.navigate(*arguments)


def test_a_round_trip_that_is_first_seen_at_its_end_keeps_its_stop(town):
    drive = town.navigate(at(80, 0), at(50, 0), via=[at(500, 0)])
    told = replay(drive, fixes(along([(50, 0), (500, 0), (50, 0)])))
    assert [now.status for now in told].index("arrived") > 80
    assert sum("reached your stop" in text for text in said(told)) == 1


def test_a_car_far_from_a_trip_of_no_length_has_not_arrived(town):
    now = town.navigate(at(50, 0), at(50, 0)).update(*at(600, 300), 0)
    assert (now.status, now.remaining_m) == ("rerouted", pytest.approx(850, abs=1))


def test_a_route_takes_the_units_of_its_drive(town):
    route = town.routes(at(50, 0), at(700, 0))[0]
    own, in_miles = (town.navigate(route, units=units).update(*at(50, 0), 0).route for units in (None, "mi"))
    assert (own._comparison.units, in_miles._comparison.units) == ("km", "mi")
