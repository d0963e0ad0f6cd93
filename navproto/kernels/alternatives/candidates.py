"""The scratch memory of the `alternatives` method, and the path through a plateau."""

from typing import NamedTuple

import numpy as np

from ...base.arrays import Array
from ..core.dijkstra import Search, new_search
from ..core.layout import ROUNDING
from ..core.workspace import Workspace
from ..jit import step
from .admission import Jury, Trip, add_surcharges, new_jury
from .branches import Branches, new_branches
from .plateaus import Sweep, new_sweep
from .via_path import trace_via

# A detour too small to be a route: its plateau, how far along the best path it leaves and rejoins, as shares
# of its length.
SPARE = np.dtype([("plateau", "i8"), ("leaves", "f8"), ("rejoins", "f8")])
_SPARE_SLOTS = 128


class Selection(NamedTuple):
    """Scratch memory beyond the `Workspace`. `ranking` is a queue of candidates."""

    sweep: Sweep
    jury: Jury
    branches: Branches
    ranking: Search
    stack: Array
    spares: Array


class Chosen(NamedTuple):
    """The best path comes first."""

    paths: list[Array]
    through: list[int]


def new_selection(node_count: int, piece_count: int) -> Selection:
    return Selection(
        new_sweep(node_count),
        new_jury(node_count, piece_count),
        new_branches(node_count),
        new_search(max(node_count, _SPARE_SLOTS**2)),
        np.empty(3 * node_count, np.int32),
        np.empty(_SPARE_SLOTS, SPARE),
    )


@step
def for_routes(effort: int, k: int) -> int:
    """An effort that is stated for five routes grows with k."""
    return effort * max(k, 5) // 5


@step
def trace_plateau(trip: Trip, space: Workspace, selection: Selection, index: int) -> tuple[int, int, float]:
    """Write the plateau's path into the trail.

    Returns its length (0 if it has a loop), the position of the plateau's middle, and how far the
    plateau is known to reach on either side of that.
    """
    plateau, trail = selection.sweep.plateaus[index], space.trail
    size = trace_via(
        trip.graph.out, trip.hierarchy.halves, trip.ends.sources, space, selection.stack, plateau.node, False
    )
    add_surcharges(trip.surcharge, trail[:size])
    middle, cost = 0, trail[0].cost
    while middle + 1 < size and 2 * cost + trail[middle + 1].cost < (plateau.low + plateau.high) * (1 - ROUNDING):
        middle += 1
        cost += trail[middle].cost
    return size, middle, min(cost - plateau.low, plateau.high - cost)
