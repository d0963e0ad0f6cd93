"""The `alternatives` method: the best path, then paths through chosen nodes that pass the tests of
Abraham, Delling, Goldberg and Werneck, "Alternative routes in road networks"."""

from typing import NamedTuple

import numpy as np

from .dijkstra import Search, advance, clear, enqueue, new_search, next_key, reach, settle, start
from .jit import kernel, step
from .layout import Array, Digraph, Ends, Hierarchy, Rules
from .overlap import Ledger, Pieces, compare, differs, enter, erase, lay_out, new_ledger
from .paths import first_fault, length_to_first_target, no_integers, no_paths, pack, path_cost
from .plateaus import INSIDE, PLATEAUS, SWEPT, Sweep, begin_sweep, end_sweep, grow_trees, list_plateaus, new_sweep, sweep_down
from .via_path import trace_via
from .workspace import Workspace, new_stamp

import os
_T = eval(os.environ.get("TUNE", "{}"))
# The sweep first goes down until it has this many nodes within the limit, and then, while routes are
# missing, to _DEEPER times as many, _ROUNDS times in all.
_FIRST_NODES = _T.get("first", 400)
_DEEPER = _T.get("deeper", 3)
_ROUNDS = _T.get("rounds", 2)
# Candidates tried in a round, for each route asked for.
_TRIES_PER_ROUTE = _T.get("tries", 40)
_PW = _T.get("pw", 1.0)
# The local test forgives this share of a stretch's cost, as rounding.
_SLACK = 1e-9


class Thresholds(NamedTuple):
    """See `navproto.Thresholds`. `allowance` is what a short trip may add, in units of effort."""

    max_stretch: float
    allowance: float
    max_overlap: float
    min_own: float
    local_optimality: float


class Selection(NamedTuple):
    """Scratch memory beyond the `Workspace`. `on_best` is stamped on the nodes of the best path."""

    sweep: Sweep
    ledger: Ledger
    ranking: Search
    ahead: Search
    behind: Search
    stack: Array
    on_best: Array


class Trip(NamedTuple):
    """What stays the same through one query. `place[v]` is the spot that node v leads to."""

    graph: Digraph
    rules: Rules
    hierarchy: Hierarchy
    place: Array
    ends: Ends
    pieces: Pieces
    thresholds: Thresholds


def new_selection(node_count: int, piece_count: int) -> Selection:
    return Selection(
        new_sweep(node_count),
        new_ledger(node_count, piece_count),
        new_search(node_count),
        new_search(node_count),
        new_search(node_count),
        np.empty(3 * node_count, np.int32),
        np.zeros(node_count, np.int64),
    )


@step
def _has_cheaper_way(graph: Digraph, climbing: bool, ahead: Search, behind: Search, tail: int, head: int, cost: float) -> bool:
    clear(ahead)
    clear(behind)
    reach(ahead, tail, 0.0, -1, -1)
    reach(behind, head, 0.0, -1, -1)
    while True:
        front, back = next_key(ahead), next_key(behind)
        if (min(front, back) if climbing else front + back) >= cost:
            return False
        search, other, star = (ahead, behind, graph.out) if front <= back else (behind, ahead, graph.into)
        node = advance(search, star)
        for i in range(star.first[node], star.first[node + 1]):
            if search.label[star.links[i].node].cost + other.label[star.links[i].node].cost < cost:
                return True


@step
def _through_position(trip: Trip, selection: Selection, path: Array, plateau: Array) -> int:
    """The position of the through-node, or -1 if the stretch around it is not a best path."""
    owners, route = selection.ledger.owners, selection.ledger.route
    low, high = plateau[0].low, plateau[0].high
    detour, cost, middle, middle_cost = 0.0, 0.0, 0, np.inf
    for i in range(len(path)):
        cost += path[i].cost
        if owners[route[i].id] & 1 == 0:
            detour += path[i].cost
        if abs(2 * cost - low - high) < abs(2 * middle_cost - low - high):
            middle, middle_cost = i, cost
    if owners[route[len(path)].id] & 1 == 0:
        detour += plateau[0].total - cost
    half = trip.thresholds.local_optimality * detour / 2
    first, last, before, after = middle, middle, 0.0, 0.0
    while first > 0 and before < half:
        before += path[first].cost
        first -= 1
    while last < len(path) - 1 and after < half:
        last += 1
        after += path[last].cost
    if middle_cost - before >= low or middle_cost + after <= high:
        return middle  # the stretch lies on one of the trees
    rank, tail, head = trip.hierarchy.rank, path[first].node, path[last].node
    climbing = len(rank) > 0
    if climbing:
        tail, head = rank[tail], rank[head]
    graph = trip.hierarchy.up if climbing else trip.graph
    cheaper = _has_cheaper_way(graph, climbing, selection.ahead, selection.behind, tail, head, (before + after) * (1 - _SLACK))
    return -1 if cheaper else middle


@step
def _doubles_back(place: Array, on_best: Array, best_stamp: int, marks: Array, stamp: int, path: Array) -> bool:
    """Whether the path comes back to a place, other than where the best path has to as well."""
    for i in range(len(path)):
        mark = marks[place[path[i].node]]
        if mark.stamp == stamp:
            for j in range(mark.position + 1, i + 1):
                if on_best[path[j].node] != best_stamp:
                    return True
        mark.stamp, mark.position = stamp, i
    return False


