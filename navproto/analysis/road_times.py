"""The real time of the best route between one spot and every point of the roads around it."""

import numpy as np

from ..base.arrays import Array
from ..kernels.roads.edges import backward_edge, forward_edge, is_backward, reverse, segment_of
from ..network.snap import Spot
from ..routing.ends import is_needless
from ..routing.metric import Metric
from .end_links import finish_links, start_links
from .one_to_all import search_from


def _starts(metric: Metric) -> Array:
    """The nodes that `departures` gives between junctions."""
    edges, state = np.arange(len(metric.network.roads.head)), metric.state
    needless = is_needless(state.way_out[edges], state.way_out[reverse(edges)], state.way_in[edges])
    return np.where(needless, metric.network.twin[edges], edges)


def _finishes(metric: Metric) -> Array:
    """The nodes that `arrivals` gives between junctions."""
    edges, twin, state = metric.network.edge, metric.network.twin, metric.state
    needless = is_needless(state.way_in[edges], state.way_in[reverse(edges)], state.way_out[edges])
    return np.flatnonzero(~needless | (twin != np.arange(len(twin))))


class RoadTimes:
    """From the spot, or with `arriving` to it. Times beyond `limit_s` are infinite."""

    def __init__(self, metric: Metric, spot: Spot, limit_s: float, *, arriving: bool) -> None:
        self._metric, self._limit_s, self._arriving = metric, limit_s, arriving
        network, graph = metric.network, metric.graph
        self._ends = (finish_links if arriving else start_links)(metric, [spot])
        cost, seconds = search_from(metric, graph.into if arriving else graph.out, self._ends, "seconds", limit_s)

        edge_count, nodes = len(network.roads.head), _starts(metric) if arriving else _finishes(metric)
        nodes = nodes[np.isfinite(cost[nodes])]
        nodes = nodes[np.argsort(cost[nodes])]
        self._edges, cheapest = np.unique(network.edge[nodes], return_index=True)
        # By edge, at its start.
        self._cost, self._seconds = np.full(edge_count, np.inf), np.full(edge_count, np.inf)
        self._cost[self._edges], self._seconds[self._edges] = cost[nodes[cheapest]], seconds[nodes[cheapest]]

    def segments_reached(self, limit_s: float) -> Array:
        """All that have a point within this limit, which is no more than its own, and a few more."""
        nearest_s = self._seconds[self._edges]
        if self._arriving:
            nearest_s -= self._metric.speeds.edge_s[self._edges]
        own_edges = self._metric.network.edge[self._ends["node"]]
        return np.unique(segment_of(np.concatenate([self._edges[nearest_s <= limit_s], own_edges])))

    def seconds_at(self, segments: Array, along_m: Array) -> Array:
        """Of these points, each by the cheaper of its two directions. Speeds count as even along an edge."""
        cost, seconds = self._on_edges(forward_edge(segments), along_m)
        other_cost, other_s = self._on_edges(backward_edge(segments), along_m)
        seconds = np.where(other_cost < cost, other_s, seconds)
        return np.where(seconds <= self._limit_s, seconds, np.inf)

    def takes_a_ferry(self, limit_s: float) -> bool:
        """Whether a ferry is the best way to, or from, some landing within this limit."""
        roads = self._metric.network.roads
        ferries = np.flatnonzero(roads.is_ferry & roads.is_open)
        # The landing is the end of each edge that lies away from the spot.
        to_landing = reverse(ferries) if self._arriving else ferries
        for ferry, edge in zip(ferries[:, None], to_landing.tolist(), strict=True):
            ashore = np.array([out for out in roads.edges_leaving(roads.head[edge]) if not roads.is_ferry[out]], int)
            if len(ashore) and np.isfinite(self._cost[ferry]).all():
                cost, seconds = self._on_edges(ferry, np.where(is_backward(edge), 0, roads.edge_m[ferry]))
                by_land = ashore if self._arriving else reverse(ashore)
                land_cost, _ = self._on_edges(by_land, np.where(is_backward(ashore), roads.edge_m[ashore], 0))
                if seconds[0] <= limit_s and cost[0] < land_cost.min():
                    return True
        return False

    def _on_edges(self, edges: Array, along_m: Array) -> tuple[Array, Array]:
        metric = self._metric
        length_m = metric.network.roads.edge_m[edges]
        at_m = np.where(is_backward(edges), length_m - along_m, along_m)
        is_open = np.isfinite(metric.speeds.edge_s[edges])
        share = np.divide(at_m, length_m, out=np.zeros(len(edges)), where=length_m > 0)
        part_cost = np.where(is_open, share, 1) * metric.edge_cost[edges]
        part_s = np.where(is_open, share, 1) * metric.speeds.edge_s[edges]
        sign = np.where(is_open & self._arriving, -1, 1)
        cost, seconds = self._cost[edges] + sign * part_cost, self._seconds[edges] + sign * part_s
        for end in self._ends[~self._ends["ahead"]]:
            is_past = at_m <= end["at_m"] if self._arriving else at_m >= end["at_m"]
            direct = (edges == metric.network.edge[end["node"]]) & is_past
            cost[direct] = end["cost"] + (sign * part_cost)[direct]
            seconds[direct] = end["seconds"] + (sign * part_s)[direct]
        return cost, seconds
