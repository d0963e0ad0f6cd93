"""Distances and directions on the globe. Angles are in degrees."""

import math
from typing import Any

import numpy as np

Point = tuple[float, float]
# West, south, east, north.
Box = tuple[float, float, float, float]

EARTH_RADIUS_M = 6_371_009
METRES_PER_DEGREE = math.radians(EARTH_RADIUS_M)
KM_PER_MILE = 1.609344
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
