"""The nearest point on a set of polylines, through a uniform grid."""

import math
from typing import NamedTuple

import numpy as np

from ...base.arrays import Array
from ..jit import brief_kernel, hot, step

# A straight piece from point `point` to the next, of polyline `line`.
CELL_ENTRY = np.dtype([("point", "i4"), ("line", "i4")])


class Grid(NamedTuple):
    """Cell (row, column) lists `entries[first[c]:first[c + 1]]`, where c = row * columns + column."""

    south: float
    west: float
    cell_degrees: float
    rows: int
    columns: int
    first: Array
    entries: Array


class Lines(NamedTuple):
    """Per point its position and distance along its line; per line its bit flags and its group."""

    lat: Array
    lon: Array
    along: Array
    flags: Array
    group: Array


@step
def _is_listed(groups: Array, group: int) -> bool:
    at = 0
    while at < len(groups) and groups[at] != group:
        at += 1
    return at < len(groups)


@hot
def _gap(cells_away: int, within: float) -> float:
    """In cells, along one axis: from a point `within` its cell to another cell."""
    return max(cells_away - within, within - cells_away - 1, 0.0)


@brief_kernel
def nearest(
    grid: Grid,
    lines: Lines,
    lat: float,
    lon: float,
    radius: float,
    mask: int,
    wanted: int,
    groups: Array,
    skipped: Array,
) -> tuple[int, float, float, float, float]:
    """The nearest line whose `flags & mask` equal `wanted`, and that is in one of the `groups`, if any.

    `skipped` is empty, or marks pieces to pass over. Distances are in degrees of latitude.
    Returns the line (-1 if none is within `radius`), the distance along it, the point, and its distance.
    """
    squeeze = max(math.cos(math.radians(lat)), 0.01)
    row = math.floor((lat - grid.south) / grid.cell_degrees)
    column = math.floor((lon - grid.west) / grid.cell_degrees)
    best = (-1, 0.0, lat, lon, radius)
    ring = max(0, -row, row - grid.rows + 1, -column, column - grid.columns + 1)
    last_ring = ring + max(grid.rows, grid.columns)
    up, across = (lat - grid.south) / grid.cell_degrees - row, (lon - grid.west) / grid.cell_degrees - column
    while ring <= last_ring and (ring - 1) * grid.cell_degrees * squeeze <= best[4]:
        for r in range(max(row - ring, 0), min(row + ring + 1, grid.rows)):
            for c in range(column - ring, column + ring + 1, 1 if abs(r - row) == ring else 2 * ring):
                gap = max(_gap(r - row, up), _gap(c - column, across) * squeeze) * grid.cell_degrees
                if not 0 <= c < grid.columns or gap > best[4]:
                    continue
                for i in range(grid.first[r * grid.columns + c], grid.first[r * grid.columns + c + 1]):
                    point, line = grid.entries[i].point, grid.entries[i].line
                    if lines.flags[line] & mask != wanted or (len(skipped) and skipped[point]):
                        continue
                    if len(groups) and not _is_listed(groups, lines.group[line]):
                        continue
                    x, y = (lines.lon[point] - lon) * squeeze, lines.lat[point] - lat
                    dx, dy = (lines.lon[point + 1] - lon) * squeeze - x, lines.lat[point + 1] - lat - y
                    square = dx * dx + dy * dy
                    share = min(max(-(x * dx + y * dy) / square, 0.0), 1.0) if square > 0 else 0.0
                    x, y = x + share * dx, y + share * dy
                    if x * x + y * y < best[4] * best[4]:
                        along = (1 - share) * lines.along[point] + share * lines.along[point + 1]
                        best = (line, along, lat + y, lon + x / squeeze, math.sqrt(x * x + y * y))
        ring += 1
    return best
