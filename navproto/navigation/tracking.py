"""Where the car is: screening a fix, weighing it, and deciding whether the route has been left."""

import functools
import math
from typing import NamedTuple

import numpy as np

from ..base.arrays import Array
from ..base.geo import METRES_PER_DEGREE
from ..kernels.navigation.layout import GUESS, OFF_ROUTE, Model, RoadMap, Sighting
from ..kernels.navigation.tracker import track_fix
from ..kernels.roads.edges import reverse
from ..network.network import Network
from .course import Course
from .fixes import Fix
from .state import Receiver

_model = functools.cache(lambda crawl: Model(crawl=crawl))
# Another road must be this much likelier than the route, in log odds.
_SURE = 5.5
# Less will do where fixes are sparse, since the next is long in coming. They begin to be, and fully are, at these gaps.
_SPARSE_SURE, _SPARSE_S = 1.5, (5.0, 12.0)
# Both it and the fix must be this far from the place on the route, as a multiple of the usual error.
_APART_ERRORS = 2.0
# Turning round looks like drift for longer.
_TURNED_ROUND_M = 40.0
# A receiver's first fix is often poor.
_FIRST_APART_M = 60.0
# A fix is on no road if it is this far from the likeliest place: at least, and as a multiple of the usual error.
_LEAST_LOST_M, _LOST_ERRORS = 45.0, 4.0
# Fixes are off the road for this long before the driver is told.
_LOST_S = 4.0

# A fix that is older than the last by more than this shows a clock that has been set, not one that came late.
# So does one that is older by a little, and yet lies farther on.
_CLOCK_JUMP_S, _LATE_S = 600.0, 5.0
# No car gets this far, in m/s and metres. After so many such fixes in a row, the one before them was the wrong one.
_TOP_SPEED, _SLACK_M, _MOST_REFUSED = 60.0, 50.0, 5
_MOST_ERROR_M = 25.0
# The seconds that a first fix stands for, and the least that are taken to pass between two.
_FIRST_GAP_S, _LEAST_GAP_S = 30.0, 0.5
# The seconds over which the velocity and the errors are averaged, and the least errors that are believed.
_SPEED_MEMORY_S, _ERROR_MEMORY_S, _LEAST_OFFSET_M, _LEAST_JOLT_M = 3.0, 30.0, 5.0, 2.0


class Guess(NamedTuple):
    """A GUESS record."""

    node: int
    index_: int
    at_m: float
    route_m: float
    cost: float
    east: float
    north: float
    jolt: float
    idle_s: float

    @property
    def off_m(self) -> float:
        return math.hypot(self.east, self.north)


class Tracked(NamedTuple):
    """`elsewhere` is where the car is, if it has surely left the route."""

    receiver: Receiver
    guesses: Array
    elsewhere: Guess | None = None


def at_the_start(course: Course) -> Array:
    node, _, _, from_m, _, _ = course.track.item(0)
    return np.array([Guess(node, 0, from_m, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0)], GUESS)


def short_of_the_start(course: Course, car: Guess) -> Array:
    """The guesses for a car that is known to be elsewhere than on a new route."""
    guesses = np.append(at_the_start(course), np.array([car._replace(route_m=0.0, cost=0.0)], GUESS))
    guesses["cost"][0] = _SURE
    return guesses


def on_the_route(course: Course, index: int, car: Guess, others: Array) -> Array:
    """The guesses once the car is known to be on this entry of a course. The `others` stay, as ways off it."""
    node, _, _, from_m, to_m, start_m = course.track.item(index)
    at_m = min(max(car.at_m, from_m), to_m)
    guesses = np.concatenate([others[:1], others[others["node"] != car.node][: len(others) - 1]])
    guesses["index"], guesses["route_m"] = OFF_ROUTE, start_m + at_m - from_m
    guesses[0] = car._replace(node=node, index_=index, at_m=at_m, route_m=start_m + at_m - from_m, cost=0.0)
    return guesses


def is_lost(receiver: Receiver) -> bool:
    return receiver.lost_s >= _LOST_S


