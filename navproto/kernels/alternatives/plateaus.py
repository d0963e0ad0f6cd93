"""Trees from both ends of a trip, and their plateaus: the stretches that lie on both.

All nodes of a plateau give the same route, so each plateau is one candidate. With a hierarchy the
trees grow from its most important nodes down, and only inside the cost limit, so that the long
plateaus turn up first and the work follows the trip rather than the graph.
"""

from typing import NamedTuple

import numpy as np

from ...base.arrays import Array
from ..core.bits import lowest_bit
from ..core.dijkstra import QUEUED, REACHED, Search, advance, improve, next_key, settle
from ..core.layout import ROUNDING, Digraph, Hierarchy, Star
from ..core.prefetching import prefetch
from ..jit import hot, step

# `node` is on the plateau, which is known to span `low` to `high` in cost from the origin.
PLATEAU = np.dtype([("node", "i8"), ("total", "f8"), ("low", "f8"), ("high", "f8")], align=True)
PLATEAUS, INSIDE, SWEPT = range(3)


class Sweep(NamedTuple):
    """`waiting` has a bit for each labelled rank. `inside` lists (rank, next link out, next link in)
    for the swept nodes within the limit. `tally` is indexed by PLATEAUS, INSIDE and SWEPT."""

    plateaus: Array
    plateau_of: Array
    waiting: Array
    inside: Array
    tally: Array


