"""Deciding which pharmacy, or which branch of a brand, a trip means."""

import contextlib
import math
from collections.abc import Sequence

import numpy as np

from ..base.arrays import Array
from ..base.geo import distance_m
from ..errors import AmbiguousPlaceError, NoRouteError, PlaceError
from ..places.candidates import MOST_LISTED, ambiguity
from ..places.place import Choice, Place, at_entrance, pinned, remarks_on, with_remark
from ..routing.leg import total_seconds
from ..routing.planner import Planner

# This many places are timed, the closest first, but for those that could not win even at this speed.
_MOST_TIMED, _TOP_M_PER_S = 100, 36.0
_WORTH_A_HIERARCHY = 5
_ROUTE_POINTS = 200
# Beyond this far from its road, a place also costs the time to walk there.
_BY_THE_ROAD_M = 150.0
_WALKING_M_PER_S = 1.4


def only_place(stop: Place) -> Place:
    """For a stop that is part of no trip, so that nothing can decide a choice."""
    if isinstance(stop, Choice):
        raise _undecided(stop, "there is no other end to be nearest to")
    return at_entrance(stop)


def decide(planner: Planner, stops: Sequence[Place]) -> list[Place]:
    """Where each stop is.

    A choice at an end is the nearest to its neighbour, and one on the way is the least detour.
    """
    places = [stop if isinstance(stop, Choice) else at_entrance(stop) for stop in stops]
    last = len(places) - 1
    for i in (0, last, *range(1, last)):
        if isinstance(choice := places[i], Choice):
            before = [place for place in places[:i] if not isinstance(place, Choice)][-1:]
            after = [place for place in places[i + 1 :] if not isinstance(place, Choice)][:1]
            if not before and not after:
                raise _undecided(choice, "no other stop of the trip is one place, to be nearest to")
            places[i] = _quickest(planner.for_the_best(), before, choice, after)
    return places


def _quickest(planner: Planner, before: list[Place], choice: Choice, after: list[Place]) -> Place:
    if len(choice.places) > _WORTH_A_HIERARCHY:
        planner.search.metric.prepared()
    lat, lon = np.array([(place.lat, place.lon) for place in map(at_entrance, choice.places)]).T
    straight_m = np.sum([distance_m(lat, lon, other.lat, other.lon) for other in before + after], axis=0)
    order = np.argsort(straight_m, kind="stable")
    if before and after and len(order) > _MOST_TIMED:
        order = np.argsort(_metres_off_route(planner, before + after, lat, lon), kind="stable")
    best, best_s = at_entrance(choice.places[order[0]]), math.inf
    for i in order[:_MOST_TIMED].tolist():
        if straight_m[i] - 4 * _BY_THE_ROAD_M < best_s * _TOP_M_PER_S:
            place = at_entrance(choice.places[i])
            if (seconds := _seconds(planner, before, place, after)) < best_s:
                best, best_s = place, seconds
    why = "the least detour" if before and after else f"the nearest to {(before + after)[0].label}"
    travelling = planner.search.metric.network.roads.manner.words.travelling
    remark = f"For {choice.label!r}, {best.label} is {why} by {travelling} time, of {len(choice.places):,} places."
    for earlier in (*remarks_on(choice), remark):
        best = with_remark(best, earlier)
    return best


def _metres_off_route(planner: Planner, ends: list[Place], lat: Array, lon: Array) -> Array:
    """How far each point is from the direct route, or from its ends if there is none."""
    route_lat, route_lon = np.array([(end.lat, end.lon) for end in ends]).T
    with contextlib.suppress(NoRouteError):
        roads, [leg] = planner.search.metric.network.roads, planner.connect(ends).routes[0]
        points = roads.points_of(leg.path.edges)[0]
        points = points[:: len(points) // _ROUTE_POINTS + 1]
        route_lat, route_lon = np.append(route_lat, roads.lat[points]), np.append(route_lon, roads.lon[points])
    metres: Array = distance_m(lat[:, None], lon[:, None], route_lat, route_lon).min(axis=1)
    return metres


def _seconds(planner: Planner, before: list[Place], place: Place, after: list[Place]) -> float:
    """Infinite if the place cannot be reached."""
    try:
        _, spots, routes, _ = planner.connect([*before, place, *after])
    except (NoRouteError, PlaceError):
        return math.inf
    walk_m = max(spots[len(before)].snap_m - _BY_THE_ROAD_M, 0.0)
    return total_seconds(routes[0]) + walk_m / _WALKING_M_PER_S


def _undecided(choice: Choice, reason: str) -> AmbiguousPlaceError:
    candidates = [pinned(place) for place in choice.places[:MOST_LISTED]]
    return ambiguity(choice.label, candidates, len(choice.places), reason)
