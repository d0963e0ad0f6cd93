"""The time that each turn takes."""

import numpy as np

from ...base.arrays import Array
from ...kernels.roads.edges import reverse
from ...profiles.flags import ROUNDABOUT
from ...profiles.profile import TurnCosts
from ..angles import angle_across
from ..delays import HAIRPIN_DEGREES
from ..roads import Roads
from ..signals import read_signals
from ..timed.rules import RoadState

_SHARPEST_DEGREES = 135
_EASY_DEGREES = 70


def turn_seconds(costs: TurnCosts, roads: Roads, before: Array, after: Array) -> Array:
    """For each turn from one edge into the next, on an empty road."""
    angle = angle_across(roads, before, after)
    right_angles = np.minimum(np.abs(angle), _SHARPEST_DEGREES) / 90
    seconds = np.where(angle > 0, costs.crossing_turn_s, costs.kerb_side_turn_s) * right_angles**2
    seconds += costs.give_way_s * _gives_way(roads)[before]
    seconds[np.abs(angle) >= HAIRPIN_DEGREES] = costs.u_turn_s
    seconds[roads.degree[roads.head[before]] < 3] = 0  # a bend in one road
    seconds[after == reverse(before)] = costs.u_turn_s
    total: Array = seconds + (roads.delay_s + costs.signal_s * read_signals(roads).waits)[before]
    return total


def turn_penalties(costs: TurnCosts, roads: Roads, before: Array, after: Array) -> Array:
    """For each turn at a junction: the seconds that it counts beyond its time."""
    degrees = np.abs(angle_across(roads, before, after))
    tightness = ((degrees - _EASY_DEGREES) / (_SHARPEST_DEGREES - _EASY_DEGREES)).clip(0, 1) ** 2
    seconds = costs.tight_turn_penalty_s * tightness + costs.any_turn_penalty_s * np.minimum(degrees / 90, 1) ** 2
    penalties: Array = seconds * (roads.degree[roads.head[before]] >= 3)
    return penalties


def arc_costs(roads: Roads, state: RoadState, edge_of_arc: Array, turning_s: Array) -> Array:
    """Of driving each arc's edge and turning, on the roads as the state has them."""
    cost: Array = roads.weighted(roads.seconds_at(state.kmh(roads.kmh)))[edge_of_arc] + turning_s
    cost[state.closed_arcs] = np.inf
    return cost


def _gives_way(roads: Roads) -> Array:
    """By edge: whether it meets a greater road, with no signal or gate."""
    level = np.repeat(roads.level, 2)
    top_level = np.minimum.reduceat(level[roads.leaving], roads.first_leaving[:-1])
    is_lesser = (level > top_level[roads.head]) & (roads.edge_flags & ROUNDABOUT == 0)
    gives_way: Array = is_lesser & (roads.delay_s == 0) & ~roads.signal
    return gives_way
