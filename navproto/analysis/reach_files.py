"""A reach as a GeoDataFrame, a map or a file."""

import itertools
import json
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import shapely

from ..base.atomic import replacing
from ..base.geo import ATTRIBUTION
from ..base.long_geometry import without_gil
from ..export.files import unwritable
from ..export.geodata import write_geopackage
from ..store.built import Built
from .reach import Reach

if TYPE_CHECKING:
    import folium
    import geopandas

FORMATS = (".html", ".geojson", ".gpkg")
# The nearest first, from Okabe and Ito's palette.
_COLOURS = ("#0072b2", "#009e73", "#e69f00", "#d55e00", "#cc79a7", "#56b4e9")
_MAP_PRECISION_DEGREES = 1e-5


def reach_frame(reach: Reach) -> "geopandas.GeoDataFrame":
    import geopandas

    frame = geopandas.GeoDataFrame({"minutes": reach.minutes}, geometry=reach.areas, crs="EPSG:4326")
    frame.attrs.update(attribution=ATTRIBUTION, warnings=reach.warnings)
    return frame


def reach_map(reach: Reach, built: Built) -> "folium.Map":
    from ..export.city_map import Layer, layer_map

    # Each band leaves out the one inside it, so that colours do not mix.
    bands = [
        reach.areas[0],
        *(without_gil(shapely.difference, outer, inner) for inner, outer in itertools.pairwise(reach.areas)),
    ]
    layers = []
    for minutes, band, colour in zip(reach.minutes, bands, itertools.cycle(_COLOURS)):
        name, rounded = f"Within {minutes:g} min", without_gil(shapely.set_precision, band, _MAP_PRECISION_DEGREES)
        layers.append(Layer(name, colour, [] if rounded.is_empty else [(shapely.geometry.mapping(rounded), name)]))
    place = reach.place
    title = f"Driving {'to' if reach.arriving else 'from'} {place.label}"
    if reach.depart:
        title += f", {reach.depart:%Y-%m-%d %H:%M}"
    corners = np.reshape(reach.areas[-1].bounds, (2, 2))
    return layer_map(built, corners, title, layers[::-1], [(place.lat, place.lon, place.label)])


def reach_text(suffix: str, reach: Reach, built: Built) -> str:
    """Of an .html or .geojson file."""
    if suffix == ".html":
        from ..export.city_map import page_text

        return page_text(reach_map(reach, built))
    return json.dumps(reach.to_geojson(), ensure_ascii=False, separators=(",", ":"))


def save_reach(path: Path, reach: Reach, built: Built) -> None:
    suffix = path.suffix.lower()
    try:
        with replacing(path) as temporary:
            if suffix == ".gpkg":
                write_geopackage(reach_frame(reach), temporary, layer="reach", shapes="MultiPolygon")
            else:
                temporary.write_text(reach_text(suffix, reach, built), "utf-8", "replace")
    except OSError as error:
        raise unwritable(path, error) from None
