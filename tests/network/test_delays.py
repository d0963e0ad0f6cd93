"""Junctions take time in a town, by the hour, and none in the country. Signals take less in a row."""

import itertools

import pytest
from maps import at

NIGHT, RUSH = "2026-03-02 03:00", "2026-03-02 17:30"
PACE = {"motorway": 0.95, "trunk": 0.85, "primary": 0.85, "residential": 0.7}


def straight_road(new_map, spacing_m, highway, *, is_joined=True, signals=()):
    """4 km, crossed by a street every `spacing_m`, and with streets on either side if that is close."""
    m, columns = new_map(), range(0, 4001, spacing_m)
    rows = (0, -300, -150, -75, 75, 150, 300)
    for x, y in itertools.product(columns, rows):
        m.node((x, y), (x, y))
    for x in columns:
        m.way(tuple((x, y) for y in sorted(rows) if y or is_joined))
    for y in rows[1:] if spacing_m < 200 else ():
        m.way(tuple((x, y) for x in columns))
    for x in signals:
        m.node((x, 0), (x, 0), highway="traffic_signals")
    m.way(tuple((x, 0) for x in sorted({*columns, *signals})), highway=highway, maxspeed="50")
    m.kmh = PACE[highway] * 50
    return m


def lost_s(m, depart=None):
    """Over 16 junctions in the middle of a town."""
    [route] = m.routes(at(1010, 0), at(3010, 0), 1, depart=depart, optimize="distance")
    assert route.distance_m == pytest.approx(2000, abs=1)
    return route.duration_s - 3.6 * route.distance_m / m.kmh


def test_no_time_is_lost_in_the_country(new_map):
    m = straight_road(new_map, 1000, "primary")
    assert [lost_s(m, depart) for depart in (None, RUSH)] == pytest.approx([0, 0], abs=0.01)


def test_no_time_is_lost_on_a_road_that_passes_over_a_town(new_map):
    m = straight_road(new_map, 125, "trunk", is_joined=False)
    assert [lost_s(m, depart) for depart in (None, RUSH)] == pytest.approx([0, 0], abs=0.01)


@pytest.mark.parametrize(("highway", "each_s"), [("motorway", 2), ("trunk", 2), ("primary", 6), ("residential", 4)])
def test_main_roads_lose_time_to_traffic_and_all_but_fast_ones_to_crossing(new_map, highway, each_s):
    assert lost_s(straight_road(new_map, 125, highway)) == pytest.approx(16 * each_s, abs=0.01)


def test_a_town_is_slower_and_more_so_in_the_rush(new_map):
    m = straight_road(new_map, 125, "primary")
    night, evening, ordinary, sunday, morning, rush = (
        lost_s(m, t) for t in (NIGHT, "2026-03-02 21:00", None, "2026-03-08 17:30", "2026-03-02 08:30", RUSH)
    )
    assert 0 < night < evening < ordinary == sunday < morning < rush


@pytest.mark.parametrize(
    ("signals", "waits", "waves", "crossroads"),
    [
        ((1500,), 1, 1, 1),
        ((1500, 1625, 1875), 3, 1, 3),
        ((1500, 1875), 2, 2, 2),
        ((1490, 1510), 1, 1, 1),
    ],
    ids=["alone", "in a wave", "too far apart for one", "mapped at both stop lines"],
)
def test_a_signal_takes_the_place_of_a_stop_and_the_first_of_a_row_takes_longest(
    new_map, signals, waits, waves, crossroads
):
    m = straight_road(new_map, 125, "residential", signals=signals)
    traffic_s = 10 * waves + 4 * (16 - crossroads)
    expected = [7 * waits + rhythm * traffic_s for rhythm in (1, 0.1)]
    assert [lost_s(m), lost_s(m, NIGHT)] == pytest.approx(expected, abs=0.01)
