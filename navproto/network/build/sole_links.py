"""A service road that is the only link to a large part of a map is a through road.

Without this, all of that part would rank as a service road, and its real service roads would serve as short cuts.
"""

import itertools

import numpy as np

from ...base.arrays import Array
from ...base.sparse import matrix, parts, spread
from ...profiles.access import Access
from ..roads import Roads
from .piers import with_open_edges

# In metres of public road, counting each direction. A part is large with the first and a share of the main part's,
# or with the second alone.
_LEAST_M, _LEAST_SHARE, _ALWAYS_LARGE_M = 3000.0, 0.1, 20_000.0
# Public roads cost next to nothing, so that a link has as little service road as can be.
_PUBLIC_COST = 1e-6


def with_sole_links(roads: Roads) -> Roads:
    size, head, tail = len(roads.gate), roads.head, roads.tail
    access = np.minimum(roads.access, roads.gate[head])
    public = access == Access.OPEN
    part = parts(size, tail[public], head[public], "strong")
    inside = public & (part[tail] == part[head])
    part_m = np.bincount(part[tail[inside]], roads.edge_m[inside], size)
    least_m = np.clip(_LEAST_SHARE * part_m.max(), _LEAST_M, _ALWAYS_LARGE_M)
    large = [int(np.argmax(part == one)) for one in np.argsort(-part_m, kind="stable")[: np.sum(part_m >= least_m)]]

    cost = np.where(public, _PUBLIC_COST, np.where(access == Access.SERVICE, roads.edge_m + 1, np.inf))
    links = [
        edge
        for junction in large[1:]
        for start, end in ((large[0], junction), (junction, large[0]))
        for edge in _sole_link(roads, tail, cost, start, end)
    ]
    return with_open_edges(roads, links)


def _sole_link(roads: Roads, tail: Array, cost: Array, start: int, end: int) -> list[int]:
    """The service edges between two junctions; none if there is also a way without any of them."""
    link = [edge for edge in _cheapest(roads, tail, cost, start, end) if cost[edge] > _PUBLIC_COST]
    without = cost.copy()
    without[link] = np.inf
    return [] if not link or _cheapest(roads, tail, without, start, end) else link


def _cheapest(roads: Roads, tail: Array, cost: Array, start: int, end: int) -> list[int]:
    usable = np.isfinite(cost)
    _, before, _ = spread(matrix(len(roads.gate), tail[usable], roads.head[usable], cost[usable]), np.array([start]))
    junctions = [end]
    while before[junctions[-1]] >= 0:
        junctions.append(int(before[junctions[-1]]))
    return [
        min((edge for edge in roads.edges_leaving(one) if roads.head[edge] == other), key=cost.item)
        for other, one in itertools.pairwise(junctions)
    ]
