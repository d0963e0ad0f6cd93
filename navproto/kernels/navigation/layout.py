"""The arrays of the tracker. Positions are metres east and north of the fix at hand, and costs are log odds."""

from typing import NamedTuple

import numpy as np

from ...base.arrays import Array
from ..core.layout import Star
from ..roads.nearest import Grid

# One edge of the route: the part of it that is driven, how far along the route that begins, and its leg.
TRACK = np.dtype(
    [("node", "i8"), ("edge", "i8"), ("leg", "i8"), ("from_m", "f8"), ("to_m", "f8"), ("start_m", "f8")], align=True
)
# Where the car may be: `at_m` along the edge of `node`, which is entry `index` of the track, or OFF_ROUTE.
# `route_m` is how far along the route it is, or was when it left. The last fix lay (`east`, `north`) of it, which
# was `jolt` metres from where the error of the fix before would put it. `idle_s` have passed since a fix last fitted.
GUESS = np.dtype(
    [
        *[(name, "i8") for name in ("node", "index")],
        *[(name, "f8") for name in ("at_m", "route_m", "cost", "east", "north", "jolt", "idle_s")],
    ],
    align=True,
)
OFF_ROUTE = -1
MOST_GUESSES = 12


class RoadMap(NamedTuple):
    """The arrays of these names in `Roads` and `Network`. `turns` are the turn graph's arcs."""

    lat: Array
    lon: Array
    along_m: Array
    first_point: Array
    head: Array
    first_leaving: Array
    leaving: Array
    is_open: Array
    edge: Array
    turns: Star
    grid: Grid


class Sighting(NamedTuple):
    """A fix, `seconds` after the last. `heading` is NaN if it is not known.

    Fixes are usually `offset_m` to one side of the road, and that changes by `jolt_m` from one to the next.
    `sparseness` runs from 0, for a receiver that reports every few seconds, to 1.
    The place on the route may move back by `slip_m`, beyond its usual creep.
    """

    lat: float
    lon: float
    seconds: float
    speed: float
    heading: float
    offset_m: float
    jolt_m: float
    sparseness: float
    is_first: bool
    slip_m: float


class Model(NamedTuple):
    """What the tracker believes of drivers and receivers."""

    # A receiver's error wanders: it forgets itself over this time.
    memory_s: float = 15.0
    # The cost of an error that has nothing to do with the one before.
    fresh_error: float = 2.0
    # How much the error's own size counts each second, beside its change.
    offset_weight: float = 0.05
    # Where fixes are sparse, the cost of a metre beyond any usual error.
    far_off_weight: float = 0.15
    # One fix can say no more than this against a place, and this much more for each second that it stands for.
    most_evidence: float = 4.0
    evidence_per_s: float = 0.7
    # Below this speed, in m/s, a fix's drift looks like driving, and it counts for less.
    crawl: float = 4.0
    heading_weight: float = 2.0
    # The costs of leaving the route, taking a banned turn, turning round, and turning up on any road at all.
    leaving: float = 1.5
    banned_turn: float = 2.0
    turning_round: float = 3.0
    turning_up: float = 9.0
    # Guesses that cost this much more than the best are dropped.
    beam: float = 9.0
