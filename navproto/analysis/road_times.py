"""The real time of the best route between one spot and every point of the roads around it."""

import numpy as np

from ..base.arrays import Array
from ..kernels.analysis.spread import spread
from ..kernels.core.dijkstra import new_search
from ..kernels.core.layout import Star, make_links
from ..kernels.roads.edges import backward_edge, forward_edge, is_backward, segment_of
from ..network.snap import Spot
from ..routing.preferences import Metric
from .doors import finish_doors, start_doors
from .many_to_many import arc_seconds


def _edge_costs(metric: Metric) -> Array:
    """Unless the cost is time, each includes its cheapest turn. That is near enough to choose a direction by."""
    if metric.is_time:
        return metric.speeds.edge_s
    costs = np.full(len(metric.speeds.edge_s), np.inf)
    np.minimum.at(costs, metric.network.edge_of_arc, metric.graph.out.links["cost"])
    return np.where(np.isfinite(costs), costs, metric.speeds.edge_s)


class RoadTimes:
    """From the spot, or with `arriving` to it. Times beyond `limit_s` are infinite."""

    def __init__(self, metric: Metric, spot: Spot, limit_s: float, *, arriving: bool) -> None:
        self._metric, self._limit_s, self._arriving = metric, limit_s, arriving
        network, arc_s = metric.network, arc_seconds(metric)
        self._edge_cost = _edge_costs(metric)
        self._doors = (finish_doors if arriving else start_doors)(metric, [spot])
        star = metric.graph.into if arriving else metric.graph.out
        roots, seconds = self._roots(star, arc_s), np.full(len(network.edge), np.inf)
        seconds[list(roots)] = [root_s for _, root_s in roots.values()]
        search = new_search(len(seconds))
        spread(star, arc_s, make_links([(node, cost) for node, (cost, _) in roots.items()]), search, seconds, limit_s)

        # A trip sets off from an edge's own node, but may end on any copy of it.
        cost, edge_count = search.label["cost"], len(network.roads.head)
        nodes = np.flatnonzero(np.isfinite(cost[:edge_count] if arriving else cost))
        nodes = nodes[np.argsort(cost[nodes])]
        self._edges, cheapest = np.unique(network.edge[nodes], return_index=True)
        # By edge, at its start.
        self._cost, self._seconds = np.full(edge_count, np.inf), np.full(edge_count, np.inf)
        self._cost[self._edges], self._seconds[self._edges] = cost[nodes[cheapest]], seconds[nodes[cheapest]]

    def _roots(self, star: Star, arc_s: Array) -> dict[int, tuple[float, float]]:
        """The cost and seconds of the nodes one arc from the spot, whose own edge is then reached by going round."""
        roots: dict[int, tuple[float, float]] = {}
        for _, node, _, cost, seconds, _, ahead in self._doors.tolist():
            links = star.links[star.first[node] : star.first[node + 1]].tolist()
            steps = [(other, cost + extra, seconds + arc_s.item(arc)) for other, arc, extra in links]
            for other, total, total_s in [(node, cost, seconds)] if ahead else steps:
                if total < roots.get(other, (np.inf,))[0]:
                    roots[other] = total, total_s
        return roots

    def segments_reached(self) -> Array:
        """All that have a point within the limit, and a few more."""
        nearest_s = self._seconds[self._edges]
        if self._arriving:
            nearest_s -= self._metric.speeds.edge_s[self._edges]
        own_edges = self._metric.network.edge[self._doors["node"]]
        return np.unique(segment_of(np.concatenate([self._edges[nearest_s <= self._limit_s], own_edges])))

    def seconds_at(self, segments: Array, along_m: Array) -> Array:
        """Of these points, each by the cheaper of its two directions. Speeds count as even along an edge."""
        cost, seconds = self._on_edges(forward_edge(segments), along_m)
        other_cost, other_s = self._on_edges(backward_edge(segments), along_m)
        seconds = np.where(other_cost < cost, other_s, seconds)
        return np.where(seconds <= self._limit_s, seconds, np.inf)

    def _on_edges(self, edges: Array, along_m: Array) -> tuple[Array, Array]:
        metric = self._metric
        length_m = metric.network.roads.edge_m[edges]
        at_m = np.where(is_backward(edges), length_m - along_m, along_m)
        is_open = np.isfinite(metric.speeds.edge_s[edges])
        share = np.divide(at_m, length_m, out=np.zeros(len(edges)), where=length_m > 0)
        part_cost = np.where(is_open, share, 1) * self._edge_cost[edges]
        part_s = np.where(is_open, share, 1) * metric.speeds.edge_s[edges]
        sign = np.where(is_open & self._arriving, -1, 1)
        cost, seconds = self._cost[edges] + sign * part_cost, self._seconds[edges] + sign * part_s
        for door in self._doors[~self._doors["ahead"]]:
            is_past = at_m <= door["at_m"] if self._arriving else at_m >= door["at_m"]
            direct = (edges == metric.network.edge[door["node"]]) & is_past
            cost[direct] = door["cost"] + (sign * part_cost)[direct]
            seconds[direct] = door["seconds"] + (sign * part_s)[direct]
        return cost, seconds
