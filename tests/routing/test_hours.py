"""Rules that depend on the time. 2 March 2026 is a Monday, and the maps lie in Germany."""

import datetime
import itertools
import random

import pytest
from maps import at, two_ways_round

from navproto import NoRouteError

STRAIGHT, ROUND = "sambt", "sacdbt"
NOON, NIGHT = "2026-03-02 12:00", "2026-03-02 03:00"


def closed_at(new_map, condition, times):
    m = two_ways_round(new_map, motor_vehicle__conditional=condition)
    return [m.drive("s", "t", depart=time) == ROUND for time in times]


@pytest.mark.parametrize(
    ("condition", "closed", "free"),
    [
        ("no @ (Mo-Fr 07:00-09:00,16:00-18:00)", "03-02 17:00", "03-07 17:00"),
        ("no@Mo-Su 22:00-06:00", "03-03 02:00", "03-03 12:00"),
        ("no @ Mo-Fr 07:00-09:00; Sa 10:00-14:00", "03-07 11:00", "03-07 08:00"),
        ("no @ (7:00-9:00;15:00-18:00)", "03-02 08:00", "03-02 12:00"),
        ("no @ (Mo-Fr 07:00-09:00; Mo-Fr 15:00-18:00)", "03-02 08:00", "03-02 12:00"),
        ("no @ (Mon-Fri 10.30-12:30:00)", "03-02 11:00", "03-02 10:00"),
        ("no @ (Mo-Sa 07:00-19:00; PH off)", "04-07 12:00", "04-06 12:00"),
        ("no @ (SH 10:00-14:00)", "03-02 12:00", "03-02 16:00"),
        ("no @ (Nov 01-Mar 31)", "03-02 12:00", "07-02 12:00"),
        ("no @ (sunset-sunrise)", "06-21 22:30", "06-21 20:00"),
        ("no @ (06:00-22:00); yes @ (Su)", "03-02 12:00", "03-01 12:00"),
        ("no @ (Mo 08:00-10:00 AND weight<3.5); no @ (Tu AND weight>7.5)", "03-02 09:00", "03-03 09:00"),
        ("delivery @ (06:00-11:00)", "03-02 08:00", "03-02 12:00"),
        ("destination @ (06:00-22:00)", "03-02 12:00", "03-02 03:00"),
    ],
)
def test_conditions(new_map, condition, closed, free):
    assert closed_at(new_map, condition, [f"2026-{closed}", f"2026-{free}", None]) == [True, False, True]


@pytest.mark.parametrize("condition", ["no @ (weight>7.5)", "no @ trailer", "no @ (length > 12 m AND 06:00-22:00)"])
def test_conditions_that_no_car_meets(new_map, condition):
    assert closed_at(new_map, condition, [NOON, None]) == [False, False]


def test_roadworks_that_are_over_bind_only_a_trip_of_their_time(new_map):
    assert closed_at(new_map, "no @ (2021 Jun 01-2021 Oct 21)", ["2021-07-01 12:00", NOON, None]) == [
        True,
        False,
        False,
    ]


@pytest.mark.parametrize(
    "tags",
    [
        {"access__conditional": "no @ (market days)"},
        {"access__conditional": "closed now and then"},
        {"access": "no", "access__conditional": "yes @ (low tide)"},
    ],
)
def test_an_unreadable_rule_is_counted_and_obeyed(new_map, cli, tags):
    m = two_ways_round(new_map, **tags)
    assert m.drive("s", "t", depart=NIGHT) == m.drive("s", "t") == ROUND
    assert "cannot read" in m.routes("s", "m", 1).warnings[0]
    assert "1 unreadable" in cli("city", "info", m.path).stdout


def test_a_rule_applies_when_its_road_is_reached(new_map):
    """The car comes to the street after about 30 s. On 29 March the clocks go from 02:00 to 03:00."""
    times = ["02 05:59:00", "02 05:59:50", "02 21:50:00", "02 21:59:50", "29 01:59:00", "29 01:59:50"]
    closed = closed_at(new_map, "no @ (06:00-22:00,03:00-04:00)", [f"2026-03-{time}" for time in times])
    assert closed == [False, True, True, False, False, True]


def test_a_street_that_opens_at_night(new_map):
    m = two_ways_round(new_map, access="no", motorcar__conditional="yes @ (20:00-06:00)")
    assert [m.drive("s", "t", depart=time) for time in (NIGHT, NOON, None)] == [STRAIGHT, ROUND, ROUND]


