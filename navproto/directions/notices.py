"""What a driver should know about an answer."""

import datetime
import math
from collections.abc import Iterator, Sequence

import numpy as np

from ..base.clock import this_moment
from ..base.units import distance
from ..kernels.alternatives.overlap import MAX_ROUTES
from ..kernels.roads.edges import segment_of
from ..network.snap import Spot
from ..network.snap_flags import PRIVATE_WAY_IN, PRIVATE_WAY_OUT
from ..places.place import Place, remarks_on
from ..profiles.flags import PRIVATE
from ..profiles.manner import Words
from ..routing.deadline import WELL_AHEAD_S
from ..routing.leg import metres_on_edges
from ..routing.leg_search import Search
from ..routing.metric import Metric
from ..routing.preferences import FLAG_OF_AVOIDABLE
from .comparison import Comparison
from .route import Route

_FAR_FROM_ROAD_M = 150.0
_WORTH_A_NOTE_M = 30.0
FERRY_WAIT = "The wait for the ferry is not counted: check its timetable."
_WORSE = {"time": "slower", "distance": "longer", "usual": "less usual"}


def doubts(search: Search, places: Sequence[Place], spots: Sequence[Spot], routes: Comparison) -> Iterator[str]:
    """Where the answer departs from what was asked."""
    for i, (place, spot) in enumerate(zip(places, spots, strict=True)):
        yield from place_doubts(place, spot, routes.roads.manner.words, routes.units)
        private = PRIVATE_WAY_IN * (i > 0) | PRIVATE_WAY_OUT * (i < len(places) - 1)
        if search.metric.state.snap_flags.item(spot.segment) & private:
            yield from _private_ground(search.metric, place, spot, private)
    yield from _unavoidable(search, routes)
    yield from _cautions(routes)
    yield from _ferries(routes)
    if routes.terms.depart:
        yield from _waits(routes)


def place_doubts(place: Place, spot: Spot, words: Words, units: str = "km") -> Iterator[str]:
    if place.approximate:
        yield f"{place.label} is an approximate match: {place.note}."
    yield from remarks_on(place)
    if spot.walk_m > _WORTH_A_NOTE_M:
        walk = distance(spot.walk_m, units)
        yield words.out_of_reach.format(travellers=words.travellers.capitalize(), place=place.label, distance=walk)
    elif spot.snap_m > _FAR_FROM_ROAD_M:
        yield f"{place.label} is {distance(spot.snap_m, units)} from the road where the route meets it."


def deadline_doubts(route: Route, deadline: datetime.datetime) -> Iterator[str]:
    """For the first route of a trip that is to arrive by then."""
    if route.depart and route.depart < this_moment() < deadline:
        yield f"It is too late to arrive by {deadline:%H:%M}: that means leaving at {route.depart:%H:%M}."
    if route.arrive and deadline.timestamp() - route.arrive.timestamp() > WELL_AHEAD_S:
        yield f"The route arrives at {route.arrive:%H:%M}, well ahead of time: a later start finds a road closed."


def shortfall(search: Search, routes: Comparison) -> Iterator[str]:
    if len(routes.routes) < search.k:
        count = len(routes.routes)
        yield f"Found {count} route{'s' * (count > 1)} of the {search.k} asked for: {_why_fewer(search, routes)}."


def _private_ground(metric: Metric, place: Place, spot: Spot, private: int) -> Iterator[str]:
    roads = metric.network.roads
    if spot.junction >= 0:
        segments = [segment_of(edge) for edge in roads.edges_leaving(spot.junction)]
        if not all(metric.state.snap_flags[segments] & private):
            return
    if roads.flags.item(spot.segment) & PRIVATE:
        name = roads.street_name(roads.street.item(spot.segment))
        yield f"{place.label} is reached by {name + ', ' if name else ''}a private road. You may need permission."
    else:
        yield f"{place.label} lies behind a private road or gate. You may need permission."


