"""Where an area of reach ends because the map does, and not the time."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from ..base.arrays import Array, runs
from ..kernels.analysis.clipping import stretches_in_discs
from ..kernels.analysis.road_cells import RoadPoints
from .areas import DECIMALS, Canvas
from .road_points import seconds_nearby

_SAME_POINT_M = 0.5
# The outline is the map's edge up to this far beyond the verge of a cut road.
_AROUND_CUT_M = 120.0


def seconds_to_cuts(canvas: Canvas, points: RoadPoints, seconds: Array, cut_ends: Array) -> Array:
    """For each (lon, lat) row; infinite if it is not reached."""
    return seconds_nearby(canvas, points, seconds, np.isfinite(seconds), canvas.cells(*cut_ends.T), _SAME_POINT_M)


def outline_near(canvas: Canvas, area: Any, cut_ends: Array) -> Any:
    """The MultiLineString of the area's outline around these (lon, lat) rows."""
    if not len(cut_ends):
        return shapely.MultiLineString()
    degrees, ring = shapely.get_coordinates(shapely.get_parts(area.boundary), return_index=True)
    corners, centres = (np.column_stack(canvas.cells(*rows.T)) for rows in (degrees, cut_ends))
    centres, radius = centres[np.argsort(centres[:, 0])], (canvas.verge_m + _AROUND_CUT_M) / canvas.cell_m
    first_centre = np.searchsorted(centres[:, 0], np.minimum(corners[:-1, 0], corners[1:, 0]) - radius)
    first_centre[ring[:-1] != ring[1:]] = len(centres)  # No piece leads from one ring to the next.
    found = np.empty((stretches_in_discs(corners, first_centre, centres, radius, np.empty((0, 2))), 2))
    if not stretches_in_discs(corners, first_centre, centres, radius, found):
        return shapely.MultiLineString()
    # Stretches that overlap or touch are one line.
    starts, stops = np.sort(found.T)
    is_apart = starts[1:] > stops[:-1]
    starts, stops = starts[np.append(True, is_apart)], stops[np.append(is_apart, True)]
    sizes = (np.ceil(stops) - np.floor(starts)).astype(np.int64) + 1
    positions = runs(starts.astype(np.int64), sizes).clip(np.repeat(starts, sizes), np.repeat(stops, sizes))
    points = np.column_stack([np.interp(positions, np.arange(len(degrees)), axis) for axis in degrees.T])
    lines = shapely.linestrings(points.round(DECIMALS), indices=np.repeat(np.arange(len(sizes)), sizes))
    return shapely.multilinestrings(lines[shapely.length(lines) > 0])


def cut_off_warning(minutes: Sequence[float]) -> str:
    """Of the areas with these limits, which are all from the first on."""
    areas = f"the area of {minutes[0]:g} min" + " and every larger one" * (len(minutes) > 1)
    return (
        f"The edge of the map cuts off {areas}: roads go on beyond it, so the true reach is larger. "
        "Add the city from a larger map to see all of it."
    )
