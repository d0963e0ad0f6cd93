"""The `alternatives` method: the best path, then a path through each plateau that passes the tests.

If routes are still missing, two detours that are each too small are taken together.
"""

from typing import NamedTuple

import numpy as np

from ...base.arrays import Array
from ..core.dijkstra import Search, clear, new_search, next_key, reach, settle, start
from ..core.layout import Hierarchy
from ..core.paths import copy_links, first_fault, length_to_first_target, no_integers, no_paths, pack, path_cost
from ..core.workspace import Workspace, new_stamp
from ..jit import kernel, routine, step
from .admission import Jury, Standard, Trip, admit, new_jury
from .overlap import enter, erase, lay_out
from .plateaus import (
    INSIDE,
    PLATEAUS,
    SWEPT,
    Sweep,
    begin_sweep,
    end_sweep,
    grow_trees,
    list_plateaus,
    new_sweep,
    sweep_down,
)
from .via_path import trace_via

# The effort spent, for five routes; it grows with k. The sweep first goes down until it has
# _FIRST_NODES within the limit and then, while routes are missing, to _DEEPER times as many.
_FIRST_NODES, _DEEPER, _ROUNDS = 150, 3, 4
_TRIES_PER_ROUND, _PAIR_TRIES = 150, 500
# A candidate ranks by its cost less this much of its plateau.
_PLATEAU_BONUS = 1.0
# As shares of the best path: the sizes of detour worth pairing, and the least between the two.
_LEAST_SPARE, _MOST_SPARE, _LEAST_BETWEEN = 0.06, 0.6, 0.03

# A detour too small to be a route: its plateau, the positions on the best path where it leaves and
# rejoins, and its share of the best path's length.
SPARE = np.dtype([("plateau", "i8"), ("leaves", "i8"), ("rejoins", "i8"), ("share", "f8")])
_SPARE_SLOTS = 256


class Selection(NamedTuple):
    """Scratch memory beyond the `Workspace`. `ranking` is a queue of candidates."""

    sweep: Sweep
    jury: Jury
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
        new_search(max(node_count, _SPARE_SLOTS**2)),
        np.empty(3 * node_count, np.int32),
        np.empty(_SPARE_SLOTS, SPARE),
    )


@step
def _for_routes(effort: int, k: int) -> int:
    return effort * max(k, 5) // 5


@step
def _deepen(hierarchy: Hierarchy, space: Workspace, sweep: Sweep, best: float, limit: float, wanted: int) -> None:
    """Sweep on until about `wanted` nodes are within the limit."""
    words = len(sweep.waiting)
    while sweep.tally[INSIDE] < wanted and sweep.tally[SWEPT] < words:
        growth = min(4.0, 1.2 * wanted / (sweep.tally[INSIDE] + 1))
        stop = min(words, max(16, int(sweep.tally[SWEPT] * growth) + 1))
        sweep_down(hierarchy.down, space.forward, space.backward, sweep, best, limit, stop)


@step
def _rank_plateaus(selection: Selection, node_of: Array, best_stamp: int, first: int) -> None:
    """Queue the plateaus from `first` on that are off the best path: cheap and long ones first."""
    for i in range(first, selection.sweep.tally[PLATEAUS]):
        plateau = selection.sweep.plateaus[i]
        if selection.jury.on_best[node_of[plateau.node] if len(node_of) else plateau.node] != best_stamp:
            reach(selection.ranking, i, plateau.total - _PLATEAU_BONUS * (plateau.high - plateau.low), -1, -1)


@step
def _trace_plateau(trip: Trip, space: Workspace, selection: Selection, index: int) -> tuple[int, int, float]:
    """Write the plateau's path into the trail.

    Returns its length (0 if it has a loop), the position of the plateau's middle, and how far the
    plateau is known to reach on either side of that.
    """
    plateau, trail = selection.sweep.plateaus[index], space.trail
    size = trace_via(
        trip.graph.out, trip.hierarchy.halves, trip.ends.sources, space, selection.stack, plateau.node, False
    )
    middle, cost = 0, trail[0].cost
    while middle + 1 < size and 2 * cost + trail[middle + 1].cost < plateau.low + plateau.high:
        middle += 1
        cost += trail[middle].cost
    return size, middle, min(cost - plateau.low, plateau.high - cost)


@step
def _note_spare(spares: Array, count: int, best: Array, path: Array, plateau: int, share: float) -> int:
    """Returns the new count. Of detours that leave and rejoin alike, the first is the better."""
    leaves, behind, shorter = 0, 0, min(len(best), len(path))
    while leaves < shorter and best[leaves].arc == path[leaves].arc:
        leaves += 1
    while behind < shorter - leaves and best[-1 - behind].node == path[-1 - behind].node:
        behind += 1
    for i in range(count):
        if spares[i].leaves == leaves and spares[i].rejoins == len(best) - behind and spares[i].share == share:
            return count
    spare = spares[count]
    spare.plateau, spare.leaves, spare.rejoins, spare.share = plateau, leaves, len(best) - behind, share
    return count + 1