def new_sweep(node_count: int) -> Sweep:
    return Sweep(
        np.empty(node_count, PLATEAU),
        np.empty(node_count, np.int32),
        np.zeros(node_count // 64 + 1, np.int64),
        np.empty((node_count, 3), np.int32),
        np.zeros(16, np.int64),
    )


@step
def meet(graph: Digraph, forward: Search, backward: Search) -> int:
    """Grow both trees until a best path is known. Returns the node where it joins them, or -1."""
    meeting, least = -1, np.inf
    while next_key(forward) + next_key(backward) < least:
        forwards = forward.size[QUEUED] <= backward.size[QUEUED]
        node = advance(forward, graph.out) if forwards else advance(backward, graph.into)
        total = forward.label[node].cost + backward.label[node].cost
        if total < least:
            meeting, least = node, total
    return meeting


@step
def grow_trees(graph: Digraph, forward: Search, backward: Search, limit: float) -> None:
    """Grow both trees over every node that is on a path within `limit`."""
    while forward.size[QUEUED] or backward.size[QUEUED]:
        forwards = next_key(forward) <= next_key(backward)
        search, other, star = (forward, backward, graph.out) if forwards else (backward, forward, graph.into)
        least_left = min(other.label[search.heap[0].node].cost, next_key(other))
        if next_key(search) + least_left <= limit:
            advance(search, star)
        else:
            settle(search)


@hot
def _add_plateau(sweep: Sweep, node: int, total: float, low: float, high: float) -> None:
    plateau = sweep.plateaus[sweep.tally[PLATEAUS]]
    plateau.node, plateau.total, plateau.low, plateau.high = node, total, low, high
    sweep.tally[PLATEAUS] += 1


@step
def list_plateaus(forward: Search, backward: Search, sweep: Sweep, limit: float) -> None:
    """Every plateau of two complete trees, each found from its last node."""
    sweep.tally[PLATEAUS] = 0
    for i in range(forward.size[REACHED]):
        last = forward.reached[i]
        ahead = backward.label[last]
        total = forward.label[last].cost + ahead.cost
        if total > limit:
            continue
        if (
            ahead.parent >= 0
            and forward.label[ahead.parent].cost < np.inf
            and forward.label[ahead.parent].arc == ahead.arc
        ):
            continue
        first = last
        while forward.label[first].parent >= 0:
            before = backward.label[forward.label[first].parent]
            if before.cost == np.inf or before.arc != forward.label[first].arc:
                break
            first = forward.label[first].parent
        _add_plateau(sweep, last, total, forward.label[first].cost, forward.label[last].cost)


@hot
def _wake(waiting: Array, rank: int) -> None:
    waiting[rank >> 6] |= 1 << (rank & 63)


@step
def begin_sweep(forward: Search, sweep: Sweep) -> None:
    sweep.tally[:] = 0
    for i in range(forward.size[REACHED]):
        _wake(sweep.waiting, forward.reached[i])


@step
def end_sweep(forward: Search, sweep: Sweep) -> None:
    for i in range(forward.size[REACHED]):
        sweep.waiting[forward.reached[i] >> 6] = 0


@hot
def _hand_down(search: Search, star: Star, waiting: Array, node: int, at: int, stop_rank: int, most: float) -> int:
    """Pass the node's cost along its links from `at` on, to ranks before `stop_rank`. Returns the next link.

    No cost over the `most` is passed.
    """
    cost, stop = search.label[node].cost, star.first[node + 1]
    while at < stop and star.links[at].node < stop_rank:
        link = star.links[at]
        if cost + link.cost <= most and cost + link.cost < search.label[link.node].cost:
            improve(search, link.node, cost + link.cost, node, link.arc)
            if len(waiting):
                _wake(waiting, link.node)
        at += 1
    return at


@hot
def _has_total(forward: Search, backward: Search, node: int, total: float) -> bool:
    return node >= 0 and abs(total - forward.label[node].cost - backward.label[node].cost) <= ROUNDING * total


@hot
def _place_on_plateau(forward: Search, backward: Search, sweep: Sweep, order: Array, node: int, best: float) -> None:
    """A node shares the plateau of the next more important one with the same total, or else starts one.

    `order` gives each node's rank. It is empty if the trees are a hierarchy's, whose parents skip to that node.
    """
    cost = forward.label[node].cost
    total = cost + backward.label[node].cost
    # Ties with the best path are different routes with one total, so they stay apart.
    for side in range(2 if total - best > ROUNDING * total else 0):
        label = forward.label if side == 0 else backward.label
        parent = label[node].parent
        while len(order) and _has_total(forward, backward, parent, total) and order[parent] > order[node]:
            parent = label[parent].parent
        swept = len(order) > 0 or parent < node
        if swept and _has_total(forward, backward, parent, total) and sweep.plateau_of[parent] >= 0:
            plateau = sweep.plateaus[sweep.plateau_of[parent]]
            plateau.low, plateau.high = min(plateau.low, cost), max(plateau.high, cost)
            sweep.plateau_of[node] = sweep.plateau_of[parent]
            return
    sweep.plateau_of[node] = sweep.tally[PLATEAUS]
    _add_plateau(sweep, node, total, cost, cost)


@step
def sweep_grown(
    hierarchy: Hierarchy, forward: Search, backward: Search, sweep: Sweep, best: float, limit: float, words: int
) -> None:
    """Add the plateaus that `sweep_down` would, from the complete trees of the plain graph."""
    for rank in range(64 * sweep.tally[SWEPT], min(64 * words, len(hierarchy.node))):
        node = hierarchy.node[rank]
        sweep.plateau_of[node] = -1
        if forward.label[node].cost + backward.label[node].cost <= limit:
            _place_on_plateau(forward, backward, sweep, hierarchy.order, node, best)
            sweep.tally[INSIDE] += 1
    sweep.tally[SWEPT] = words


@hot
def _ask_for_links(down: Digraph, forward: Search, backward: Search, word: int, bits: int, limit: float) -> None:
    """Of a word's ranks that are known to be within the limit."""
    while bits:
        node = 64 * word + lowest_bit(bits)
        bits &= bits - 1
        if forward.label[node].cost + backward.label[node].cost <= limit:
            prefetch(down.out.links, down.out.first[node])
            prefetch(down.into.links, down.into.first[node])


@step
def sweep_down(
    hierarchy: Hierarchy,
    forward: Search,
    backward: Search,
    sweep: Sweep,
    best: float,
    limit: float,
    least: float,
    words: int,
) -> None:
    """Extend both trees to the first 64 * `words` ranks, and add the plateaus found there.

    The nodes on a path within the limit are all within it, so the others hand nothing down.
    No node costs less than `least` from the origin.
    """
    down, waiting, inside, tally = hierarchy.down, sweep.waiting, sweep.inside, sweep.tally
    stop_rank, done, word = 64 * words, 0, tally[SWEPT]
    while word < words:
        if done < tally[INSIDE]:
            node = inside[done, 0]
            inside[done, 1] = _hand_down(forward, down.out, waiting, node, inside[done, 1], stop_rank, limit)
            inside[done, 2] = _hand_down(
                backward, down.into, waiting[:0], node, inside[done, 2], stop_rank, limit - least
            )
            done += 1
        elif waiting[word] == 0:
            word += 1
            if word + 1 < len(waiting):
                _ask_for_links(down, forward, backward, word + 1, waiting[word + 1], limit)
        else:
            node = 64 * word + lowest_bit(waiting[word])
            waiting[word] &= waiting[word] - 1
            total = forward.label[node].cost + backward.label[node].cost
            sweep.plateau_of[node] = -1
            if total <= limit:
                _place_on_plateau(forward, backward, sweep, hierarchy.order, node, best)
                inside[done, 0], inside[done, 1], inside[done, 2] = (node, down.out.first[node], down.into.first[node])
                tally[INSIDE] += 1
    tally[SWEPT] = words
