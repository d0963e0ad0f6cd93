"""A city's traffic reaches every motor vehicle, and nobody else."""

import pytest
from maps import two_ways_round

MOTOR = [{"mode": "truck"}, {"height_m": 3}, {"mode": "truck", "weight_t": 40}]


@pytest.fixture
def town(new_map):
    m = two_ways_round(new_map)
    # Only cars have this road, so that the networks number theirs differently.
    m.node("x", (-200, 90)).way("xs", maxheight="2.2").node("y", (800, 90)).way("ty", maxweight="20")
    m.rest.insert(0, m.rest.pop(-2))
    m.load()
    return m


@pytest.mark.parametrize("options", MOTOR)
def test_closures_reach_an_engine_that_is_made_later_and_follow_changes(town, options):
    town.city.set_traffic([(town.id("a"), town.id("m"), 0)])
    assert (town.drive("s", "t", **options), town.drive("t", "s", **options)) == ("sacdbt", "tbmas")
    town.city.set_traffic([(town.id("m"), town.id("a"), 0)])
    assert (town.drive("s", "t", **options), town.drive("t", "s", **options)) == ("sambt", "tbdcas")
    town.city.set_traffic(None)
    assert town.drive("t", "s", **options) == "tbmas"


def test_traffic_slows_a_truck_but_never_speeds_it_up(town):
    def seconds(**options):
        return town.routes("a", "b", optimize="distance", **options)[0].duration_s

    way, own = town.id(("way", "amb")), seconds(mode="truck")
    assert seconds(mode="truck", traffic=[(way, 120)]) == pytest.approx(own)
    town.city.set_traffic([(way, 120)])
    assert [seconds(mode="truck"), seconds(height_m=3)] == pytest.approx([own, 18], rel=0.01)
    town.city.set_traffic([(way, 6)])
    assert seconds(mode="truck") == pytest.approx(360, rel=0.01)


@pytest.mark.parametrize("mode", ["bicycle", "foot"])
def test_traffic_does_not_reach_those_with_no_motor(town, mode):
    closure, before = [(town.id(("way", "amb")), 0)], town.routes("s", "t", mode=mode)[0].duration_s
    given = town.routes("s", "t", mode=mode, traffic=closure)
    assert any("motor traffic only" in warning for warning in given.warnings)
    town.city.set_traffic(closure)
    assert town.routes("s", "t", mode=mode)[0].duration_s == given[0].duration_s == before
