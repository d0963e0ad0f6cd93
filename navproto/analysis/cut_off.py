"""Where an area of reach ends because the map does, and not the time."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from scipy.spatial import KDTree

from ..base.arrays import Array
from ..base.long_geometry import without_gil
from .areas import Canvas, TimedPoints

_SAME_POINT_M = 0.5
# The outline is the map's edge up to this far beyond the verge of a cut road.
_AROUND_CUT_M = 120.0
_DECIMALS = 6


def seconds_to_cuts(canvas: Canvas, points: TimedPoints, cut_ends: Array) -> Array:
    """For each (lon, lat) row; infinite if it is not reached."""
    reached = np.isfinite(points.seconds)
    cells = canvas.cells(np.column_stack([points.lon[reached], points.lat[reached]]))
    tree = KDTree(cells, balanced_tree=False, compact_nodes=False)
    nearest = tree.query(canvas.cells(cut_ends), distance_upper_bound=_SAME_POINT_M / canvas.cell_m)[1]
    seconds: Array = np.append(points.seconds[reached], np.inf)[nearest]
    return seconds


def outline_near(canvas: Canvas, area: Any, cut_ends: Array) -> Any:
    """The MultiLineString of the area's outline around these (lon, lat) rows."""
    if not len(cut_ends):
        return shapely.MultiLineString()
    centres = shapely.multipoints(canvas.cells(cut_ends) * canvas.cell_m)
    around = shapely.transform(without_gil(shapely.buffer, centres, canvas.verge_m + _AROUND_CUT_M), canvas.degrees)
    parts = shapely.get_parts(without_gil(shapely.intersection, area.boundary, around))
    lines = shapely.line_merge(shapely.MultiLineString([part for part in parts if part.length > 0]))
    return shapely.transform(shapely.MultiLineString(list(shapely.get_parts(lines))), lambda xy: xy.round(_DECIMALS))


def cut_off_warning(minutes: Sequence[float]) -> str:
    """Of the areas with these limits, which are all from the first on."""
    areas = f"the area of {minutes[0]:g} min" + " and every larger one" * (len(minutes) > 1)
    return (
        f"The edge of the map cuts off {areas}: roads go on beyond it, so the true reach is larger. "
        "Add the city from a larger map to see all of it."
    )
