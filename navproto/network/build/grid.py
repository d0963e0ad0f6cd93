"""The spatial index of the road pieces."""

import math

import numpy as np

from ...base.arrays import Array, offsets, runs
from ...kernels.roads.nearest import CELL_ENTRY, Grid

_CELL_DEGREES = 0.001
_MOST_CELLS_PER_POINT = 4


def build_grid(lat: Array, lon: Array, first_point: Array) -> Grid:
    """Of the lines that have the points first_point[i]:first_point[i + 1]."""
    if not len(lat):
        return Grid(0.0, 0.0, 360.0, 1, 1, np.zeros(2, np.int32), np.empty(0, CELL_ENTRY))
    west, south, east, north = float(lon.min()), float(lat.min()), float(lon.max()), float(lat.max())
    most_cells = _MOST_CELLS_PER_POINT * len(lat)
    cell = max(_CELL_DEGREES, math.sqrt((east - west) * (north - south) / most_cells))
    rows, columns = int((north - south) / cell) + 1, int((east - west) / cell) + 1
    row, column = ((lat - south) / cell).astype(np.int32), ((lon - west) / cell).astype(np.int32)

    # Each piece is listed in every cell of its bounding box.
    pieces = np.diff(first_point) - 1
    point, line = runs(first_point[:-1], pieces), np.repeat(np.arange(len(pieces)), pieces)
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


def without_lines(grid: Grid, is_left_out: Array) -> Grid:
    is_kept = ~is_left_out[grid.entries["line"]]
    return grid._replace(first=offsets(is_kept)[grid.first].astype(np.int32), entries=grid.entries.compress(is_kept))
