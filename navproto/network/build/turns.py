"""Legal turns between edges, and what each costs."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ...base.arrays import Array, runs
from ...base.membership import is_among
from ...kernels.roads.edges import reverse, segment_of
from ...profiles.access import Access
from ...profiles.flags import EXPRESSWAY, LINK_ROAD, PRIVATE, ROUNDABOUT
from ...profiles.profile import Profile
from ..angles import angle_across, turn_angles
from ..roads import Roads
from .bans import Edges
from .map_caps import MapCaps
from .segments import bearings
from .turn_times import turn_seconds

# On an expressway, a turn of more degrees than this leads into the opposite carriageway. Ramps may cross at an angle.
_SHARPEST, _SHARPEST_BETWEEN_RAMPS = 100, 135
# A loop bends as much over its length, but by no more degrees than this at any one junction.
_SHARPEST_IN_A_LOOP = 60
# A kink in the data is shorter than this.
_KINK_M = 50.0
_AGAINST_THE_RING = 100


class Turns(NamedTuple):
    """A graph whose node v drives edge `edge[v]`. The first nodes are the edges themselves."""

    edge: Array
    tail: Array
    head: Array
    seconds: Array


def legal_turns(profile: Profile, roads: Roads, bans: set[Edges], caps: MapCaps) -> Turns:
    """The turns that are legal at some hour, in order of their edges. Longer bans and town delays come later."""
    entries = np.flatnonzero(roads.is_open)
    reached = roads.head[entries]
    before = np.repeat(entries, roads.degree[reached])
    after = roads.leaving[runs(roads.first_leaving[reached], roads.degree[reached])]
    legal = roads.is_open[after] & ~_is_banned(roads, before, after, bans)
    legal &= (after == reverse(before)) | ~roads.barrier[roads.head[before]]
    before, after = before[legal], after[legal]

    legal = ~_turns_round_on_expressway(roads, before, after) & ~_cuts_a_roundabout(roads, before, after)
    before, after = before[legal], after[legal]
    if profile.manner.needs_room_to_turn:
        legal = (after != reverse(before)) | may_turn_round(roads, before, after, caps)
        before, after = before[legal], after[legal]
    return Turns(np.arange(len(roads.head)), before, after, turn_seconds(profile.turn_costs, roads, before, after))


def may_turn_round(roads: Roads, before: Array, after: Array, caps: MapCaps) -> Array:
    """By turn: whether a vehicle may turn round there instead. The turns must be all those of their junctions."""
    may: Array = _has_room_to_turn(roads, before) | _is_dead_end(roads, before, after, caps)
    return may


def angles(bearing: Array, before: Array, after: Array) -> Array:
    """How sharp each turn is, from 0 to 180."""
    degrees: Array = np.abs(turn_angles(bearing, before, after))
    return degrees


def _is_banned(roads: Roads, before: Array, after: Array, bans: Iterable[Edges]) -> Array:
    count = len(roads.head)
    return is_among(before * count + after, np.array([b[0] * count + b[1] for b in bans if len(b) == 2], np.int64))


def _turns_round_on_expressway(roads: Roads, before: Array, after: Array) -> Array:
    flags = roads.edge_flags[before] & roads.edge_flags[after]
    far_bearing = bearings(roads.lat, roads.lon, roads.along_m, roads.first_point, _KINK_M)
    is_sharp = angles(far_bearing, before, after) > np.where(flags & LINK_ROAD, _SHARPEST_BETWEEN_RAMPS, _SHARPEST)
    is_sharp &= angles(roads.bearing, before, after) > _SHARPEST_IN_A_LOOP
    # A short piece that points backwards, on the only way ahead, is a kink.
    leads_on, is_led_to = (np.bincount(end[~is_sharp], minlength=len(roads.head)) > 0 for end in (before, after))
    is_short = np.minimum(roads.edge_m[before], roads.edge_m[after]) < _KINK_M
    is_kink = is_short & ~(leads_on[before] & is_led_to[after])
    turning: Array = (flags & EXPRESSWAY != 0) & ((after == reverse(before)) | (is_sharp & ~is_kink))
    return turning


def _cuts_a_roundabout(roads: Roads, before: Array, after: Array) -> Array:
    """Where an entry and the exit before it share a node, the way from one to the other is all the way round."""
    is_ring = roads.edge_flags & ROUNDABOUT != 0
    on_ring = np.bincount(roads.head, is_ring & roads.is_open)[roads.head[before]] > 0
    is_one_way = ~roads.is_open[reverse(before)] & ~roads.is_open[reverse(after)]
    against_traffic = angle_across(roads, before, after) > _AGAINST_THE_RING
    cuts: Array = on_ring & ~is_ring[before] & ~is_ring[after] & is_one_way & against_traffic
    return cuts


def _has_room_to_turn(roads: Roads, before: Array) -> Array:
    """At a real junction, unless it is on a roundabout. The mouth of a private road does not count."""
    junction, flags = roads.head[before], roads.edge_flags
    on_roundabout = np.bincount(roads.head, flags & ROUNDABOUT) > 0
    is_there = np.repeat(roads.is_there, 2)
    arms, public_arms = (np.bincount(roads.head, is_there & some) for some in (True, flags & PRIVATE == 0))
    degree = np.where(flags[before] & PRIVATE, arms[junction], public_arms[junction])
    room: Array = (degree >= 3) & ~on_roundabout[junction]
    return room


def _is_dead_end(roads: Roads, before: Array, after: Array, caps: MapCaps) -> Array:
    """Whether at some hour no road goes on that is as open as the one before."""
    same_way = roads.osm_way[segment_of(before)] == roads.osm_way[segment_of(after)]
    onward = np.where(same_way, roads.access[after], caps.edge_access.applied(roads.access)[after])
    onward = np.minimum(onward, caps.gate_access.applied(roads.gate)[roads.head[before]])
    onward[(after == reverse(before)) | _is_banned(roads, before, after, (ban for _, ban in caps.bans))] = Access.CLOSED
    goes_on = np.bincount(before[onward >= roads.access[before]], minlength=len(roads.head)) > 0
    ends: Array = ~goes_on[before]
    return ends
