"""A cheap ring through all the nodes of a table of whole costs, which need not be symmetric.

It is an iterated local search. A move exchanges two neighbouring runs of the ring (Or-opt of any length) or turns one
round (2-opt). A kick puts three runs in the opposite order (a double bridge), which no single move undoes.
"""

import numpy as np

from ...base.arrays import Array
from ..jit import kernel, routine

_LONGEST_KICKED_RUN = 30


@kernel
def cheap_ring(cost: Array, nearest: Array, dice: Array, tolerance: float) -> Array:
    """Of at least 4 nodes. `nearest` lists some others for each, the cheapest to reach first.

    `dice` has four numbers in [0, 1) for each kick. A ring may be kept though it is dearer by `tolerance` times the
    mean cost of a link, which falls to nothing by the last kick.
    """
    count = len(cost)
    ring, is_due = np.arange(count), np.ones(count, np.bool_)
    ring = best = _descend(cost, nearest, ring, is_due)
    total = least = _total(cost, ring)
    longest = min((count - 1) // 3, _LONGEST_KICKED_RUN)
    for kick in range(len(dice)):
        turned = _from(ring, int(dice[kick, 0] * count))
        i = 2 + int(dice[kick, 1] * longest)
        j = i + 1 + int(dice[kick, 2] * longest)
        k = j + 1 + int(dice[kick, 3] * longest)
        for cut in (1, i, j, k):
            is_due[turned[cut - 1]] = is_due[turned[cut % count]] = True
        _exchange(turned, i, j)
        _exchange(turned, j, k)
        turned = _descend(cost, nearest, turned, is_due)
        new_total = _total(cost, turned)
        if new_total <= total + tolerance * (1 - kick / len(dice)) * least / count:
            ring, total = turned, new_total
        if new_total < least:
            best, least = turned, new_total
    return best


@routine
def _total(cost: Array, ring: Array) -> int:
    total = 0
    for i in range(len(ring)):
        total += cost[ring[i - 1], ring[i]]
    return total


@routine
def _from(ring: Array, first: int) -> Array:
    """A copy that begins at that position."""
    turned = np.empty_like(ring)
    for i in range(len(ring)):
        turned[i - first] = ring[i]
    return turned


@routine
def _reverse(ring: Array, start: int, stop: int) -> None:
    for i in range((stop - start) // 2):
        ring[start + i], ring[stop - 1 - i] = ring[stop - 1 - i], ring[start + i]


@routine
def _exchange(ring: Array, middle: int, stop: int) -> None:
    """The run from position 1 to before `middle` changes places with that from there to before `stop`."""
    _reverse(ring, 1, middle)
    _reverse(ring, middle, stop)
    _reverse(ring, 1, stop)


@routine
def _descend(cost: Array, nearest: Array, ring: Array, is_due: Array) -> Array:
    """Makes moves until none gains at a node that `is_due`. The nodes at a move's cuts become due again."""
    count, position, has_moved = len(ring), np.empty_like(ring), True
    while has_moved:
        has_moved = False
        for i in range(count):
            position[ring[i]] = i
        for node in range(count):
            if not is_due[node]:
                continue
            middle, stop = _gaining_move(cost, nearest, ring, position, node)
            is_due[node] = False
            if middle:
                ring, has_moved = _from(ring, position[node]), True
                for cut in (1, middle, stop):
                    is_due[ring[cut - 1]] = is_due[ring[cut % count]] = True
                if stop > middle:
                    _exchange(ring, middle, stop)
                else:
                    _reverse(ring, 1, stop)
                break
    return ring


@routine
def _gaining_move(cost: Array, nearest: Array, ring: Array, position: Array, node: int) -> tuple[int, int]:
    """One that gives the node a nearer successor, in positions counted from it; (0, 0) if there is none.

    It is the `middle` and `stop` of an exchange, or twice the `stop` of the run to turn round.
    """
    count, origin = len(ring), position[node]
    old_next = ring[(origin + 1) % count]
    for new_next in nearest[node]:
        gain = cost[node, old_next] - cost[node, new_next]
        if gain <= 0:
            break
        middle, before = (position[new_next] - origin) % count, ring[position[new_next] - 1]
        open_gain = gain + cost[before, new_next]
        for rest in nearest[before]:
            if open_gain <= cost[before, rest]:
                break
            stop, last = (position[rest] - origin - 1) % count + 1, ring[position[rest] - 1]
            if stop > middle and open_gain - cost[before, rest] + cost[last, rest] > cost[last, old_next]:
                return middle, stop
        after = ring[(position[new_next] + 1) % count]
        gain += cost[new_next, after] - cost[old_next, after]
        if gain > 0:
            for i in range(origin + 1 - count, origin + middle - count):
                gain += cost[ring[i], ring[i + 1]] - cost[ring[i + 1], ring[i]]
            if gain > 0:
                return middle + 1, middle + 1
    return 0, 0
