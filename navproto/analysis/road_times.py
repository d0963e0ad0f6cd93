"""The real time of the best route between one spot and every point of the roads around it."""

import numpy as np

from ..base.arrays import Array
from ..kernels.analysis.edge_times import EdgeTimes, cheapest_by_edge, on_edges, time_points
from ..kernels.analysis.road_cells import RoadPoints
from ..kernels.roads.edges import is_backward, reverse
from ..network.snap import Spot
from ..routing.ends import is_needless
from ..routing.metric import Metric
from .end_links import finish_links, start_links
from .one_to_all import search_from


def _needless_edges(metric: Metric, way: Array, other_way: Array) -> Array:
    """Both go by node, and the first nodes are the edges."""
    count = len(metric.network.roads.head)
    return np.flatnonzero(is_needless(way[:count], way.take(reverse(np.arange(count))), other_way[:count]))


def _starts(metric: Metric) -> Array:
    """Marks the nodes that `departures` gives between junctions."""
    twin, state = metric.network.twin, metric.state
    counts, needless = np.zeros(len(twin), np.bool_), _needless_edges(metric, state.way_out, state.way_in)
    counts[: len(metric.network.roads.head)] = True
    counts[needless] = False
    counts[twin[needless]] = True
    return counts


def _finishes(metric: Metric) -> Array:
    """Marks the nodes that `arrivals` gives between junctions."""
    network, state = metric.network, metric.state
    is_needed = np.ones(len(network.roads.head), np.bool_)
    is_needed[_needless_edges(metric, state.way_in, state.way_out)] = False
    counts: Array = is_needed.take(network.edge) | (network.twin != np.arange(len(network.twin), dtype=np.int32))
    return counts


class RoadTimes:
    """From the spot, or with `arriving` to it. Times beyond `limit_s` are infinite."""

    def __init__(self, metric: Metric, spot: Spot, limit_s: float, *, arriving: bool) -> None:
        self._metric, self._limit_s, self._arriving = metric, limit_s, arriving
        network, graph = metric.network, metric.graph
        self._ends = (finish_links if arriving else start_links)(metric, [spot])
        cost, seconds = search_from(metric, graph.into if arriving else graph.out, self._ends, "seconds", limit_s)

        own, edge_m = self._ends[~self._ends["ahead"]], network.roads.edge_m
        by_edge = np.full(len(edge_m), np.inf), np.full(len(edge_m), np.inf), metric.edge_cost, metric.speeds.edge_s
        self._times = EdgeTimes(*by_edge, edge_m, own, network.edge[own["node"]], bool(arriving))
        cheapest_by_edge(self._times, network.edge, _starts(metric) if arriving else _finishes(metric), cost, seconds)

    def segments_reached(self, limit_s: float) -> Array:
        """All that have a point within this limit, which is no more than its own, and a few more."""
        times = self._times
        is_reached = (times.seconds <= (limit_s + times.edge_s if self._arriving else limit_s)) & (times.cost < np.inf)
        is_reached[self._metric.network.edge[self._ends["node"]]] = True
        return np.flatnonzero(is_reached[::2] | is_reached[1::2])

    def time_points(self, points: RoadPoints, wanted: Array, otherwise: Array, seconds: Array) -> bool:
        """Write the `seconds` of the wanted points, and say whether any is within the limit.

        One that is not takes its segment's `otherwise`. Speeds count as even along an edge.
        """
        return time_points(self._times, points.segment, points.along_m, wanted, self._limit_s, otherwise, seconds)

    def takes_a_ferry(self, limit_s: float) -> bool:
        """Whether a ferry is the best way to, or from, some landing within this limit."""
        roads = self._metric.network.roads
        ferries = np.flatnonzero(roads.is_ferry & roads.is_open)
        # The landing is the end of each edge that lies away from the spot.
        to_landing = reverse(ferries) if self._arriving else ferries
        for ferry, edge in zip(ferries[:, None], to_landing.tolist(), strict=True):
            ashore = np.array([out for out in roads.edges_leaving(roads.head[edge]) if not roads.is_ferry[out]], int)
            if len(ashore) and np.isfinite(self._times.cost[ferry]).all():
                cost, seconds = on_edges(self._times, ferry, np.where(is_backward(edge), 0, roads.edge_m[ferry]))
                by_land = ashore if self._arriving else reverse(ashore)
                land_cost, _ = on_edges(self._times, by_land, np.where(is_backward(ashore), roads.edge_m[ashore], 0))
                if seconds[0] <= limit_s and cost[0] < land_cost.min():
                    return True
        return False
