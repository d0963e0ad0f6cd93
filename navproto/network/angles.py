"""The angles of turns, in degrees."""

import numpy as np

from ..base.arrays import Array
from ..base.geo import turn_angle
from ..kernels.roads.edges import Index, reverse, segment_of
from .roads import Roads


def turn_angles(bearing: Array, before: Index, after: Index) -> Array:
    """From one edge into the next, by their `bearings`: right is positive, and an edge of no length gives 0."""
    degrees: Array = np.nan_to_num(turn_angle(bearing[reverse(before)] + 180, bearing[after]))
    return degrees


def angle_across(roads: Roads, before: Array, after: Array) -> Array:
    """Positive across oncoming traffic, and negative to the kerb side."""
    rightwards = turn_angles(roads.bearing, before, after)
    across: Array = np.where(roads.keeps_left[segment_of(before)], rightwards, -rightwards)
    return across
