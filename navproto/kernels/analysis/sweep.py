"""The best ways from many origins at once: up a hierarchy, and down the destinations' cone (RPHAST).

Each origin has a lane, and every arc is tried for all lanes in one loop, which the compiler vectorises.
"""

from typing import NamedTuple

import numpy as np

from ...base.arrays import Array
from ..core.layout import Star
from ..jit import hot, kernel, step
from .cone import Cone, Tree, first_end, number_upwards

LANES = 64
# The best ways known to one node. Seconds and metres mean nothing where the cost is infinite.
LABELS = np.dtype([("cost", "f8", LANES), ("seconds", "f4", LANES), ("metres", "f4", LANES)], align=True)

# A destination this little behind a start is at the same spot.
_SAME_SPOT_M = 0.01
_CACHE_LINE = 64


class Origins(NamedTuple):
    """An end's `place` is its lane, and `rows` gives each lane's row in the table.

    `turns` are the graph's arcs. A climb begins one turn on from its end, so that it cannot meet a
    destination that lies behind the start. `number` goes by rank, and comes as zeros.
    """

    ends: Array
    rows: Array
    turns: Star
    number: Array


def new_labels(count: int) -> Array:
    """They begin on a cache line, so that no vector straddles two."""
    size = count * LABELS.itemsize
    room = np.empty(size + _CACHE_LINE, np.uint8)
    skipped = -room.ctypes.data % _CACHE_LINE
    return room[skipped : skipped + size].view(LABELS)


@kernel
def number_climbed(tree: Tree, origins: Origins) -> int:
    """Number from 1 the ranks that the origins can climb to. Returns how many there are."""
    ends, _, turns, number = origins
    for i in range(len(ends)):
        number[tree.rank[ends[i].node]] = 1
        for arc in range(turns.first[ends[i].node], turns.first[ends[i].node + 1]):
            number[tree.rank[turns.links[arc].node]] = 1
    return number_upwards(tree.up_out, number)[0]


@kernel
def sweep(
    tree: Tree, origins: Origins, cone: Cone, climbed: Array, found: Array, seconds: Array, metres: Array
) -> None:
    """Fill the origins' rows of the two tables, with NaN where no way leads.

    `climbed` has LABELS for each number from 0, and `found` for each row of the cone.
    """
    _forget(climbed)
    _forget(found)
    for i in range(len(origins.ends)):
        _set_off(tree, origins, i, climbed)
        _along_own_edge(tree, cone, origins.ends, i, found)
    _climb(tree, origins.number, climbed)
    _descend(cone, origins.number, climbed, found)
    for first in range(0, seconds.shape[1], 16):  # a few columns at a time, whose labels stay in the cache
        for lane, row in enumerate(origins.rows):
            for place in range(first, min(first + 16, seconds.shape[1])):
                labels = found[cone.depths + place]
                seconds[row, place] = labels.seconds[lane] if labels.cost[lane] < np.inf else np.nan
                metres[row, place] = labels.metres[lane] if labels.cost[lane] < np.inf else np.nan


@step
def _forget(labels: Array) -> None:
    for row in range(len(labels)):
        for lane in range(LANES):
            labels[row].cost[lane], labels[row].seconds[lane], labels[row].metres[lane] = np.inf, 0.0, 0.0


@step
def _offer(labels: Array, row: int, lane: int, cost: float, seconds: float, metres: float) -> None:
    if cost < labels[row].cost[lane]:
        labels[row].cost[lane] = cost
        labels[row].seconds[lane], labels[row].metres[lane] = max(seconds, 0.0), max(metres, 0.0)


@step
def _set_off(tree: Tree, origins: Origins, at: int, climbed: Array) -> None:
    end, turns, number = origins.ends[at], origins.turns, origins.number
    if end.ahead:
        _offer(climbed, number[tree.rank[end.node]], end.place, end.cost, end.seconds, end.metres)
        return
    for i in range(turns.first[end.node], turns.first[end.node + 1]):
        link = turns.links[i]
        seconds, metres = end.seconds + tree.real[link.arc].seconds, end.metres + tree.real[link.arc].metres
        _offer(climbed, number[tree.rank[link.node]], end.place, end.cost + link.cost, seconds, metres)


@step
def _along_own_edge(tree: Tree, cone: Cone, ends: Array, at: int, found: Array) -> None:
    start = ends[at]
    for i in range(first_end(tree, cone.ends, tree.rank[start.node]), len(cone.ends)):
        finish = cone.ends[i]
        if start.ahead or finish.node != start.node:
            break
        if finish.at_m > start.at_m - _SAME_SPOT_M:
            seconds, metres = start.seconds + finish.seconds, start.metres + finish.metres
            _offer(found, cone.depths + finish.place, start.place, start.cost + finish.cost, seconds, metres)


@hot
def _relax(labels: Array, tail_row: int, head_row: int, cost: float, seconds: float, metres: float) -> None:
    """Every lane is written, better or not, which leaves the loop without a branch."""
    tail, head = labels[tail_row], labels[head_row]
    for lane in range(LANES):
        new_cost, old_cost = tail.cost[lane] + cost, head.cost[lane]
        new_s, old_s = tail.seconds[lane] + seconds, head.seconds[lane]
        new_m, old_m = tail.metres[lane] + metres, head.metres[lane]
        is_better = new_cost < old_cost
        head.cost[lane] = new_cost if is_better else old_cost
        head.seconds[lane] = new_s if is_better else old_s
        head.metres[lane] = new_m if is_better else old_m


@step
def _climb(tree: Tree, number: Array, climbed: Array) -> None:
    for rank in range(len(number) - 1, -1, -1):
        if number[rank]:
            for i in range(tree.up_out.first[rank], tree.up_out.first[rank + 1]):
                link = tree.up_out.links[i]
                real = tree.real[link.arc]
                _relax(climbed, number[rank], number[link.node], link.cost, real.seconds, real.metres)


@step
def _descend(cone: Cone, number: Array, climbed: Array, found: Array) -> None:
    """A rank that no origin climbed to has the number 0, whose labels are infinite."""
    start = 0
    for i in range(len(cone.visits)):
        visit = cone.visits[i]
        found[visit.row] = climbed[number[visit.rank]]
        for at in range(start, visit.stop):
            drop = cone.drops[at]
            _relax(found, drop.tail, drop.head, drop.cost, drop.seconds, drop.metres)
        start = visit.stop