def track(network: Network, course: Course, receiver: Receiver, guesses: Array, fix: Fix) -> Tracked:
    """A fix that cannot be used leaves the guesses as they are."""
    if not fix.is_usable:
        return Tracked(receiver, guesses)
    east = (fix.lon - receiver.lon) * METRES_PER_DEGREE * math.cos(math.radians(fix.lat))
    north = (fix.lat - receiver.lat) * METRES_PER_DEGREE
    seconds, is_ahead = fix.time - receiver.time, east * receiver.east + north * receiver.north > 0
    if -(_LATE_S if is_ahead else _CLOCK_JUMP_S) < seconds <= 0:
        return Tracked(receiver, guesses)
    is_first = math.isnan(seconds)
    seconds = _FIRST_GAP_S if is_first else receiver.gap_s if seconds < 0 else seconds
    if not is_first and math.hypot(east, north) > _TOP_SPEED * seconds + _SLACK_M:
        if receiver.refused < _MOST_REFUSED and not receiver.lost_s:
            return Tracked(receiver._replace(refused=receiver.refused + 1), guesses)
        seconds, east, north = _FIRST_GAP_S, 0.0, 0.0

    share = 0.0 if is_first else 1 - math.exp(-seconds / _SPEED_MEMORY_S)
    east, north = _towards(receiver.east, east / seconds, share), _towards(receiver.north, north / seconds, share)
    speed = math.hypot(east, north) if math.isnan(fix.speed) else fix.speed
    stated_m = 0.0 if math.isnan(fix.accuracy) else fix.accuracy
    offset_m, jolt_m = max(receiver.offset_m, stated_m / 2), max(receiver.jolt_m, stated_m / 6)
    manner = network.roads.manner
    model, slip_m = _model(manner.crawl), manner.slip * (jolt_m - _LEAST_JOLT_M)
    heading = fix.heading if speed >= model.crawl else math.nan
    gap_s = receiver.gap_s if is_first else min(seconds, _FIRST_GAP_S if receiver.used == 1 else 1.5 * receiver.gap_s)
    sparseness = 1.0 if is_first else min(max((gap_s - _SPARSE_S[0]) / (_SPARSE_S[1] - _SPARSE_S[0]), 0.0), 1.0)
    sighting = Sighting(fix.lat, fix.lon, seconds, speed, heading, offset_m, jolt_m, sparseness, is_first, slip_m)
    guesses = track_fix(_road_map(network), course.track, model, sighting, guesses)

    rows = guesses.tolist()
    on_route, best = Guess(*rows[0]), Guess(*min(rows, key=lambda row: row[4]))
    is_near = best.off_m <= max(_LEAST_LOST_M, _LOST_ERRORS * offset_m)
    if is_near and is_lost(receiver) and not sparseness:
        # What was seen off the road says nothing of the road that the car comes back to.
        guesses["cost"][0], on_route = 0.0, on_route._replace(cost=0.0)
    share = min(seconds / _ERROR_MEMORY_S, 0.2) * is_near
    receiver = Receiver(
        fix.lat,
        fix.lon,
        fix.time,
        min(max(gap_s, _LEAST_GAP_S), _FIRST_GAP_S),
        east,
        north,
        speed,
        offset_m=_usual_error(receiver.offset_m, best.off_m, share, _LEAST_OFFSET_M),
        jolt_m=_usual_error(receiver.jolt_m, best.jolt, share, _LEAST_JOLT_M),
        lost_s=0.0 if is_near else receiver.lost_s + seconds,
        used=receiver.used + 1,
    )
    is_elsewhere = is_near and best.index_ == OFF_ROUTE and _has_left(network, on_route, best, sighting)
    return Tracked(receiver, guesses, best if is_elsewhere else None)


def _has_left(network: Network, on_route: Guess, other: Guess, fix: Sighting) -> bool:
    has_turned_round = network.edge.item(on_route.node) == reverse(network.edge.item(other.node))
    least_m = _TURNED_ROUND_M if has_turned_round else network.roads.manner.least_apart_m
    least_m = max(least_m, _APART_ERRORS * fix.offset_m, _FIRST_APART_M * fix.is_first)
    apart_m = math.hypot(on_route.east - other.east, on_route.north - other.north)
    sure = _towards(_SURE, _SPARSE_SURE, fix.sparseness)
    return on_route.cost >= sure and min(apart_m, on_route.off_m) >= least_m and on_route.off_m > 1.5 * other.off_m


def _towards(old: float, new: float, share: float) -> float:
    return old + share * (new - old)


def _usual_error(usual_m: float, seen_m: float, share: float, least_m: float) -> float:
    """A running root mean square, which one wild fix moves only a little."""
    return min(max(math.sqrt(_towards(usual_m**2, min(seen_m, 3 * usual_m) ** 2, share)), least_m), _MOST_ERROR_M)


def _road_map(network: Network) -> RoadMap:
    roads = network.roads
    shapes = roads.lat, roads.lon, roads.along_m, roads.first_point
    junctions = roads.head, roads.first_leaving, roads.leaving, roads.is_open
    return RoadMap(*shapes, *junctions, network.edge, network.turns, network.grid)
