"""One network serves every size as well as a map would on which that size's limits were plain bans."""

import itertools
import random

import pytest
from maps import at
from random_town import DEPARTURES, HOURS

from navproto import NoRouteError

SIDE, BLOCK_M = 6, 200
SIZES = ({"height_m": 2.2, "weight_t": 2.5}, {"height_m": 2.8, "weight_t": 3.5}, {"height_m": 4, "weight_t": 20})


def limit(rng, size):
    """Its tags, and those that mean the same to a car as they do to the size."""
    key, measure, most = rng.choice([("maxheight", "height_m", (2.5, 3.5)), ("maxweight", "weight_t", (3, 12))])
    most, hours = rng.choice(most), rng.choice(HOURS)
    tags, ban = rng.choice(
        [
            ({key: str(most)}, {"motorcar": "no"}),
            ({key: str(most)}, {"motorcar": "no"}),
            ({key: str(most), f"{key}__conditional": "none @ destination"}, {"motorcar": "destination"}),
            ({f"{key}__conditional": f"{most} @ ({hours})"}, {"motorcar__conditional": f"no @ ({hours})"}),
        ]
    )
    return tags, ban if size and size[measure] > most else {}


def town(new_map, seed, share, size=None):
    """With limits; or, for a size, with bans in their place. Also some places."""
    rng, m = random.Random(seed), new_map()
    corners = {xy: [BLOCK_M * i + rng.uniform(-50, 50) for i in xy] for xy in itertools.product(range(SIDE), repeat=2)}
    for corner, xy in corners.items():
        m.node(corner, tuple(xy))
    streets = [(a, b) for a in corners for b in ((a[0] + 1, a[1]), (a[0], a[1] + 1)) if b in corners]
    places = []
    for number, (a, b) in enumerate(pair[:: rng.choice([1, -1])] for pair in streets if rng.random() < 0.9):
        tags = rng.choices([{}, {"oneway": "yes"}, {"highway": "service"}, {"access": "private"}], [12, 3, 1, 1])[0]
        limits = limit(rng, size)[bool(size)]
        is_limited, is_at_a_point = rng.random() < share and "access" not in tags, rng.random() < 0.3
        middle = [(one + other) / 2 for one, other in zip(corners[a], corners[b], strict=True)]
        gate = {"barrier": "gate"} | limits if is_limited and is_at_a_point else {}
        m.node(number, tuple(middle), **gate).way((a, number, b), **tags, **limits if is_limited and not gate else {})
        if not is_limited:
            places.append(at(*(p + 0.3 * (q - p) for p, q in zip(corners[a], corners[b], strict=True))))
    return m.load(), rng.sample(places, 8)


def metres(city, origin, destination, **options):
    try:
        return city.routes(origin, destination, 1, optimize="distance", **options)[0].distance_m
    except NoRouteError:
        return None


@pytest.mark.parametrize(("seed", "share"), [(0, 0.1), (1, 0.2), (18, 0.4), (3, 0.5)])
def test_a_size_routes_as_on_a_map_made_for_it(new_map, seed, share):
    city, places = town(new_map, seed, share)
    differs_from_a_car = False
    for size in SIZES:
        made_for_it, _ = town(new_map, seed, share, size)
        for trip, depart in zip(itertools.permutations(places, 2), itertools.cycle(DEPARTURES[::3])):
            found = metres(city, *trip, depart=depart, **size)
            assert found == pytest.approx(metres(made_for_it, *trip, depart=depart), abs=0.5), (size, trip, depart)
            differs_from_a_car |= found != metres(city, *trip, depart=depart)
    assert differs_from_a_car
