"""Trees from both ends of a trip, and their plateaus: the stretches that lie on both.

All nodes of a plateau give the same route, so each plateau is one candidate. With a hierarchy the
trees grow from its most important nodes down, and only inside the cost limit, so that the long
plateaus turn up first and the work follows the trip rather than the graph.
"""

from typing import NamedTuple

import numpy as np

from ...base.arrays import Array
from ..core.bits import lowest_bit
from ..core.dijkstra import REACHED, Search, advance, improve, next_key
from ..core.layout import ROUNDING, Digraph, Ends, Star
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
def _least_cost(links: Array) -> float:
    least = np.inf
    for i in range(len(links)):
        least = min(least, links[i].cost)
    return least


@step
def grow_trees(graph: Digraph, forward: Search, backward: Search, ends: Ends, limit: float) -> int:
    """Grow both trees as far as a path within `limit` can go; if that is infinite, within the best.

    Returns the node where the best path it saw joins the trees, or -1.
    """
    shrinking, meeting, least = limit == np.inf, -1, np.inf
    least_source, least_target = _least_cost(ends.sources), _least_cost(ends.targets)
    while True:
        ahead, behind = next_key(forward) + least_target, next_key(backward) + least_source
        if min(ahead, behind) > limit or min(ahead, behind) == np.inf:
            return meeting
        node = advance(forward, graph.out) if ahead <= behind else advance(backward, graph.into)
        total = forward.label[node].cost + backward.label[node].cost
        if total < least:
            meeting, least = node, total
            if shrinking:
                limit = total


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
def _hand_down(search: Search, star: Star, waiting: Array, node: int, at: int, stop_rank: int) -> int:
    """Pass the node's cost along its links from `at` on, to ranks before `stop_rank`. Returns the next link."""
    cost, stop = search.label[node].cost, star.first[node + 1]
    while at < stop and star.links[at].node < stop_rank:
        link = star.links[at]
        if cost + link.cost < search.label[link.node].cost:
            improve(search, link.node, cost + link.cost, node, link.arc)
            if len(waiting):
                _wake(waiting, link.node)
        at += 1
    return at


@hot
def _place_on_plateau(forward: Search, backward: Search, sweep: Sweep, node: int, total: float, best: float) -> None:
    """A node shares the plateau of a parent with the same total, or else starts one."""
    cost = forward.label[node].cost
    # Ties with the best path are different routes with one total, so they stay apart.
    if total - best > ROUNDING * total:
        for parent in (forward.label[node].parent, backward.label[node].parent):
            if (
                0 <= parent < node
                and abs(total - forward.label[parent].cost - backward.label[parent].cost) <= ROUNDING * total
            ):
                index = sweep.plateau_of[parent]
                if index >= 0:
                    plateau = sweep.plateaus[index]
                    plateau.low, plateau.high = min(plateau.low, cost), max(plateau.high, cost)
                    sweep.plateau_of[node] = index
                    return
    sweep.plateau_of[node] = sweep.tally[PLATEAUS]
    _add_plateau(sweep, node, total, cost, cost)


@step
def sweep_down(
    down: Digraph, forward: Search, backward: Search, sweep: Sweep, best: float, limit: float, words: int
) -> None:
    """Extend both trees to the first 64 * `words` ranks, and add the plateaus found there.

    The nodes on a path within the limit are all within it, so the others hand nothing down.
    """
    waiting, inside, tally = sweep.waiting, sweep.inside, sweep.tally
    stop_rank, done, word = 64 * words, 0, tally[SWEPT]
    while word < words:
        if done < tally[INSIDE]:
            node = inside[done, 0]
            inside[done, 1] = _hand_down(forward, down.out, waiting, node, inside[done, 1], stop_rank)
            inside[done, 2] = _hand_down(backward, down.into, waiting[:0], node, inside[done, 2], stop_rank)
            done += 1
        elif waiting[word] == 0:
            word += 1
        else:
            node = 64 * word + lowest_bit(waiting[word])
            waiting[word] &= waiting[word] - 1
            total = forward.label[node].cost + backward.label[node].cost
            sweep.plateau_of[node] = -1
            if total <= limit:
                _place_on_plateau(forward, backward, sweep, node, total, best)
                inside[done, 0], inside[done, 1], inside[done, 2] = (node, down.out.first[node], down.into.first[node])
                tally[INSIDE] += 1
    tally[SWEPT] = words
