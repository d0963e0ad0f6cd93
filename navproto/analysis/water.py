"""The rivers, lakes and sea of a city, where its map has them."""

import weakref
from typing import Any

import shapely

from ..base.geo import Box
from ..engine.engine import Engine
from ..osm.scenery import shapes_of

# About half a hectare. Cutting out every pond would only pepper an area with holes.
_LEAST_SQUARE_DEGREES = 6e-7

_indexes: weakref.WeakKeyDictionary[Engine, Any] = weakref.WeakKeyDictionary()


def water_in(engine: Engine, box: Box) -> list[Any]:
    """Polygons in lon and lat."""
    if (index := _indexes.get(engine)) is None:
        waters = [shape.geometry for shape in shapes_of(engine.built.scenery) if shape.kind in ("sea", "water")]
        index = _indexes[engine] = shapely.STRtree([water for water in waters if water.area >= _LEAST_SQUARE_DEGREES])
    return list(index.geometries[index.query(shapely.box(*box))])
