"""A car on a made-up map, with a receiver that errs. It uses none of the product's code."""

import itertools
import math
import random

from maps import at


def grid_town(new_map, side=6, block_m=200, **tags):
    m = new_map()
    for x, y in itertools.product(range(side), repeat=2):
        m.node((x, y), (x * block_m, y * block_m))
    for i in range(side):
        m.way(tuple((x, i) for x in range(side)), name=f"Row {i}", **tags)
        m.way(tuple((i, y) for y in range(side)), name=f"Column {i}", **tags)
    return m


def along(corners, speed=10.0, gap_s=1.0):
    """Where the car is at each fix, in metres east and north. The last is the last corner."""
    left = 0.0
    for (x, y), (to_x, to_y) in itertools.pairwise(corners):
        length = math.hypot(to_x - x, to_y - y)
        while left < length:
            yield x + (to_x - x) * left / length, y + (to_y - y) * left / length
            left += speed * gap_s
        left -= length
    yield corners[-1]


def fixes(positions, gap_s=1.0, error_m=0.0, seed=0, start=0.0):
    """Rows of (lat, lon, time), whose error wanders."""
    rng, kept = random.Random(seed), math.exp(-gap_s / 20)
    error = [rng.gauss(0, error_m), rng.gauss(0, error_m)]
    for i, (x, y) in enumerate(positions):
        error = [kept * axis + math.sqrt(1 - kept**2) * rng.gauss(0, error_m) for axis in error]
        yield *at(x + error[0], y + error[1]), start + i * gap_s


def corners_of(route):
    """Its line, in metres east and north."""
    (lat, lon), (north, east) = at(0, 0), at(1000, 1000)
    return [
        (1000 * (x - lon) / (east - lon), 1000 * (y - lat) / (north - lat)) for x, y in route.geometry["coordinates"]
    ]


def replay(drive, rows):
    return [drive.update(*row) for row in rows]


def changes(told):
    return [now.status for now in told if now.status in ("switched", "rerouted")]


def said(told):
    return [now.say for now in told if now.say]
