"""Lower bounds on the cost from any node to the targets, for A*.

With a hierarchy they are exact, and computed only for the nodes asked about (Strasser and Zeitz's
CH-potentials). Without, they come from a backward search that stops somewhat past the sources.
"""

from typing import NamedTuple

import numpy as np

from ...base.arrays import Array
from ..core.dijkstra import QUEUED, REACHED, Search, advance, new_search, next_key, start
from ..core.layout import Ends, Star
from ..hierarchy.climbing import climb
from ..jit import hot, step

UNKNOWN = -1.0
# The backward search goes this far past the sources, and labels at least this many nodes.
_RADIUS_FACTOR = 1.3
_LEAST_LABELLED = 2000


class Potentials(NamedTuple):
    """`known` memoises by rank; `asked` lists its `tally[0]` entries; `stack` holds (rank, next link)."""

    backward: Search
    known: Array
    asked: Array
    tally: Array
    stack: Array


def new_potentials(node_count: int) -> Potentials:
    return Potentials(
        new_search(node_count),
        np.full(node_count, UNKNOWN),
        np.empty(node_count, np.int32),
        np.zeros(16, np.int64),
        np.empty((node_count, 2), np.int32),
    )


@step
def aim(potentials: Potentials, into: Star, rank: Array, parent: Array, ends: Ends) -> None:
    """Set the targets. `into` is the hierarchy's upward star, or the graph's if `rank` is empty."""
    backward = potentials.backward
    for i in range(potentials.tally[0]):
        potentials.known[potentials.asked[i]] = UNKNOWN
    potentials.tally[0] = 0
    start(backward, ends.targets, rank)
    if len(rank):
        climb(backward, into, parent)
    radius = np.inf
    while backward.size[QUEUED] and (next_key(backward) <= radius or backward.size[REACHED] < _LEAST_LABELLED):
        node = advance(backward, into)
        for i in range(len(ends.sources)):
            if ends.sources[i].node == node:
                radius = min(radius, _RADIUS_FACTOR * backward.label[node].cost)


@step
def _evaluate(potentials: Potentials, up: Star, wanted: int) -> None:
    """A node's cost is the least over its upward arcs, and its own label from the backward search."""
    known, stack = potentials.known, potentials.stack
    top = 0
    stack[0, 0], stack[0, 1] = wanted, up.first[wanted]
    while top >= 0:
        node, at = stack[top, 0], stack[top, 1]
        stop = up.first[node + 1]
        while at < stop and known[up.links[at].node] != UNKNOWN:
            at += 1
        if at < stop:
            stack[top, 1] = at + 1
            top += 1
            stack[top, 0], stack[top, 1] = up.links[at].node, up.first[up.links[at].node]
            continue
        least = potentials.backward.label[node].cost
        for i in range(up.first[node], stop):
            least = min(least, up.links[i].cost + known[up.links[i].node])
        known[node] = least
        potentials.asked[potentials.tally[0]] = node
        potentials.tally[0] += 1
        top -= 1


@hot
def potential(potentials: Potentials, up: Star, rank: Array, node: int) -> float:
    """Never more than the cost from `node` to the targets; infinite if they cannot be reached."""
    if len(rank) == 0:
        return float(min(potentials.backward.label[node].cost, next_key(potentials.backward)))
    if potentials.known[rank[node]] == UNKNOWN:
        _evaluate(potentials, up, rank[node])
    return float(potentials.known[rank[node]])
