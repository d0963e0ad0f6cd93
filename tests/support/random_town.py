"""Small random towns, dense with timed, private and one-way roads, gates and turn bans."""

import itertools
import random

from maps import at

SIDE, BLOCK_M = 5, 250
HOURS = ("07:00-09:00", "08:01-12:00", "08:02-08:30", "22:00-06:00", "Sa")
DEPARTURES = (None, "2026-03-02 08:00", "2026-03-02 06:59", "2026-03-02 14:00")


def random_town(new_map, seed):
    """Its city, and places at corners and beside streets."""
    rng, m = random.Random(seed), new_map()
    corners = {
        (x, y): (x * BLOCK_M + rng.uniform(-60, 60), y * BLOCK_M + rng.uniform(-60, 60))
        for x, y in itertools.product(range(SIDE), repeat=2)
    }
    for corner, xy in corners.items():
        m.node(corner, xy)
    streets = [(a, b) for a in corners for b in ((a[0] + 1, a[1]), (a[0], a[1] + 1)) if b in corners]
    streets = [pair[:: rng.choice([1, -1])] for pair in streets if rng.random() < 0.85]
    places = [at(*xy) for xy in rng.sample(list(corners.values()), 4)]
    for number, (a, b) in enumerate(streets):
        middle = [(one + other) / 2 for one, other in zip(corners[a], corners[b], strict=True)]
        gate = {"barrier": "gate", "access__conditional": f"no @ ({rng.choice(HOURS)})"} if rng.random() < 0.05 else {}
        m.node(number, middle, **gate).way((a, number, b), name=f"Street {number}", **_tags(rng))
        if rng.random() < 0.3:
            share = rng.uniform(0.1, 0.9)
            places.append(at(*(p + share * (q - p) + 5 for p, q in zip(corners[a], corners[b], strict=True))))
    ways = [(a, number, b) for number, (a, b) in enumerate(streets)]
    for one, other in itertools.permutations(ways, 2):
        if one[-1] == other[0] and rng.random() < 0.1:
            m.restriction("no_left_turn", one, one[-1], other, **rng.choice([{}, {"hour_on": "7", "hour_off": "9"}]))
    return m.load(), places[:14]


def _tags(rng):
    tags = rng.choices([{}, {"access": "private"}, {"access": "destination"}, {"highway": "service"}], [14, 2, 1, 1])[0]
    if rng.random() < 0.25:
        tags["oneway"] = "yes"
    if rng.random() < 0.3:
        tags["access__conditional"] = f"{rng.choice(['no', 'no', 'destination'])} @ ({rng.choice(HOURS)})"
    if rng.random() < 0.1:
        tags["maxspeed__conditional"] = f"10 @ ({rng.choice(HOURS)})"
    return tags
