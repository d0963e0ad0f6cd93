"""Spotting a path that leaves a road by a ramp only to rejoin it."""

from ...base.arrays import Array
from ..jit import step

# In place of a carriageway's number.
NO_CARRIAGEWAY, RAMP = -1, -2
# A way round with more ordinary road than this is a route in its own right.
MOST_ASIDE_M = 500.0


@step
def leaves_and_rejoins(carriageway: Array, pieces: Array, on_best: Array, best_stamp: int, path: Array) -> bool:
    """Whether the path does so, other than where the best path has to as well.

    `carriageway` goes by node, and is empty for a graph that has no roads. `pieces` has the arcs' lengths.
    """
    if len(carriageway) == 0:
        return False
    for start in range(len(path) - 2):
        left = carriageway[path[start].node]
        if left < 0 or carriageway[path[start + 1].node] != RAMP:
            continue
        at, aside_m, is_own = start + 1, 0.0, False
        while at < len(path) - 1 and carriageway[path[at].node] != left and aside_m <= MOST_ASIDE_M:
            is_own |= on_best[path[at].node] != best_stamp
            if carriageway[path[at].node] != RAMP:
                aside_m += pieces[path[at + 1].arc].length
            at += 1
        if is_own and carriageway[path[at].node] == left and aside_m <= MOST_ASIDE_M:
            return True
    return False
