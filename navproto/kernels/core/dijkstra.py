"""The parts of Dijkstra's search: labels, an addressable heap, and one step."""

from typing import NamedTuple

import numpy as np

from ...base.arrays import Array
from ..jit import hot, step
from .layout import Star

# `parent` is -1 at a root. `slot` is the node's place in the heap, or IDLE.
LABEL = np.dtype([("cost", "f8"), ("parent", "i4"), ("arc", "i4"), ("slot", "i4")], align=True)
ENTRY = np.dtype([("key", "f8"), ("node", "i4")], align=True)
IDLE = -1
QUEUED, REACHED = 0, 1


class Search(NamedTuple):
    """One reusable search. `size` counts the entries of `heap` (QUEUED) and `reached` (REACHED)."""

    label: Array
    heap: Array
    reached: Array
    size: Array


def new_search(node_count: int) -> Search:
    label = np.empty(node_count, LABEL)
    label[:] = (np.inf, -1, -1, IDLE)
    # The counters fill a cache line, so that two threads never share one.
    return Search(label, np.empty(node_count, ENTRY), np.empty(node_count, np.int32), np.zeros(16, np.int64))


@step
def clear(search: Search) -> None:
    """Forget the last search, in time proportional to it."""
    for i in range(search.size[REACHED]):
        label = search.label[search.reached[i]]
        label.cost = np.inf
        label.slot = IDLE
    search.size[QUEUED] = 0
    search.size[REACHED] = 0


@hot
def improve(search: Search, node: int, cost: float, parent: int, arc: int) -> None:
    """Record a cheaper way to `node`, without queueing it."""
    label = search.label[node]
    if label.cost == np.inf:
        search.reached[search.size[REACHED]] = node
        search.size[REACHED] += 1
    label.cost = cost
    label.parent = parent
    label.arc = arc


@hot
def enqueue(search: Search, node: int, key: float) -> None:
    """Queue `node`, or lower its key. Of equal keys, the newest tends to come out first."""
    heap = search.heap
    slot = search.label[node].slot
    if slot == IDLE:
        slot = search.size[QUEUED]
        search.size[QUEUED] += 1
    while slot > 0:
        above = (slot - 1) >> 2
        if heap[above].key < key:
            break
        heap[slot] = heap[above]
        search.label[heap[slot].node].slot = slot
        slot = above
    heap[slot].key = key
    heap[slot].node = node
    search.label[node].slot = slot


@hot
def reach(search: Search, node: int, cost: float, parent: int, arc: int) -> None:
    """Label and queue `node` if this way to it is cheaper."""
    if cost < search.label[node].cost:
        improve(search, node, cost, parent, arc)
        enqueue(search, node, cost)


@hot
def next_key(search: Search) -> float:
    return float(search.heap[0].key) if search.size[QUEUED] else np.inf


@hot
def settle(search: Search) -> int:
    """Take the cheapest node off the four-way heap, which must not be empty."""
    heap = search.heap
    top: int = heap[0].node
    size = search.size[QUEUED] - 1
    search.size[QUEUED] = size
    key, node = heap[size].key, heap[size].node
    slot = 0
    while 4 * slot + 1 < size:
        child = 4 * slot + 1
        least = heap[child].key
        for other in range(child + 1, min(child + 4, size)):
            if heap[other].key < least:
                child, least = other, heap[other].key
        if key <= least:
            break
        heap[slot] = heap[child]
        search.label[heap[slot].node].slot = slot
        slot = child
    heap[slot].key = key
    heap[slot].node = node
    search.label[node].slot = slot
    search.label[top].slot = IDLE
    return top


@hot
def is_settled(search: Search, node: int) -> bool:
    return bool(search.label[node].slot == IDLE and search.label[node].cost < np.inf)


@step
def advance(search: Search, star: Star) -> int:
    """Settle the cheapest node, reach its neighbours, and return it."""
    node = settle(search)
    cost = search.label[node].cost
    for i in range(star.first[node], star.first[node + 1]):
        link = star.links[i]
        reach(search, link.node, cost + link.cost, node, link.arc)
    return node


@step
def start(search: Search, roots: Array, rank: Array) -> None:
    """Begin a search at the links `roots`, renumbered by `rank` unless that is empty."""
    clear(search)
    for i in range(len(roots)):
        root = roots[i]
        reach(search, rank[root.node] if len(rank) else root.node, root.cost, -1, root.arc)
