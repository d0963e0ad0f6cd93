"""Dividing a city into squares."""

import numpy as np

from ..base.arrays import Array
from ..base.geo import METRES_PER_DEGREE
from .edge_ids import end_points
from .roads import Roads

CELLS_A_ROW = 1 << 24


def grid_cells(roads: Roads, cell_m: float) -> Array:
    """By edge: the square that it ends in, as `row * CELLS_A_ROW + column`."""
    west, south, _, _ = roads.bounds
    points, cells_a_degree = end_points(roads, np.arange(len(roads.head))), METRES_PER_DEGREE / cell_m
    row = ((roads.lat[points] - south) * cells_a_degree).astype(np.int64)
    column = ((roads.lon[points] - west) * cells_a_degree * np.cos(np.radians(south))).astype(np.int64)
    cells: Array = row * CELLS_A_ROW + column
    return cells