def test_a_reversible_road(new_map):
    m = two_ways_round(new_map, oneway="reversible", oneway__conditional="yes @ (00:00-11:00); -1 @ (11:30-24:00)")
    drives = [m.drive(*trip, depart=time) for time in (NIGHT, NOON) for trip in ("st", "ts")]
    assert drives == [STRAIGHT, ROUND[::-1], ROUND, STRAIGHT[::-1]]


def test_a_speed_limit(new_map):
    m = new_map(a=(0, 0), b=(1000, 0)).way("ab", maxspeed="60", maxspeed__conditional="30 @ (07:00-19:00); 10 @ wet")
    night, noon, whenever = (m.routes("a", "b", depart=time)[0].duration_s for time in (NIGHT, NOON, None))
    assert noon == whenever == pytest.approx(2 * night)


@pytest.mark.parametrize("tags", [{"opening_hours": "00:00-06:00"}, {"access__conditional": "no @ (06:00-24:00)"}])
def test_a_gate(new_map, tags):
    m = two_ways_round(new_map).node("m", barrier="gate", **tags)
    assert [m.drive("s", "t", depart=time) for time in (NIGHT, NOON, None)] == [STRAIGHT, ROUND, ROUND]


@pytest.mark.parametrize("via", ["a", "amb"])
@pytest.mark.parametrize(
    "tags",
    [
        {"hour_on": "07:00", "hour_off": "19:00"},
        {"day_on": "Monday", "day_off": "Friday", "hour_on": "7;11", "hour_off": "9;13"},
        {"restriction__conditional": "none @ (20:00-06:00)"},
    ],
)
def test_a_turn(new_map, via, tags):
    m = two_ways_round(new_map).restriction("no_straight_on", "sa", via, "amb" if via == "a" else "bt", **tags)
    assert [m.drive("s", "t", depart=time) for time in (NIGHT, NOON, None)] == [STRAIGHT, ROUND, ROUND]


def test_a_place_on_a_closed_street(new_map):
    m = two_ways_round(new_map, access__conditional="no @ (06:00-22:00)")
    whenever, night, noon = (m.routes("s", at(200, 0), 1, depart=time) for time in (None, NIGHT, NOON))
    assert [routes[0].distance_m for routes in (whenever, night, noon)] == pytest.approx([400, 400, 200], abs=1)
    assert "every hour: cars may not take Short Street this way (06:00-22:00)" in str(whenever.warnings)
    assert night.warnings == []
    assert "cannot go all the way" in str(noon.warnings)


def test_only_the_rule_that_must_be_is_lifted(new_map):
    m = two_ways_round(new_map, access__conditional="no @ (Sa)").node("u", (1000, 0))
    routes = m.way("tu", access__conditional="no @ (Su)").routes("s", "u", 1)
    assert m.spell(routes[0]) == ROUND + "u"
    assert ["(Su)" in routes.warnings[0], "(Sa)" in routes.warnings[0]] == [True, False]


def test_no_route_at_that_time(new_map):
    m = new_map(a=(0, 0), b=(500, 0)).way("ab", access__conditional="no @ (06:00-22:00)")
    assert m.drive("a", "b", depart=NIGHT) == m.drive("a", "b") == "ab"
    with pytest.raises(NoRouteError, match="06:00-22:00"):
        m.routes("a", "b", depart=NOON)


@pytest.mark.parametrize("seed", range(8))
def test_a_timed_town_is_the_plain_town_of_its_hour(new_map, seed):
    """Random rules in a grid, each in force for one of two hours, against maps that have them for good."""

    def town(hour):
        rng, names = random.Random(seed), "abcdefghijklmnop"
        m = new_map(**{n: (i % 4 * 200 + rng.uniform(-40, 40), i // 4 * 200) for i, n in enumerate(names)})
        for pair in ("bf", "cg", "ef", "fg", "gh", "fj", "gk", "ij", "jk", "kl", "jn", "ko"):
            base, timed, when = (
                rng.choice(["yes", "yes", "private"]),
                rng.choice(["no", "destination"]),
                rng.randrange(4),
            )
            if hour is None:
                m.way(pair, access=base, access__conditional=f"{timed} @ (0{when}:00-0{when + 1}:00)")
            else:
                m.way(pair, access=timed if when == hour else base)
        return m.ways("abcd", "dhlp", "ponm", "miea")

    timed = town(None)
    for hour in (0, 1):
        plain, options = town(hour), {"k": 1, "method": "exact", "optimize": "distance"}
        depart = datetime.datetime(2026, 3, 2, hour, 5)
        for trip in itertools.permutations("afgkpe", 2):
            assert timed.drive(*trip, depart=depart, **options) == plain.drive(*trip, **options), (trip, hour)
