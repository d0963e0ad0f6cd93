"""Where the fixes of a block of rows are: from degrees with or without a hemisphere, or from points and lines."""

import contextlib
import json
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import shapely

from ...base.arrays import Array
from ...errors import InputError
from ..cells import as_numbers, as_text
from ..locations import checked_crs, geometry_in, to_degrees


class Positions(NamedTuple):
    """By fix. `row` is its position in the block. A row with no position has one fix, at NaN."""

    row: Array
    lat: Array
    lon: Array


def positions(block: pd.DataFrame, *, are_lines: bool) -> Positions:
    if "geometry" in block:
        return _of_shapes(block["geometry"], int(are_lines))
    lat, lat_sign = _signed(block["lat"], block.get("north_south"), "N", "S")
    lon, lon_sign = _signed(block["lon"], block.get("east_west"), "E", "W")
    if lat_sign.any() and _are_degrees_and_minutes(lat[lat_sign != 0], lon[lat_sign != 0]):
        lat, lon = (np.abs(angle) // 100 + np.abs(angle) % 100 / 60 for angle in (lat, lon))
    lat, lon = (np.where(sign, sign * np.abs(angle), angle) for angle, sign in ((lat, lat_sign), (lon, lon_sign)))
    return Positions(np.arange(len(block)), lat, lon)


def _signed(cells: pd.Series, hemisphere: pd.Series | None, plus: str, minus: str) -> tuple[Array, Array]:
    """The numbers, and the sign that a letter gives each, or 0. The letter has its own column, or is in the cell."""
    angle, letters = as_numbers(cells), np.full(len(cells), "")
    if hemisphere is not None:
        letters = as_text(hemisphere).str[:1].str.upper().to_numpy("U1")
    if cells.dtype.kind == "O" and (odd := np.isnan(angle)).any():
        text = as_text(cells[odd]).str.upper()
        angle[odd] = as_numbers(text.str.strip(f"{plus}{minus} "))
        letters[odd] = text.str.extract(f"([{plus}{minus}])")[0].fillna("").to_numpy("U1")
    angle[np.isinf(angle)] = np.nan
    return angle, (letters == plus).astype(int) - (letters == minus)


def _are_degrees_and_minutes(lat: Array, lon: Array) -> bool:
    """As NMEA writes them: 4118.5 is 41 degrees and 18.5 minutes."""
    angles = np.abs([lat, lon])
    return bool((angles[0] > 90).mean() > 0.5 and not (angles % 100 >= 60).any())


def has_lines(cells: pd.Series) -> bool:
    return bool((shapely.get_dimensions(_shapes(cells)) == 1).any())


def _of_shapes(cells: pd.Series, dimensions: int) -> Positions:
    """Shapes of other dimensions have no position."""
    shapes = _shapes(cells)
    is_usable = (shapely.get_dimensions(shapes) == dimensions) & ~shapely.is_empty(shapes)
    points, row = shapely.get_coordinates(np.where(is_usable, shapes, shapely.Point(999, 999)), return_index=True)
    points[~is_usable[row]] = np.nan
    srid = shapely.get_srid(shapes)[row]
    for code in np.unique(srid[is_usable[row]]).tolist():
        if crs := checked_crs(getattr(cells.array, "crs", None) or code or None):
            try:
                transformer = to_degrees(crs.srs)
            except InputError:
                raise InputError("The traces' CRS is not tied to the globe. Save them with their real CRS.") from None
            points[srid == code] = np.column_stack(transformer.transform(*points[srid == code].T))
    return Positions(row, points[:, 1], points[:, 0])


def _shapes(cells: pd.Series) -> Array:
    if cells.dtype.name == "geometry":
        return np.array(cells, object)
    return np.array([_shape(cell) for cell in cells], object)


def _shape(cell: Any) -> Any:
    """From WKT, WKB, GeoJSON or a list of [lon, lat]; else None."""
    faults = InputError, ValueError, TypeError, OverflowError, RecursionError, shapely.errors.ShapelyError
    with contextlib.suppress(*faults), np.errstate(all="ignore"):
        if isinstance(cell, str) and cell.lstrip().startswith("{"):
            return shapely.from_geojson(cell)
        if isinstance(cell, str) and cell.lstrip().startswith("["):
            cell = json.loads(cell.replace("(", "[").replace(")", "]"))
        if isinstance(cell, list | np.ndarray):
            return shapely.LineString(np.array(list(cell), float))
        return geometry_in(cell)
    return None
