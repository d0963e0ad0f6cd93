"""New ways on from where the car is, and the way that it is heading."""

import contextlib
import math
from collections.abc import Sequence

import numpy as np

from ..base.geo import METRES_PER_DEGREE
from ..directions.route import Route, stops_of
from ..errors import NavprotoError, NoRouteError
from ..kernels.directions.layout import TURN
from ..kernels.roads.edges import reverse
from ..network.approach import Approach
from ..network.snap import Spot
from ..places.place import Place, point_place
from ..routing.ends import leaving_copy
from ..routing.leg import Leg, Legs, Path, spot_on
from ..routing.planner import Planner
from ..routing.stops import Stop, on_road
from .course import Course, rest_of
from .situation import Situation
from .state import Receiver

# A driver needs this long to hear an instruction and obey it, and at least this many metres.
_REACTION_S, _LEAST_LEAD_M = 3.0, 15.0
# Off the map, a car is looked for where it will be in this many seconds, on a road within this angle of its way.
_AHEAD_S, _SAME_WAY_DEGREES = 5.0, 60.0


def lead_m(speed: float) -> float:
    return max(_REACTION_S * speed, _LEAST_LEAD_M)


def car_spot(now: Situation, node: int, at_m: float) -> Spot:
    """It can be left only as the car is heading, and with the bans in force that it has driven into."""
    edge = now.network.edge.item(node)
    return spot_on(now.roads, edge, at_m)._replace(edge=edge, node=leaving_copy(now.network, node))


def stop_of(now: Situation, course: Course, leg: int) -> Stop:
    """Where a leg ends. If another follows, it is to be reached the same way as now, so that the two still join."""
    path, spot = course.legs[leg].path, course.legs[leg].spots[1]
    if leg + 1 < len(course.legs):
        spot = spot_on(now.roads, path.edges.item(-1), path.stop_m)._replace(edge=path.edges.item(-1))
    return Stop(stops_of(course.route)[leg], spot, None)


def ways_on(planner: Planner, car: Spot, stops: Sequence[Stop]) -> list[Legs]:
    """From the car's own spot, for which nothing can stand in."""
    with contextlib.suppress(NoRouteError):
        found = planner.connect_stops([Stop(point_place(car.lat, car.lon), car, None), *stops])
        return found.routes if found.spots[0] == car else []
    return []


def reroute(now: Situation, course: Course, leg: int, car: Spot, speed: float) -> Route | None:
    """Through the stops from the end of this leg on. Only the next two legs are planned anew."""
    places, planner = stops_of(course.route)[leg:], now.planner(1)
    stops = [Stop(places[0], course.legs[leg].spots[1], None)]
    stops += [stop_of(now, course, leg + 1)] if len(places) > 1 else []
    if now.roads.manner.turns_on_the_spot:
        car = car._replace(edge=-1, node=-1)
    routes = ways_on(planner, car, stops)
    if routes and car.edge >= 0:
        routes = _with_time_to_react(now, routes[0], stops, lead_m(speed)) or routes
    # At the end of a dead end the car must turn round, and on a road that is closed at this hour it must get out.
    either_way = car._replace(edge=-1, node=-1)
    routes = routes or ways_on(planner, either_way, stops) or _out_of_hours(now, either_way, stops)
    return now.route([*routes[0], *course.legs[leg + 2 :]], places) if routes else None


def from_nearest_road(now: Situation, course: Course, leg: int, car: Spot, receiver: Receiver) -> Route | None:
    """For a car whose own road leads nowhere, as at a gap in the map: from the road that it is about to come to.

    That is the nearest which leads on, of those that run the car's way if it is moving.
    """
    places, speed = stops_of(course.route)[leg:], math.hypot(receiver.east, receiver.north)
    starts = [Stop(point_place(car.lat, car.lon), car, None)]
    if speed >= now.roads.manner.crawl:
        heading = Approach(math.degrees(math.atan2(receiver.east, receiver.north)), _SAME_WAY_DEGREES)
        ahead = _AHEAD_S / METRES_PER_DEGREE
        lat, lon = car.lat + ahead * receiver.north, car.lon + ahead * receiver.east / math.cos(math.radians(car.lat))
        with contextlib.suppress(NavprotoError):
            starts.insert(0, on_road(now.metric, point_place(lat, lon), heading))
    for start in starts:
        with contextlib.suppress(NoRouteError):
            first = now.planner(1).connect_stops([start, stop_of(now, course, leg)]).routes[0]
            return now.route([*first, *course.legs[leg + 1 :]], places)
    return None


