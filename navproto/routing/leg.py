"""One path between two stops, read as roads, metres and seconds."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ..base.arrays import Array
from ..base.geo import Point
from ..graph.searcher import Row
from ..kernels.roads.edges import is_backward, segment_of
from ..network.snap import Spot
from .ends import Query, directions_past
from .preferences import Metric

_TOUCHING_M = 0.005


class Leg:
    """It drives `edges`, from `start_m` along the first to `stop_m` along the last."""

    def __init__(self, metric: Metric, spots: tuple[Spot, Spot], query: Query | None, links: Array, row: Row) -> None:
        """Without a `query`, both spots are the same and the leg goes nowhere."""
        self.metric, self.spots = metric, spots
        self._query, self._links = query, links
        self._first, self._stop, self.cost, self._through = row

    @cached_property
    def _course(self) -> tuple[Array, Array, float, float]:
        """The edges, the arc after each but the last, and the two offsets."""
        edge_of = self.metric.network.edge
        if self._query is None:
            edge, at_m = directions_past(self.metric.network, self.spots[0])[0]
            return np.array([edge]), np.empty(0, np.int32), at_m, at_m
        links = self._links[self._first : self._stop]
        nodes, arcs = links["node"], links["arc"]
        start, finish = self._query.starts[-1 - arcs.item(0)], self._query.finishes[nodes.item(-1)]
        arcs = arcs[1:]
        if start.arc >= 0:
            nodes, arcs = np.append(start.port.node, nodes), np.append(start.arc, arcs)
        return edge_of.take(nodes), arcs, start.port.at_m, finish.port.at_m

    @property
    def edges(self) -> Array:
        return self._course[0]

    @cached_property
    def spans_m(self) -> tuple[Array, Array]:
        """Where along each edge the leg starts and stops."""
        edges, _, start_m, stop_m = self._course
        starts, stops = np.zeros(len(edges)), self.metric.network.roads.edge_m.take(edges)
        starts[0], stops[-1] = start_m, stop_m
        return starts, stops

    @cached_property
    def metres(self) -> Array:
        """By edge."""
        edges, _, start_m, stop_m = self._course
        metres: Array = self.metric.network.roads.edge_m.take(edges)
        metres[-1] = stop_m
        metres[0] -= start_m
        return metres

    def metres_on(self, chosen: Array) -> float:
        """How far the leg drives on the chosen segments."""
        return float(self.metres @ chosen[segment_of(self.edges)])

    @cached_property
    def seconds(self) -> Array:
        """By edge, each with the turn at its end."""
        (edges, arcs, _, _), (starts, stops) = self._course, self.spans_m
        speeds = self.metric.speeds
        seconds: Array = speeds.edge_s.take(edges)
        for i in (0, -1):
            seconds[i] = speeds.seconds(self.metric.network.roads, edges.item(i), starts.item(i), stops.item(i))
        seconds[:-1] += speeds.turn_s.take(arcs)
        return seconds

    @property
    def duration_s(self) -> float:
        return self.cost if self.metric.is_time else float(self.seconds.sum())

    @cached_property
    def distance_m(self) -> float:
        if self._query is None:
            return 0.0
        nodes = self._links["node"][self._first : self._stop]
        start = self._query.starts[-1 - self._links["arc"].item(self._first)]
        whole_m = self.metric.network.length_of_node.take(nodes[:-1]).sum().item()
        return float(whole_m + start.length_m + self._query.finishes[nodes.item(-1)].port.at_m)

    @property
    def through(self) -> Point | None:
        """Where the through-node's edge begins."""
        if self._through < 0:
            return None
        roads, edge = self.metric.network.roads, self.metric.network.edge.item(self._through)
        if edge == self.edges[0]:
            return self.spots[0].lat, self.spots[0].lon
        point = roads.start_point(edge)
        return roads.lat.item(point), roads.lon.item(point)

    @cached_property
    def _points(self) -> tuple[Array, Array, Array]:
        """The points of the edges, their metres from the leg's start, and each edge's metres from there."""
        roads, (edges, _, start_m, _) = self.metric.network.roads, self._course
        points, first = roads.points_of(edges)
        counts, lengths = np.diff(first), roads.edge_m.take(edges)
        begins_m = np.cumsum(lengths) - lengths - start_m
        backward = is_backward(edges)
        segment_starts_m = np.repeat(begins_m + backward * lengths, counts)
        sign = np.repeat(np.where(backward, -1, 1), counts)
        at_m = segment_starts_m + sign * roads.along_m.take(points)
        repeated = first[1:-1]  # each junction is also the last point of the edge before
        return np.delete(points, repeated), np.delete(at_m, repeated), np.maximum(begins_m, 0)

    @property
    def osm_nodes(self) -> Array:
        points, at_m, _ = self._points
        driven = (at_m > -_TOUCHING_M) & (at_m < self.distance_m + _TOUCHING_M)
        nodes: Array = self.metric.network.roads.osm_node.take(points[driven])
        return nodes

    def annotations(self) -> tuple[Array, Array, Array]:
        """The metres and seconds between the rows of `line`, and a node for each row.

        An end between two nodes stands for the one outside the leg.
        """
        roads, (points, at_m, begins_m) = self.metric.network.roads, self._points
        inner = self._inner_points
        before, after = points[at_m <= _TOUCHING_M], points[at_m >= self.distance_m - _TOUCHING_M]
        nodes = roads.osm_node.take(np.concatenate([before[-1:], points[inner], after[:1]]))
        row_m = np.concatenate([[0], at_m[inner], [self.distance_m]])
        row_s = np.interp(row_m, np.append(begins_m, self.distance_m), np.append(0, np.cumsum(self.seconds)))
        return np.diff(row_m), np.diff(row_s), nodes

    @cached_property
    def _inner_points(self) -> Array:
        at_m = self._points[1]
        inner: Array = (at_m > _TOUCHING_M) & (at_m < self.distance_m - _TOUCHING_M)
        return inner

    @cached_property
    def line(self) -> tuple[Array, Array]:
        """Rows of (lon, lat), at least two, and the row at which each edge begins."""
        roads, (points, at_m, begins_m) = self.metric.network.roads, self._points
        points, at_m = points[self._inner_points], at_m[self._inner_points]
        line = np.empty((len(points) + 2, 2))
        line[1:-1, 0], line[1:-1, 1] = roads.lon.take(points), roads.lat.take(points)
        line[0], line[-1] = ((spot.lon, spot.lat) for spot in self.spots)
        rows = np.searchsorted(at_m, begins_m - _TOUCHING_M) + (begins_m > _TOUCHING_M)
        return line.round(7), rows


def joined_line(legs: Sequence[Leg]) -> Array:
    """Rows of (lon, lat), with each stop once."""
    first, *later = (leg.line[0] for leg in legs)
    return np.concatenate([first, *(line[1:] for line in later)])
