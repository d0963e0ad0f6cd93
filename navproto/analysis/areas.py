"""From the times of points on roads to nested polygons.

Each cell of a grid takes the time of the nearest road, as a trip to it would. So an area ends halfway
between a road that is reached and one that is not, and goes no farther than a verge from any road.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely

from ..base.arrays import Array, offsets, runs
from ..base.geo import METRES_PER_DEGREE, Box
from ..kernels.analysis.bands import NO_ROAD, fill_blocks, find_changes, flood, nearest_bands
from ..kernels.analysis.outlines import Rings, new_rings, trace
from ..kernels.analysis.road_cells import RoadPoints, paint
from ..network.snap import Spot

_VERGE_M = 60.0
_SMALLEST_CELL_M = 4.0
_MOST_CELLS = 2_500_000
# A hole with no road in it is a city block up to this size, and is filled.
_BLOCK_M2 = 80_000
# Of a degree. Rounding moves a corner by less than half the margin that an outline keeps from a cell's centre.
DECIMALS = 6


class Canvas(NamedTuple):
    """Square cells; the centre of the first is at (`west`, `south`)."""

    west: float
    south: float
    metres_per_lon: float
    cell_m: float
    rows: int
    columns: int

    @property
    def verge_m(self) -> float:
        return max(_VERGE_M, 2 * self.cell_m)

    @property
    def box(self) -> Box:
        east, north = self.degrees(np.array([[self.columns, self.rows]]))[0].tolist()
        return self.west, self.south, east, north

    def cells(self, lon: Array, lat: Array) -> tuple[Array, Array]:
        """The x and y of these points, in columns and rows that are not rounded."""
        x, y = lon - self.west, lat - self.south
        x *= self.metres_per_lon / self.cell_m
        y *= METRES_PER_DEGREE / self.cell_m
        return x, y

    def degrees(self, cells: Array) -> Array:
        """Rows of (lon, lat), for rows of (x, y)."""
        lon = self.west + cells[:, 0] * (self.cell_m / self.metres_per_lon)
        return np.column_stack([lon, self.south + cells[:, 1] * (self.cell_m / METRES_PER_DEGREE)])


def canvas_around(lat: Array, lon: Array) -> Canvas:
    """With room for the verge, and for the roads beyond it that bound it."""
    metres_per_lon = METRES_PER_DEGREE * math.cos(math.radians(lat.mean()))
    width_m, height_m = np.ptp(lon) * metres_per_lon, np.ptp(lat) * METRES_PER_DEGREE
    cell_m = max(_SMALLEST_CELL_M, math.sqrt(width_m * height_m / _MOST_CELLS))
    border_m = 2 * _VERGE_M + 6 * cell_m
    rows, columns = (math.ceil((size_m + 2 * border_m) / cell_m) for size_m in (height_m, width_m))
    west, south = lon.min() - border_m / metres_per_lon, lat.min() - border_m / METRES_PER_DEGREE
    return Canvas(west, south, metres_per_lon, cell_m, rows, columns)


def nested_areas(
    canvas: Canvas, spot: Spot, points: RoadPoints, seconds: Array, limits_s: Sequence[float], wet_spans: Array
) -> list[Any]:
    """A valid MultiPolygon for each of the rising limits, which holds the one before, and the spot.

    The points lie along all roads of the canvas, at most a cell apart. Rows of (row, start, stop) say where water is.
    """
    on_road, outside = np.full((canvas.rows, canvas.columns), NO_ROAD, np.uint8), len(limits_s)
    own_x, own_y = canvas.cells(np.array([spot.lon]), np.array([spot.lat]))
    paint(points, seconds, np.array(limits_s), own_x.item(), own_y.item(), on_road)
    bands = nearest_bands(on_road, canvas.verge_m / canvas.cell_m, outside)
    changes = find_changes(bands)
    for limit in range(outside):
        fill_blocks(bands, changes, on_road, limit, int(_BLOCK_M2 / canvas.cell_m**2))
    flood(bands, on_road, wet_spans, outside)
    return outlines(canvas, bands, outside)


def outlines(canvas: Canvas, bands: Array, outside: int) -> list[Any]:
    """The area of each band below `outside`, with its outer rings anticlockwise, as GeoJSON has them."""
    changes = find_changes(bands)
    room = new_rings(bands, changes)
    return [_multipolygon(canvas, room, trace(bands, changes, limit, room)) for limit in range(outside)]


def _multipolygon(canvas: Canvas, traced: Rings, count: int) -> Any:
    corners, first, shell = traced.corners, traced.first_corner[: count + 1], traced.shell[:count]
    rings = np.argsort(shell, kind="stable")
    sizes, ring_counts = np.diff(first)[rings], np.unique(shell, return_counts=True)[1]
    degrees = canvas.degrees(corners.take(runs(first[rings], sizes), axis=0)).round(DECIMALS)
    nesting = offsets(sizes), offsets(ring_counts), np.array([0, len(ring_counts)])
    return shapely.from_ragged_array(shapely.GeometryType.MULTIPOLYGON, degrees, nesting)[0]
