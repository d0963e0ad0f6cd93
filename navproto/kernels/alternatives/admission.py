"""The tests that an alternative must pass, after Abraham, Delling, Goldberg and Werneck,
"Alternative routes in road networks"."""

from typing import NamedTuple

import numpy as np

from ...base.arrays import Array
from ..core.dijkstra import Search, clear, new_search, next_key, reach, settle
from ..core.layout import Digraph, Ends, Hierarchy, Rules
from ..core.paths import first_fault, path_cost
from ..core.workspace import Workspace, new_stamp
from ..hierarchy.climbing import is_nearer_than
from ..jit import hot, step
from ..roads.rejoining import leaves_and_rejoins
from .overlap import Ledger, Pieces, compare, differs, enter, lay_out, new_ledger

# The local test forgives this share of a stretch's cost, as rounding.
_SLACK = 1e-9


class Thresholds(NamedTuple):
    """See `navproto.Thresholds`. `allowance` is what a short trip may add, in units of effort."""

    max_stretch: float
    allowance: float
    max_overlap: float
    min_own: float
    local_optimality: float


class Trip(NamedTuple):
    """What stays the same through one query. `place[v]` is the spot that node v leads to.

    If it `is_guided`, the trees have been grown already, as in guided.py. The arcs out of node v then cost
    `surcharge[v]` more than in `graph`, and `hierarchy` has the lower costs, with its ranks in `order`.
    """

    graph: Digraph
    rules: Rules
    hierarchy: Hierarchy
    place: Array
    carriageway: Array
    ends: Ends
    pieces: Pieces
    thresholds: Thresholds
    surcharge: Array
    is_guided: bool


class Jury(NamedTuple):
    """The tests' scratch memory. `on_best` is stamped on the nodes of the best path."""

    ledger: Ledger
    ahead: Search
    behind: Search
    climbed: Array
    on_best: Array


class Standard(NamedTuple):
    """What the best path sets for the others."""

    stamp: int
    max_effort: float


def new_jury(node_count: int, piece_count: int) -> Jury:
    ledger = new_ledger(node_count, piece_count)
    climbed = np.full((2, node_count), np.inf)
    return Jury(ledger, new_search(node_count), new_search(node_count), climbed, np.zeros(node_count, np.int64))


@hot
def extra_effort(limits: Thresholds, effort: float) -> float:
    """What an alternative may add to the best path's effort."""
    return max(limits.max_stretch * effort, min(limits.allowance, effort))


@hot
def cost_limit(limits: Thresholds, best_cost: float, effort: float) -> float:
    """Of a candidate. Penalties make costs exceed efforts, but a huge one must not buy more of what is avoided."""
    return best_cost + extra_effort(limits, effort) * (min(best_cost / effort, 2.0) if effort > 0 else 1.0)


@hot
def highest_limit(limits: Thresholds, best_cost: float) -> float:
    """No `cost_limit` is higher, whatever part of the cost is effort."""
    return best_cost + max(limits.max_stretch * best_cost, min(2 * limits.allowance, best_cost))


@hot
def surcharge_at(surcharge: Array, node: int) -> float:
    return float(surcharge[node]) if len(surcharge) else 0.0


@hot
def add_surcharges(surcharge: Array, path: Array) -> None:
    for i in range(1, len(path) if len(surcharge) else 0):
        path[i].cost += surcharge[path[i - 1].node]


@hot
def _least_between(forward: Search, backward: Search, tail: int, head: int) -> float:
    """A lower bound on the cost between two nodes within the cost limit, from their places on the trees."""
    ahead = forward.label[head].cost - forward.label[tail].cost
    return float(max(ahead, backward.label[tail].cost - backward.label[head].cost))


