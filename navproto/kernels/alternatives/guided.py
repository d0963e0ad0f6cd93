"""The trees of `alternatives` under costs that have no hierarchy, guided by a hierarchy of lower costs.

That gives a lower bound from any node to the targets, so the trees keep to the nodes that can be on a route.
Here a trip's `hierarchy` has those lower costs.
"""

import numpy as np

from ...base.arrays import Array
from ..core.dijkstra import IDLE, QUEUED, REACHED, Search, improve, start
from ..core.layout import Hierarchy
from ..core.paths import length_to_first_target, trace_forward
from ..core.prefetching import prefetch
from ..core.workspace import Workspace
from ..exact.potentials import Potentials, aim, potential
from ..hierarchy.climbing import best_meeting
from ..jit import hot, kernel, step
from .admission import Trip, cost_limit, surcharge_at
from .overlap import lay_out

# A bound takes longer to find than a node to settle. One rank in so many has one, and those fence in the others.
_RANKS_PER_BOUND = 8
# Until the best path is known, the bound grows by steps. The first is this share of the trip, and each is longer.
_FIRST_STEP, _STEP_GROWTH = 0.05, 1.5
# Covers the rounding in sums of the same costs.
_MARGIN = 1e-9
# How far ahead in the queue memory is asked for.
_AHEAD = 6


@hot
def _estimate(search: Search, lower: Hierarchy, ahead: Potentials, node: int) -> float:
    """No path over the node's label costs less."""
    is_fence = lower.rank[node] < len(lower.rank) // _RANKS_PER_BOUND
    return float(search.label[node].cost + (potential(ahead, lower.up.out, lower.rank, node) if is_fence else 0.0))


@hot
def _wrapped(search: Search, position: int) -> int:
    return position - len(search.heap) if position >= len(search.heap) else position


@hot
def _line_up(search: Search, front: int, node: int) -> None:
    """Here the heap is a plain queue, in a ring from `front` on."""
    search.heap[_wrapped(search, front + search.size[QUEUED])].node = node
    search.label[node].slot = 0
    search.size[QUEUED] += 1


@hot
def _grow(trip: Trip, search: Search, other: Search, ahead: Potentials, bound: float, forwards: bool) -> float:
    """Extend a tree from its queued nodes to every path within the bound. Returns the least estimate beyond that.

    Each round takes the nodes that cost no more than the mean. A few are taken twice, but that is quicker than a heap.
    The backward tree needs no estimates, since the `other` is complete by then.
    """
    star, surcharge = trip.graph.out if forwards else trip.graph.into, trip.surcharge
    queue, label, front, beyond = search.heap, search.label, 0, np.inf
    while search.size[QUEUED]:
        waiting, least, total = search.size[QUEUED], np.inf, 0.0
        for i in range(waiting):
            cost = label[queue[_wrapped(search, front + i)].node].cost
            least, total = min(least, cost), total + cost
        most = max(least, total / waiting)
        for left in range(waiting, 0, -1):
            if left > _AHEAD:
                prefetch(star.links, star.first[queue[_wrapped(search, front + _AHEAD)].node])
            node, front = queue[front].node, _wrapped(search, front + 1)
            search.size[QUEUED] -= 1
            cost = label[node].cost
            if cost > most:
                _line_up(search, front, node)
                continue
            label[node].slot = IDLE
            estimate = _estimate(search, trip.hierarchy, ahead, node) if forwards else -np.inf
            if estimate > bound:
                beyond = min(beyond, estimate)
                continue
            for i in range(star.first[node], star.first[node + 1]):
                link = star.links[i]
                so_far = cost + (link.cost + surcharge_at(surcharge, node if forwards else link.node))
                if so_far < label[link.node].cost and (forwards or other.label[link.node].cost + so_far <= bound):
                    improve(search, link.node, so_far, node, link.arc)
                    if so_far > bound and forwards:
                        beyond = min(beyond, so_far)
                    elif label[link.node].slot == IDLE:
                        _line_up(search, front, link.node)
    return beyond


@step
def _grow_forward(trip: Trip, search: Search, ahead: Potentials, grown: float, bound: float) -> float:
    """Extend a tree that has every path up to the cost `grown` to those up to `bound`.

    Returns a cost that no other path is below.
    """
    beyond = np.inf
    for i in range(search.size[REACHED]):
        node = search.reached[i]
        estimate = _estimate(search, trip.hierarchy, ahead, node)
        if estimate > bound:
            beyond = min(beyond, estimate)
        elif estimate > grown and search.label[node].slot == IDLE:
            _line_up(search, 0, node)
    return min(beyond, _grow(trip, search, search, ahead, bound, True))


@kernel
def grow_guided(trip: Trip, space: Workspace, route: Array, ahead: Potentials, k: int) -> None:
    """Grow both trees over every node that k routes may need. `route` and `ahead` are scratch memory."""
    lower, ends, forward, unranked = trip.hierarchy, trip.ends, space.forward, trip.hierarchy.rank[:0]
    aim(ahead, lower.up.into, lower.rank, lower.parent, ends)
    start(forward, ends.sources, unranked)
    start(space.backward, ends.targets, unranked)
    beyond = np.inf
    for source in ends.sources:
        beyond = min(beyond, source.cost + potential(ahead, lower.up.out, lower.rank, source.node))
    grown, stride = -np.inf, max(beyond * max(_FIRST_STEP, trip.thresholds.max_stretch * (k > 1)), 1.0)
    target, best = -1, np.inf
    while best > grown and beyond < np.inf:
        bound = min(beyond + stride, best)
        grown, beyond, stride = bound, _grow_forward(trip, forward, ahead, grown, bound), stride * _STEP_GROWTH
        target, best = best_meeting(space.backward, forward)
    if target >= 0 and k > 1:
        path = space.trail[: trace_forward(trip.graph.out, ends.sources, forward, target, space.trail, 0)]
        effort = lay_out(trip.pieces, ends, path[: length_to_first_target(path, ends.targets)], route)[1]
        limit = cost_limit(trip.thresholds, best, effort) + _MARGIN * (best + abs(path[0].cost))
        if limit > grown:
            _grow_forward(trip, forward, ahead, grown, limit)
        _grow(trip, space.backward, forward, ahead, limit, False)
