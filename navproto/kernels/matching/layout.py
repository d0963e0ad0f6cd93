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
# As `leaving`: a trip may end on a private road, but not call there.
NO_WAY_OUT = -1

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

# A fix that the model weighs. `weight` scales the cost of straying from it, and `budget` is what a car can drive in the
# time since the anchor before, at which it may have `stopped`. No route crosses a `gap` before it.
ANCHOR = np.dtype([("fix", "i4"), ("weight", "f4"), ("budget", "f4"), ("stopped", "?"), ("gap", "?")], align=True)
# One state of the model: a place on a node's edge, its cost so far, and the last event on the way there.
# `key` adds a lower bound on the cost to the fix at hand. `saved` is the budget of the fixes that it has just left out.
STATE = np.dtype(
    [
        *[(name, "f8") for name in ("cost", "key", "at_m", "x", "y", "off_m", "saved")],
        *[(name, "i4") for name in ("node", "event")],
    ],
    align=True,
)
# The histories of all states, as a tree. `what` is the arc of a DROVE, and the fix of a SEEN or after a BROKE.
EVENT = np.dtype([("link", "i4"), ("kind", "i4"), ("node", "i4"), ("what", "i4"), ("at_m", "f4"), ("off_m", "f4")])
DROVE, SEEN, TURNED, BROKE = range(4)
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
    noise_m: float = 12.0
    # A trip whose fixes lie farther than this from its route, at the median, is matched again with less trust in them.
    usual_off_m: float = 5.5
    # No fix is matched to a road farther off. Leaving a fix out costs as much as straying this far.
    reach_m: float = 100.0
    # Errors of fixes close together are alike, so a fix's weight grows with the road that it stands for.
    least_weight: float = 4.0
    weight_per_m: float = 0.04
    # However noisy a fix, straying from it must cost more than driving, or it would pay to stay put.
    least_noisy_weight: float = 2.5
    # Nothing beyond a trip's two ends draws the route to them, so they weigh this much more.
    end_weight: float = 4.0
    # A fix this close to the one before adds nothing, and is put on the route afterwards.
    spacing_m: float = 20.0
    # Local roads are closed to through traffic. A car that stands on one for this long has called there, and may go on.
    stop_s: float = 300.0
    # The cost of turning round between junctions.
    turn_round_cost: float = 350.0
    # States that cost this much more than the best are dropped.
    beam: float = 190.0
    # A car seldom drives more than `pace` a second. Each metre more counts `haste` times over.
    pace: float = 15.0
    haste: float = 2.0
    # The cost of ending a piece and beginning another, beyond the budget of the hop between them.
    break_cost: float = 400.0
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


class Goal(NamedTuple):
    """An anchor, as the search for it needs it."""

    target: Target
    fix: int
    weight: float
    noise_m: float
    budget: float
    stopped: bool


class Place(NamedTuple):
    """A point on an edge, `off_m` from a fix."""

    at_m: float
    off_m: float
    x: float
    y: float


class Way(NamedTuple):
    """A way to the start of a node's edge. `parent` is the search's node before the next, or an event `as_parent`."""

    node: int
    cost: float
    limit: float
    parent: int


class Workspace(NamedTuple):
    """One thread's memory. `offers` are the next states; `offer_of[node]` is a node's place among them, or -1.

    The search's way to a node is within its budget up to the cost `limit[node]`.
    """

    search: Search
    limit: Array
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
        np.empty(node_count),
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
