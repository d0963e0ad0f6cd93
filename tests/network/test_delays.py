"""Junctions take time in a town, by the hour, and none on a country road or a motorway."""

import itertools

import pytest
from maps import at


def straight_road(new_map, spacing_m, **tags):
    """4 km with a crossroads every `spacing_m`, and with a street on either side if that is close."""
    m, columns = new_map(), range(0, 4001, spacing_m)
    rows = (0, -300, -150, 150, 300)
    for x, y in itertools.product(columns, rows):
        m.node((x, y), (x, y))
    for x in columns:
        m.way(tuple((x, y) for y in sorted(rows)))
    for y in rows[1:] if spacing_m < 200 else ():
        m.way(tuple((x, y) for x in columns))
    return m.way(tuple((x, 0) for x in columns), maxspeed="50", **tags)


def lost_s(m, depart=None):
    [route] = m.routes(at(10, 0), at(3990, 0), 1, depart=depart, optimize="distance")
    return route.duration_s - 3.6 * route.distance_m / (0.85 * 50)


@pytest.mark.parametrize(("spacing_m", "highway"), [(500, "primary"), (125, "motorway"), (125, "trunk")])
def test_no_time_is_lost(new_map, spacing_m, highway):
    m = straight_road(new_map, spacing_m, highway=highway)
    assert [lost_s(m, depart) for depart in (None, "2026-03-02 17:30")] == pytest.approx([0, 0], abs=0.01)


def test_a_town_is_slower_and_more_so_in_the_rush(new_map):
    m = straight_road(new_map, 125, highway="primary")
    night, ordinary, sunday, rush = (
        lost_s(m, t) for t in ("2026-03-02 03:00", None, "2026-03-08 17:30", "2026-03-02 17:30")
    )
    assert 0 < night < ordinary == sunday < rush
    assert 3 < ordinary / 31 < 8
