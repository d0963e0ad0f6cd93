"""The ways on foot from a road to the places that stand off it."""

from dataclasses import dataclass

from ..base.arrays import Array
from ..kernels.roads.nearest import Grid, Lines

LONGEST_WALK_M = 1000.0
# Flags of a walkway: it leads to an entrance; it is a closed street or track, not a path or the outline of a square.
HAS_ENTRANCE, IS_STREET = 1, 2


@dataclass(frozen=True)
class Walkways:
    """The ways that cars may not take or cannot get to, cut up as the roads are. Their `group` is their street.

    From the end of edge e, the nearest entrance for cars is `walk_m[e]` away, at the (lat, lon) of `entrance[e]`.
    """

    grid: Grid
    lines: Lines
    length_m: Array
    walk_m: Array
    entrance: Array
