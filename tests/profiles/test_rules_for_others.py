"""A rule binds those whom it is meant for, and a limit that cannot be read is not passed over in silence."""

import pytest

from navproto.profiles.access import Access
from navproto.profiles.barriers import read_node
from navproto.profiles.cautions import cautions_in
from navproto.profiles.conditions import cases_of
from navproto.profiles.modes import PROFILES
from navproto.profiles.ways import read_road

STREET = {"highway": "residential"}


def is_always_open(mode, tags):
    profile = PROFILES[mode]
    return all(read_road(profile, case).forward_access for case in cases_of(profile, STREET | tags).tags)


@pytest.mark.parametrize("condition", ["weight>7.5", "weightrating>3.5", "length>10 AND 22:00-06:00"])
def test_a_ban_on_large_vehicles_bars_nobody_else(condition):
    tags = {"access:conditional": f"no @ ({condition})"}
    assert [mode for mode in PROFILES if not is_always_open(mode, tags)] == ["truck"]


def test_only_motors_are_warned_of_a_rule_on_emissions():
    tags = STREET | {"access:conditional": "no @ (fuel=diesel)"}
    assert [mode for mode, profile in PROFILES.items() if list(cautions_in(profile, tags))] == ["car", "truck"]


@pytest.mark.parametrize(("tags", "access"), [({}, Access.OPEN), ({"access": "private"}, Access.PRIVATE)])
def test_a_lift_has_its_own_access(tags, access):
    assert read_node(PROFILES["foot"], {"highway": "elevator"} | tags).access == access


@pytest.mark.parametrize(
    "tags",
    [{"maxheight": '14"'}, {"maxweight": "7500"}, {"maxheight:physical": "low"}, {"maxweight:hgv:forward": "7 Tonnen"}],
)
def test_an_unclear_limit_closes_nothing_and_warns_a_truck(tags):
    assert all(is_always_open(mode, tags) for mode in ("car", "truck"))
    assert [len(list(cautions_in(PROFILES[mode], STREET | tags))) for mode in ("car", "truck")] == [0, 1]
