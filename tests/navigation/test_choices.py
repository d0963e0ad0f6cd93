"""The other ways on, and news of traffic."""

import itertools

import numpy as np
import pytest
from driving import along, changes, corners_of, fixes, grid_town, replay, said
from maps import at, metres_between, two_ways_round

from navproto.directions.route import legs_of
from navproto.engine.request import Request
from navproto.routing.forks import forks_off
from navproto.routing.leg import Path


def test_choices_lead_from_the_car_and_stay_until_their_forks(new_map):
    city = grid_town(new_map).load()
    route = city.routes(at(30, 0), at(1000, 870))[0]
    told = replay(city.navigate(route), fixes(along(corners_of(route))))
    assert max(len(now.choices) for now in told) == 4
    assert sum(bool(now.choices) for now in told) > 0.7 * len(told)
    for now in told[5::10]:
        for choice in now.choices:
            assert metres_between(choice.route.geometry["coordinates"][0][::-1], now.position) < 0.5
            assert choice.route.duration_s - now.remaining_s == pytest.approx(choice.extra_s, abs=0.01)
            own = list(along(corners_of(choice.route), 1))
            ours = list(along(corners_of(route), 1))[round(route.distance_m - now.remaining_m) :]
            apart = next(m for m, (a, b) in enumerate(zip(own, ours, strict=False)) if abs(a[0] - b[0]) > 3)
            assert apart == pytest.approx(choice.fork_m, abs=6)
    for before, after in itertools.pairwise(told[3:]):
        staying = {(round(before.remaining_m - c.fork_m), round(c.extra_s)) for c in before.choices if c.fork_m > 11}
        assert staying <= {(round(after.remaining_m - c.fork_m), round(c.extra_s)) for c in after.choices}


@pytest.mark.parametrize("gap_s", [1, 15])
def test_taking_a_choice_is_no_error(new_map, gap_s):
    drive = two_ways_round(new_map).node("c", (0, 120)).node("d", (600, 120)).load().navigate(at(-200, 0), at(800, 0))
    corners = [(-200, 0), (0, 0), (0, 120), (600, 120), (600, 0), (800, 0)]
    told = replay(drive, fixes(along(corners, gap_s=gap_s), gap_s, error_m=4))
    assert (changes(told), told[-1].status) == (["switched"], "arrived")
    assert told[0].choices[0].fork_m == pytest.approx(200, abs=10)
    assert not any("route" in text for text in said(told))


def test_no_more_choices_than_asked_for(new_map):
    city = grid_town(new_map).load()
    assert [len(city.navigate(at(30, 0), at(1000, 870), k).update(*at(30, 0), 0).choices) for k in (1, 2)] == [0, 1]


@pytest.mark.parametrize(("kmh", "status", "words"), [(3, [], "saves"), (0, ["rerouted"], "a way round")])
def test_traffic_is_told_once(new_map, kmh, status, words):
    m = two_ways_round(new_map).node("s", (-900, 0))
    drive, rows = m.load().navigate(at(-900, 0), at(800, 0)), list(fixes(along([(-900, 0), (-100, 0)])))
    calm = replay(drive, rows[:10])
    m.city.set_traffic([(m.id(("way", "amb")), kmh)])
    told = replay(drive, rows[10:])
    assert (changes(told), sum(words in text for text in said(told))) == (status, 1)
    assert words in told[0].say
    assert told[0].remaining_s > calm[-1].remaining_s + 60
    assert not kmh or told[-1].choices[0].extra_s < -300


def test_a_closure_with_no_way_round_is_told_once_and_the_route_kept(new_map):
    m = two_ways_round(new_map)
    drive, rows = m.load().navigate(at(-200, 0), at(800, 0)), list(fixes(along([(-200, 0), (-20, 0)], 2)))
    route = replay(drive, rows[:5])[-1].route
    m.city.set_traffic([(m.id(("way", way)), 0) for way in ("amb", "acdb")])
    told = replay(drive, rows[5:])
    assert (changes(told), told[-1].route, said(told)) == ([], route, [told[0].say])
    assert "no way round" in told[0].say
    assert 0 < told[-1].remaining_s < route.duration_s


