"""The arrays that the matcher works on.

Positions are metres north (y) and east (x) of the map's corner. x is as at the equator, so a difference in x is
multiplied by the `squeeze` of the fix at hand. Costs are in metres of ordinary driving.
"""

from typing import NamedTuple

import numpy as np

from ...base.arrays import Array
from ..core.dijkstra import Search, new_search
from ..roads.nearest import Grid

POINT = np.dtype([("x", "f4"), ("y", "f4"), ("along_m", "f4")], align=True)
ARC = np.dtype([("head", "i4"), ("cost", "f4")], align=True)
# A node of the turn graph. Its edge runs over the points `first_point` to `last_point`, upwards or downwards, and
# costs `rate` a metre. `leaving` is the copy by which a car that has stopped there drives off, or the node itself.
NODE = np.dtype(
    [
        *[(name, "f4") for name in ("start_x", "start_y", "end_x", "end_y", "length_m", "rate")],
        *[(name, "i4") for name in ("first_arc", "stop_arc", "first_point", "last_point", "edge", "leaving")],
    ],
    align=True,
)

# What became of a fix.
MATCHED, OFF_ROAD, JUMP, NO_ROUTE = range(4)
# `step` indexes the steps, and `at_m` is along that step's edge. `piece` is -1 for a fix that was left out.
FIX = np.dtype([("piece", "i4"), ("step", "i4"), ("at_m", "f8"), ("off_m", "f4"), ("status", "i1")], align=True)
# A node driven, and the arc that leaves it: -1 at the end of a piece.
STEP = np.dtype([("node", "i4"), ("arc", "i4")], align=True)
# One unbroken stretch of a trip: steps[first:stop]. If `turned`, it begins where the piece before turns round.
PIECE = np.dtype(
    [("trip", "i4"), ("first", "i4"), ("stop", "i4"), ("start_m", "f8"), ("stop_m", "f8"), ("turned", "?")], align=True
)

# A fix that the model weighs. `weight` scales the cost of straying from it. No route crosses a `gap` before it.
ANCHOR = np.dtype([("fix", "i4"), ("weight", "f4"), ("gap", "?")], align=True)
# One state of the model: a place on a node's edge, its cost so far, and the last event on the way there.
# `key` adds a lower bound on the cost to the fix at hand, and `off_m` is the distance from the fix it was matched to.
STATE = np.dtype(
    [*[(name, "f8") for name in ("cost", "key", "at_m", "x", "y", "off_m")], ("node", "i4"), ("event", "i4")],
    align=True,
)
# The histories of all states, as a tree. `what` is the arc of a DROVE, and the fix of a SEEN.
EVENT = np.dtype([("link", "i4"), ("kind", "i4"), ("node", "i4"), ("what", "i4"), ("at_m", "f4"), ("off_m", "f4")])
DROVE, SEEN, TURNED = range(3)
NO_EVENT = -1

# The counters in `Workspace.size`.
STATES, OFFERS, EVENTS, STEPS, PIECES = range(5)


class Streets(NamedTuple):
    """Every metre driven costs `least_rate` or more. An edge that cars may not drive has an infinite `rate`."""

    nodes: Array
    arcs: Array
    points: Array
    grid: Grid
    least_rate: float


class Model(NamedTuple):
    """What the matcher believes of drivers and receivers."""

    # Straying from a fix costs as the square of the distance up to about `noise_m`, and in proportion beyond.
    noise_m: float = 8.0
    # No fix is matched to a road farther off. Leaving a fix out costs as much as straying this far.
    reach_m: float = 80.0
    # Errors of fixes close together are alike, so a fix's weight grows with the road that it stands for.
    least_weight: float = 1.5
    weight_per_m: float = 0.012
    # A fix this close to the one before adds nothing, and is put on the route afterwards.
    spacing_m: float = 20.0
    # The costs of a stop on a local road in mid-trip, and of turning round between junctions.
    stop_cost: float = 100.0
    turn_round_cost: float = 350.0
    # States that cost this much more than the best are dropped.
    beam: float = 250.0
    # A route to the next fix may cost this much more than twice the straight line.
    detour: float = 1500.0
    # A hop is a gap if it is this long and its time is wrong for a drive, or four times as long and has no time.
    gap_m: float = 1500.0


class Fixes(NamedTuple):
    """Trip t has the fixes first[t]:first[t + 1]. `time` is in seconds, or NaN."""

    first: Array
    lat: Array
    lon: Array
    time: Array


class Target(NamedTuple):
    """A fix, in the plane."""

    x: float
    y: float
    squeeze: float


class Workspace(NamedTuple):
    """One thread's memory. `offers` are the next states; `offer_of[node]` is a node's place among them, or -1."""

    search: Search
    states: Array
    offers: Array
    offer_of: Array
    events: Array
    size: Array


class Output(NamedTuple):
    """`anchors` is scratch memory, as long as `fixes`."""

    fixes: Array
    steps: Array
    pieces: Array
    anchors: Array


def new_workspace(node_count: int, event_count: int) -> Workspace:
    return Workspace(
        new_search(node_count),
        np.empty(2 * node_count, STATE),  # each may also turn round
        np.empty(node_count + 1, STATE),
        np.full(node_count, -1, np.int32),
        np.empty(event_count, EVENT),
        np.zeros(16, np.int64),
    )


def new_output(fix_count: int, step_count: int) -> Output:
    return Output(
        np.empty(fix_count, FIX), np.empty(step_count, STEP), np.empty(fix_count, PIECE), np.empty(fix_count, ANCHOR)
    )
