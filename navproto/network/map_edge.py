"""Where a city's map ends."""

from typing import NamedTuple

from ..base.arrays import Array


class MapEdge(NamedTuple):
    """`cut_ends` has rows of (lon, lat): the points beyond which a road goes on, but not on this map."""

    cut_ends: Array
