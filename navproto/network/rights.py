"""Which local roads a trip may take as it leaves and as it arrives.

A node's way out is the Access of the best path from it to the through roads, a path being as good as its worst
road or gate. While a trip leaves, its way out never gets worse, and it takes the first public road that it meets.
So it drives a private or access-only road only where nothing better serves its start. Arriving is the mirror image.
"""

from typing import NamedTuple

import numpy as np

from ..base.arrays import Array, offsets
from ..kernels.roads.ways_out import spread_ways_out
from ..profiles.access import Access


class AccessGraph(NamedTuple):
    """A turn graph with the Access of each node and turn. Its `through` nodes carry through traffic."""

    through: Array
    node_access: Array
    tail: Array
    head: Array
    turn_access: Array


class Rights(NamedTuple):
    """By node, its ways out and in.

    `allowed` has three rows by turn: whether a trip may take it while leaving, to begin arriving, and while arriving.
    """

    way_out: Array
    way_in: Array
    allowed: Array


def rights_in(graph: AccessGraph) -> Rights:
    mirrored = graph._replace(tail=graph.head, head=graph.tail)
    way_out, way_in = _ways_out(graph), _ways_out(mirrored)
    leaving, arriving = _may_leave_by(graph, way_out), _may_leave_by(mirrored, way_in)
    is_local = ~graph.through
    entering = ~leaving & is_local[graph.head] & (graph.turn_access >= way_in[graph.head])
    allowed = np.stack([leaving, entering, arriving & is_local[graph.tail] & is_local[graph.head]])
    return Rights(way_out, way_in, allowed & (graph.turn_access > Access.CLOSED))


def _ways_out(graph: AccessGraph) -> Array:
    turns = np.flatnonzero(~graph.through[graph.tail])
    turns = turns[np.argsort(graph.head[turns], kind="stable")]
    tail, counts = graph.tail[turns], np.bincount(graph.head[turns], minlength=len(graph.through))
    first, access = offsets(counts), np.minimum(graph.turn_access[turns], graph.node_access[tail])
    way_out: Array = (graph.through * Access.OPEN).astype(np.int8)
    spread_ways_out(first, tail.astype(np.int64), access.astype(np.int8), int(Access.OPEN), way_out)
    return way_out


def _may_leave_by(graph: AccessGraph, way_out: Array) -> Array:
    before, after = way_out[graph.tail], way_out[graph.head]
    passes_gate = graph.turn_access >= before
    least = way_out.copy()
    least[graph.tail[passes_gate & (after == Access.OPEN)]] = Access.OPEN
    allowed: Array = passes_gate & (after >= least[graph.tail])
    return allowed