def off_a_closed_road(now: Situation, course: Course, leg: int, rest: Path) -> Route | None:
    """For a car whose own edge is closed: to the end of that, and on by open roads. `rest` is the rest of its leg."""
    node, stops = leaving_copy(now.network, rest.nodes.item(0)), [stop_of(now, course, leg)]
    paths = [
        way.path
        for head, arc in now.network.turns_from(node)
        if arc not in now.metric.state.closed_arcs
        for [way] in _by_way_of(now, [node, head], [arc], rest.start_m, stops)
    ]
    seconds = [now.seconds(rest_of(path, 1, 0.0)) for path in paths]
    if min(seconds, default=np.inf) == np.inf:
        return None
    return route_along(now, course, leg, paths[np.argmin(seconds)])


def _out_of_hours(now: Situation, car: Spot, stops: Sequence[Stop]) -> list[Legs]:
    if now.conditions.depart is None:
        return []
    timeless = now.engine.planner(now.request, now.conditions._replace(depart=None)).for_the_best()
    return ways_on(timeless, car, stops)


def _with_time_to_react(now: Situation, legs: Legs, stops: Sequence[Stop], lead: float) -> list[Legs]:
    """If the route turns off too soon to be obeyed: the best one that first goes straight on. Otherwise none."""
    kinds, path = now.engine.built.guide.turnings["kind"], legs[0].path
    near = int(np.searchsorted(legs[0].metres[:-1].cumsum(), lead))
    if not any(kinds.item(arc) >= TURN for arc in path.arcs[:near].tolist()):
        return []
    nodes, arcs, ahead_m = [path.nodes.item(0)], list[int](), legs[0].metres.item(0)
    while ahead_m < lead and (turn := _straight_on(now, nodes[-1])) and turn[0] not in nodes:
        nodes.append(turn[0])
        arcs.append(turn[1])
        ahead_m += now.network.length_of_node.item(turn[0])
    return _by_way_of(now, nodes, arcs, path.start_m, stops) if arcs else []


def _by_way_of(now: Situation, nodes: list[int], arcs: list[int], start_m: float, stops: Sequence[Stop]) -> list[Legs]:
    """The best route that begins with these nodes and the arcs between them, if there is one."""
    start = car_spot(now, nodes[-1], 0.0)
    routes = ways_on(now.planner(1), start, stops) if start.node == nodes[-1] else []
    if not routes:
        return []
    rest, *later = routes[0]
    all_nodes = np.append(np.array(nodes[:-1], np.int32), rest.path.nodes)
    all_arcs = np.append(np.array(arcs, np.int32), rest.path.arcs)
    whole = Path(all_nodes, now.network.edge.take(all_nodes), all_arcs, start_m, rest.path.stop_m)
    return [(leg_to(now, whole, rest.spots[1]), *later)]


def _straight_on(now: Situation, node: int) -> tuple[int, int] | None:
    """The node and arc that a driver takes who is told nothing."""
    network, kinds, turn_s = now.network, now.engine.built.guide.turnings["kind"], now.metric.speeds.turn_s
    back = reverse(network.edge.item(node))
    for head, arc in network.turns_from(node):
        if kinds.item(arc) < TURN and network.edge.item(head) != back and turn_s.item(arc) < np.inf:
            return head, arc
    return None


def leg_to(now: Situation, path: Path, end: Spot) -> Leg:
    """It keeps the spot of its stop, which may be a junction that any road leads to."""
    leg = now.leg(path)
    return leg._replace(spots=(leg.spots[0], end))


def route_along(now: Situation, course: Course, leg: int, path: Path) -> Route:
    """Another path to the end of a leg, and the course's later legs."""
    places: Sequence[Place] = stops_of(course.route)[leg:]
    return now.route([leg_to(now, path, course.legs[leg].spots[1]), *course.legs[leg + 1 :]], places)
