"""The time that a given path takes."""

import numpy as np

from ...base.arrays import Array
from ..jit import brief_kernel, step

# One edge of a path: how far it is driven and how long that takes, and the time of the turn at its end.
EDGE_TIME = np.dtype([("metres", "f8"), ("driving_s", "f8"), ("turn_s", "f8")], align=True)
# Paths that tie add up the same times in another order. Rounded to one in so many parts, they still tie.
SUM_PARTS = 10**7

PathEnds = tuple[float, float, float, float]


@brief_kernel
def time_edges(
    edge_m: Array, edge_s: Array, turn_s: Array, edges: Array, arcs: Array, ends: PathEnds
) -> tuple[Array, float, float]:
    """An EDGE_TIME for each edge, and the path's metres and seconds.

    `ends` are the metres and the seconds of driving on the first edge, and then on the last.
    """
    times = np.empty(len(edges), EDGE_TIME)
    metres, seconds = write_times(edge_m, edge_s, turn_s, edges, arcs, ends, times)
    return times, metres, seconds


@step
def write_times(
    edge_m: Array, edge_s: Array, turn_s: Array, edges: Array, arcs: Array, ends: PathEnds, times: Array
) -> tuple[float, float]:
    metres, seconds = 0.0, 0.0
    for i in range(len(edges)):
        time = times[i]
        if i == len(edges) - 1:
            time["metres"], time["driving_s"], time["turn_s"] = ends[2], ends[3], 0.0
        elif i == 0:
            time["metres"], time["driving_s"], time["turn_s"] = ends[0], ends[1], turn_s[arcs[i]]
        else:
            time["metres"], time["driving_s"], time["turn_s"] = edge_m[edges[i]], edge_s[edges[i]], turn_s[arcs[i]]
        metres += time["metres"]
        seconds += time["driving_s"] + time["turn_s"]
    return np.rint(metres * SUM_PARTS) / SUM_PARTS, np.rint(seconds * SUM_PARTS) / SUM_PARTS
