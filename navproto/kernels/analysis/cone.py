"""The part of a hierarchy from which some destinations can be reached downwards, laid out for sweeps.

Beside its cost, every arc carries its real seconds and metres.
"""

from typing import NamedTuple

import numpy as np

from ...base.arrays import Array
from ..core.layout import Star
from ..jit import kernel, step

# Where a place joins the graph, `at_m` along the edge of `node`, and what that adds to a way that starts or ends
# at the node. A start that is `ahead` has left that edge already, and `node` is the next one.
END_LINK = np.dtype(
    [
        ("place", "i4"),
        ("node", "i4"),
        ("at_m", "f8"),
        ("cost", "f8"),
        ("seconds", "f8"),
        ("metres", "f8"),
        ("ahead", "?"),
    ],
    align=True,
)
REAL = np.dtype([("seconds", "f4"), ("metres", "f4")], align=True)
# A step down from one row of labels to another.
DROP = np.dtype([("tail", "u4"), ("head", "u4"), ("cost", "f8"), ("seconds", "f4"), ("metres", "f4")], align=True)
# A node of the cone, whose DROPs end at index `stop`.
VISIT = np.dtype([("rank", "i4"), ("row", "i4"), ("stop", "i4")], align=True)


class Tree(NamedTuple):
    """A hierarchy as sweeps need it. `walk` and `depth` are as in `Shape`; `real` has a REAL by arc and shortcut."""

    rank: Array
    walk: Array
    depth: Array
    up_out: Star
    up_into: Star
    real: Array


class Cone(NamedTuple):
    """Its nodes depth first. All arcs into a node come from its ancestors, so one row of labels serves each depth.

    That keeps a sweep in the processor's cache. Rows from `depths` on are the destinations', whose
    `ends` are in order of rank.
    """

    visits: Array
    drops: Array
    depths: int
    ends: Array


@kernel
def add_up_shortcuts(halves: Array, real: Array) -> None:
    """Fill in the end of `real`, which is the shortcuts' and comes with negative metres."""
    arc_count = len(real) - len(halves)
    stack = np.empty(len(halves) + 1, np.int32)
    for shortcut in range(len(real) - 1, arc_count - 1, -1):
        stack[0], top = shortcut, 0
        while top >= 0 and real[shortcut].metres < 0:
            arc = stack[top]
            first, second = halves[arc - arc_count, 0], halves[arc - arc_count, 1]
            if real[first].metres < 0 or real[second].metres < 0:
                top += 1
                stack[top] = first if real[first].metres < 0 else second
            else:
                real[arc].seconds = real[first].seconds + real[second].seconds
                real[arc].metres = real[first].metres + real[second].metres
                top -= 1


@step
def number_upwards(up: Star, number: Array) -> tuple[int, int]:
    """Number from 1, bottom up, the ranks whose `number` is not 0 and all above them. Counts those, and their links."""
    nodes = links = 0
    for rank in range(len(number) - 1, -1, -1):
        if number[rank]:
            nodes += 1
            number[rank] = nodes
            links += up.first[rank + 1] - up.first[rank]
            for i in range(up.first[rank], up.first[rank + 1]):
                number[up.links[i].node] = 1
    return nodes, links


@step
def first_end(tree: Tree, ends: Array, rank: int) -> int:
    """Where the ends of this rank begin, among ends in order of rank."""
    low, high = 0, len(ends)
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if tree.rank[ends[middle].node] < rank else (low, middle)
    return low


@kernel
def select_cone(tree: Tree, ends: Array, depths: int) -> tuple[Array, Array]:
    """The `visits` and `drops` of the Cone."""
    number, has_end = np.zeros(len(tree.rank), np.int32), np.zeros(len(tree.rank), np.bool_)
    for i in range(len(ends)):
        number[tree.rank[ends[i].node]] = has_end[tree.rank[ends[i].node]] = True
    node_count, link_count = number_upwards(tree.up_into, number)
    visits, drops = np.empty(node_count, VISIT), np.empty(link_count + len(ends), DROP)
    visited = count = 0
    for rank in tree.walk:
        if not number[rank]:
            continue
        row = tree.depth[rank]
        for i in range(tree.up_into.first[rank], tree.up_into.first[rank + 1]):
            link, drop = tree.up_into.links[i], drops[count]
            drop.tail, drop.head, drop.cost = tree.depth[link.node], row, link.cost
            drop.seconds, drop.metres = tree.real[link.arc].seconds, tree.real[link.arc].metres
            count += 1
        at = first_end(tree, ends, rank) if has_end[rank] else len(ends)
        while at < len(ends) and tree.rank[ends[at].node] == rank:
            end, drop = ends[at], drops[count]
            drop.tail, drop.head, drop.cost = row, depths + end.place, end.cost
            drop.seconds, drop.metres = end.seconds, end.metres
            count, at = count + 1, at + 1
        visit = visits[visited]
        visit.rank, visit.row, visit.stop = rank, row, count
        visited += 1
    return visits, drops
