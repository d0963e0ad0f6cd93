"""Putting costs on a hierarchy's shape, and keeping the shortcuts that they need.

Edge e has two slots: 2e for going up it and 2e + 1 for going down. A node's edges all lead to its ancestors,
and each ancestor has its own depth. So a walk of the tree can keep the costs between the nodes above it in a
small matrix by depth, and never has to look an edge up.
"""

from typing import NamedTuple

import numpy as np

from ...base.arrays import Array
from ..core.layout import ROUNDING, Star
from ..jit import hot, kernel

UP, DOWN = 0, 1
_WANTED = -2

# The best way known between two nodes: its cost, and its two slots, or else -1 and an input arc.
WAY = np.dtype([("cost", "f8"), ("first", "i4"), ("second", "i4")], align=True)
# A slot that leads up from the node in hand, to the ancestor at `depth`.
EXIT = np.dtype([("cost", "f8"), ("slot", "i4"), ("depth", "u4")], align=True)


class Shape(NamedTuple):
    """All of a hierarchy that holds for any costs. `rank`, `node` and `parent` are as in `Hierarchy`.

    `walk` lists the ranks depth first, from the roots down. Rank r has the edges first[r]:first[r + 1] to the
    ranks `upper`, in order. `lower_node` is an edge's other end, as an input node.
    Input arc a lies in `slot[a]`, or is a loop with -1.
    """

    rank: Array
    node: Array
    parent: Array
    walk: Array
    depth: Array
    first: Array
    upper: Array
    upper_depth: Array
    lower_node: Array
    slot: Array


@kernel
def place_arcs(shape: Shape, arcs: Array, ways: Array) -> None:
    """Give each slot its cheapest input arc as its WAY, or else an infinite cost."""
    for slot in range(len(ways)):
        ways[slot].cost = np.inf
    for arc in range(len(arcs)):
        if shape.slot[arc] >= 0 and arcs[arc].cost < ways[shape.slot[arc]].cost:
            way = ways[shape.slot[arc]]
            way.cost, way.first, way.second = arcs[arc].cost, -1, arc


@kernel
def cost_shortcuts(shape: Shape, walk: Array, unfinished: Array, ways: Array, between: Array, exits: Array) -> None:
    """Give the slots of some ranks their best ways over less important ones, going back through a part of the walk.

    `between` holds a WAY for each two depths, at first an infinite one. No way leads over an `unfinished` rank yet.
    """
    for position in range(len(walk) - 1, -1, -1):
        rank = walk[position]
        own, first, stop, exit_count = shape.depth[rank], shape.first[rank], shape.first[rank + 1], 0
        for edge in range(first, stop):
            depth, up = shape.upper_depth[edge], 2 * edge + UP
            _collect(ways, up, between, own, depth)
            _collect(ways, 2 * edge + DOWN, between, depth, own)
            exit_ = exits[exit_count]
            exit_.cost, exit_.slot, exit_.depth = ways[up].cost, up, depth
            exit_count += ways[up].cost < np.inf
        if unfinished[rank]:
            continue
        for edge in range(first, stop):
            depth, down = shape.upper_depth[edge], 2 * edge + DOWN
            if ways[down].cost < np.inf:
                _pass_through(between, depth, down, ways[down].cost, exits, exit_count)


@hot
def _collect(ways: Array, slot: int, between: Array, tail: int, head: int) -> None:
    """Move what the matrix holds to its slot, and leave the cell free for the next node of that depth."""
    cell = between[np.uint32(tail), np.uint32(head)]
    if cell.cost < ways[slot].cost:
        ways[slot] = cell
    cell.cost = np.inf


@hot
def _pass_through(between: Array, tail: int, entry: int, entry_cost: float, exits: Array, exit_count: int) -> None:
    for i in range(exit_count):
        cell, cost = between[np.uint32(tail), exits[i].depth], entry_cost + exits[i].cost
        # Of equal ways the lowest stays, since a higher one may hide a loop that costs nothing.
        if cost < cell.cost:
            cell.cost, cell.first, cell.second = cost, entry, exits[i].slot


