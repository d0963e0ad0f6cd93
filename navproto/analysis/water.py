"""The rivers, lakes and sea of a city, where its map has them."""

import weakref

import numpy as np
import shapely

from ..base.arrays import Array, runs
from ..engine.engine import Engine
from ..osm.scenery import shapes_of
from .areas import Canvas

# About half a hectare. Cutting out every pond would only pepper an area with holes.
_LEAST_SQUARE_DEGREES = 6e-7

_shores: weakref.WeakKeyDictionary[Engine, Array] = weakref.WeakKeyDictionary()


def wet_spans(engine: Engine, canvas: Canvas) -> Array:
    """Rows of (row, start, stop), for the runs of cells whose centres are on water."""
    if (shores := _shores.get(engine)) is None:
        shores = _shores[engine] = _shores_of(engine)
    (x, y), (next_x, next_y) = canvas.cells(shores[0], shores[1]), canvas.cells(shores[2], shores[3])
    low, high = (np.ceil(side(y, next_y)).clip(0, canvas.rows).astype(np.int64) for side in (np.minimum, np.maximum))
    row, piece = runs(low, high - low), np.repeat(np.arange(len(x)), high - low)
    rise = (next_y - y)[piece]
    column = np.ceil(x[piece] + (row - y[piece]) / rise * (next_x - x)[piece]).clip(0, canvas.columns).astype(np.int64)
    # Going east along a row, each shore that runs south leads into one more water, and each other one out.
    order = np.argsort(row * (canvas.columns + 1) + column)
    row, column = row[order], column[order]
    wet = np.flatnonzero((np.cumsum(np.sign(-rise[order]))[:-1] > 0) & (row[:-1] == row[1:]))
    return np.column_stack([row[wet], column[wet], column[wet + 1]])


def _shores_of(engine: Engine) -> Array:
    """The lon and lat of each straight piece's start, and of its end, as four rows. The water is on its left."""
    waters = [shape.geometry for shape in shapes_of(engine.built.scenery) if shape.kind in ("sea", "water")]
    parts = shapely.get_parts([water for water in waters if water.area >= _LEAST_SQUARE_DEGREES])
    # The normal form has its shells clockwise.
    rings = shapely.get_rings(shapely.reverse(shapely.normalize(parts)))
    points, ring = shapely.get_coordinates(rings, return_index=True)
    return np.ascontiguousarray(np.hstack([points[:-1], points[1:]])[ring[:-1] == ring[1:]].T)