@step
def _has_cheaper_way(trip: Trip, space: Workspace, jury: Jury, tail: int, head: int, cost: float) -> bool:
    """Between two nodes of a candidate. Such a way is within the cost limit too, so it keeps to the trees' nodes."""
    if len(trip.hierarchy.rank):
        return is_nearer_than(trip.hierarchy, jury.climbed, tail, head, cost)
    if trip.is_guided:
        _, nodes, parent, up, down, halves, order = trip.hierarchy
        if not is_nearer_than(Hierarchy(order, nodes, parent, up, down, halves, order), jury.climbed, tail, head, cost):
            return False
    ahead, behind, graph = jury.ahead, jury.behind, trip.graph
    clear(ahead)
    clear(behind)
    reach(ahead, tail, 0.0, -1, -1)
    reach(behind, head, 0.0, -1, -1)
    while next_key(ahead) + next_key(behind) < cost:
        forwards = next_key(ahead) <= next_key(behind)
        search, other, star = (ahead, behind, graph.out) if forwards else (behind, ahead, graph.into)
        node = settle(search)
        for i in range(star.first[node], star.first[node + 1]):
            link = star.links[i]
            so_far = search.label[node].cost + link.cost + surcharge_at(trip.surcharge, node if forwards else link.node)
            if so_far + other.label[link.node].cost < cost:
                return True
            first, last = (link.node, head) if forwards else (tail, link.node)
            if so_far + _least_between(space.forward, space.backward, first, last) < cost:
                reach(search, link.node, so_far, node, link.arc)
    return False


@step
def _detour_cost(ledger: Ledger, path: Array, targets: Array) -> float:
    """The cost of the laid-out path off the best one."""
    owners, route = ledger.owners, ledger.route
    detour, cost = 0.0, 0.0
    for i in range(len(path)):
        cost += path[i].cost
        if owners[route[i].id] & 1 == 0:
            detour += path[i].cost
    return detour + (path_cost(path, targets) - cost if owners[route[len(path)].id] & 1 == 0 else 0.0)


@step
def _is_locally_best(
    trip: Trip, space: Workspace, jury: Jury, path: Array, through: int, reach_cost: float, flat: float
) -> bool:
    """Whether the stretch of `reach_cost` on either side of `path[through]` is a best path.

    The path is known to be on both search trees for `flat` on either side.
    """
    first, last, before, after = through, through, 0.0, 0.0
    while first > 0 and before < reach_cost:
        before += path[first].cost
        first -= 1
    while last < len(path) - 1 and after < reach_cost:
        last += 1
        after += path[last].cost
    if trip.rules.chordless and after >= reach_cost and last > through:
        # In a turn graph a node is a whole road, and the stretch ends within the one before.
        after -= path[last].cost
        last -= 1
    if min(before, after) <= flat or len(path) == 3:  # two arcs have no stretch but the whole path
        return True
    return not _has_cheaper_way(trip, space, jury, path[first].node, path[last].node, (before + after) * (1 - _SLACK))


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
def admit(
    trip: Trip,
    space: Workspace,
    jury: Jury,
    standard: Standard,
    chosen: int,
    path: Array,
    through: tuple[int, int],
    flat: float,
) -> bool:
    """Test a path, cheapest test first, and enter it in the ledger if it passes.

    `through` holds the positions of its two through-nodes, which may be one.
    """
    ends, ledger, limits, size = trip.ends, jury.ledger, trip.thresholds, len(path)
    length, effort = lay_out(trip.pieces, ends, path, ledger.route)
    own = compare(ledger, size + 1, chosen)
    if effort > standard.max_effort or not differs(
        ledger.chosen[:chosen], length, own, limits.max_overlap, limits.min_own
    ):
        return False
    if _doubles_back(trip.place, jury.on_best, standard.stamp, space.marks, new_stamp(space.clock), path):
        return False
    if leaves_and_rejoins(trip.carriageway, trip.pieces.arcs, jury.on_best, standard.stamp, path):
        return False
    reach_cost = limits.local_optimality * _detour_cost(ledger, path, ends.targets) / 2
    for i in range(1 if through[0] == through[1] else 2):
        if not _is_locally_best(trip, space, jury, path, through[i], reach_cost, flat):
            return False
    if first_fault(trip.graph.out, trip.rules, ends, space.marks, space.clock, path) < size:
        return False
    enter(ledger, size + 1, chosen, length, own)
    return True
