"""Routes as GeoJSON, a GeoDataFrame or a GeoPackage: one feature a route."""

import json
from pathlib import Path
from typing import Any

from ..base.geo import ATTRIBUTION
from .text import Trip

_NESTED = ("geometry", "steps", "osm_nodes", "through", "legs")


def _properties(trip: Trip, route: dict[str, Any]) -> dict[str, Any]:
    through_lat, through_lon = route["through"] or (None, None)
    return {key: value for key, value in route.items() if key not in _NESTED} | {
        "badges": ", ".join(route["badges"]),
        "through_lat": through_lat,
        "through_lon": through_lon,
        "method": trip["method"],
        "origin": trip["origin"]["label"],
        "destination": trip["destination"]["label"],
        "attribution": ATTRIBUTION,
    }


def _features(trip: Trip) -> list[dict[str, Any]]:
    return [
        {"type": "Feature", "properties": _properties(trip, route), "geometry": route["geometry"]}
        for route in trip["routes"]
    ]


def to_geojson(trip: Trip) -> str:
    return json.dumps(
        {"type": "FeatureCollection", "attribution": ATTRIBUTION, "features": _features(trip)}, ensure_ascii=False
    )


def to_gdf(trip: Trip) -> Any:
    import geopandas

    frame = geopandas.GeoDataFrame.from_features(_features(trip), crs="EPSG:4326")
    shares = [column for column in frame.columns if column.endswith("_share")]
    frame = frame.astype(dict.fromkeys([*shares, "through_lat", "through_lon"], float))
    return frame[[*frame.columns.drop("geometry"), "geometry"]]


def write_geopackage(
    frame: Any, path: Path, *, append: bool = False, layer: str = "routes", shapes: str = "LineString"
) -> None:
    from pyogrio.errors import DataLayerError, DataSourceError

    credit = {} if append else {"layer_options": {"DESCRIPTION": f"{layer.capitalize()} by navproto. {ATTRIBUTION}"}}
    try:
        frame.to_file(path, layer=layer, driver="GPKG", engine="pyogrio", geometry_type=shapes, append=append, **credit)
    except (DataSourceError, DataLayerError) as error:
        raise OSError(str(error)) from None
