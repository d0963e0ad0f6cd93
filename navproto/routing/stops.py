"""Putting a trip's places on roads that connect."""

import itertools
from collections.abc import Sequence

import numpy as np

from ..errors import NoRouteError, PlaceError
from ..network.grid import CAN_ARRIVE, CAN_LEAVE
from ..network.snap import MAX_SNAP_M, Spot, nearest_spot, snap
from ..places.place import Place, own_streets
from .planner import Legs, Search, plan
from .preferences import Metric


def connect(search: Search, places: Sequence[Place]) -> tuple[list[Spot], list[Legs]]:
    """The spots and routes. Places go to their nearest roads if those connect, and else to the main network."""
    metric = search.metric
    needs = [CAN_LEAVE, *[CAN_LEAVE | CAN_ARRIVE] * (len(places) - 2), CAN_ARRIVE]
    spots = [_snap(metric, place, 0) or _refuse_outside(metric, place) for place in places]
    stranded = [
        metric.network.snap_flags.item(spot.segment) & need != need for spot, need in zip(spots, needs, strict=True)
    ]
    routes = plan(search, spots)
    if not routes and any(stranded):
        moves = zip(places, needs, spots, stranded, strict=True)
        moved = [(_snap(metric, place, need) or spot) if move else spot for place, need, spot, move in moves]
        # Two places that land on one spot of a far-off network have not been joined.
        if all(
            a[:2] != b[:2] or old_a[:2] == old_b[:2]
            for (a, old_a), (b, old_b) in itertools.pairwise(zip(moved, spots, strict=True))
        ):
            spots, routes = moved, plan(search, moved)
    if not routes:
        closures = " with the roads that the traffic table closes" if metric.speeds.piece_s is not None else ""
        raise NoRouteError(
            f"No legal route leads from {' to '.join(place.label for place in places)}{closures}. "
            "Try a point on a larger road nearby."
        )
    return spots, routes


def _snap(metric: Metric, place: Place, required: int) -> Spot | None:
    streets = None if place.kind == "coordinates" else np.array(own_streets(place), np.int32)
    return snap(metric.network, place.lat, place.lon, streets, required, metric.speeds.closed)


def _refuse_outside(metric: Metric, place: Place) -> Spot:
    network = metric.network
    if nearest_spot(network, place.lat, place.lon, MAX_SNAP_M):
        raise NoRouteError(f"The traffic table closes every road near {place.label}. Open one.")
    west, south, east, north = network.roads.bounds
    advice = f"It covers latitudes {south:.3f} to {north:.3f} and longitudes {west:.3f} to {east:.3f}."
    if abs(place.lon) <= 90 and nearest_spot(network, place.lon, place.lat, MAX_SNAP_M):
        advice = f"Latitude and longitude seem to be swapped: try {place.lon},{place.lat}."
    raise PlaceError(f"{place.label} is outside the city: no road is within {MAX_SNAP_M / 1000:g} km. {advice}")
