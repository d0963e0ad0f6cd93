"""The groups of roads and hours that times from ends are fitted by, and how far each is expected to differ.

A road's log factor is the sum of its groups' terms. Each matrix here holds a term's standard deviation, so
that the terms themselves are all expected to lie about 1 from 0.
"""

from typing import Any, NamedTuple

import numpy as np
import scipy.sparse

from ..base.arrays import Array, pair_keys
from ..kernels.roads.edges import is_backward
from ..network.cells import grid_cells
from ..network.roads import Roads
from ..osm.highways import ROAD_LEVELS
from ..routing.experience import ANY_HOUR

# Over the whole week. A stretch is a street's part in one square kilometre, in one direction.
_CITY, _CLASS, _SQUARE, _HEADING, _STREET, _STRETCH, _WAY, _EDGE = 0.25, 0.15, 0.1, 0.05, 0.1, 0.1, 0.15, 0.15
# By the hour.
_CITY_HOUR, _FAST_HOUR, _SQUARE_HOUR, _HEADING_HOUR = 0.2, 0.1, 0.06, 0.05
_SQUARES_M, _HOURLY_SQUARES_M = (250, 500, 1000, 2000), (1000, 2000, 4000)
# A part of town has only so many of the smoothest shapes that a week can take.
_LOCAL_SHAPES = 24


class Priors(NamedTuple):
    """`steady` has a row for each edge, and `hourly` for each zone: the edges that share a rhythm.

    Each hourly term weighs one of the `local_shapes`, which like the `city_shapes` have a row for each hour.
    """

    steady: Any
    zone: Array
    hourly: Any
    local_shapes: Array
    city_shapes: Array


def priors_of(roads: Roads) -> Priors:
    edge, way, street = np.arange(len(roads.head)), np.repeat(roads.osm_way, 2), np.repeat(roads.street, 2)
    street = np.where(street > 0, street, -1 - _groups(way))
    is_fast = np.repeat(roads.level <= ROAD_LEVELS["trunk"], 2)
    heading = (np.nan_to_num(roads.bearing) + 45) % 360 // 90
    square = {metres: grid_cells(roads, metres) for metres in {*_SQUARES_M, *_HOURLY_SQUARES_M}}
    steady = _terms(
        (np.zeros_like(edge), _CITY),
        (_groups(np.repeat(roads.road_class, 2)), _CLASS),
        *((_groups(square[metres], is_fast), _SQUARE) for metres in _SQUARES_M),
        (_groups(square[1000], heading), _HEADING),
        (_groups(street), _STREET),
        (_groups(street, square[1000], heading), _STRETCH),
        (_groups(way, is_backward(edge)), _WAY),
        (edge, _EDGE),
    )
    zone = _groups(square[_HOURLY_SQUARES_M[0]], is_fast, heading)
    one = np.unique(zone, return_index=True)[1]
    hourly = _terms(
        (_groups(is_fast[one]), _FAST_HOUR),
        *((_groups(square[metres][one], is_fast[one]), _SQUARE_HOUR) for metres in _HOURLY_SQUARES_M),
        (_groups(square[2000][one], is_fast[one], heading[one]), _HEADING_HOUR),
    )
    shapes = _week_shapes()
    return Priors(steady, zone, hourly, shapes[:, :_LOCAL_SHAPES], _CITY_HOUR * shapes)


def _groups(*keys: Array) -> Array:
    """Numbers from 0, which are equal where all the keys are."""
    group = np.zeros(len(keys[0]), np.int64)
    for key in keys:
        group = np.unique(pair_keys(group, np.unique(key, return_inverse=True)[1]), return_inverse=True)[1]
    return group


def _terms(*kinds: tuple[Array, float]) -> Any:
    blocks = [
        scipy.sparse.csr_array((np.full(len(group), deviation), group, np.arange(len(group) + 1)))
        for group, deviation in kinds
    ]
    return scipy.sparse.hstack(blocks, format="csr")


def _week_shapes() -> Array:
    """Columns by hour, the smoothest first, that make near hours and like days alike. ANY_HOUR is 0 in all."""
    hour = np.arange(ANY_HOUR)
    apart, is_workday = np.abs(hour[:, None] - hour), hour < 5 * 24
    in_day, in_week = np.minimum(apart % 24, -apart % 24), np.minimum(apart, ANY_HOUR - apart)
    likeness = (0.3 + 0.55 * (is_workday[:, None] == is_workday)) * np.exp(-in_day / 4) + 0.15 * np.exp(-in_week / 3)
    variances, shapes = np.linalg.eigh(likeness)
    return np.pad((shapes * np.sqrt(variances.clip(0)))[:, ::-1], ((0, 1), (0, 0)))
