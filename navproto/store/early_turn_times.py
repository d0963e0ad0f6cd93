"""The turn times on which lessons were learned before they began to record their own. Never change these figures."""

import numpy as np

from ..base.arrays import Array
from ..kernels.roads.edges import reverse
from ..network.angles import angle_across
from ..network.delays import has_only_ramps, public_arms, town_share
from ..network.network import Network
from ..osm.highways import ROAD_LEVELS
from ..profiles.flags import ROUNDABOUT

_WORKDAY = [0.4] * 7 + [1.0] + [1.5] * 8 + [2.0] * 3 + [1.5] + [1.0] * 2 + [0.4] * 2
_DAY_OFF = [0.4] * 9 + [1.0] * 13 + [0.4] * 2
# By hour of the week, and then for a trip with no time.
EARLY_TOWN_RHYTHM = np.array(_WORKDAY * 5 + _DAY_OFF * 2 + [1.0])


def early_turn_times(network: Network, before: Array, after: Array) -> tuple[Array, Array]:
    """For each turn: its seconds, and the part of them that followed the rhythm."""
    roads = network.roads
    if network.has_own_times:
        return np.zeros(len(before)), np.zeros(len(before))
    level, is_ring = np.repeat(roads.level, 2), roads.edge_flags & ROUNDABOUT != 0
    angle, is_back = angle_across(roads, before, after), after == reverse(before)
    is_u_turn = is_back | (np.abs(angle) >= 160)

    top_level = np.minimum.reduceat(level[roads.leaving], roads.first_leaving[:-1])[roads.head]
    gives_way = (level > top_level) & ~is_ring & (roads.delay_s == 0) & ~roads.signal
    turn_s = np.where(angle > 0, 5.0, 3.5) * (np.minimum(np.abs(angle), 135) / 90) ** 2 + 1.5 * gives_way[before]
    turn_s = np.where(is_u_turn, 25.0, turn_s) * (is_back | (roads.degree[roads.head[before]] >= 3))

    arms, main_arms = public_arms(roads), np.bincount(roads.head, level <= ROAD_LEVELS["tertiary"])[roads.head]
    junction_s = (1.0 + 2.0 * (main_arms >= 3) + 4.5 * (arms >= 4))[before] + np.where(is_u_turn, 12, 4 * (angle > 55))
    town_s = junction_s * ((arms >= 3) & ~is_ring)[before] + 3.0 * roads.signal[before]
    town_s *= (town_share(roads) * ~has_only_ramps(roads))[before]
    return turn_s + (roads.delay_s + 4.0 * roads.signal)[before] + town_s, town_s