@kernel
def find_needed(shape: Shape, walk: Array, ways: Array, needed: Array, distance: Array, least: Array) -> None:
    """Mark the slots whose way is a best path, along a walk that has all its ranks' ancestors.

    `distance[UP, a, b]` becomes the distance from depth a to depth b, and `distance[DOWN]` its transpose.
    """
    for rank in walk:
        own, first, stop = shape.depth[rank], shape.first[rank], shape.first[rank + 1]
        distance[UP, own, own] = distance[DOWN, own, own] = 0.0
        for direction in range(2):
            for edge in range(first, stop):
                least[edge - first] = ways[2 * edge + direction].cost
            # Near ancestors come first, as they make most of the others needless.
            for edge in range(stop - 1, first - 1, -1):
                cost, depth = ways[2 * edge + direction].cost, shape.upper_depth[edge]
                if _is_best(cost, least[edge - first]):
                    onward, depths = distance[direction, depth], shape.upper_depth[first:stop]
                    for i in range(len(depths)):
                        least[i] = min(least[i], cost + onward[depths[i]])
            for edge in range(first, stop):
                depth, slot = shape.upper_depth[edge], 2 * edge + direction
                needed[slot] = _is_best(ways[slot].cost, least[edge - first])
                distance[direction, own, depth] = distance[1 - direction, depth, own] = least[edge - first]


@hot
def _is_best(cost: float, least: float) -> bool:
    return (cost < np.inf) & (cost <= least * (1 + ROUNDING))


@kernel
def number_arcs(shape: Shape, ways: Array, needed: Array, arc_of_slot: Array, halves: Array) -> int:
    """Give each needed slot, and each half of one, an arc id as in `Hierarchy`, and fill in `halves`.

    `arc_of_slot` comes filled with -1. Returns how many shortcuts there are.
    """
    shortcuts = 0
    for rank in shape.walk:  # so that the halves of one shortcut lie close together
        for slot in range(2 * shape.first[rank], 2 * shape.first[rank + 1]):
            way = ways[slot]
            if not needed[slot] and arc_of_slot[slot] != _WANTED:
                continue
            if way.first < 0:
                arc_of_slot[slot] = way.second
            else:
                arc_of_slot[slot] = len(shape.slot) + shortcuts
                halves[shortcuts, 0], halves[shortcuts, 1] = way.first, way.second
                halves[shortcuts, 2] = shape.lower_node[way.first // 2]
                arc_of_slot[way.first] = arc_of_slot[way.second] = _WANTED
                shortcuts += 1
    for i in range(shortcuts):
        halves[i, 0], halves[i, 1] = arc_of_slot[halves[i, 0]], arc_of_slot[halves[i, 1]]
    return shortcuts


@kernel
def list_links(
    shape: Shape, ways: Array, needed: Array, arc_of_slot: Array, direction: int, by_lower: Star, by_upper: Star
) -> None:
    """List the needed slots of one direction under their lower ends, and under their upper ends.

    `by_upper.first` comes as zeros, and has an entry to spare. So has `by_lower.links`.
    """
    count = 0
    for rank in range(len(shape.rank)):
        by_lower.first[rank] = count
        for edge in range(shape.first[rank], shape.first[rank + 1]):
            slot = 2 * edge + direction
            # Writing each link, and moving on only past a needed one, saves a branch that cannot be predicted.
            link = by_lower.links[count]
            link.node, link.arc, link.cost = shape.upper[edge], arc_of_slot[slot], ways[slot].cost
            count += needed[slot]
    by_lower.first[len(shape.rank)] = count

    next_link = by_upper.first
    for i in range(count):
        next_link[by_lower.links[i].node + 2] += 1
    for rank in range(len(shape.rank)):
        next_link[rank + 2] += next_link[rank + 1]
    for rank in range(len(shape.rank)):
        for i in range(by_lower.first[rank], by_lower.first[rank + 1]):
            upper = by_lower.links[i].node
            by_upper.links[next_link[upper + 1]] = by_lower.links[i]
            by_upper.links[next_link[upper + 1]].node = rank
            next_link[upper + 1] += 1
