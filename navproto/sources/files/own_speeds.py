"""The `travel_time` and `speed_kph` that a user has put on an OSMnx graph."""

import math
from typing import Any

import numpy as np

from ...base.arrays import Array
from ...base.geo import distance_m
from ...errors import InputError
from ...osm.extract import Extract
from ...osm.highways import is_street

_UNUSED = "The graph's own speed_kph and travel_time are not used. To use them: load_city(G, own_speeds=True)."
# A way that takes no time, or for ever, is driven at one of these speeds.
_SLOWEST_KMH, _FASTEST_KMH = 1e-6, 1e6


def weights_of(along: dict[str, Any], back: dict[str, Any]) -> list[float]:
    """The seconds of two opposite edges, and then their km/h. NaN where one is missing."""
    return [_number(edge.get(key)) for key in ("travel_time", "speed_kph") for edge in (along, back)]


def way_speeds(extract: Extract, weights: Array, *, used: bool) -> tuple[Array, list[str]]:
    """`Extract.way_kmh` for a row of `weights_of` a way, and notes. A travel time wins over a speed."""
    on_street = np.array([is_street(tags) for tags in extract.tag_sets], np.bool_)[extract.way_tags]
    has_none = np.isnan(weights[on_street]).all()
    if not used:
        return np.empty((0, 2)), [] if has_none else [_UNUSED]
    if has_none:
        raise InputError("no edge has a travel_time or a speed_kph. Add them, or leave out own_speeds")
    if (weights[on_street] < 0).any():
        raise InputError("an edge has a negative travel_time or speed_kph")
    seconds, given_kmh = weights[:, :2], weights[:, 2:]
    timed_kmh = 3.6 * _lengths_m(extract)[:, None] / np.maximum(seconds, 1e-9)
    kmh = np.where(np.isnan(seconds), given_kmh, timed_kmh).clip(_SLOWEST_KMH, _FASTEST_KMH)
    lacking = int(np.isnan(kmh[on_street]).any(axis=1).sum())
    return kmh, [f"{lacking:,} roads have no travel_time or speed_kph, and get the car profile's."] if lacking else []


def _lengths_m(extract: Extract) -> Array:
    node = np.searchsorted(extract.node_id, extract.way_nodes)
    lat, lon = extract.node_lat[node], extract.node_lon[node]
    travelled = np.append(0, np.cumsum(distance_m(lat[:-1], lon[:-1], lat[1:], lon[1:])))
    lengths: Array = np.maximum(travelled[extract.way_first[1:] - 1] - travelled[extract.way_first[:-1]], 1e-6)
    return lengths


def _number(value: Any) -> float:
    try:
        return float(value)
    except (TypeError, ValueError):
        return math.nan
