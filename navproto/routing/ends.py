"""Turning two spots on roads into the sources and targets of a search."""

import itertools
import math
from typing import NamedTuple, TypeVar

from ..base.arrays import Array
from ..base.records import packer
from ..kernels.alternatives.overlap import PIECE, Pieces
from ..kernels.core.layout import LINK, Ends
from ..kernels.roads.edges import forward_edge, reverse, segment_of
from ..kernels.roads.found_paths import PORT, walk_paths
from ..kernels.settled import settled
from ..network.network import END_PIECES, Network
from ..network.snap import Spot
from ..network.timed.rules import RoadState
from ..profiles.access import Access
from ..profiles.flags import EXPRESSWAY
from .leg import Leg, Path, time_path
from .metric import Metric

Ways = TypeVar("Ways", int, Array)

_walk_paths = settled(walk_paths)
_as_links, _as_pieces, _as_ports = packer(LINK), packer(PIECE), packer(PORT)


class Port(NamedTuple):
    """A node of the turn graph, and how far along its edge the spot lies."""

    node: int
    at_m: float


class Start(NamedTuple):
    """A source, with the cost, effort and length that it adds to a path, often less than nothing.

    If `arc` is not -1, the path first drives the rest of the port's edge and takes that turn.
    """

    node: int
    port: Port
    arc: int
    cost: float
    effort: float
    length_m: float


class Finish(NamedTuple):
    port: Port
    cost: float
    effort: float


def departures(network: Network, spot: Spot, state: RoadState | None = None) -> list[Port]:
    """At a junction, a road with a worse way out than another is taken only if the trip ends that way."""
    if spot.node >= 0:
        return [Port(spot.node, at_m) for _, at_m in directions_past(network, spot)]
    if spot.junction < 0:
        ports, state = directions_past(network, spot), state or network.state
        if (edge := _needless_direction(ports, state.way_out, state.way_in)) >= 0:
            return [Port(network.twin.item(edge), port.at_m) if port.node == edge else port for port in ports]
        return ports
    roads, way_out = network.roads, (state or network.state).way_out
    edges = [edge for edge in roads.edges_leaving(spot.junction) if roads.is_open.item(edge)]
    best = max(map(way_out.item, edges), default=0)
    return [Port(edge if way_out.item(edge) == best else network.twin.item(edge), 0.0) for edge in edges]


def arrivals(network: Network, spot: Spot, state: RoadState | None = None) -> list[Port]:
    """At a junction, a road with a worse way in than another is taken only if the trip starts that way."""
    if spot.junction < 0:
        sides, state = directions_past(network, spot), state or network.state
        ports = [Port(node, at_m) for edge, at_m in sides for node in network.nodes_of(edge)]
        if (edge := _needless_direction(sides, state.way_in, state.way_out)) >= 0:
            nodes = network.nodes_of(edge)
            return [port for port in ports if port.node not in nodes or network.twin.item(port.node) != port.node]
        return ports
    roads, way_in = network.roads, (state or network.state).way_in
    edges = [reverse(edge) for edge in roads.edges_leaving(spot.junction) if roads.is_open.item(reverse(edge))]
    ways = [(node, edge, way_in.item(node)) for edge in edges for node in network.nodes_of(edge)]
    best = max([way for _, _, way in ways], default=0)
    return [
        Port(node, roads.edge_m.item(edge))
        for node, edge, way in ways
        if way == best or network.twin.item(node) != node
    ]


def is_needless(way: Ways, opposite_way: Ways, other_way: Ways) -> Ways:
    """Whether an edge's `way` in or out is by an access-only road, while that of its opposite direction is not.

    Not if its `other_way`, out or in, is by one too: a trip may both start and end between two such roads.
    """
    most = Access.DESTINATION
    return (way > Access.CLOSED) & (way <= most) & (opposite_way > most) & (other_way > most)


def _needless_direction(sides: list[Port], way: Array, other_way: Array) -> int:
    """The edge that `is_needless`, or -1."""
    for one, other in itertools.permutations(port.node for port in sides) if len(sides) == 2 else ():
        if is_needless(way.item(one), way.item(other), other_way.item(one)):
            return one
    return -1


def leaving_copy(network: Network, node: int) -> int:
    """The copy by which a car drives off from a local road, or the node itself."""
    copies = network.nodes_of(network.edge.item(node))
    return next(other for other in copies if node in (other, network.twin.item(other)))