@step
def _try_plateau(trip: Trip, space: Workspace, selection: Selection, plateau: Array, chosen: int, best_stamp: int, max_effort: float) -> tuple[int, int]:
    """Test a candidate, cheapest test first, and enter it in the ledger if it passes.

    Returns its length in the trail and its through-node, or (0, -1).
    """
    out, ends, ledger, limits = trip.graph.out, trip.ends, selection.ledger, trip.thresholds
    size = trace_via(out, trip.hierarchy.halves, ends.sources, space, selection.stack, plateau[0].node, False)
    if size == 0:
        return 0, -1
    path = space.trail[:size]
    length, effort = lay_out(trip.pieces, ends, path, ledger.route)
    own = compare(ledger, size + 1, chosen)
    if effort > max_effort or not differs(ledger.chosen[:chosen], length, own, limits.max_overlap, limits.min_own):
        return 0, -1
    if _doubles_back(trip.place, selection.on_best, best_stamp, space.marks, new_stamp(space.clock), path):
        return 0, -1
    middle = _through_position(trip, selection, path, plateau)
    if middle < 0 or first_fault(out, trip.rules, ends, space.marks, space.clock, path) < size:
        return 0, -1
    enter(ledger, size + 1, chosen, length, own)
    return size, path[middle].node


@step
def _deepen(hierarchy: Hierarchy, space: Workspace, sweep: Sweep, best: float, limit: float, wanted: int) -> None:
    """Sweep on until about `wanted` nodes are within the limit."""
    words = len(sweep.waiting)
    while sweep.count[INSIDE] < wanted and sweep.count[SWEPT] < words:
        growth = min(4.0, 1.2 * wanted / (sweep.count[INSIDE] + 1))
        stop = min(words, max(16, int(sweep.count[SWEPT] * growth) + 1))
        sweep_down(hierarchy.down, space.forward, space.backward, sweep, best, limit, stop)


@step
def _rank_plateaus(selection: Selection, node_of: Array, best_stamp: int, first: int) -> None:
    """Queue the plateaus from `first` on that are off the best path: cheap and long ones first."""
    for i in range(first, selection.sweep.count[PLATEAUS]):
        plateau = selection.sweep.plateaus[i]
        if selection.on_best[node_of[plateau.node] if len(node_of) else plateau.node] != best_stamp:
            reach(selection.ranking, i, plateau.total - _PW * (plateau.high - plateau.low), -1, -1)


@kernel
def alternatives(trip: Trip, space: Workspace, selection: Selection, k: int) -> tuple[Array, Array]:
    """Up to k <= MAX_ROUTES paths, the best first. None, if the best path is not loopless."""
    graph, hierarchy, ends, limits = trip.graph, trip.hierarchy, trip.ends, trip.thresholds
    sweep, ledger, ranking = selection.sweep, selection.ledger, selection.ranking
    climbing = len(hierarchy.rank) > 0
    trees = hierarchy.up if climbing else graph
    paths, through = no_paths(), no_integers()

    start(space.forward, ends.sources, hierarchy.rank)
    start(space.backward, ends.targets, hierarchy.rank)
    meeting = grow_trees(trees, space.forward, space.backward, ends, np.inf)
    if meeting < 0:
        return pack(paths, ends.targets, through)
    size = trace_via(graph.out, hierarchy.halves, ends.sources, space, selection.stack, meeting, True)
    best = space.trail[: length_to_first_target(space.trail[:size], ends.targets)].copy()
    if first_fault(graph.out, trip.rules, ends, space.marks, space.clock, best) < len(best):
        return pack(paths, ends.targets, through)
    paths.append(best)
    through.append(-1)
    if k == 1:
        return pack(paths, ends.targets, through)

    best_cost, best_stamp = path_cost(best, ends.targets), new_stamp(space.clock)
    for i in range(len(best)):
        selection.on_best[best[i].node] = best_stamp
    length, effort = lay_out(trip.pieces, ends, best, ledger.route)
    enter(ledger, len(best) + 1, len(paths) - 1, length, length)
    extra = max(limits.max_stretch * effort, min(limits.allowance, effort))
    # Penalties make costs exceed efforts, but a huge one must not buy more of what is avoided.
    limit = best_cost + extra * (min(best_cost / effort, 2.0) if effort > 0 else 1.0)
    grow_trees(trees, space.forward, space.backward, ends, limit)

    begin_sweep(space.forward, sweep)
    clear(ranking)
    wanted = _FIRST_NODES * max(k, 5) // 5
    for _ in range(_ROUNDS):
        ranked = sweep.count[PLATEAUS]
        if climbing:
            _deepen(hierarchy, space, sweep, best_cost, limit, wanted)
            wanted *= _DEEPER
        elif ranked == 0:
            list_plateaus(space.forward, space.backward, sweep, limit)
        _rank_plateaus(selection, hierarchy.node, best_stamp, ranked)
        for _ in range(_TRIES_PER_ROUTE * max(k, 5)):
            if len(paths) == k or next_key(ranking) == np.inf:
                break
            plateau = sweep.plateaus[settle(ranking) :]
            size, node = _try_plateau(trip, space, selection, plateau, len(paths), best_stamp, effort + extra)
            if size:
                paths.append(space.trail[:size].copy())
                through.append(node)
        if len(paths) == k:
            break
    end_sweep(space.forward, sweep)
    for path in paths:
        lay_out(trip.pieces, ends, path, ledger.route)
        erase(ledger, len(path) + 1)
    return pack(paths, ends.targets, through)
