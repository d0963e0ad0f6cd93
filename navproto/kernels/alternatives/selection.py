"""The `alternatives` method: the best path, then a path through each plateau that passes the tests.

If routes are still missing, two detours that are each too small are taken together.
"""

import numpy as np

from ...base.arrays import Array
from ..core.dijkstra import clear, next_key, reach, settle, start
from ..core.layout import ROUNDING, Hierarchy
from ..core.paths import first_fault, length_to_first_target, no_integers, no_paths, pack, path_cost
from ..core.workspace import Workspace, new_stamp
from ..hierarchy.climbing import best_meeting, climb
from ..jit import kernel, routine, step
from .admission import Standard, Trip, add_surcharges, admit, cost_limit, extra_effort
from .branches import AHEAD, BEHIND, add_branch, measure_sharing
from .candidates import Chosen, Selection, for_routes, trace_plateau
from .overlap import enter, erase, lay_out
from .pairs import note_spare, try_pairs
from .plateaus import (
    INSIDE,
    PLATEAUS,
    SWEPT,
    Sweep,
    begin_sweep,
    end_sweep,
    grow_trees,
    list_plateaus,
    meet,
    sweep_down,
    sweep_grown,
)
from .via_path import trace_via

# The effort spent, for five routes. The sweep first goes down until it has _FIRST_NODES within the limit
# and then, while routes are missing, to _DEEPER times as many. A round unpacks at most _TRIES paths.
_FIRST_NODES, _DEEPER, _ROUNDS, _TRIES = 120, 4, 2, 40
# A candidate ranks by its cost less this much of its plateau.
_PLATEAU_BONUS = 0.5
# The sweep's first step, in words of 64 ranks.
_FIRST_WORDS = 8


@step
def _deepen(trip: Trip, space: Workspace, sweep: Sweep, best: float, limit: float, wanted: int) -> None:
    """Sweep on until about `wanted` nodes are within the limit."""
    hierarchy, words, least = trip.hierarchy, len(sweep.waiting), 0.0
    for source in trip.ends.sources:
        least = min(least, source.cost)
    while sweep.tally[INSIDE] < wanted and sweep.tally[SWEPT] < words:
        growth = min(2.0, 1.2 * wanted / (sweep.tally[INSIDE] + 1))
        stop = min(words, max(_FIRST_WORDS, int(sweep.tally[SWEPT] * growth) + 1))
        if len(hierarchy.rank):
            sweep_down(hierarchy, space.forward, space.backward, sweep, best, limit, least, stop)
        else:
            sweep_grown(hierarchy, space.forward, space.backward, sweep, best, limit, stop)


@step
def _rank_plateaus(selection: Selection, hierarchy: Hierarchy, best_stamp: int, first: int) -> None:
    """Queue the plateaus from `first` on that are off the best path: cheap and long ones first."""
    for i in range(first, selection.sweep.tally[PLATEAUS]):
        plateau = selection.sweep.plateaus[i]
        node = hierarchy.node[plateau.node] if len(hierarchy.rank) else plateau.node
        if selection.jury.on_best[node] != best_stamp:
            reach(selection.ranking, i, plateau.total - _PLATEAU_BONUS * (plateau.high - plateau.low), -1, -1)


@step
def _add_branches(selection: Selection, stamp: int, route: int, path: Array, low: float, high: float) -> None:
    """Enter the path that was laid out last, whose plateau spans the costs `low` to `high`."""
    cost, before_plateau, up_to_its_end = 0.0, 0, 0
    for i in range(len(path)):
        cost += path[i].cost
        before_plateau += cost < low - ROUNDING * abs(low)
        up_to_its_end += cost <= high + ROUNDING * abs(high)
    pieces = selection.jury.ledger.route
    add_branch(selection.branches, stamp, AHEAD, route, path, pieces, up_to_its_end)
    add_branch(selection.branches, stamp, BEHIND, route, path, pieces, len(path) - before_plateau)


@step
def _surely_overlaps(trip: Trip, space: Workspace, selection: Selection, stamp: int, routes: int, via: int) -> bool:
    branches, arcs = selection.branches, len(trip.graph.out.links)
    measure_sharing(branches, stamp, AHEAD, routes, space.forward, trip.hierarchy, arcs, via)
    measure_sharing(branches, stamp, BEHIND, routes, space.backward, trip.hierarchy, arcs, via)
    overlaps = False
    for route in range(routes):
        shared = branches.shared[AHEAD, route] + branches.shared[BEHIND, route]
        overlaps |= shared > trip.thresholds.max_overlap * selection.jury.ledger.chosen[route].length * (1 + 1e-6)
    return overlaps