def _cautions(routes: Comparison) -> Iterator[str]:
    """Each once, with the first road that has it and the routes that meet it."""
    roads = routes.roads
    if len(roads.cautions) == 1:
        return
    met: dict[str, tuple[int, set[int]]] = {}
    for rank, legs in enumerate(routes.routes, 1):
        segments = segment_of(np.concatenate([leg.path.edges for leg in legs]))
        for segment in segments[roads.caution[segments] > 0].tolist():
            for caution in roads.cautions[roads.caution.item(segment)]:
                met.setdefault(caution, (segment, set()))[1].add(rank)
    for caution, (segment, ranks) in met.items():
        road = roads.street_name(roads.street.item(segment)) or "a road"
        which = f"route{'s' * (len(ranks) > 1)} {', '.join(map(str, sorted(ranks)))}"
        yield f"On {which if len(routes.routes) > 1 else 'the route'}, {road} {caution}."


def _unavoidable(search: Search, routes: Comparison) -> Iterator[str]:
    if search.metric.avoided_edges is None or not metres_on_edges(routes.routes[0], search.metric.avoided_edges):
        return
    roads, wishes = search.metric.network.roads, search.metric.preferences
    groups = {}
    for kind in wishes.avoid:
        name = "ferries" if kind == "ferry" else f"{kind} roads"
        groups[name] = search.metric.edge_flags & FLAG_OF_AVOIDABLE[kind] != 0
    for name in sorted({roads.street_name(street) for street in wishes.avoid_streets}):
        streets = [street for street in wishes.avoid_streets if roads.street_name(street) == name]
        groups[name] = np.repeat(np.isin(roads.street, streets), 2)
    for name, edges in groups.items():
        if (metres := metres_on_edges(routes.routes[0], edges)) > 0:
            used = distance(max(metres, 1), routes.units)
            yield f"Could not avoid {name} entirely: the route uses {used}, as little as it can."


def _ferries(routes: Comparison) -> Iterator[str]:
    if not routes.roads.has_ferry:
        return
    ranks = [str(i) for i, legs in enumerate(routes.routes, 1) if metres_on_edges(legs, routes.roads.is_ferry) > 0]
    if len(ranks) == len(routes.routes):
        yield f"The trip takes a ferry. {FERRY_WAIT}"
    elif len(ranks) == 1:
        yield f"Route {ranks[0]} takes a ferry. {FERRY_WAIT}"
    elif ranks:
        yield f"Routes {', '.join(ranks[:-1])} and {ranks[-1]} take a ferry. {FERRY_WAIT}"


def _waits(routes: Comparison) -> Iterator[str]:
    for rank, legs in enumerate(routes.routes, 1):
        if wait_s := sum([leg.wait_s for leg in legs]):
            wait = f"{math.ceil(wait_s)} s" if wait_s < 60 else f"{math.ceil(wait_s / 60)} min"
            yield f"Route {rank} waits {wait} for a closed road to open, which is quicker than going round."


def _why_fewer(search: Search, routes: Comparison) -> str:
    if routes.distances_m[0] == 0:
        return "the trip starts where it ends"
    avoiding = search.metric.avoided_edges is not None or search.avoids_timed_tolls
    if search.method != "alternatives":
        more = " that keeps as well off what is avoided" if avoiding else ""
        return f"TMPS found no other{more}" if search.method == "tmps" else f"there is no other without a loop{more}"
    if len(routes.routes) == MAX_ROUTES:
        return "that is the most that this method returns"
    limits, worse = search.thresholds, _WORSE[search.metric.preferences.optimize]
    if worse == _WORSE["time"] and routes.roads.is_weighted:
        worse = "worse for time and comfort"
    return (
        f"the other candidates are over {limits.max_stretch:.0%} {worse}, share over {limits.max_overlap:.0%} of "
        f"their road with these{', use more of what is avoided' * avoiding}, or make needless detours"
    )
