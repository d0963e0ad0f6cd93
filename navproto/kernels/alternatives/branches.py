"""How much a candidate shares with each chosen route at the least, found without unpacking it.

Most candidates fail on overlap. The chosen routes lie on both search trees up to their plateaus, so a
candidate shares with them whatever comes before it branches off, and after it joins them again.
"""

from typing import NamedTuple

import numpy as np

from ...base.arrays import Array
from ..core.dijkstra import Search
from ..core.layout import Hierarchy
from ..jit import hot, step
from .overlap import MAX_ROUTES

# A node of a chosen route: the first route to pass it, and the length from the tree's root.
TWIG = np.dtype([("stamp", "i8"), ("route", "i4"), ("length", "f4")], align=True)
AHEAD, BEHIND = 0, 1


class Branches(NamedTuple):
    """For the tree from the origin (AHEAD) and that from the destination (BEHIND).

    `twigs[side, node]` is a TWIG. Routes r and s have the first `common[side, r, s]` of their length in
    common, and the candidate and route r the first `shared[side, r]`.
    """

    twigs: Array
    common: Array
    shared: Array


def new_branches(node_count: int) -> Branches:
    return Branches(np.zeros((2, node_count), TWIG), np.empty((2, MAX_ROUTES, MAX_ROUTES)), np.empty((2, MAX_ROUTES)))


@step
def add_branch(branches: Branches, stamp: int, side: int, route: int, path: Array, pieces: Array, count: int) -> None:
    """Enter the `count` nodes at one end of a chosen path, which are on that side's tree."""
    common, length, stem, stem_length = branches.common[side], 0.0, 0, 0.0
    for i in range(count):
        at = i if side == AHEAD else len(path) - 1 - i
        length += pieces[at + side].length  # piece i comes before node i
        twig = branches.twigs[side, path[at].node]
        if twig.stamp == stamp:
            stem, stem_length = twig.route, twig.length
        else:
            twig.stamp, twig.route, twig.length = stamp, route, length
    for other in range(route):
        common[route, other] = common[other, route] = min(stem_length, common[stem, other])
    common[route, route] = np.inf


@hot
def _last_twig(twigs: Array, stamp: int, side: int, search: Search, hierarchy: Hierarchy, arcs: int, at: int) -> int:
    """The last node of a chosen route on the tree's path to the label `at`, or -1."""
    arc, node = -1, hierarchy.node[at] if len(hierarchy.rank) else at
    while twigs[node].stamp != stamp:
        arc, at = search.label[at].arc, search.label[at].parent
        if at < 0:
            return -1
        node = hierarchy.node[at] if len(hierarchy.rank) else at
    while arc >= arcs:  # it leaves them somewhere within this shortcut
        middle = hierarchy.halves[arc - arcs, 2]
        if twigs[middle].stamp == stamp:
            node, arc = middle, hierarchy.halves[arc - arcs, 1 - side]
        else:
            arc = hierarchy.halves[arc - arcs, side]
    return node


@step
def measure_sharing(
    branches: Branches, stamp: int, side: int, routes: int, search: Search, hierarchy: Hierarchy, arcs: int, via: int
) -> None:
    """Fill in one side of `shared`, for the path through the label `via` of a graph with so many `arcs`."""
    twigs = branches.twigs[side]
    node = _last_twig(twigs, stamp, side, search, hierarchy, arcs, via)
    for route in range(routes):
        stem = min(twigs[node].length, branches.common[side, twigs[node].route, route]) if node >= 0 else 0.0
        branches.shared[side, route] = stem
