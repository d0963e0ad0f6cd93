"""The spatial index of the road pieces."""

import math

import numpy as np

from ..base.arrays import offsets, runs
from ..kernels.roads.nearest import CELL_ENTRY, Grid
from .roads import Roads

# Past the profile's flags: the segment leads to, or is reached from, the main network.
CAN_LEAVE, CAN_ARRIVE = 1 << 16, 1 << 17

_CELL_DEGREES = 0.001
_MOST_CELLS_PER_POINT = 4


def build_grid(roads: Roads) -> Grid:
    west, south, east, north = roads.bounds
    most_cells = _MOST_CELLS_PER_POINT * len(roads.lat)
    cell = max(_CELL_DEGREES, math.sqrt((east - west) * (north - south) / most_cells))
    rows, columns = int((north - south) / cell) + 1, int((east - west) / cell) + 1
    row, column = ((roads.lat - south) / cell).astype(np.int32), ((roads.lon - west) / cell).astype(np.int32)

    # Each piece is listed in every cell of its bounding box.
    pieces = np.diff(roads.first_point) - 1
    point, line = runs(roads.first_point[:-1], pieces), np.repeat(np.arange(len(pieces)), pieces)
    low_row, low_column = np.minimum(row[point], row[point + 1]), np.minimum(column[point], column[point + 1])
    width = np.abs(column[point] - column[point + 1]) + 1
    covered = (np.abs(row[point] - row[point + 1]) + 1) * width
    piece = np.repeat(np.arange(len(point)), covered)
    down, across = np.divmod(runs(np.zeros_like(covered), covered), width[piece])
    cells = (low_row[piece] + down) * columns + low_column[piece] + across
    piece = piece[np.argsort(cells, kind="stable")]
    entries = np.empty(len(piece), CELL_ENTRY)
    entries["point"], entries["line"] = point[piece], line[piece]
    first = offsets(np.bincount(cells, minlength=rows * columns)).astype(np.int32)
    return Grid(south, west, cell, rows, columns, first, entries)
