"""The time lost to other traffic at the junctions of a town. docs/car-profile.md says how the figures were fitted."""

import numpy as np

from ..base.arrays import Array, positions
from ..kernels.roads.edges import reverse
from ..osm.highways import ROAD_LEVELS
from ..profiles.flags import EXPRESSWAY, LOCAL, PRIVATE, ROUNDABOUT
from ..profiles.profile import TurnCosts
from .angles import angle_across
from .cells import grid_cells
from .roads import Roads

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
_LEAST_TURN_DEGREES = 55


def town_delays(costs: TurnCosts, roads: Roads, before: Array, after: Array) -> Array:
    """For each turn: the seconds lost to other traffic. Motorways and country roads lose none."""
    flags, level = roads.edge_flags, np.repeat(roads.level, 2)
    arms = np.bincount(roads.head, flags & (LOCAL | PRIVATE) == 0)[roads.head]
    main_arms = np.bincount(roads.head, level <= ROAD_LEVELS["tertiary"])[roads.head]
    seconds = costs.town_junction_s + costs.town_main_roads_s * (main_arms >= 3) + costs.town_crossroads_s * (arms >= 4)
    is_junction = (arms >= 3) & (flags & ROUNDABOUT == 0)
    seconds *= is_junction
    seconds += costs.town_signal_s * roads.signal
    # A fast road meets others by ramps, unless it has signals or comes to a lesser road.
    is_fast = (level <= ROAD_LEVELS["trunk"]) | (flags & EXPRESSWAY != 0)
    goes_on_fast = np.bincount(roads.head, is_fast)[roads.head] >= 2
    town = (_junctions_per_km2(roads, arms >= 3) - _COUNTRY_DENSITY) / (_TOWN_DENSITY - _COUNTRY_DENSITY)
    town = town.clip(0, 1) * ~(is_fast & goes_on_fast & ~roads.signal)

    angle = angle_across(roads, before, after)
    is_u_turn = (after == reverse(before)) | (np.abs(angle) >= HAIRPIN_DEGREES)
    gap_s = np.where(is_u_turn, costs.town_u_turn_s, costs.town_crossing_turn_s * (angle > _LEAST_TURN_DEGREES))
    delays: Array = (seconds[before] + gap_s * is_junction[before]) * town[before]
    return delays


def _junctions_per_km2(roads: Roads, ends_at_junction: Array) -> Array:
    """By edge, over the nine cells of a grid that are around its end."""
    cell = grid_cells(roads, _CELL_M)
    _, one_edge_each = np.unique(roads.head[ends_at_junction], return_index=True)
    filled, counts = np.unique(cell[ends_at_junction][one_edge_each], return_counts=True)
    counts = np.append(counts, 0)  # for position -1
    rows = (grid_cells(roads, _CELL_M, -1), cell, grid_cells(roads, _CELL_M, 1))
    around = np.sum([counts[positions(filled, middle + east)] for middle in rows for east in (-1, 0, 1)], axis=0)
    density: Array = around / (3 * _CELL_M / 1000) ** 2
    return density
