"""Keeping through traffic off local roads.

Each local road (a service road, an access-only street, or whatever lies behind one) is in the turn
graph twice: a leaving copy that leads to through roads, and an arriving copy that they lead to. A
trip can so begin and end on local roads but never cut through them, with no penalty in its cost.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csgraph, csr_array

from ..base.arrays import Array
from ..kernels.roads.edges import segment_of
from ..osm.profile import LOCAL
from .roads import Roads
from .turns import Turns


class Layers(NamedTuple):
    """By node: its arriving copy (or itself), and whether it leads to and is reached from the main network."""

    turns: Turns
    twin: Array
    can_leave: Array
    can_arrive: Array


def split_layers(roads: Roads, turns: Turns) -> Layers:
    drivable = roads.kmh[turns.edge] > 0
    public = drivable & (roads.flags[segment_of(turns.edge)] & LOCAL == 0)
    metres = (roads.length_m[segment_of(turns.edge)] + 1) * drivable
    if not public.any():
        public = drivable
    core, linked = (_largest_part(turns, public, metres, connection) for connection in ("strong", "weak"))
    # A small cutting of one-way roads has no core to speak of.
    through = core if 2 * metres[core].sum() >= metres[linked].sum() else linked
    local = drivable & ~through

    twin = np.arange(len(local))
    twin[local] = len(local) + np.arange(local.sum())
    tail, head = turns.tail, turns.head
    inner = local[tail] & local[head]
    layered = Turns(
        np.concatenate([turns.edge, turns.edge[local]]),
        np.concatenate([tail, twin[tail[inner]]]),
        np.concatenate([np.where(local[tail], head, twin[head]), twin[head[inner]]]),
        np.concatenate([turns.seconds, turns.seconds[inner]]),
    )
    matrix, hub = _matrix(len(layered.edge), layered.tail, layered.head), int(np.argmax(core))
    reached = [np.full(len(layered.edge), core.sum() == 1) for _ in range(2)]
    for marks, arcs in zip(reached, (matrix.T, matrix), strict=True):
        marks[csgraph.breadth_first_order(arcs, hub, return_predecessors=False)] = True
    return Layers(layered, np.concatenate([twin, twin[local]]), reached[0], reached[1])


def _matrix(node_count: int, tail: Array, head: Array) -> Any:
    return csr_array((np.ones(len(tail)), (tail.astype(np.int32), head.astype(np.int32))), (node_count, node_count))


def _largest_part(turns: Turns, among: Array, metres: Array, connection: str) -> Array:
    kept = among[turns.tail] & among[turns.head]
    _, part = csgraph.connected_components(
        _matrix(len(among), turns.tail[kept], turns.head[kept]), connection=connection
    )
    largest: Array = part == np.argmax(np.bincount(part, metres * among))
    return largest
