"""Contracting nodes, least important first, with shortcuts that keep all distances (Geisberger et al.).

The kernel works in instalments, so that its caller can grow the arrays and show progress.
"""

from typing import NamedTuple

import numpy as np

from ...base.arrays import Array
from ..core.dijkstra import QUEUED, Search, clear, enqueue, next_key, reach, settle
from ..jit import kernel, step, view

# A growable slice of the link pool. Node v's outgoing list is spans[2v], its incoming one spans[2v + 1].
SPAN = np.dtype([("start", "i8"), ("count", "i4"), ("room", "i4")], align=True)
# `hops` counts the input arcs that an arc stands for.
ARC = np.dtype([("first", "i4"), ("second", "i4"), ("hops", "i4")])
SHORTCUT = np.dtype([("tail", "i4"), ("head", "i4"), ("first", "i4"), ("second", "i4"), ("cost", "f8")], align=True)
TALLY = np.dtype([(name, "i8") for name in ("pool", "arcs", "rated", "contracted", "work")])
PAUSED, NEEDS_POOL, NEEDS_ARCS, TOO_DENSE = range(4)

# A witness search gives up after this many nodes, at the price of a needless shortcut.
_WITNESS_NODES = 400
_UNRATEABLE = 1e9


class Contraction(NamedTuple):
    """Once a node is contracted its lists stay as they are: its arcs to more important nodes."""

    spans: Array
    pool: Array
    arcs: Array
    level: Array
    order: Array
    pending: Array
    tally: Array
    queue: Search
    witness: Search


@view
def _links(state: Contraction, span: int) -> Array:
    return state.pool[state.spans[span].start : state.spans[span].start + state.spans[span].count]


@step
def _seek_witnesses(state: Contraction, tail: int, without: int, entry_cost: float) -> None:
    """Search from `tail` around `without`, until all of its heads are decided."""
    search, exits = state.witness, _links(state, 2 * without)
    clear(search)
    reach(search, tail, 0.0, -1, -1)
    undecided = 0
    for _ in range(_WITNESS_NODES):
        while undecided < len(exits):
            through = entry_cost + exits[undecided].cost
            if next_key(search) <= through < search.label[exits[undecided].node].cost:
                break
            undecided += 1
        if undecided == len(exits):
            return
        node = settle(search)
        cost, links = search.label[node].cost, _links(state, 2 * node)
        state.tally[0].work += len(links)
        for i in range(len(links)):
            if links[i].node != without:
                reach(search, links[i].node, cost + links[i].cost, node, -1)


@step
def _rate(state: Contraction, node: int) -> tuple[float, int]:
    """The node's importance, and how many shortcuts (left in `pending`) its removal needs."""
    exits, entries, arcs = _links(state, 2 * node), _links(state, 2 * node + 1), state.arcs
    if len(exits) * len(entries) > len(state.pending):
        return _UNRATEABLE, -1
    added, added_hops, removed_hops = 0, 0, 1
    for j in range(len(exits)):
        removed_hops += arcs[exits[j].arc].hops
    for i in range(len(entries)):
        entry = entries[i]
        removed_hops += arcs[entry.arc].hops
        _seek_witnesses(state, entry.node, node, entry.cost)
        for j in range(len(exits)):
            cost = entry.cost + exits[j].cost
            if cost < state.witness.label[exits[j].node].cost:
                shortcut = state.pending[added]
                shortcut.tail, shortcut.head, shortcut.cost = entry.node, exits[j].node, cost
                shortcut.first, shortcut.second = entry.arc, exits[j].arc
                added += 1
                added_hops += arcs[entry.arc].hops + arcs[exits[j].arc].hops
    removed = len(exits) + len(entries) + 1
    return 0.5 * state.level[node] + 2 * added / removed + added_hops / removed_hops, added


@step
def _put(state: Contraction, owner: int, node: int, arc: int, cost: float) -> None:
    """Add a link to list `owner`, in place of a dearer one to the same node."""
    span, pool = state.spans[owner], state.pool
    at = 0
    while at < span.count and pool[span.start + at].node != node:
        at += 1
    if at == span.count:
        if span.count == span.room:
            moved = state.tally[0].pool
            for i in range(span.count):
                pool[moved + i] = pool[span.start + i]
            span.start, span.room = moved, 2 * span.room + 2
            state.tally[0].pool += span.room
        span.count += 1
    elif pool[span.start + at].cost <= cost:
        return
    link = pool[span.start + at]
    link.node, link.arc, link.cost = node, arc, cost


@step
def _remove(state: Contraction, node: int, shortcuts: int) -> None:
    tally = state.tally[0]
    for side in range(2):
        links = _links(state, 2 * node + side)
        for i in range(len(links)):
            neighbour = links[i].node
            state.level[neighbour] = max(state.level[neighbour], state.level[node] + 1)
            opposite = _links(state, 2 * neighbour + 1 - side)
            at = 0
            while opposite[at].node != node:
                at += 1
            opposite[at] = opposite[-1]
            state.spans[2 * neighbour + 1 - side].count -= 1
    for i in range(shortcuts):
        shortcut, arc = state.pending[i], state.arcs[tally.arcs]
        arc.first, arc.second = shortcut.first, shortcut.second
        arc.hops = state.arcs[arc.first].hops + state.arcs[arc.second].hops
        _put(state, 2 * shortcut.tail, shortcut.head, tally.arcs, shortcut.cost)
        _put(state, 2 * shortcut.head + 1, shortcut.tail, tally.arcs, shortcut.cost)
        tally.arcs += 1
    state.order[tally.contracted] = node
    tally.contracted += 1


@step
def _pool_needed(state: Contraction, shortcuts: int) -> int:
    """More than the lists can take, should every one of them have to move."""
    needed = 0
    for i in range(shortcuts):
        shortcut = state.pending[i]
        needed += state.spans[2 * shortcut.tail].room + state.spans[2 * shortcut.head + 1].room + 4
    return 4 * needed


@kernel
def contract(state: Contraction, steps: int) -> int:
    """Rate or contract up to `steps` nodes. A node's rating is refreshed only when it comes up."""
    queue, tally = state.queue, state.tally[0]
    for _ in range(steps):
        first_rating = tally.rated < len(state.order)
        if not first_rating and queue.size[QUEUED] == 0:
            break
        node = tally.rated if first_rating else settle(queue)
        tally.rated += first_rating
        importance, shortcuts = _rate(state, node)
        if first_rating or importance > next_key(queue):
            enqueue(queue, node, importance)
        elif shortcuts < 0:
            return TOO_DENSE
        elif tally.arcs + shortcuts > len(state.arcs):
            enqueue(queue, node, importance)
            return NEEDS_ARCS
        elif tally.pool + _pool_needed(state, shortcuts) > len(state.pool):
            enqueue(queue, node, importance)
            return NEEDS_POOL
        else:
            _remove(state, node, shortcuts)
    return PAUSED
