"""A made-up grid town whose drivers have planted speeds and habits. It uses none of the product's code."""

import datetime
import itertools
from zoneinfo import ZoneInfo

import networkx as nx
import numpy as np
import pandas as pd
from maps import Map, at

SIDE, BLOCK_M = 8, 300
CLOCK = ZoneInfo("Europe/Berlin")
# Row 3 crawls in the morning rush of workdays, and drivers shun column 4.
JAMMED, SHUNNED = "Row 3", "Column 4"
USUAL_KMH, JAM_KMH = 24, 8


def corner(x, y):
    return at(x * BLOCK_M, y * BLOCK_M)


def town_map(path, *, newer=False):
    """The newer map has the same nodes, but ways split at every corner, another speed limit, and a new street."""
    m = Map(path)
    for x, y in itertools.product(range(SIDE), repeat=2):
        m.node((x, y), (x * BLOCK_M, y * BLOCK_M))
    for i in range(SIDE):
        for name, nodes in (
            (f"Row {i}", [(x, i) for x in range(SIDE)]),
            (f"Column {i}", [(i, y) for y in range(SIDE)]),
        ):
            for way in itertools.pairwise(nodes[::-1]) if newer else [tuple(nodes)]:
                m.way(way, name=name, maxspeed="30" if newer else "50")
    if newer:
        m.node("far", (-600, 0)).way(("far", (0, 0)), name="New Street", maxspeed="30")
    return m.save()


def street_of(a, b):
    return f"Row {a[1]}" if a[1] == b[1] else f"Column {a[0]}"


def kmh(street, moment):
    return JAM_KMH if street == JAMMED and moment.weekday() < 5 and moment.hour == 8 else USUAL_KMH


def traces(count, seed, every_s=15):
    """In July, when the town's clock is two hours ahead of the table's."""
    rng, G, rows = np.random.default_rng(seed), nx.grid_2d_graph(SIDE, SIDE), []
    for trip in range(count):
        day, hour = int(rng.integers(6, 13)), int(rng.choice([3, 8, 8, 14]))
        start = datetime.datetime(2026, 7, day, hour, int(rng.integers(0, 25)), tzinfo=CLOCK)
        taste = {f"{kind} {i}": rng.uniform(0.9, 1.1) for kind in ("Row", "Column") for i in range(SIDE)} | {SHUNNED: 3}
        ends = (0, 0), (0, 0)
        while sum(abs(np.subtract(*ends))) < 5:
            ends = [tuple(corner) for corner in rng.integers(0, SIDE, (2, 2)).tolist()]
        path = nx.shortest_path(G, *ends, lambda a, b, _, taste=taste: taste[street_of(a, b)])
        block_s = [3.6 * BLOCK_M / kmh(street_of(a, b), start) for a, b in itertools.pairwise(path)]
        passed_s = np.append(0, np.cumsum(block_s)) * rng.lognormal(0, 0.08)
        seconds = np.append(np.arange(0, passed_s[-1], every_s), passed_s[-1])
        x, y = (
            np.interp(seconds, passed_s, axis) * BLOCK_M + rng.normal(0, 4, len(seconds))
            for axis in zip(*path, strict=True)
        )
        rows += [(f"trip {trip}", start.timestamp() + s, *at(*xy)) for s, *xy in zip(seconds, x, y, strict=True)]
    return pd.DataFrame(rows, columns=["trip_id", "time", "lat", "lon"])
