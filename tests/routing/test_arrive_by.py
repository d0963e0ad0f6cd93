"""Arriving by a time. 2 March 2026 is a Monday."""

import datetime
import json
import math
from dataclasses import replace

import pandas as pd
import pytest
from maps import at, random_trips, two_ways_round

from navproto import InputError, NoRouteError
from navproto.routing.deadline import least_lead
from navproto.routing.experience import Clockwork

NINE = "2026-03-02 09:00"
TRIP = ("Erottajankatu 5", "Liisankatu 27")


@pytest.mark.parametrize(
    "seconds",
    [
        lambda _: 600.5,
        lambda lead: max(2000 - 4 * lead, 100),
        lambda lead: 300 + 0.9 * lead,
        lambda lead: 900 if lead < 777 else 200,
        lambda lead: math.inf if lead < 5000 else 200,
    ],
)
def test_the_least_lead_is_found(seconds):
    assert least_lead(seconds) == pytest.approx(next(lead for lead in range(9999) if seconds(lead) <= lead), abs=10)


@pytest.mark.parametrize("deadline", ["2026-03-02 07:02", "2026-03-02 22:01", "2026-03-29 04:01"])
def test_the_departure_is_the_latest_when_it_is_put_back_in(helsinki, deadline):
    for trip in random_trips(helsinki, 8, 5):
        routes = helsinki.routes(*trip, arrive_by=deadline)
        by = datetime.datetime.fromisoformat(routes.to_dict()["arrive_by"])
        assert f"{by:%F %R}" == deadline
        assert all(0 <= (by - route.arrive).total_seconds() <= 2 for route in routes)
        again, later = (
            helsinki.routes(*trip, depart=routes[0].depart.astimezone(datetime.UTC) + datetime.timedelta(seconds=s))[0]
            for s in (0, 5)
        )
        assert again.arrive == routes[0].arrive <= by < later.arrive
        assert routes[0].safe_depart is None


def test_a_road_that_closes_means_leaving_early(new_map):
    m = new_map(a=(0, 0), b=(500, 0)).way("ab", access__conditional="no @ (08:00-22:00)")
    routes = m.routes("a", "b", arrive_by=NINE)
    assert f"{routes[0].depart:%H:%M}" == "07:59"
    assert "well ahead of time" in str(routes.warnings)
    with pytest.raises(NoRouteError):
        new_map(a=(0, 0), b=(500, 0)).way("ab", access__conditional="no @ (Sa-Tu)").routes("a", "b", arrive_by=NINE)


def test_a_city_that_has_learned_says_when_to_leave_to_be_sure(new_map, monkeypatch):
    plain = Clockwork.speeds
    monkeypatch.setattr(Clockwork, "speeds", lambda *hour, **more: replace(plain(*hour, **more), spread=(0.8, 1.5)))
    routes = two_ways_round(new_map).routes("s", "t", arrive_by="2026-03-02 12:00")
    assert (routes[0].arrive - routes[0].safe_depart).total_seconds() == pytest.approx(
        1.5 * routes[0].duration_s, abs=2
    )
    assert "To be sure" in repr(routes)


def test_a_departure_that_has_passed_is_told(new_map):
    m = new_map(a=(0, 0), b=(20_000, 0)).way("ab")
    m.load()
    soon = datetime.datetime.now(datetime.UTC) + datetime.timedelta(minutes=5)
    assert "too late" in str(m.routes("a", "b", arrive_by=soon).warnings)


def test_the_command(cli):
    table, trip = (
        cli("route", "helsinki-centre", *TRIP, "--arrive-by", NINE, *more).stdout for more in ([], ["--json"])
    )
    route = json.loads(trip)["routes"][0]
    assert "By   Mon 2026-03-02 09:00" in table
    assert f" {route['depart'][11:16]} " in table
    assert route["legs"][0]["arrive"] == route["arrive"] <= "2026-03-02T09:00:00+02:00"


def test_a_batch_takes_it_for_all_trips_or_for_each(helsinki, cli, tmp_path):
    expected = helsinki.routes(*TRIP, 1, arrive_by=NINE).to_dict()["routes"][0]["depart"]
    trips = pd.DataFrame([TRIP] * 3, columns=["origin", "destination"])
    assert set(helsinki.batch(trips, 1, arrive_by=NINE)["depart"]) == {expected}
    assert "depart" not in helsinki.batch(trips, 1)

    trips.assign(date="2026-03-02", depart=[None, "10:00", None], arrive_by=["09:00", None, "soon"]).to_csv(
        tmp_path / "in.csv", index=False
    )
    assert cli("batch", "helsinki-centre", tmp_path / "in.csv", "-k", 1, "-o", tmp_path / "out.csv").returncode == 0
    rows = pd.read_csv(tmp_path / "out.csv")
    assert list(rows["depart"][:2]) == [expected, "2026-03-02T10:00:00+02:00"]
    assert "soon" in rows["error"][2]


