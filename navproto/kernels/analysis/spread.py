"""The real time of the cheapest way to every node near a place."""

import numpy as np

from ...base.arrays import Array
from ..core.dijkstra import QUEUED, Search, reach, settle
from ..core.layout import Star
from ..core.prefetching import prefetch
from ..jit import hot, kernel


@hot
def _fetch_next(star: Star, arc_s: Array, search: Search, seconds: Array) -> None:
    """What the node at the top of the heap will need, as it is most often the next to be settled."""
    node = search.heap[0].node
    for i in range(star.first[node], star.first[node + 1]):
        prefetch(search.label, star.links[i].node)
        prefetch(seconds, star.links[i].node)
        prefetch(arc_s, star.links[i].arc)


@kernel
def spread(star: Star, arc_s: Array, roots: Array, search: Search, seconds: Array, limit_s: float) -> None:
    """Dijkstra's search by cost from the links `roots`, until no way that is still open is within `limit_s`.

    `search` is new, and `seconds` (by node) comes infinite but at the roots. A node that stays infinite,
    or gets more than the limit, is beyond it.
    """
    in_time = 0
    for i in range(len(roots)):
        in_time += seconds[roots[i].node] <= limit_s and search.label[roots[i].node].cost == np.inf
        reach(search, roots[i].node, roots[i].cost, -1, -1)
    while in_time and search.size[QUEUED]:
        node = settle(search)
        in_time -= seconds[node] <= limit_s
        _fetch_next(star, arc_s, search, seconds)
        for i in range(star.first[node], star.first[node + 1]):
            link = star.links[i]
            cost = search.label[node].cost + link.cost
            if cost < search.label[link.node].cost:
                in_time -= seconds[link.node] <= limit_s
                seconds[link.node] = seconds[node] + arc_s[link.arc]
                in_time += seconds[link.node] <= limit_s
                reach(search, link.node, cost, node, link.arc)
                prefetch(star.links, star.first[link.node])
