"""Routes made of two detours that are each too small to be one."""

import numpy as np

from ...base.arrays import Array
from ..core.dijkstra import clear, next_key, reach, settle
from ..core.paths import copy_links, path_cost
from ..core.workspace import Workspace
from ..jit import routine, step
from .admission import Standard, Trip, admit
from .candidates import Chosen, Selection, for_routes, trace_plateau

_PAIR_TRIES = 60
# As shares of the best path: the sizes of detour worth pairing, and the least between the two.
_LEAST_SPARE, _MOST_SPARE, _LEAST_BETWEEN = 0.06, 0.6, 0.03


@step
def note_spare(spares: Array, count: int, plateau: int, leaves: float, rejoins: float) -> int:
    """Returns the new count. Of detours that leave and rejoin alike, the first is the better."""
    if count == len(spares) or not _LEAST_SPARE <= rejoins - leaves <= _MOST_SPARE:
        return count
    for i in range(count):
        if spares[i].leaves == leaves and spares[i].rejoins == rejoins:
            return count
    spare = spares[count]
    spare.plateau, spare.leaves, spare.rejoins = plateau, leaves, rejoins
    return count + 1


@step
def _rank_pairs(selection: Selection, count: int, least_share: float, best_cost: float, limit: float) -> None:
    spares, plateaus = selection.spares, selection.sweep.plateaus
    clear(selection.ranking)
    for i in range(count):
        for j in range(count):
            one, other = spares[i], spares[j]
            share = one.rejoins - one.leaves + other.rejoins - other.leaves
            if other.leaves - one.rejoins >= _LEAST_BETWEEN and share >= least_share:
                total = plateaus[one.plateau].total + plateaus[other.plateau].total - best_cost
                if total <= limit:
                    reach(selection.ranking, i * count + j, total, -1, -1)


@routine
def _trace_pair(
    trip: Trip, space: Workspace, selection: Selection, best: Array, first: int, second: int
) -> tuple[int, int, int]:
    """Write the path over two plateaus into the trail. Returns its length, or 0, and their two positions."""
    trail = space.trail
    size, late, _ = trace_plateau(trip, space, selection, second)
    leaves = 0
    while leaves < min(late, len(best)) and trail[leaves].arc == best[leaves].arc:
        leaves += 1
    if size == 0 or leaves == 0:
        return 0, 0, 0
    ending = trail[leaves:size].copy()
    size, early, _ = trace_plateau(trip, space, selection, first)
    join = early + 1
    while join < size and trail[join - 1].node != best[leaves - 1].node:
        join += 1
    if join >= size:
        return 0, 0, 0
    copy_links(ending, trail, join)
    return join + len(ending), early, late - leaves + join


@routine
def try_pairs(
    trip: Trip,
    space: Workspace,
    selection: Selection,
    standard: Standard,
    chosen: Chosen,
    k: int,
    count: int,
    limit: float,
) -> None:
    """Take one spare detour, a stretch of the best path, and then another."""
    best, spares, tries = chosen.paths[0], selection.spares, for_routes(_PAIR_TRIES, k)
    _rank_pairs(selection, count, 1 - trip.thresholds.max_overlap, path_cost(best, trip.ends.targets), limit)
    while tries and len(chosen.paths) < k and next_key(selection.ranking) < np.inf:
        pair = settle(selection.ranking)
        one, other = spares[pair // count], spares[pair % count]
        tries -= 1
        size, early, late = _trace_pair(trip, space, selection, best, one.plateau, other.plateau)
        path = space.trail[:size]
        through = (early, late) if one.rejoins - one.leaves >= other.rejoins - other.leaves else (late, early)
        if size and admit(trip, space, selection.jury, standard, len(chosen.paths), path, through, -1.0):
            chosen.paths.append(path.copy())
            chosen.through.append(path[through[0]].node)