def test_a_batch_keeps_a_table_s_own_columns(new_map):
    city, ends = two_ways_round(new_map).load(), ["{},{}".format(*at(x, 0)) for x in (-200, 800)]
    trips = pd.DataFrame([[*ends, NINE, "gate 2", "Ann"]], columns=["from", "to", "arrive_by", "arrive", "driver"])
    [row] = city.batch(trips, 1).itertuples()
    assert (row.input_arrive, row.driver, row.depart[:15]) == ("gate 2", "Ann", "2026-03-02T08:5")


def test_a_drive_begins_at_its_route_s_departure(new_map):
    m = two_ways_round(new_map, access__conditional="no @ (09:00-12:00)")
    [route] = m.routes("s", "t", 1, arrive_by=NINE)
    now = m.city.navigate(route).update(*at(-200, 0), 0)
    assert (now.status, now.remaining_s) == ("on route", pytest.approx(route.duration_s, abs=1))


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda city: city.routes(*TRIP, depart=NINE, arrive_by=NINE), "not both"),
        (lambda city: city.routes(*TRIP, arrive_by="soon"), "not a time to arrive by"),
        (lambda city: city.routes(*TRIP, arrive_by="now"), "too late"),
        (lambda city: city.matrix(TRIP, arrive_by=NINE), "no time to arrive by"),
        (lambda city: city.reach(TRIP[0], arrive_by=NINE), "no time to arrive by"),
    ],
)
def test_what_cannot_be_is_refused(helsinki, call, words):
    with pytest.raises(InputError, match=words):
        call(helsinki)


def test_a_road_that_opens_at_the_deadline_is_too_late(new_map):
    m = new_map(a=(0, 0), b=(500, 0)).way("ab", access__conditional="no @ (Sa-Su)")
    with pytest.raises(NoRouteError, match="arrives by 00:00"):
        m.routes("a", "b", arrive_by="2026-03-02 00:00")


def test_no_other_route_leaves_the_evening_before(new_map):
    m = new_map(s=(-200, 0), a=(0, 0), b=(600, 0), t=(800, 0), c=(0, 300), d=(600, 300)).ways("sa", "ab", "bt")
    m.way("acdb", access__conditional="no @ (22:00-09:00)")
    found = [m.routes("s", "t", method="exact", arrive_by=f"2026-03-02 {by}") for by in ("09:02:30", "09:10")]
    assert [[f"{route.depart:%a}" for route in routes] for routes in found] == [["Mon"], ["Mon", "Mon"]]


def test_a_street_that_traffic_closes_at_the_deadline_is_still_driven_to(new_map):
    m = new_map(a=(0, 0), b=(3000, 0), c=(3500, 0), d=(4000, 0)).ways("ab", "bc", "cd")
    m.load().set_traffic(pd.DataFrame({"way_id": [m.id(("way", "bc"))], "hour": 9, "speed": 0}))
    assert m.routes("a", at(3400, 0), 1, arrive_by=NINE)[0].distance_m == pytest.approx(3400, abs=1)


@pytest.mark.parametrize("optimize", ["time", "distance"])
@pytest.mark.parametrize(("opens", "closes"), [("08:20", "08:22"), ("03:00", "03:01"), ("10:00", "10:05")])
def test_a_short_window_is_not_skipped(new_map, opens, closes, optimize):
    m = new_map(a=(0, 0), b=(3000, 0), c=(3100, 0)).way("ab", oneway="yes", access__conditional="no @ (Sa)")
    m.way("bc", oneway="yes", access="no", access__conditional=f"yes @ ({opens}-{closes})")
    [route] = m.routes("a", "c", 1, arrive_by="2026-03-03 09:00", optimize=optimize)
    entered = route.depart + datetime.timedelta(seconds=route.edges()["seconds"].iloc[0] + 1)
    assert (f"{entered:%R}", entered.day) == (closes, 3 if closes < "09:00" else 2)


def test_a_short_cut_that_is_briefly_open_beats_a_long_way_round(new_map):
    m = new_map(s=(-200, 0), a=(0, 0), b=(600, 0), t=(800, 0), c=(0, 30_000), d=(600, 30_000)).ways("sa", "acdb", "bt")
    m.way("ab", access="no", access__conditional="yes @ (08:40-08:42)")
    [route] = m.routes("s", "t", 1, arrive_by=NINE)
    assert (m.spell(route), f"{route.depart:%R}") == ("sabt", "08:41")


def test_another_route_takes_its_short_window(new_map):
    m = new_map(s=(-200, 0), a=(0, 0), b=(600, 0), t=(800, 0), c=(0, 300), d=(600, 300)).ways("sa", "ab", "bt")
    m.way("acdb", access="no", access__conditional="yes @ (08:54-08:55,08:58-09:30)")
    assert [f"{route.depart:%R}" for route in m.routes("s", "t", method="exact", arrive_by=NINE)] == ["08:57", "08:54"]