def test_a_route_that_was_always_slower_brings_no_news(new_map):
    m = two_ways_round(new_map).node("c", (0, 500)).node("d", (600, 500))
    slower = m.routes("s", "t", 2, "exact")[1]
    m.city.set_traffic([(m.id(("way", "bt")), 20)])
    told = replay(m.city.navigate(slower), fixes(along([(-200, 0), (-50, 0)])))
    assert told[-1].choices[0].extra_s < -60
    assert not any("saves" in text for text in said(told))


def test_a_choice_costs_the_same_just_past_its_fork(new_map):
    drive = grid_town(new_map).load().navigate(at(50, 0), at(700, 400))
    told = replay(drive, fixes(along([(172, 0), (207, 0)], 5)))
    before, past = ([c.extra_s for c in now.choices if c.fork_m < 30] for now in (told[0], told[-1]))
    assert before
    assert past == pytest.approx(before, abs=0.01)


def test_a_quicker_way_is_not_told_once_it_is_too_late_to_take(new_map):
    m = two_ways_round(new_map)
    drive, rows = m.load().navigate(at(-200, 0), at(800, 0)), list(fixes(along([(-195, 0), (5, 0)])))
    replay(drive, rows[:-1])
    m.city.set_traffic([(m.id(("way", "amb")), 3)])
    now = drive.update(*rows[-1])
    assert now.choices[0].extra_s < -300
    assert "saves" not in (now.say or "")


def test_choices_are_renewed_after_the_clock_is_set_back(new_map):
    drive = grid_town(new_map).load().navigate(at(30, 0), at(1000, 870))
    replay(drive, [(*at(30, 0), 90_000), (*at(40, 0), 0)])
    assert drive._state.choices.time == 0


def test_a_car_on_a_road_that_closes_is_led_off_it_at_the_next_junction(new_map):
    m = grid_town(new_map)
    drive = m.load().navigate(at(50, 0), at(1000, 100), k=1)
    route = replay(drive, fixes(along([(50, 0), (100, 0)])))[-1].route
    assert corners_of(route)[-2] == pytest.approx((1000, 0), abs=1)
    m.city.set_traffic([(m.id(("way", tuple((x, 0) for x in range(6)))), 0)])
    told = replay(drive, fixes(along([(110, 0), (200, 0), (200, 100)]), start=6))
    assert changes(told) == ["rerouted"]
    assert [text for text in said(told) if "closed" in text] == [told[0].say]
    assert "Here is a way round" in told[0].say
    assert corners_of(told[0].route)[2] == pytest.approx((200, 200), abs=1)


def test_no_choice_drives_through_the_destination(new_map):
    m = new_map(s=(-30, 0), a=(0, 0), t=(50, 0), c=(25, 35), u=(100, 10), v=(100, -30), w=(60, -40))
    now = m.ways("sat", "act", "tu", "uv", "vwt").load().navigate(m.points["s"], m.points["t"]).update(*at(-28, 0), 0)
    assert [m.spell(choice.route)[-3:] for choice in now.choices] == ["act"]


def test_a_path_that_goes_round_in_circles_has_no_forks(new_map):
    """A client's state may hold one, and it must not overrun the search's memory."""
    m = new_map(a=(0, 0), b=(50, 0), c=(25, 40), t=(300, 0), s=(-100, 0), u=(25, 100)).ways("sa", "abca", "bt", "cu")
    engine = m.load()._engine
    network, metric = engine.network, engine.metric(engine.conditions(Request()))
    [leg] = legs_of(m.routes("s", "t")[0])
    nodes, arcs = [leg.path.nodes.item(0)], []
    while len(arcs) < 3 * len(network.edge):
        node, arc = next(iter(network.turns_from(nodes[-1])))
        nodes.append(node)
        arcs.append(arc)
    circles = Path(np.int32(nodes), network.edge[nodes], np.int32(arcs), 0.0, 0.0)
    assert forks_off(metric, leg.path, leg.spots[1], 200.0, 400.0, 3)
    assert forks_off(metric, circles, leg.spots[1], 200.0, 400.0, 3) == []
