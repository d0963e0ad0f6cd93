"""The ways on foot from a road to the places that stand off it."""

from dataclasses import dataclass
from typing import NamedTuple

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


class WalkwayMap(NamedTuple):
    """The ways that may be `Walkways`, whatever the vehicle's size. The flags of `lines` are IS_STREET or 0.

    By segment, `road` is a segment of the roads on the same way, or -1, and `is_closed` says that no road has its
    tags. `head` goes by edge, and `points` has each junction's (lat, lon).
    Junction `meeting[0, i]` lies on segment `meeting[1, i]` of the roads.
    """

    grid: Grid
    lines: Lines
    length_m: Array
    road: Array
    is_closed: Array
    head: Array
    points: Array
    meeting: Array