def departures_after(network: Network, spot: Spot, arrival: Port, state: RoadState | None = None) -> list[Port]:
    """A car may turn round at a stop and leave a local road again, but stopping lifts no turn restriction."""
    state = state or network.state
    edge, node, free = (
        network.edge.item(arrival.node),
        leaving_copy(network, arrival.node),
        departures(network, spot, state),
    )
    if network.roads.flags.item(segment_of(edge)) & EXPRESSWAY:
        free = [port for port in free if network.edge.item(port.node) != reverse(edge)]
    if spot.junction < 0:
        onward = {network.twin.item(edge): network.twin.item(node), edge: node}
        return [Port(onward.get(port.node, port.node), port.at_m) for port in free]
    heads = [head for head, arc in network.turns_from(node) if arc not in state.closed_arcs]
    onward = {network.edge.item(head): leaving_copy(network, head) for head in heads}
    if len(network.roads.edges_leaving(spot.junction)) == 2:
        onward.setdefault(reverse(edge), reverse(edge))
    ports = []
    for port in free:
        if (head := onward.get(own := network.edge.item(port.node))) is not None:
            ports.append(Port(head if port.node == own else network.twin.item(head), 0.0))
    return ports


def directions_past(network: Network, spot: Spot) -> list[Port]:
    """Each edge that may be driven past the spot at some hour, as its own node."""
    roads, forward = network.roads, forward_edge(spot.segment)
    backward, ports = reverse(forward), []
    if roads.is_open.item(forward) and spot.edge != backward:
        ports.append(Port(forward, spot.along_m))
    if roads.is_open.item(backward) and spot.edge != forward:
        ports.append(Port(backward, roads.edge_m.item(forward) - spot.along_m))
    return ports


class Query:
    """The ends of one search. A node's arcs cost its whole edge, so a start takes off the part behind it."""

    def __init__(self, metric: Metric, leaving: list[Port], arriving: list[Port]) -> None:
        self._metric = metric
        edge_of, part = metric.network.edge.item, metric.part
        self.finishes: dict[int, Finish] = {}
        for port in arriving:
            node, at_m = port
            cost, effort = part(edge_of(node), 0.0, at_m)
            if cost < math.inf:
                self.finishes[node] = Finish(port, cost, effort)
        self.starts: list[Start] = []
        for port in leaving:
            node, at_m = port
            cost, effort = part(edge_of(node), 0.0, at_m)
            finish = self.finishes.get(node)
            if cost < math.inf and not (finish and finish.port.at_m < at_m):
                self.starts.append(Start(node, port, -1, -cost, -effort, -at_m))
            else:  # a closure or the destination lies behind the start
                self._start_after(port, leaving)
        sources = [(start.node, -1 - i, start.cost) for i, start in enumerate(self.starts)]
        targets = [(node, -1 - i, finish.cost) for i, (node, finish) in enumerate(self.finishes.items())]
        links = _as_links(sources + targets)
        self.ends = Ends(links[: len(sources)], links[len(sources) :])

    def _start_after(self, port: Port, leaving: list[Port]) -> None:
        metric, network = self._metric, self._metric.network
        edge = network.edge.item(port.node)
        length_m = network.roads.edge_m.item(edge)
        cost, effort = metric.part(edge, port.at_m, length_m)
        taken = {other.node for other in leaving} - {port.node} | {start.node for start in self.starts}
        for node, arc in network.turns_from(port.node) if cost < math.inf else ():
            turn_cost, turn_effort = metric.turn(arc)
            if node not in taken and turn_cost < math.inf:
                self.starts.append(Start(node, port, arc, cost + turn_cost, effort + turn_effort, length_m - port.at_m))

    def legs(self, links: Array, found: Array, spots: tuple[Spot, Spot]) -> list[Leg]:
        """Those of a search's result, cheapest first."""
        metric, origin, legs = self._metric, (float(spots[0].lat), float(spots[0].lon)), []
        ports = [(node, arc, at_m) for _, (node, at_m), arc, _, _, _ in self.starts]
        ports += [(node, -1, at_m) for (node, at_m), _, _ in self.finishes.values()]
        walks, nodes, edges, arcs, times = _walk_paths(metric.ground, links, found, _as_ports(ports), origin)
        for first, stop, u_turns, start_m, stop_m, metres, seconds, cost, lat, lon in walks.tolist():
            path = Path(nodes[first:stop], edges[first:stop], arcs[first : stop - 1], start_m, stop_m)
            timing = times[first:stop], metres, seconds
            if metric.has_traffic:
                timing = time_path(metric.network.roads, metric.speeds, path)
            legs.append(Leg(path, spots, *timing, cost, None if math.isnan(lat) else (lat, lon), u_turns > 0))
        return legs

    def pieces(self, of_arcs: Array) -> Pieces:
        """Routes share a part-segment only if they take it in the same direction, so each has its own id."""
        network = self._metric.network
        first, edge_of = len(network.roads.flags), network.edge.item
        ids: dict[tuple[int, str], int] = {}
        rows = []
        for _, port, _, _, effort, length_m in self.starts:
            rows.append(
                (first + ids.setdefault((edge_of(port.node), "start"), len(ids)) % END_PIECES, length_m, effort)
            )
        for (node, at_m), _, effort in self.finishes.values():
            rows.append((first + ids.setdefault((edge_of(node), "finish"), len(ids)) % END_PIECES, at_m, effort))
        pieces = _as_pieces(rows)
        return Pieces(of_arcs, pieces[: len(self.starts)], pieces[len(self.starts) :])
