"""Searching a hierarchy upwards. All that a node can climb to are its ancestors, so that needs no queue."""

import numpy as np

from ...base.arrays import Array
from ..core.dijkstra import QUEUED, REACHED, Search, improve
from ..core.layout import Star
from ..core.prefetching import prefetch
from ..jit import step

_LINES_AHEAD, _LINKS_A_LINE = 12, 4


@step
def climb(search: Search, up: Star, parent: Array, limit: float) -> None:
    """Finish a search that has just been started, going on only from labels below `limit`."""
    climbers, count = search.heap, search.size[REACHED]
    search.size[QUEUED] = 0
    rank = -1
    for i in range(count):
        rank = max(rank, climbers[i].node)
    while rank >= 0:
        cost = search.label[rank].cost
        for ahead in range(1, _LINES_AHEAD):  # the next ranks up mostly lie just before this one
            prefetch(up.links, up.first[rank] - _LINKS_A_LINE * ahead)
        if cost < limit:
            for i in range(up.first[rank], up.first[rank + 1]):
                link = up.links[i]
                if cost + link.cost < search.label[link.node].cost:
                    improve(search, link.node, cost + link.cost, rank, link.arc)
        lowest = -1
        for i in range(count):
            if climbers[i].node == rank:
                climbers[i].node = parent[rank]
            lowest = max(lowest, climbers[i].node)
        rank = lowest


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
