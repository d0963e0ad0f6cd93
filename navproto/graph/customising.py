"""Putting costs on a hierarchy's shape, in two threads."""

from concurrent.futures import Executor, ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from ..base.arrays import Array
from ..kernels.core.layout import LINK, NO_HIERARCHY, Digraph, Hierarchy, Star
from ..kernels.hierarchy import customisation
from ..kernels.hierarchy.customisation import DOWN, EXIT, UP, WAY, Shape

# A rank with d edges takes about as long as d * (d + this) steps.
_STEPS_PER_EDGE = 60


class _Halves(NamedTuple):
    """The walk cut in two. `shared` are the ranks of the first half that have descendants in the second."""

    first: Array
    second: Array
    shared: Array


def customise(shape: Shape, graph: Digraph) -> Hierarchy:
    """The hierarchy for the graph's costs, which may be infinite. Other threads run meanwhile."""
    if not len(shape.rank):
        return NO_HIERARCHY
    with ThreadPoolExecutor(2) as pool:
        parts = _cut_walk(shape)
        ways = _best_ways(shape, graph, parts, pool)
        needed = _needed_slots(shape, ways, parts, pool)
        arc_of_slot, halves = np.full(len(ways), -1, np.int32), np.empty((len(ways), 3), np.int32)
        halves = halves[: customisation.number_arcs(shape, ways, needed, arc_of_slot, halves)].copy()

        def stars(direction: int) -> tuple[Star, Star]:
            count, links = len(shape.rank), np.count_nonzero(needed[direction::2])
            by_lower = Star(np.empty(count + 1, np.int32), np.empty(links + 1, LINK))
            by_upper = Star(np.zeros(count + 2, np.int32), np.empty(links, LINK))
            customisation.list_links(shape, ways, needed, arc_of_slot, direction, by_lower, by_upper)
            return Star(by_lower.first, by_lower.links[:-1]), Star(by_upper.first[:-1], by_upper.links)

        (up_out, down_into), (up_into, down_out) = pool.map(stars, (UP, DOWN))
    up, down = Digraph(up_out, up_into), Digraph(down_out, down_into)
    return Hierarchy(shape.rank, shape.node, shape.parent, up, down, halves, NO_HIERARCHY.order)


def uncustomised(shape: Shape) -> Hierarchy:
    """Only the order, with which a search of the plain graph picks the same alternatives as one of the hierarchy."""
    return NO_HIERARCHY._replace(node=shape.node, order=shape.rank)


def _cut_walk(shape: Shape) -> _Halves:
    degree = np.diff(shape.first)[shape.walk].astype(np.int64)
    work = np.cumsum(degree * (degree + _STEPS_PER_EDGE))
    middle = int(np.searchsorted(work, work[-1] // 2))
    shared, rank = [], shape.walk.item(middle)
    while (rank := shape.parent.item(rank)) >= 0:
        shared.append(rank)
    return _Halves(shape.walk[:middle], shape.walk[middle:], np.array(shared[::-1], np.int32))


def _best_ways(shape: Shape, graph: Digraph, parts: _Halves, pool: Executor) -> Array:
    """A WAY for each slot. The shared ranks come last, when both halves have handed up all that they have."""
    depths, ways = int(shape.depth.max()) + 1, np.empty(2 * len(shape.upper), WAY)
    customisation.place_arcs(shape, graph.out.links, ways)
    is_shared = np.zeros(len(shape.rank), np.bool_)
    is_shared[parts.shared] = True

    def go_through(walk: Array) -> Array:
        between = np.empty((depths, depths), WAY)
        between["cost"] = np.inf
        customisation.cost_shortcuts(shape, walk, is_shared, ways, between, np.empty(depths, EXIT))
        return between

    _, left_over = pool.map(go_through, (parts.first, parts.second))
    customisation.cost_shortcuts(shape, parts.shared, np.zeros_like(is_shared), ways, left_over, np.empty(depths, EXIT))
    return ways


def _needed_slots(shape: Shape, ways: Array, parts: _Halves, pool: Executor) -> Array:
    """Both halves go through the shared ranks, and find the same there."""
    depths, needed = int(shape.depth.max()) + 1, np.empty(len(ways), np.bool_)

    def go_through(walk: Array) -> None:
        customisation.find_needed(shape, walk, ways, needed, np.empty((2, depths, depths)), np.empty(depths))

    list(pool.map(go_through, (parts.first, np.append(parts.shared, parts.second))))
    return needed
