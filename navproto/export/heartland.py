"""The part of a map on which a page opens."""

import numpy as np

from ..base.geo import Box
from ..base.sparse import parts
from ..network.roads import Roads

# Roads that only a ferry joins to the largest network, or nothing does, count if they have this share of its segments.
_LEAST_SHARE = 0.5
# This share of the segments' ends is left out on each side.
_OUTSKIRTS = 0.02


def heartland(roads: Roads) -> Box:
    """The box in which nearly all roads lie. Ferries, far scraps and long roads out of town do not stretch it."""
    on_land = np.flatnonzero(~roads.is_ferry[::2])
    if not len(on_land):
        return roads.bounds
    ends = roads.head.reshape(-1, 2)[on_land]
    part = parts(len(roads.degree), ends[:, 0], ends[:, 1])[ends[:, 0]]
    sizes = np.bincount(part)
    segments = on_land[sizes[part] > _LEAST_SHARE * sizes.max()]
    points = np.append(roads.first_point[segments], roads.first_point[segments + 1] - 1)
    lon_lat = np.column_stack([roads.lon[points], roads.lat[points]])
    west, south = np.quantile(lon_lat, _OUTSKIRTS, axis=0, method="lower").tolist()
    east, north = np.quantile(lon_lat, 1 - _OUTSKIRTS, axis=0, method="higher").tolist()
    return west, south, east, north
