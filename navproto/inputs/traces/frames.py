"""A table of fixes as blocks with the columns lat and lon, and perhaps trip, time and date."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from ..formats import Table


def fix_blocks(table: Table) -> Iterator[pd.DataFrame]:
    for block in table.blocks(numbers=("lat", "lon", "time")):
        if "geometry" in block:
            import geopandas

            rows = block.reset_index(drop=True)
            yield _with_geometry(rows, geopandas.GeoSeries(rows["geometry"]), block.index[0] - 1)
        else:
            yield block


def _with_geometry(block: pd.DataFrame, geometry: Any, start: int) -> pd.DataFrame:
    """A point is a fix, and a line is a trip with no times."""
    geometry = geometry if geometry.crs is None else geometry.to_crs(4326)
    if geometry.geom_type.isin(["LineString", "MultiLineString"]).any():
        trip = block["trip"] if "trip" in block else pd.Series(geometry.index + start)
        points = geometry.get_coordinates()
        return pd.DataFrame({"trip": trip.to_numpy()[points.index], "lat": points["y"].array, "lon": points["x"].array})
    points = geometry.where(geometry.geom_type == "Point")
    return block.assign(lat=points.y, lon=points.x)
