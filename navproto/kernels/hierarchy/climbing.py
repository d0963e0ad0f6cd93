"""Searching a hierarchy upwards. All that a node can climb to are its ancestors, so that needs no queue."""

import numpy as np

from ...base.arrays import Array
from ..core.dijkstra import QUEUED, REACHED, Search
from ..core.layout import Hierarchy, Star
from ..core.prefetching import prefetch
from ..jit import hot, step

_LINES_AHEAD, _LINKS_A_LINE = 8, 4


@hot
def _ask_for_next(up: Star, rank: int) -> None:
    """The next ranks up mostly lie just before this one."""
    for ahead in range(1, _LINES_AHEAD):
        prefetch(up.links, up.first[rank] - _LINKS_A_LINE * ahead)


@step
def climb(search: Search, up: Star, parent: Array) -> None:
    """Finish a search that has just been started."""
    climbers, count, label = search.heap, search.size[REACHED], search.label
    rank, reached = -1, 0
    for i in range(count):
        rank = max(rank, climbers[i].node)
    while rank >= 0:
        cost = label[rank].cost
        if cost < np.inf:
            search.reached[reached] = rank
            reached += 1
            _ask_for_next(up, rank)
            for link in up.links[up.first[rank] : up.first[rank + 1]]:
                # Written with no branch, since whether a link is better cannot be predicted.
                old = label[np.uint32(link.node)]
                keeps = np.int32((cost + link.cost < old.cost) - 1)
                old.cost = min(old.cost, cost + link.cost)
                old.parent, old.arc = old.parent & keeps | rank & ~keeps, old.arc & keeps | link.arc & ~keeps
        lowest = -1
        for i in range(count):
            if climbers[i].node == rank:
                climbers[i].node = parent[rank]
            lowest = max(lowest, climbers[i].node)
        rank = lowest
    search.size[QUEUED], search.size[REACHED] = 0, reached


@step
def is_nearer_than(hierarchy: Hierarchy, costs: Array, tail: int, head: int, limit: float) -> bool:
    """Whether some way between two nodes costs less. `costs` has two rows by rank, which are infinite and stay so."""
    ahead, behind, is_nearer = hierarchy.rank[tail], hierarchy.rank[head], False
    costs[0, ahead] = costs[1, behind] = 0.0
    while max(ahead, behind) >= 0:
        rank = max(ahead, behind)
        is_nearer |= costs[0, rank] + costs[1, rank] < limit
        if ahead == rank:
            _hand_up(hierarchy.up.out, costs[0], rank, 0.0 if is_nearer else limit)
            ahead = hierarchy.parent[rank]
        if behind == rank:
            _hand_up(hierarchy.up.into, costs[1], rank, 0.0 if is_nearer else limit)
            behind = hierarchy.parent[rank]
    return is_nearer


@hot
def _hand_up(up: Star, costs: Array, rank: int, limit: float) -> None:
    cost, costs[rank] = costs[rank], np.inf
    if cost < limit:
        _ask_for_next(up, rank)
        for link in up.links[up.first[rank] : up.first[rank + 1]]:
            costs[np.uint32(link.node)] = min(costs[np.uint32(link.node)], cost + link.cost)


@step
def best_meeting(forward: Search, backward: Search) -> tuple[int, float]:
    """Where two finished searches meet most cheaply, or -1, and at what cost."""
    meeting, least = -1, np.inf
    for i in range(forward.size[REACHED]):
        node = forward.reached[i]
        total = forward.label[node].cost + backward.label[node].cost
        if total < least:
            meeting, least = node, total
    return meeting, least
