"""What each traffic signal means to a driver, which depends on how far back the last one was."""

from typing import NamedTuple

import numpy as np

from ..base.arrays import Array, runs
from ..kernels.roads.edges import reverse
from .angles import turn_angles
from .roads import Roads

# Signals this close are those of one junction, mapped at each carriageway or stop line.
_SAME_JUNCTION_M = 40.0
# Signals this close along one street are taken to run in a green wave.
_WAVE_M = 300.0
_STRAIGHT_DEGREES = 30


class Signals(NamedTuple):
    """By edge, at its end: whether a signal `controls` the junction, and whether this is where a car `waits` for it.

    A signal `is_first` if no wave leads up to it, so that cars come at any point of its cycle.
    """

    controls: Array
    waits: Array
    is_first: Array


def read_signals(roads: Roads) -> Signals:
    since_m = _metres_since_signal(roads)
    is_same_junction = since_m < _SAME_JUNCTION_M
    return Signals(
        roads.signal | is_same_junction, roads.signal & ~is_same_junction, roads.signal & (since_m >= _WAVE_M)
    )


def _metres_since_signal(roads: Roads) -> Array:
    """By edge: how far its end is from the last signal of a car that came straight on. Infinite if beyond a wave."""
    since_m = np.full(len(roads.head), np.inf)
    edges = np.flatnonzero(roads.signal & roads.is_open)
    metres = np.zeros(len(edges))
    while len(edges):
        junctions = roads.head[edges]
        arms = roads.degree[junctions]
        before, after = np.repeat(edges, arms), roads.leaving[runs(roads.first_leaving[junctions], arms)]
        metres = np.repeat(metres, arms) + roads.edge_m[after]
        is_straight = np.abs(turn_angles(roads.bearing, before, after)) <= _STRAIGHT_DEGREES
        goes_on = roads.is_open[after] & (after != reverse(before)) & (is_straight | np.repeat(arms == 2, arms))
        is_nearer = goes_on & (metres < np.minimum(since_m[after], _WAVE_M))
        np.minimum.at(since_m, after[is_nearer], metres[is_nearer])
        edges = np.unique(after[is_nearer & ~roads.signal[after]])
        metres = since_m[edges]
    return since_m
