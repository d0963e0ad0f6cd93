"""Dividing the world into squares, so that a road lies in the same one in every extract."""

import numpy as np

from ..base.arrays import Array
from ..base.geo import METRES_PER_DEGREE
from .edge_ids import end_points
from .roads import Roads

_CELLS_A_ROW = 1 << 24


def grid_cells(roads: Roads, cell_m: float, rows_north: int = 0, edges: Array | None = None) -> Array:
    """By edge, of these or of all: the number of the square that it ends in, or of the one so many rows due north.

    Numbers rise by one to the east. Each row has its own count of squares, so columns do not line up.
    """
    points = end_points(roads, np.arange(len(roads.head)) if edges is None else edges)
    cells_a_degree = METRES_PER_DEGREE / cell_m
    row = np.floor((roads.lat[points] + 90) * cells_a_degree) + rows_north
    row_lat = (row + 0.5) / cells_a_degree - 90
    column = np.floor((roads.lon[points] + 180) * cells_a_degree * np.cos(np.radians(row_lat)))
    cells: Array = row.astype(np.int64) * _CELLS_A_ROW + column.astype(np.int64)
    return cells
