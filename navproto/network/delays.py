"""The time that a car loses at a junction. docs/car-profile.md says how the figures were fitted."""

import numpy as np

from ..base.arrays import Array, positions
from ..kernels.roads.edges import reverse
from ..osm.highways import ROAD_LEVELS
from ..profiles.flags import EXPRESSWAY, LOCAL, PRIVATE, ROUNDABOUT
from .angles import angle_across
from .cells import CELLS_A_ROW, grid_cells
from .roads import Roads

# On an empty road. A turn's time grows with the square of its angle.
SIGNAL_S = 4.0
KERB_SIDE_TURN_S, CROSSING_TURN_S = 3.5, 5.0
GIVE_WAY_S = 1.5
U_TURN_S = 25.0

# What other traffic adds in a town, on an ordinary day. They add up.
TOWN_JUNCTION_S, TOWN_MAIN_ROADS_S, TOWN_CROSSROADS_S, TOWN_SIGNAL_S = 1.0, 2.0, 4.5, 3.0
TOWN_CROSSING_TURN_S, TOWN_U_TURN_S = 4.0, 12.0
# The country ends, and the town begins, at so many junctions a square kilometre.
_COUNTRY_DENSITY, _TOWN_DENSITY = 15.0, 60.0
_CELL_M = 250.0

# How many times those town delays apply, by hour of the week.
_NIGHT, _ORDINARY, _BUSY, _PEAK = 0.4, 1.0, 1.5, 2.0
_WORKDAY = [_NIGHT] * 7 + [_ORDINARY] + [_BUSY] * 8 + [_PEAK] * 3 + [_BUSY] + [_ORDINARY] * 2 + [_NIGHT] * 2
_DAY_OFF = [_NIGHT] * 9 + [_ORDINARY] * 13 + [_NIGHT] * 2
TOWN_RHYTHM = _WORKDAY * 5 + _DAY_OFF * 2

# From one carriageway into the other is as good as a U-turn.
HAIRPIN_DEGREES = 160
_SHARPEST_DEGREES, _LEAST_TURN_DEGREES = 135, 55


def turn_seconds(roads: Roads, before: Array, after: Array) -> Array:
    """For each turn from one edge into the next, on an ordinary day."""
    angle = angle_across(roads, before, after)
    right_angles = np.minimum(np.abs(angle), _SHARPEST_DEGREES) / 90
    seconds = np.where(angle > 0, CROSSING_TURN_S, KERB_SIDE_TURN_S) * right_angles**2
    seconds += GIVE_WAY_S * _gives_way(roads)[before]
    seconds[np.abs(angle) >= HAIRPIN_DEGREES] = U_TURN_S
    seconds[roads.degree[roads.head[before]] < 3] = 0  # a bend in one road
    seconds[after == reverse(before)] = U_TURN_S
    total: Array = seconds + (roads.delay_s + SIGNAL_S * roads.signal)[before] + town_delays(roads, before, after)
    return total


def town_delays(roads: Roads, before: Array, after: Array) -> Array:
    """For each turn: the seconds lost to other traffic. Motorways and country roads lose none."""
    flags, level = roads.edge_flags, np.repeat(roads.level, 2)
    arms = np.bincount(roads.head, flags & (LOCAL | PRIVATE) == 0)[roads.head]
    main_arms = np.bincount(roads.head, level <= ROAD_LEVELS["tertiary"])[roads.head]
    seconds = TOWN_JUNCTION_S + TOWN_MAIN_ROADS_S * (main_arms >= 3) + TOWN_CROSSROADS_S * (arms >= 4)
    is_junction = (arms >= 3) & (flags & ROUNDABOUT == 0)
    seconds *= is_junction
    seconds += TOWN_SIGNAL_S * roads.signal
    # A fast road meets others by ramps, unless it has signals or comes to a lesser road.
    is_fast = (level <= ROAD_LEVELS["trunk"]) | (flags & EXPRESSWAY != 0)
    goes_on_fast = np.bincount(roads.head, is_fast)[roads.head] >= 2
    town = (_junctions_per_km2(roads, arms >= 3) - _COUNTRY_DENSITY) / (_TOWN_DENSITY - _COUNTRY_DENSITY)
    town = town.clip(0, 1) * ~(is_fast & goes_on_fast & ~roads.signal)

    angle = angle_across(roads, before, after)
    is_u_turn = (after == reverse(before)) | (np.abs(angle) >= HAIRPIN_DEGREES)
    gap_s = np.where(is_u_turn, TOWN_U_TURN_S, TOWN_CROSSING_TURN_S * (angle > _LEAST_TURN_DEGREES))
    delays: Array = (seconds[before] + gap_s * is_junction[before]) * town[before]
    return delays


def _gives_way(roads: Roads) -> Array:
    """By edge: whether it meets a greater road, with no signal or gate."""
    level = np.repeat(roads.level, 2)
    top_level = np.minimum.reduceat(level[roads.leaving], roads.first_leaving[:-1])
    is_lesser = (level > top_level[roads.head]) & (roads.edge_flags & ROUNDABOUT == 0)
    gives_way: Array = is_lesser & (roads.delay_s == 0) & ~roads.signal
    return gives_way


def _junctions_per_km2(roads: Roads, ends_at_junction: Array) -> Array:
    """By edge, over the nine cells of a grid that are around its end."""
    cell = grid_cells(roads, _CELL_M)
    _, one_edge_each = np.unique(roads.head[ends_at_junction], return_index=True)
    filled, counts = np.unique(cell[ends_at_junction][one_edge_each], return_counts=True)
    cells, cell_of_edge = np.unique(cell, return_inverse=True)
    counts = np.append(counts, 0)  # for position -1
    steps = [rows * CELLS_A_ROW + columns for rows in (-1, 0, 1) for columns in (-1, 0, 1)]
    around = np.sum([counts[positions(filled, cells + step)] for step in steps], axis=0)
    density: Array = around[cell_of_edge] / (3 * _CELL_M / 1000) ** 2
    return density
