"""How well a place explains a fix, and the list of the best such places."""

import math
from typing import NamedTuple

from ...base.arrays import Array
from ..jit import hot, step
from .geometry import Place, closest
from .layout import OFF_ROUTE, Model, RoadMap, Sighting

# The degrees of freedom of Student's t. Receivers err far more often than a normal law allows.
_TAILS = 4.0
# Past the most that a fix may say, a worse fit still counts this much, so that the nearer place wins.
_BEYOND_THE_CAP = 0.05
# Two guesses on one edge are one if they are this close.
_SAME_GUESS_M = 20.0
# A way rejoins the route this far behind or ahead of where it left, at most. Any farther, and it takes a decision.
_REJOINS_BEHIND_M, _REJOINS_AHEAD_M = 10.0, 1000.0
# Driving faster than this, in m/s, and than this many times the speed so far, is unlikely.
_ANY_SPEED, _SPEEDING_UP = 20.0, 1.6
# A route may wind as it likes, so on it a roundabout way costs no more than this.
_MOST_FOR_WINDING = 2.0


class Scene(NamedTuple):
    """All that stays the same through one fix. `offers` are the next guesses; an unused one has an infinite cost."""

    roads: RoadMap
    track: Array
    model: Model
    fix: Sighting
    offers: Array


class Source(NamedTuple):
    """A guess for the fix before: where it is, its cost, the error that it expects now, and the seconds it has had."""

    x: float
    y: float
    cost: float
    east: float
    north: float
    seconds: float


class Stretch(NamedTuple):
    """Part of a node's edge, which begins `driven_m` from the source and is reached at a further `cost`.

    `entry` is its index in the track, or OFF_ROUTE; then the route was left `left_m` along it.
    """

    node: int
    entry: int
    from_m: float
    to_m: float
    driven_m: float
    cost: float
    left_m: float


@hot
def _surprise(metres: float, usual_m: float) -> float:
    return (_TAILS + 2) / 2 * math.log1p(metres * metres / (_TAILS * usual_m * usual_m))


@hot
def most_evidence(model: Model, fix: Sighting) -> float:
    return model.most_evidence + model.evidence_per_s * min(fix.seconds, 20.0)


@hot
def trust_in(model: Model, fix: Sighting) -> float:
    """A fix that follows another closely says little while the car stands."""
    return min(max(fix.speed / model.crawl, fix.seconds / 15, 0.1), 1.0)


@step
def _misfit(model: Model, fix: Sighting, place: Place, jolt_m: float) -> float:
    kept, off_m = math.exp(-fix.seconds / model.memory_s), math.hypot(place.x, place.y)
    afresh = _surprise(off_m, fix.offset_m)
    wandering = _surprise(jolt_m, max(fix.jolt_m, fix.offset_m * math.sqrt(1 - kept * kept)))
    cost = min(wandering, afresh + model.fresh_error) + model.offset_weight * min(fix.seconds, 5.0) * afresh
    # Fixes far apart cannot be weighed against each other, so each must be taken more at its word.
    cost += fix.sparseness * model.far_off_weight * max(off_m - 2.5 * fix.offset_m, 0.0)
    if not math.isnan(fix.heading):
        agreement = place.dx * math.sin(math.radians(fix.heading)) + place.dy * math.cos(math.radians(fix.heading))
        cost += model.heading_weight * min(1 - agreement, 1.5)
    most = most_evidence(model, fix)
    return trust_in(model, fix) * (min(cost, most) + _BEYOND_THE_CAP * max(cost - most, 0.0))


@step
def _cost_of_driving(fix: Sighting, source: Source, place: Place, driven_m: float, is_on_route: bool) -> float:
    winding = max(driven_m - math.hypot(place.x - source.x, place.y - source.y), 0.0) / (15 + 3 * source.seconds)
    usual_m = max(_ANY_SPEED, _SPEEDING_UP * fix.speed) * source.seconds + 15
    haste = max(driven_m - usual_m, 0.0) / (5 + 3 * source.seconds)
    return (min(winding, _MOST_FOR_WINDING) if is_on_route else winding) + haste


@step
def _rejoined(track: Array, edge: int, at_m: float, left_m: float) -> int:
    """The entry of the track that this place is on, in the leg that was left; or OFF_ROUTE."""
    leg = 0
    for i in range(len(track)):
        entry = track[i]
        if entry["start_m"] <= left_m:
            leg = entry["leg"]
        elif entry["leg"] > leg or entry["start_m"] > left_m + _REJOINS_AHEAD_M:
            break
        is_on_it = entry["edge"] == edge and entry["from_m"] <= at_m <= entry["to_m"]
        if is_on_it and entry["start_m"] + at_m - entry["from_m"] >= left_m - _REJOINS_BEHIND_M:
            return i
    return OFF_ROUTE


@step
def offer_closest(scene: Scene, source: Source, stretch: Stretch) -> None:
    """Offer the place of a stretch that fits the fix best. With a NaN for `driven_m`, it was not driven to."""
    roads, track, fix = scene.roads, scene.track, scene.fix
    edge, index = roads.edge[stretch.node], stretch.entry
    place = closest(roads, fix, edge, stretch.from_m, stretch.to_m, -source.east, -source.north)
    jolt_m = math.hypot(place.x + source.east, place.y + source.north)
    cost = source.cost + stretch.cost + _misfit(scene.model, fix, place, jolt_m)
    if not math.isnan(stretch.driven_m):
        cost += _cost_of_driving(fix, source, place, stretch.driven_m + place.at_m - stretch.from_m, index >= 0)
    if index == OFF_ROUTE:
        index = _rejoined(track, edge, place.at_m, stretch.left_m)
    node, route_m = stretch.node, stretch.left_m
    if index != OFF_ROUTE:
        node, route_m = track[index]["node"], track[index]["start_m"] + place.at_m - track[index]["from_m"]
    slot = slot_for(scene.offers, node, index, place.at_m, cost)
    if slot >= 0:
        guess = scene.offers[slot]
        guess["node"], guess["index"], guess["at_m"], guess["route_m"] = node, index, place.at_m, route_m
        guess["cost"], guess["east"], guess["north"] = cost, -place.x, -place.y
        guess["jolt"], guess["idle_s"] = jolt_m, 0.0


@step
def slot_for(offers: Array, node: int, index: int, at_m: float, cost: float) -> int:
    """That of the same guess or else of the worst, if this one is better; or -1.

    The first third of the slots are the route's, so that it is never crowded out.
    """
    first, stop = (len(offers) // 3, len(offers)) if index == OFF_ROUTE else (0, len(offers) // 3)
    worst = first
    for slot in range(first, stop):
        offer = offers[slot]
        is_same = offer["node"] == node and offer["index"] == index and abs(offer["at_m"] - at_m) < _SAME_GUESS_M
        if is_same and offer["cost"] < math.inf:
            worst = slot
            break
        if offer["cost"] > offers[worst]["cost"]:
            worst = slot
    return worst if cost < offers[worst]["cost"] else -1
