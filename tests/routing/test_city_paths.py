"""The k shortest routes of small random towns, against brute force over their node sequences."""

import itertools
import random

import pytest
from maps import metres_between
from raw_osm import Warden

NAMES = "abcdefghi"


def random_town(new_map, seed):
    """A 3 x 3 grid with gaps and one-ways, and bans via a node or a way."""
    rng = random.Random(seed)
    m = new_map(
        **{
            name: (i % 3 * 200 + rng.uniform(-50, 50), i // 3 * 200 + rng.uniform(-50, 50))
            for i, name in enumerate(NAMES)
        }
    )
    steps = {}
    for i, j in itertools.combinations(range(9), 2):
        if (j - i == 3 or (j - i == 1 and j % 3)) and rng.random() < 0.95:
            way, one_way = NAMES[i] + NAMES[j], rng.random() < 0.15
            m.way(way, oneway="yes" if one_way else None)
            steps |= dict.fromkeys([way] if one_way else [way, way[::-1]], way)
    bans = set()
    while len(bans) < 4:
        walk = rng.choice(list(steps))
        for _ in range(rng.choice([1, 1, 2])):
            walk += rng.choice([step[1] for step in steps if step[0] == walk[-1] and step[1] not in walk] or [""])
        if len(walk) > 2:
            bans.add(walk)
            m.restriction(
                "no_left_turn", steps[walk[:2]], walk[1] if len(walk) == 3 else steps[walk[1:3]], steps[walk[-2:]]
            )
    return m, steps, bans


def brute_force(steps, bans, origin, destination):
    """Every legal walk that repeats no step, and from which no loop can legally be cut but by turning round."""

    def may_turn_back(walk):
        neighbours = {end for step in steps if walk[-1] in step for end in step} - {walk[-1]}
        onward = [end for end in neighbours - {walk[-2]} if walk[-1] + end in steps and walk[-2:] + end not in bans]
        return len(neighbours) >= 3 or not onward

    def legal(walk):
        turns_back = (i for i in range(2, len(walk)) if walk[i] == walk[i - 2])
        return not any(ban in walk for ban in bans) and all(may_turn_back(walk[:i]) for i in turns_back)

    def walks(walk):
        if walk[-1] == destination:
            yield walk
        else:
            for step in steps:
                if step[0] == walk[-1] and step not in walk and legal(walk + step[1]):
                    yield from walks(walk + step[1])

    def cuttable(walk):
        loops = ((i, j) for i, j in itertools.combinations(range(len(walk)), 2) if walk[i] == walk[j])
        return any(legal(walk[:i] + walk[j:]) and not (i and walk[i - 1] == walk[j + 1]) for i, j in loops)

    return {walk for walk in walks(origin) if not cuttable(walk)}


@pytest.mark.parametrize("seed", range(40))
def test_all_routes_match_brute_force(new_map, seed):
    m, steps, bans = random_town(new_map, seed)
    for origin, destination in ("ai", "hb", "cd"):
        expected = brute_force(steps, bans, origin, destination)
        if not expected:
            continue
        # A turn in the road counts as 4.8 km.
        by_cost = sorted(expected, key=lambda walk: length_m(m, walk) + 4800 * len(Warden.turnings_round(walk)))
        # The cheapest legal walk leads the list of `exact` and `alternatives` even if it repeats a step.
        best = m.spell(m.routes(origin, destination, 1, "exact")[0])
        assert best in expected or len(set(itertools.pairwise(best))) < len(best) - 1
        for method, more in (("lawler", set()), ("exact", {best})):
            assert {m.spell(route) for route in m.routes(origin, destination, 1000, method)} == expected | more
            shortest = [route.distance_m for route in m.routes(origin, destination, 4, method, optimize="distance")]
            if more <= expected:
                assert shortest == pytest.approx([length_m(m, walk) for walk in by_cost[:4]], abs=0.2)
        for method in ("tmps", "alternatives"):
            assert {m.spell(route) for route in m.routes(origin, destination, 10, method)} <= expected | {best}


def length_m(m, walk):
    return sum(metres_between(m.points[a], m.points[b]) for a, b in itertools.pairwise(walk))


@pytest.mark.parametrize("method", ["alternatives", "exact", "lawler", "tmps"])
@pytest.mark.parametrize("options", [{}, {"depart": "2027-01-13 23:00"}, {"optimize": "distance"}])
def test_a_banned_turn_is_dodged_by_the_roundabout(case, method, options):
    route = case("dodged-ban").routes((51.998201, -1.0), (52.0, -0.994157), method=method, **options)[0]
    assert (route.distance_m, Warden.turnings_round(route.osm_nodes)) == (pytest.approx(1241, abs=2), [])


def test_a_car_turns_round_as_a_last_resort_in_real_time(new_map):
    m = new_map(s=(0, -200), a=(0, 0), t=(400, 0), b=(-30, 0), c=(-30, 40), d=(-90, 0))
    m.ways("sa", "at", "abd", "bc").restriction("no_right_turn", "sa", "a", "at")
    [route] = m.routes("s", "t")
    assert (m.spell(route), route.duration_s < 200) == ("sabat", True)
    assert m.city.matrix([m.points["s"]], [m.points["t"]]).duration_s[0, 0] == pytest.approx(route.duration_s, abs=0.01)
