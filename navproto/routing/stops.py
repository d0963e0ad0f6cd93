"""Putting places on roads, and finding stand-ins for those whose roads are cut off."""

import datetime
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..base.arrays import Array
from ..errors import NoRouteError, PlaceError
from ..kernels.roads.edges import segment_of
from ..network.approach import Approach, approached
from ..network.network import Network
from ..network.snap import MAX_SNAP_M, Spot, nearest_spot, snap
from ..network.snap_flags import CAN_ARRIVE, CAN_LEAVE
from ..network.timed.timetable import NO_RULES
from ..places.place import Place, own_streets
from .metric import Metric


class Stop(NamedTuple):
    """A place, and the spot where it meets a road, whether that road connects or not.

    On a trip with a departure time, the car waits until the place `opens`, and then stays for `stay_s`.
    """

    place: Place
    spot: Spot
    approach: Approach | None
    opens: datetime.datetime | None = None
    stay_s: float = 0.0


def on_road(metric: Metric, place: Place, approach: Approach | None = None) -> Stop:
    return Stop(place, _snap(metric, place, 0, approach) or _refuse(metric, place, approach), approach)


def on_roads(metric: Metric, places: Sequence[Place]) -> list[Stop]:
    return [on_road(metric, place) for place in places]


def stand_in(metric: Metric, stop: Stop, need: int) -> Spot:
    """The stop's own spot if it has the `need`, of CAN_LEAVE and CAN_ARRIVE, and else the nearest that has."""
    is_cut_off = _is_cut_off(metric.network, metric.state.snap_flags, stop.spot, need)
    return (is_cut_off and _snap(metric, stop.place, need, stop.approach)) or stop.spot


def stand_ins(metrics: Sequence[Metric], stops: Sequence[Stop]) -> list[Spot]:
    """For a trip whose own spots no route joins, with a metric for each stop; [] if moving them cannot help."""
    own = [stop.spot for stop in stops]
    moved = [stand_in(metric, stop, need) for metric, stop, need in zip(metrics, stops, _needs(stops), strict=True)]
    # Places that all land on one spot of a far-off network have not been joined.
    goes_nowhere = len({spot.key for spot in moved}) == 1 < len({spot.key for spot in own})
    return [] if moved == own or goes_nowhere else moved


def is_always_cut_off(network: Network, spot: Spot, need: int) -> bool:
    return _is_cut_off(network, network.state_under(NO_RULES).snap_flags, spot, need)


def rules_may_be_the_cause(network: Network, stops: Sequence[Stop]) -> bool:
    """Not if some of the stops are on the main network at the best hour, and others never are."""
    cut_off = {is_always_cut_off(network, stop.spot, need) for stop, need in zip(stops, _needs(stops), strict=True)}
    return len(cut_off) == 1


def _needs(stops: Sequence[Stop]) -> list[int]:
    return [CAN_LEAVE, *[CAN_LEAVE | CAN_ARRIVE] * (len(stops) - 2), CAN_ARRIVE]


def _is_cut_off(network: Network, snap_flags: Array, spot: Spot, need: int) -> bool:
    if snap_flags.item(spot.segment) & need == need:
        return False
    others = network.roads.edges_leaving(spot.junction) if spot.junction >= 0 else ()
    return all(snap_flags.item(segment_of(edge)) & need != need for edge in others)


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
