"""Distances and directions on the globe, and ragged arrays of points. Angles are in degrees."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Point = tuple[float, float]

EARTH_RADIUS_M = 6_371_009
METRES_PER_DEGREE = math.radians(EARTH_RADIUS_M)
ATTRIBUTION = "© OpenStreetMap contributors"


def distance_m(lat1: Any, lon1: Any, lat2: Any, lon2: Any) -> Any:
    """Great-circle distance, of numbers or arrays."""
    across = np.cos(np.radians(lat1)) * np.cos(np.radians(lat2)) * np.sin(np.radians(lon2 - lon1) / 2) ** 2
    haversine = np.sin(np.radians(lat2 - lat1) / 2) ** 2 + across
    return 2 * EARTH_RADIUS_M * np.arcsin(np.sqrt(np.minimum(haversine, 1.0)))


def bearing(lat1: Any, lon1: Any, lat2: Any, lon2: Any) -> Any:
    """Clockwise from north, for points close together."""
    return np.degrees(np.arctan2((lon2 - lon1) * np.cos(np.radians(lat1)), lat2 - lat1)) % 360


def turn_angle(before: Any, after: Any) -> Any:
    """From -180 to 180; right is positive."""
    return (after - before + 180) % 360 - 180


def offsets(counts: Array) -> Array:
    """Where each of several runs starts, and where the last one stops."""
    return np.concatenate([[0], np.cumsum(counts, dtype=np.int64)])


def runs(starts: Array, counts: Array) -> Array:
    """The ranges start, start + 1, ... of the given lengths, end to end."""
    first = offsets(counts)
    indices: Array = np.repeat(starts - first[:-1], counts) + np.arange(first[-1])
    return indices


def positions(sorted_keys: Array, wanted: Array) -> Array:
    """The index of each wanted key, or -1."""
    if not len(sorted_keys):
        return np.full(len(wanted), -1)
    at = np.minimum(np.searchsorted(sorted_keys, wanted), len(sorted_keys) - 1)
    return np.where(sorted_keys[at] == wanted, at, -1)
