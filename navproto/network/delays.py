"""The time that a car loses at a junction."""

import numpy as np

from ..base.arrays import Array
from ..base.geo import turn_angle
from ..kernels.roads.edges import reverse, segment_of
from ..osm.profile import ROUNDABOUT
from .roads import Roads

SIGNAL_S = 4.0
RIGHT_ANGLE_TURN_S = 5.0
GIVE_WAY_S = 1.5
U_TURN_S = 25.0

# From one carriageway into the other is as good as a U-turn.
HAIRPIN_DEGREES = 160
_SHARPEST_DEGREES = 135


def turn_seconds(roads: Roads, before: Array, after: Array) -> Array:
    junction = roads.head[before]
    angle = np.abs(np.nan_to_num(turn_angle(roads.bearing[reverse(before)] + 180, roads.bearing[after])))
    top_level = np.minimum.reduceat(roads.level[segment_of(roads.leaving)], roads.first_leaving[:-1])
    gives_way = (
        (roads.level[segment_of(before)] > top_level[junction]) & (roads.delay_s[before] == 0) & ~roads.signal[before]
    )
    gives_way &= (roads.flags[segment_of(before)] & ROUNDABOUT) == 0
    seconds = RIGHT_ANGLE_TURN_S * (np.minimum(angle, _SHARPEST_DEGREES) / 90) ** 2 + GIVE_WAY_S * gives_way
    seconds[angle >= HAIRPIN_DEGREES] = U_TURN_S
    seconds[roads.degree[junction] < 3] = 0  # a bend in one road
    seconds[after == reverse(before)] = U_TURN_S
    total: Array = seconds.astype(np.float64) + roads.delay_s[before] + SIGNAL_S * roads.signal[before]
    return total