@routine
def _try_plateaus(
    trip: Trip, space: Workspace, selection: Selection, standard: Standard, chosen: Chosen, k: int, spares: int
) -> int:
    """One round of the queued plateaus. Returns the new number of spares."""
    best_length, shared = selection.jury.ledger.chosen[0].length, selection.branches.shared
    tries = for_routes(_TRIES, k)
    while tries and len(chosen.paths) < k and next_key(selection.ranking) < np.inf:
        index, routes = settle(selection.ranking), len(chosen.paths)
        plateau = selection.sweep.plateaus[index]
        if not _surely_overlaps(trip, space, selection, standard.stamp, routes, plateau.node):
            tries -= 1
            size, middle, flat = trace_plateau(trip, space, selection, index)
            path = space.trail[:size]
            if size and admit(trip, space, selection.jury, standard, routes, path, (middle, middle), flat):
                chosen.paths.append(path.copy())
                chosen.through.append(path[middle].node)
                _add_branches(selection, standard.stamp, routes, path, plateau.low, plateau.high)
                continue
        leaves, rejoins = shared[AHEAD, 0] / best_length, 1 - shared[BEHIND, 0] / best_length
        spares = note_spare(selection.spares, spares, index, leaves, rejoins)
    return spares


@routine
def _add_alternatives(trip: Trip, space: Workspace, selection: Selection, chosen: Chosen, k: int) -> None:
    hierarchy, ends, limits, sweep, jury = trip.hierarchy, trip.ends, trip.thresholds, selection.sweep, selection.jury
    best, stamp = chosen.paths[0], new_stamp(space.clock)
    for i in range(len(best)):
        jury.on_best[best[i].node] = stamp
    length, effort = lay_out(trip.pieces, ends, best, jury.ledger.route)
    enter(jury.ledger, len(best) + 1, 0, length, length)
    _add_branches(selection, stamp, 0, best, -np.inf, np.inf)
    best_cost, standard = path_cost(best, ends.targets), Standard(stamp, effort + extra_effort(limits, effort))
    limit = cost_limit(limits, best_cost, effort)
    if len(hierarchy.rank) == 0 and not trip.is_guided:
        grow_trees(trip.graph, space.forward, space.backward, limit)

    begin_sweep(space.forward, sweep)
    clear(selection.ranking)
    wanted, spares = for_routes(_FIRST_NODES, k), 0
    for _ in range(_ROUNDS):
        ranked = sweep.tally[PLATEAUS]
        if len(hierarchy.node):
            _deepen(trip, space, sweep, best_cost, limit, wanted)
            wanted *= _DEEPER
        elif ranked == 0:
            list_plateaus(space.forward, space.backward, sweep, limit)
        _rank_plateaus(selection, hierarchy, stamp, ranked)
        spares = _try_plateaus(trip, space, selection, standard, chosen, k, spares)
        if len(chosen.paths) == k:
            break
    if len(chosen.paths) < k:
        try_pairs(trip, space, selection, standard, chosen, k, spares, limit)
    end_sweep(space.forward, sweep)
    for path in chosen.paths:
        lay_out(trip.pieces, ends, path, jury.ledger.route)
        erase(jury.ledger, len(path) + 1)


@kernel
def alternatives(trip: Trip, space: Workspace, selection: Selection, k: int) -> tuple[Array, Array, bool]:
    """Up to k <= MAX_ROUTES paths, the best first, and whether the ends connect.

    In a turn graph the best may have a loop, which is then the best legal way. In any other, there are then no paths.
    """
    out, hierarchy, ends = trip.graph.out, trip.hierarchy, trip.ends
    chosen = Chosen(no_paths(), no_integers())
    if not trip.is_guided:
        start(space.forward, ends.sources, hierarchy.rank)
        start(space.backward, ends.targets, hierarchy.rank)
    if len(hierarchy.rank):
        climb(space.forward, hierarchy.up.out, hierarchy.parent)
        climb(space.backward, hierarchy.up.into, hierarchy.parent)
    if len(hierarchy.rank) or trip.is_guided:
        meeting = best_meeting(space.forward, space.backward)[0]
    else:
        meeting = meet(trip.graph, space.forward, space.backward)
    if meeting >= 0:
        size = trace_via(out, hierarchy.halves, ends.sources, space, selection.stack, meeting, True)
        best = space.trail[: length_to_first_target(space.trail[:size], ends.targets)].copy()
        add_surcharges(trip.surcharge, best)
        if trip.rules.chordless or first_fault(out, trip.rules, ends, space.marks, space.clock, best) == len(best):
            chosen.paths.append(best)
            chosen.through.append(-1)
            if k > 1:
                _add_alternatives(trip, space, selection, chosen, k)
    links, found = pack(chosen.paths, ends.targets, chosen.through)
    return links, found, meeting >= 0
