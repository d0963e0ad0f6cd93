"""The time lost to other traffic at the junctions of a town, as fitted in docs/internals/car-profile.md."""

import numpy as np

from ..base.arrays import Array, positions
from ..kernels.roads.edges import reverse
from ..osm.highways import ROAD_LEVELS
from ..profiles.flags import EXPRESSWAY, LOCAL, PRIVATE, ROUNDABOUT
from ..profiles.profile import TurnCosts
from .angles import angle_across
from .cells import grid_cells
from .roads import Roads
from .signals import read_signals

# The country ends, and the town begins, at so many junctions a square kilometre.
_COUNTRY_DENSITY, _TOWN_DENSITY = 15.0, 60.0
_CELL_M = 250.0

# How many times those town delays apply, by hour of the week.
_NIGHT, _QUIET, _ORDINARY, _BUSY, _PEAK = 0.1, 0.5, 1.0, 1.25, 1.6
_WORKDAY = (
    [_NIGHT] * 7 + [_QUIET] + [_BUSY] * 2 + [_ORDINARY] * 4 + [_BUSY] * 3 + [_PEAK] * 2 + [_ORDINARY] + [_QUIET] * 4
)
_DAY_OFF = [_QUIET] * 2 + [_NIGHT] * 7 + [_QUIET] + [_ORDINARY] * 10 + [_QUIET] * 4
TOWN_RHYTHM = _WORKDAY * 5 + _DAY_OFF * 2

# From one carriageway into the other is as good as a U-turn.
HAIRPIN_DEGREES = 160
_LEAST_TURN_DEGREES = 55


def town_delays(costs: TurnCosts, roads: Roads, before: Array, after: Array) -> Array:
    """For each turn: the seconds lost to other traffic, by day. Country roads lose none."""
    if not costs.has_town_delays:
        return np.zeros(len(before))
    signals = read_signals(roads)
    flags, level = roads.edge_flags, np.repeat(roads.level, 2)
    arms, is_main = public_arms(roads), level <= ROAD_LEVELS["tertiary"]
    main_arms = np.bincount(roads.head, is_main)[roads.head]
    # Traffic gathers on the main roads, and is held up wherever it merges or parts.
    seconds = costs.town_main_road_s * is_main + costs.town_main_roads_meet_s * (main_arms >= 3)
    seconds *= arms >= 3
    seconds += costs.town_first_signal_s * signals.is_first
    must_cross = (arms >= 3) & (flags & ROUNDABOUT == 0) & ~has_only_ramps(roads)
    # Few maps have their stop signs, or all their signals, but a crossroads needs one or the other.
    seconds += costs.town_crossroads_s * (must_cross & (arms >= 4) & ~signals.controls)

    angle = np.abs(angle_across(roads, before, after))
    is_u_turn = (after == reverse(before)) | (angle >= HAIRPIN_DEGREES)
    gap_s = np.where(is_u_turn, costs.town_u_turn_s, costs.town_turn_s * (angle > _LEAST_TURN_DEGREES))
    delays: Array = (seconds[before] + gap_s * must_cross[before]) * town_share(roads)[before]
    return delays


def public_arms(roads: Roads) -> Array:
    """By edge: how many public roads meet at its end, itself included."""
    arms: Array = np.bincount(roads.head, roads.edge_flags & (LOCAL | PRIVATE) == 0)[roads.head]
    return arms


def has_only_ramps(roads: Roads) -> Array:
    """By edge: whether it is a fast road that goes on as one past its end, with no signal."""
    is_fast = (np.repeat(roads.level, 2) <= ROAD_LEVELS["trunk"]) | (roads.edge_flags & EXPRESSWAY != 0)
    goes_on: Array = is_fast & (np.bincount(roads.head, is_fast)[roads.head] >= 2) & ~roads.signal
    return goes_on


def town_share(roads: Roads) -> Array:
    """By edge: 0 if it ends in the country and 1 in a town, by the junctions in the nine cells of a grid around it."""
    arriving = reverse(roads.leaving[roads.first_leaving[:-1]])  # one edge for each junction
    rows = [grid_cells(roads, _CELL_M, north, arriving) for north in (-1, 0, 1)]
    filled, counts = np.unique(rows[1][public_arms(roads)[arriving] >= 3], return_counts=True)
    counts = np.append(counts, 0)  # for position -1
    around = np.sum([counts[positions(filled, middle + east)] for middle in rows for east in (-1, 0, 1)], axis=0)
    density = around / (3 * _CELL_M / 1000) ** 2
    share: Array = ((density - _COUNTRY_DENSITY) / (_TOWN_DENSITY - _COUNTRY_DENSITY)).clip(0, 1)[roads.head]
    return share
