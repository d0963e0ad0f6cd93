"""A profile's factor on cost chooses the route, and is no part of any time."""

import dataclasses

import numpy as np
import pytest
from maps import two_ways_round

from navproto.profiles.car import CAR


@pytest.fixture
def m(new_map, monkeypatch):
    """The truck is here a car for which the short way counts five times eastwards."""

    def cost_factor(tags, direction):
        return 5.0 if "lit" in tags and direction == ":forward" else 1.0

    monkeypatch.setattr(
        "navproto.profiles.truck.TRUCK", dataclasses.replace(CAR, name="truck", cost_factor=cost_factor)
    )
    return two_ways_round(new_map, lit="no")


@pytest.mark.parametrize("options", [{}, {"method": "exact"}, {"depart": "2026-03-02 12:00"}, {"avoid": "toll"}])
def test_the_factor_chooses_the_route_in_its_own_direction(m, options):
    assert m.drive("s", "t", mode="truck", **options) == "sacdbt"
    assert m.drive("t", "s", mode="truck", **options) == "tbmas"
    assert m.drive("s", "t", mode="truck", **options, optimize="distance") == "sambt"


def test_times_stay_real_and_the_first_route_is_not_called_fastest(m):
    short, long = m.routes("s", "t", 2, method="exact")
    first, second = m.routes("s", "t", 2, method="exact", mode="truck")
    assert (first.duration_s, second.duration_s) == (long.duration_s, short.duration_s)
    assert (first.badges, second.badges[0]) == (["recommended"], "fastest")
    assert m.routes("s", "t", 1, mode="truck")[0].badges == ["recommended"]


def test_a_matrix_has_the_real_times_of_the_same_routes(m):
    m.node("p", (100, 0)).load()
    places = [m.points[name] for name in "spt"]
    expected = [[m.routes(a, b, 1, mode="truck")[0].duration_s for b in places] for a in places]
    assert np.asarray(m.city.matrix(places, mode="truck").duration_s) == pytest.approx(np.array(expected), abs=0.01)


def test_a_dislike_of_turns_counts_as_comfort_where_all_ways_are_alike(new_map):
    m = new_map(s=(0, 0), a=(500, 0), b=(1000, 0), t=(500, 500)).ways("sab", "at", cyclestreet="yes")
    route = m.routes("s", "t", 1, mode="bicycle")[0]
    table = m.city.matrix([m.points["s"]], [m.points["t"]], mode="bicycle")
    assert table.duration_s[0][0] == pytest.approx(route.duration_s, abs=0.5)
    assert route.badges[0] == "recommended"
