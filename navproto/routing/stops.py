"""Putting a trip's places on roads that connect."""

import itertools
from collections.abc import Sequence

import numpy as np

from ..errors import NoRouteError, PlaceError
from ..network.approach import Approach, approached
from ..network.snap import MAX_SNAP_M, Spot, nearest_spot, snap
from ..network.snap_flags import CAN_ARRIVE, CAN_LEAVE
from ..places.place import Place, own_streets
from .metric import Metric
from .planner import Legs, Search, is_same_spot, plan

# One for each place, or none at all.
Approaches = Sequence[Approach | None]


def connect(search: Search, places: Sequence[Place], approaches: Approaches = ()) -> tuple[list[Spot], list[Legs]]:
    """The spots and routes. Places go to their nearest roads if those connect, and else to the main network."""
    spots = first_spots(search.metric, places, approaches)
    routes = plan(search, spots)
    return (spots, routes) if routes else connect_nearby(search, places, spots, approaches)


def first_spots(metric: Metric, places: Sequence[Place], approaches: Approaches = ()) -> list[Spot]:
    return [first_spot(metric, place, approach) for place, approach in itertools.zip_longest(places, approaches)]


def first_spot(metric: Metric, place: Place, approach: Approach | None = None) -> Spot:
    """Where the place meets a road, whether that connects or not."""
    return _snap(metric, place, 0, approach) or _refuse(metric, place, approach)


def second_spot(metric: Metric, place: Place, first: Spot, need: int, approach: Approach | None = None) -> Spot:
    """The first spot if it has the `need`, of CAN_LEAVE and CAN_ARRIVE, and else the nearest that has."""
    is_stranded = metric.state.snap_flags.item(first.segment) & need != need
    return (is_stranded and _snap(metric, place, need, approach)) or first


def connect_nearby(
    search: Search, places: Sequence[Place], spots: list[Spot], approaches: Approaches
) -> tuple[list[Spot], list[Legs]]:
    """For first spots that no route joins."""
    metric = search.metric
    needs = [CAN_LEAVE, *[CAN_LEAVE | CAN_ARRIVE] * (len(places) - 2), CAN_ARRIVE]
    moved = [second_spot(metric, *stop) for stop in itertools.zip_longest(places, spots, needs, approaches)]
    # Two places that land on one spot of a far-off network have not been joined.
    stay_apart = all(
        not is_same_spot(a, b) or is_same_spot(old_a, old_b)
        for (a, old_a), (b, old_b) in itertools.pairwise(zip(moved, spots, strict=True))
    )
    if moved != spots and stay_apart and (routes := plan(search, moved)):
        return moved, routes
    closures = " with the roads that the traffic table closes" if metric.speeds.piece_s is not None else ""
    raise NoRouteError(
        f"No legal route leads from {' to '.join(place.label for place in places)}{closures}. "
        "Try a point on a larger road nearby."
    )


def _snap(metric: Metric, place: Place, required: int, approach: Approach | None) -> Spot | None:
    network, closed = metric.network, metric.speeds.closed
    streets = None if place.kind == "coordinates" else np.array(own_streets(place), np.int32)
    spot = snap(network, place.lat, place.lon, streets, required, closed, metric.state if required else None)
    return approached(network, place.lat, place.lon, spot, approach, required, closed) if spot and approach else spot


def _refuse(metric: Metric, place: Place, approach: Approach | None) -> Spot:
    network = metric.network
    if approach and _snap(metric, place, 0, None):
        raise PlaceError(f"No road near {place.label} runs in the direction {approach.bearing:g}°. Widen its range.")
    if nearest_spot(network, place.lat, place.lon, MAX_SNAP_M):
        raise NoRouteError(f"The traffic table closes every road near {place.label}. Open one.")
    west, south, east, north = network.roads.bounds
    advice = f"It covers latitudes {south:.3f} to {north:.3f} and longitudes {west:.3f} to {east:.3f}."
    if abs(place.lon) <= 90 and nearest_spot(network, place.lon, place.lat, MAX_SNAP_M):
        advice = f"Latitude and longitude seem to be swapped: try {place.lon},{place.lat}."
    raise PlaceError(f"{place.label} is outside the city: no road is within {MAX_SNAP_M / 1000:g} km. {advice}")
