"""From the times of points on roads to nested polygons.

Each cell of a grid takes the time of the nearest road, as a trip to it would. So an area ends halfway
between a road that is reached and one that is not, and goes no farther than a verge from any road.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import contourpy
import numpy as np
import shapely
from scipy import ndimage

from ..base.arrays import Array
from ..base.geo import METRES_PER_DEGREE, Box
from ..base.long_geometry import without_gil

_VERGE_M = 60.0
_SMALLEST_CELL_M = 4.0
_MOST_CELLS = 2_500_000
# A hole with no road in it is a city block up to this size, and is filled.
_BLOCK_M2 = 80_000
# Coordinates are multiples of this, and an area keeps clear of the one inside it by more than that rounding.
_PRECISION_DEGREES, _CLEARANCE_M = 1e-6, 0.5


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
        east, north = self.degrees(np.array([[self.columns, self.rows]]) * self.cell_m)[0].tolist()
        return self.west, self.south, east, north

    def cells(self, degrees: Array) -> Array:
        """Rows of (column, row), not rounded, for rows of (lon, lat)."""
        cells: Array = (degrees - (self.west, self.south)) * (self.metres_per_lon, METRES_PER_DEGREE) / self.cell_m
        return cells

    def degrees(self, metres: Array) -> Array:
        """Rows of (lon, lat), for rows of (x, y)."""
        points: Array = metres / (self.metres_per_lon, METRES_PER_DEGREE) + (self.west, self.south)
        return points


class TimedPoints(NamedTuple):
    lat: Array
    lon: Array
    seconds: Array
    is_junction: Array


def canvas_around(lat: Array, lon: Array) -> Canvas:
    """With room for the verge, and for the roads beyond it that bound it."""
    metres_per_lon = METRES_PER_DEGREE * math.cos(math.radians(lat.mean()))
    width_m, height_m = np.ptp(lon) * metres_per_lon, np.ptp(lat) * METRES_PER_DEGREE
    cell_m = max(_SMALLEST_CELL_M, math.sqrt(width_m * height_m / _MOST_CELLS))
    border_m = 2 * _VERGE_M + 6 * cell_m
    rows, columns = (math.ceil((size_m + 2 * border_m) / cell_m) for size_m in (height_m, width_m))
    west, south = lon.min() - border_m / metres_per_lon, lat.min() - border_m / METRES_PER_DEGREE
    return Canvas(west, south, metres_per_lon, cell_m, rows, columns)


def nested_areas(canvas: Canvas, points: TimedPoints, limits_s: Sequence[float], waters: Sequence[Any]) -> list[Any]:
    """A valid MultiPolygon for each of the rising limits, which holds the one before.

    The points lie along all roads of the canvas, at most a cell apart. The `waters` are left out.
    """
    on_road = _painted(canvas, points)
    is_road = ~np.isnan(on_road)
    cells_away, nearest = ndimage.distance_transform_edt(~is_road, return_indices=True)
    cell_s = on_road[tuple(nearest)]
    within_verge = np.clip(canvas.verge_m / canvas.cell_m - cells_away + 1e-3, -1, 1)
    is_wet = _in_water(canvas, waters, cells_away)
    areas: list[Any] = []
    for limit_s in limits_s:
        height = np.where(cell_s <= limit_s, within_verge, -1)
        area = _outline(canvas, np.where(is_wet, -1, _with_holes_filled(canvas, height, is_road)))
        if areas:
            inner = without_gil(shapely.buffer, areas[-1], _CLEARANCE_M, join_style="mitre", mitre_limit=2)
            area = without_gil(shapely.union, area, inner)
        areas.append(area)
    rounded = (
        without_gil(shapely.set_precision, shapely.transform(area, canvas.degrees), _PRECISION_DEGREES)
        for area in areas
    )
    # Left with a precision, an area would round whatever a user overlays on it.
    return [_as_multipolygon(shapely.set_precision(area, 0)) for area in rounded]


def _painted(canvas: Canvas, points: TimedPoints) -> Array:
    """By cell: the least time of the points in it, or NaN.

    A junction takes the four cells around it from any road that only passes, so that no outline cuts it off.
    """
    xy = canvas.cells(np.column_stack([points.lon, points.lat]))
    on_road = _least_by_cell(canvas, np.rint(xy), points.seconds)
    around = np.floor(xy[points.is_junction, None]) + np.array([(0, 0), (0, 1), (1, 0), (1, 1)])
    at_junction = _least_by_cell(canvas, around.reshape(-1, 2), np.repeat(points.seconds[points.is_junction], 4))
    return np.where(np.isnan(at_junction), on_road, at_junction)


def _least_by_cell(canvas: Canvas, xy: Array, seconds: Array) -> Array:
    column, row = xy.astype(np.int64).T
    inside = (row >= 0) & (row < canvas.rows) & (column >= 0) & (column < canvas.columns)
    cells = np.full(canvas.rows * canvas.columns, np.nan)
    np.fmin.at(cells, (row * canvas.columns + column)[inside], seconds[inside])
    return cells.reshape(canvas.rows, canvas.columns)


def _in_water(canvas: Canvas, waters: Sequence[Any], cells_away: Array) -> Array:
    """The cells on water that an area could cover, but for those of a bridge or a quay."""
    is_wet = np.zeros(cells_away.shape, np.bool_)
    could_be = (cells_away >= 2) & (cells_away * canvas.cell_m <= canvas.verge_m + math.sqrt(_BLOCK_M2))
    for water in waters:
        in_cells = shapely.transform(water, canvas.cells)
        left, bottom, right, top = (max(math.ceil(bound), 0) for bound in in_cells.bounds)
        rows, columns = np.nonzero(could_be[bottom:top, left:right])
        shapely.prepare(in_cells)
        is_wet[rows + bottom, columns + left] |= shapely.contains_xy(in_cells, columns + left, rows + bottom)
    return is_wet


def _with_holes_filled(canvas: Canvas, height: Array, is_road: Array) -> Array:
    """`height` is above 0 in the area."""
    gap, count = ndimage.label(height <= 0)
    size_m2 = np.bincount(gap.ravel()) * canvas.cell_m**2
    has_road = np.bincount(gap[is_road], minlength=count + 1) > 0
    filled = (size_m2 <= _BLOCK_M2) & ~has_road
    filled[[0, gap[0, 0]]] = False  # the area itself, and what lies around it
    return np.where(filled[gap], 1.0, height)


def _outline(canvas: Canvas, height: Array) -> Any:
    """In metres."""
    points, rings, *_ = contourpy.contour_generator(z=height, fill_type="OuterOffset").filled(0, 2)
    polygons = []
    for corners, first in zip(points, rings, strict=True):
        shell, *holes = np.split(np.asarray(corners) * canvas.cell_m, np.asarray(first)[1:-1])
        polygons.append(shapely.Polygon(shell, holes))
    area = without_gil(shapely.simplify, shapely.MultiPolygon(polygons), 0.4 * canvas.cell_m)
    return area if area.is_valid else area.buffer(0)


def _as_multipolygon(area: Any) -> Any:
    """With its outer rings anticlockwise, as GeoJSON has them."""
    parts = [part for part in shapely.get_parts(area) if not part.is_empty]
    return shapely.MultiPolygon([shapely.geometry.polygon.orient(part) for part in parts])
