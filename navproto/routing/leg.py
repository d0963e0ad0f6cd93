"""One path between two stops, read as roads, metres and seconds."""

import bisect
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..base.arrays import Array
from ..base.geo import Point
from ..graph.searcher import Row
from ..kernels.core.layout import make_links
from ..kernels.directions.lines import Drawing, Shapes, draw_leg
from ..kernels.roads.edges import is_backward, segment_of
from ..network.roads import Roads
from ..network.snap import Spot
from ..osm.extract import FIRST_SHAPE_ID
from .ends import Query, directions_past
from .metric import Metric


class Course(NamedTuple):
    """Edges, the arc after each but the last, and the metres along the first edge and along the last."""

    edges: Array
    arcs: Array
    start_m: float
    stop_m: float


class Leg:
    """It drives a `course`, and works out the rest when asked."""

    def __init__(self, metric: Metric, spots: tuple[Spot, Spot], query: Query | None, links: Array, row: Row) -> None:
        """A path that a search found. Without a `query`, both spots are the same and the leg goes nowhere."""
        self.metric, self.spots = metric, spots
        self._query, self._links = query, links
        self._first, self._stop, self.cost, self._through = row

    @classmethod
    def along(cls, metric: Metric, nodes: Array, arcs: Array, start_m: float, stop_m: float) -> "Leg":
        """Any walk of the turn graph, loops and U-turns too. Its cost is its time.

        Arc i leads from node i to the next. The metres count along the first node's edge and the last's.
        """
        roads, edges = metric.network.roads, metric.network.edge.take(nodes)
        spots = spot_on(roads, edges.item(0), start_m), spot_on(roads, edges.item(-1), stop_m)
        leg = cls(metric, spots, None, make_links([]), (0, 0, 0.0, -1))
        leg.course = Course(edges, np.asarray(arcs, np.int32), float(start_m), float(stop_m))
        leg.cost = float(leg.seconds.sum())
        return leg

    @cached_property
    def course(self) -> Course:
        if self._query is None:
            edge, at_m = directions_past(self.metric.network, self.spots[0])[0]
            return Course(np.array([edge], np.int32), np.empty(0, np.int32), at_m, at_m)
        links = self._links[self._first : self._stop]
        nodes, arcs = links["node"], links["arc"]
        start, finish = self._query.starts[-1 - arcs.item(0)], self._query.finishes[nodes.item(-1)]
        arcs = arcs[1:]
        if start.arc >= 0:
            nodes, arcs = np.append(start.port.node, nodes), np.append(np.int32(start.arc), arcs)
        return Course(self.metric.network.edge.take(nodes), arcs, start.port.at_m, finish.port.at_m)

    @property
    def edges(self) -> Array:
        return self.course.edges

    @cached_property
    def spans_m(self) -> tuple[Array, Array]:
        """Where along each edge the leg starts and stops."""
        edges, _, start_m, stop_m = self.course
        starts, stops = np.zeros(len(edges)), self.metric.network.roads.edge_m.take(edges)
        starts[0], stops[-1] = start_m, stop_m
        return starts, stops

    @cached_property
    def metres(self) -> Array:
        """By edge."""
        edges, _, start_m, stop_m = self.course
        metres: Array = self.metric.network.roads.edge_m.take(edges)
        metres[-1] = stop_m
        metres[0] -= start_m
        return metres

    def metres_on(self, chosen: Array) -> float:
        """How far the leg drives on the chosen segments."""
        return float(self.metres @ chosen[segment_of(self.edges)])

    def end_seconds(self) -> tuple[float, float]:
        """Of driving on the first edge and on the last. If they are one, the second counts."""
        (edges, _, start_m, stop_m), roads, speeds = self.course, self.metric.network.roads, self.metric.speeds
        first = edges.item(0)
        if len(edges) == 1:
            return 0.0, speeds.seconds(roads, first, start_m, stop_m)
        first_s = speeds.seconds(roads, first, start_m, roads.edge_m.item(first))
        return first_s, speeds.seconds(roads, edges.item(-1), 0.0, stop_m)

    def _driving_s(self) -> Array:
        """By edge, without the turns."""
        seconds: Array = self.metric.speeds.edge_s.take(self.edges)
        seconds[0], seconds[-1] = self.end_seconds()
        return seconds

    @cached_property
    def seconds(self) -> Array:
        """By edge, each with the turn at its end."""
        seconds = self._driving_s()
        seconds[:-1] += self.metric.speeds.turn_s.take(self.course.arcs)
        return seconds

    @property
    def duration_s(self) -> float:
        return self.cost if self.metric.is_time else float(self.seconds.sum())

    @cached_property
    def distance_m(self) -> float:
        return float(self.metres.cumsum().item(-1))  # in order, as the kernel sums them

    @property
    def through(self) -> Point | None:
        """Where the through-node's edge begins."""
        if self._through < 0:
            return None
        roads, edge = self.metric.network.roads, self.metric.network.edge.item(self._through)
        if edge == self.edges.item(0):
            return self.spots[0].lat, self.spots[0].lon
        point = roads.start_point(edge)
        return roads.lat.item(point), roads.lon.item(point)

    @cached_property
    def _drawing(self) -> Drawing:
        start, stop = self.spots
        ends = np.array([self.course.start_m, self.distance_m, start.lon, start.lat, stop.lon, stop.lat])
        whole, rows, nodes = draw_leg(shapes_of(self.metric.network.roads), self.edges, ends)
        return Drawing(
            whole.line[:rows], whole.row_m[:rows], whole.row_point[:rows], whole.edge_row, whole.nodes[:nodes]
        )

    @property
    def line(self) -> tuple[Array, Array]:
        """Rows of (lon, lat), at least two, and the row at which each edge begins."""
        return self._drawing.line, self._drawing.edge_row

    def annotations(self) -> tuple[Array, Array, Array]:
        """The metres and the seconds of driving between the rows of `line`, and a node for each row.

        Turns take further seconds. An end between two nodes stands for the one outside the leg.
        """
        row_m, nodes = self._drawing.row_m, self.metric.network.roads.osm_node.take(self._drawing.row_point)
        row_s = np.interp(row_m, np.append(0, self.metres.cumsum()), np.append(0, self._driving_s().cumsum()))
        return np.diff(row_m), np.diff(row_s), nodes


def shapes_of(roads: Roads) -> Shapes:
    return Shapes(roads.first_point, roads.along_m, roads.lat, roads.lon, roads.osm_node, FIRST_SHAPE_ID)


def joined_line(legs: Sequence[Leg]) -> Array:
    """Rows of (lon, lat), with each stop once."""
    return joined([leg.line[0] for leg in legs])


def joined(lines: Sequence[Array]) -> Array:
    """Lines that each begin where the one before ends."""
    return lines[0] if len(lines) == 1 else np.concatenate([lines[0], *(line[1:] for line in lines[1:])])


def spot_on(roads: Roads, edge: int, at_m: float) -> Spot:
    segment = segment_of(edge)
    along_m = float(roads.edge_m.item(edge) - at_m if is_backward(edge) else at_m)
    first, last = roads.first_point.item(segment), roads.first_point.item(segment + 1) - 1
    after = bisect.bisect_left(roads.along_m, along_m, first + 1, last)
    start_m, end_m = roads.along_m.item(after - 1), roads.along_m.item(after)
    share = (along_m - start_m) / (end_m - start_m) if end_m > start_m else 0.0
    lat, lon = ((1 - share) * axis.item(after - 1) + share * axis.item(after) for axis in (roads.lat, roads.lon))
    return Spot(segment, along_m, lat, lon, 0.0, -1)
