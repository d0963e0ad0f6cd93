"""The best way from each local road to the through roads, a way being as good as the worst Access on it."""

import numpy as np

from ...base.arrays import Array
from ..jit import kernel


@kernel
def spread_ways_out(first: Array, tail: Array, access: Array, best: int, way_out: Array) -> None:
    """Spread backwards from the nodes whose `way_out` is over 0, by ever worse turns from the `best` down to 1.

    The turns into node v are first[v]:first[v + 1], each with its `tail` and its `access`.
    """
    waiting = np.empty(len(way_out), np.int64)
    for level in range(best, 0, -1):
        count = 0
        for node in range(len(way_out)):
            if way_out[node] > 0:
                waiting[count], count = node, count + 1
        while count:
            node, count = waiting[count - 1], count - 1
            for turn in range(first[node], first[node + 1]):
                if access[turn] >= level and way_out[tail[turn]] == 0:
                    way_out[tail[turn]] = level
                    waiting[count], count = tail[turn], count + 1
