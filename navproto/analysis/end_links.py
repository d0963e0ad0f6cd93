"""Where many places join the turn graph, by the same rules as the ends of one trip."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from ..base.arrays import Array
from ..kernels.analysis.cone import END_LINK
from ..network.snap import Spot
from ..routing.ends import Port, Query, arrivals, departures
from ..routing.metric import Metric

_EndLink = tuple[int, int, float, float, float, float, bool]


def start_links(metric: Metric, spots: Sequence[Spot | None]) -> Array:
    """A node's arcs cost its whole edge, so a start takes off the part behind it."""
    ends: list[_EndLink] = []
    for place, spot in enumerate(spots):
        for port in departures(metric.network, spot, metric.state) if spot else ():
            cost, seconds = _up_to(metric, port)
            if cost < math.inf:
                ends.append((place, port.node, port.at_m, -cost, -seconds, -port.at_m, False))
            else:
                ends += _past_a_closure(metric, place, port)
    return np.array(ends, END_LINK)


def finish_links(metric: Metric, spots: Sequence[Spot | None]) -> Array:
    ends: list[_EndLink] = []
    for place, spot in enumerate(spots):
        for port in arrivals(metric.network, spot, metric.state) if spot else ():
            cost, seconds = _up_to(metric, port)
            if cost < math.inf:
                ends.append((place, port.node, port.at_m, cost, seconds, port.at_m, False))
    return np.array(ends, END_LINK)


def _up_to(metric: Metric, port: Port) -> tuple[float, float]:
    """The cost and the real time from the start of the port's edge to the port."""
    edge = metric.network.edge.item(port.node)
    cost = metric.part(edge, 0.0, port.at_m)[0]
    return cost, cost if metric.is_time else metric.speeds.seconds(metric.network.roads, edge, 0.0, port.at_m)


def _past_a_closure(metric: Metric, place: int, port: Port) -> Iterator[_EndLink]:
    roads, edge = metric.network.roads, metric.network.edge.item(port.node)
    rest_s = metric.speeds.seconds(roads, edge, port.at_m, roads.edge_m.item(edge))
    for start in Query(metric, [port], []).starts:
        seconds = rest_s + metric.speeds.turn_s.item(start.arc)
        yield place, start.node, port.at_m, start.cost, seconds, start.length_m, True