@routine
def _try_plateaus(
    trip: Trip, space: Workspace, selection: Selection, standard: Standard, chosen: Chosen, k: int, spares: int
) -> int:
    """One round of the queued plateaus. Returns the new number of spares."""
    best, best_length = chosen.paths[0], selection.jury.ledger.chosen[0].length
    for _ in range(_for_routes(_TRIES_PER_ROUND, k)):
        if len(chosen.paths) == k or next_key(selection.ranking) == np.inf:
            break
        index = settle(selection.ranking)
        size, middle, flat = _trace_plateau(trip, space, selection, index)
        if size == 0:
            continue
        path = space.trail[:size]
        passed, apart = admit(trip, space, selection.jury, standard, len(chosen.paths), path, (middle, middle), flat)
        if passed:
            chosen.paths.append(path.copy())
            chosen.through.append(path[middle].node)
        elif spares < _SPARE_SLOTS and 0 < _LEAST_SPARE * best_length <= apart <= _MOST_SPARE * best_length:
            spares = _note_spare(selection.spares, spares, best, path, index, apart / best_length)
    return spares


@routine
def _try_pairs(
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
    best, spares, plateaus, ranking = (chosen.paths[0], selection.spares, selection.sweep.plateaus, selection.ranking)
    best_cost, cost_to = path_cost(best, trip.ends.targets), np.empty(len(best))
    for i in range(len(best)):
        cost_to[i] = best[i].cost + (cost_to[i - 1] if i else 0.0)
    clear(ranking)
    for i in range(count):
        for j in range(count):
            one, other = spares[i], spares[j]
            if one.rejoins < other.leaves and one.share + other.share > 1 - trip.thresholds.max_overlap:
                total = plateaus[one.plateau].total + plateaus[other.plateau].total - best_cost
                if total <= limit and cost_to[other.leaves - 1] - cost_to[one.rejoins] >= _LEAST_BETWEEN * best_cost:
                    reach(ranking, i * count + j, total, -1, -1)
    for _ in range(_for_routes(_PAIR_TRIES, k)):
        if len(chosen.paths) == k or next_key(ranking) == np.inf:
            break
        pair = settle(ranking)
        one, other = spares[pair // count], spares[pair % count]
        size, late, _ = _trace_plateau(trip, space, selection, other.plateau)
        ending = space.trail[other.leaves : size].copy()
        size, early, _ = _trace_plateau(trip, space, selection, one.plateau)
        join = size - len(best) + other.leaves
        copy_links(ending, space.trail, join)
        path, late = space.trail[: join + len(ending)], late - other.leaves + join
        through = (early, late) if one.share >= other.share else (late, early)
        if (
            early < join <= late
            and admit(trip, space, selection.jury, standard, len(chosen.paths), path, through, -1.0)[0]
        ):
            chosen.paths.append(path.copy())
            chosen.through.append(path[through[0]].node)


@routine
def _add_alternatives(trip: Trip, space: Workspace, selection: Selection, chosen: Chosen, k: int) -> None:
    hierarchy, ends, limits, sweep, jury = (trip.hierarchy, trip.ends, trip.thresholds, selection.sweep, selection.jury)
    climbing, best, stamp = len(hierarchy.rank) > 0, chosen.paths[0], new_stamp(space.clock)
    for i in range(len(best)):
        jury.on_best[best[i].node] = stamp
    length, effort = lay_out(trip.pieces, ends, best, jury.ledger.route)
    enter(jury.ledger, len(best) + 1, 0, length, length)
    best_cost, extra = (path_cost(best, ends.targets), max(limits.max_stretch * effort, min(limits.allowance, effort)))
    standard = Standard(stamp, effort + extra)
    # Penalties make costs exceed efforts, but a huge one must not buy more of what is avoided.
    limit = best_cost + extra * (min(best_cost / effort, 2.0) if effort > 0 else 1.0)
    grow_trees(hierarchy.up if climbing else trip.graph, space.forward, space.backward, ends, limit)

    begin_sweep(space.forward, sweep)
    clear(selection.ranking)
    wanted, spares = _for_routes(_FIRST_NODES, k), 0
    for _ in range(_ROUNDS):
        ranked = sweep.tally[PLATEAUS]
        if climbing:
            _deepen(hierarchy, space, sweep, best_cost, limit, wanted)
            wanted *= _DEEPER
        elif ranked == 0:
            list_plateaus(space.forward, space.backward, sweep, limit)
        _rank_plateaus(selection, hierarchy.node, stamp, ranked)
        spares = _try_plateaus(trip, space, selection, standard, chosen, k, spares)
        if len(chosen.paths) == k:
            break
    if len(chosen.paths) < k:
        _try_pairs(trip, space, selection, standard, chosen, k, spares, limit)
    end_sweep(space.forward, sweep)
    for path in chosen.paths:
        lay_out(trip.pieces, ends, path, jury.ledger.route)
        erase(jury.ledger, len(path) + 1)


@kernel
def alternatives(trip: Trip, space: Workspace, selection: Selection, k: int) -> tuple[Array, Array]:
    """Up to k <= MAX_ROUTES paths, the best first. None, if the best path is not loopless."""
    out, hierarchy, ends = trip.graph.out, trip.hierarchy, trip.ends
    chosen = Chosen(no_paths(), no_integers())
    start(space.forward, ends.sources, hierarchy.rank)
    start(space.backward, ends.targets, hierarchy.rank)
    meeting = grow_trees(
        hierarchy.up if len(hierarchy.rank) else trip.graph, space.forward, space.backward, ends, np.inf
    )
    if meeting >= 0:
        size = trace_via(out, hierarchy.halves, ends.sources, space, selection.stack, meeting, True)
        best = space.trail[: length_to_first_target(space.trail[:size], ends.targets)].copy()
        if first_fault(out, trip.rules, ends, space.marks, space.clock, best) == len(best):
            chosen.paths.append(best)
            chosen.through.append(-1)
            if k > 1:
                _add_alternatives(trip, space, selection, chosen, k)
    return pack(chosen.paths, ends.targets, chosen.through)
