"""From the times of a search's nodes to those of any point on a road."""

from typing import NamedTuple

import numpy as np

from ...base.arrays import Array
from ..jit import hot, kernel
from ..roads.edges import backward_edge, forward_edge, is_backward, segment_of


class EdgeTimes(NamedTuple):
    """By edge: the `cost` and `seconds` of the best way to its start, or with `arriving` from it, and its own.

    `ends` are the END_LINKs of the place on its own edges, which are `end_edges`.
    """

    cost: Array
    seconds: Array
    edge_cost: Array
    edge_s: Array
    edge_m: Array
    ends: Array
    end_edges: Array
    arriving: bool


@kernel
def cheapest_by_edge(times: EdgeTimes, edge: Array, counts: Array, cost: Array, seconds: Array) -> None:
    """Fill in the `times`, which come infinite, from the nodes that count. The other arrays go by node."""
    for node in range(len(edge)):
        if counts[node] and cost[node] < times.cost[edge[node]]:
            times.cost[edge[node]], times.seconds[edge[node]] = cost[node], seconds[node]


@hot
def _line(times: EdgeTimes, edge: int, along_m: float) -> tuple[float, float, float, float]:
    """Cost and seconds, each as its value at the segment's start and its rise by the metre.

    Only on the place's own edges do they depend on `along_m`.
    """
    if times.edge_s[edge] == np.inf:
        return np.inf, 0.0, np.inf, 0.0
    cost, seconds, length_m = times.cost[edge], times.seconds[edge], times.edge_m[edge]
    for i in range(len(times.ends)):
        if times.end_edges[i] == edge:
            end, at_m = times.ends[i], length_m - along_m if is_backward(edge) else along_m
            if at_m <= end.at_m if times.arriving else at_m >= end.at_m:
                cost, seconds = end.cost, end.seconds
    share = 0.0 if length_m == 0 else (-1 if times.arriving else 1) / length_m
    cost_rate, rate = share * times.edge_cost[edge], share * times.edge_s[edge]
    if is_backward(edge):
        return cost + cost_rate * length_m, -cost_rate, seconds + rate * length_m, -rate
    return cost, cost_rate, seconds, rate


@kernel
def on_edges(times: EdgeTimes, edges: Array, along_m: Array) -> tuple[Array, Array]:
    """The cost and seconds of a point on each edge, so far along its segment."""
    costs, seconds = np.empty(len(edges)), np.empty(len(edges))
    for i in range(len(edges)):
        cost, cost_rate, start_s, rate = _line(times, edges[i], along_m[i])
        costs[i], seconds[i] = cost + cost_rate * along_m[i], start_s + rate * along_m[i]
    return costs, seconds


@kernel
def time_points(
    times: EdgeTimes, segments: Array, along_m: Array, wanted: Array, limit_s: float, otherwise: Array, seconds: Array
) -> bool:
    """Write the `seconds` of the wanted points, each by its cheaper direction, and say whether any is within the limit.

    One that is not takes its segment's `otherwise`.
    """
    known, is_own, any_within = -1, False, False
    ahead = back = (0.0, 0.0, 0.0, 0.0)
    for i in range(len(segments)):
        if not wanted[i]:
            continue
        segment, at_m = segments[i], along_m[i]
        if segment != known or is_own:
            ahead, back = _line(times, forward_edge(segment), at_m), _line(times, backward_edge(segment), at_m)
            known, is_own = segment, False
            for end in range(len(times.ends)):
                is_own |= segment_of(times.end_edges[end]) == segment
        goes_back = back[0] + back[1] * at_m < ahead[0] + ahead[1] * at_m
        point_s = back[2] + back[3] * at_m if goes_back else ahead[2] + ahead[3] * at_m
        seconds[i] = point_s if point_s <= limit_s else otherwise[segment]
        any_within |= point_s <= limit_s
    return any_within
