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
_EDGE_COLOUR = "#c4001a"
_MAP_PRECISION_DEGREES = 1e-5


def reach_frame(reach: Reach) -> "geopandas.GeoDataFrame":
    import geopandas

    frame = geopandas.GeoDataFrame({"minutes": reach.minutes}, geometry=reach.areas, crs="EPSG:4326")
    frame.attrs.update(
        attribution=ATTRIBUTION, warnings=reach.warnings, cut_off=reach.cut_off, map_edge=reach.edge_geojson()
    )
    return frame


def reach_map(reach: Reach, built: Built) -> "folium.Map":
    from ..export.city_map import Layer, layer_map

    # Each band leaves out the one inside it, so that colours do not mix.
    bands = [
        reach.areas[0],
        *(without_gil(shapely.difference, outer, inner) for inner, outer in itertools.pairwise(reach.areas)),
    ]
    layers = []
    for minutes, band, cut_off, colour in zip(reach.minutes, bands, reach.cut_off, itertools.cycle(_COLOURS)):
        name = f"Within {minutes:g} min" + " (cut off)" * cut_off
        rounded = without_gil(shapely.set_precision, band, _MAP_PRECISION_DEGREES)
        layers.append(Layer(name, colour, [] if rounded.is_empty else [(shapely.geometry.mapping(rounded), name)]))
    if edge := reach.edge_geojson():
        layers.insert(0, Layer("Edge of the map", _EDGE_COLOUR, [(edge, "The map ends here")]))
    place = reach.place
    title = (
        f"{built.network.roads.manner.words.travelling.capitalize()} {'to' if reach.arriving else 'from'} {place.label}"
    )
    if reach.depart:
        title += f", {reach.depart:%Y-%m-%d %H:%M}"
    corners = np.reshape(reach.areas[-1].bounds, (2, 2))
    return layer_map(built, corners, title, layers[::-1], [(place.lat, place.lon, place.label)], reach.warnings)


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
                write_geopackage(_with_attrs_as_columns(reach), temporary, layer="reach", shapes="MultiPolygon")
            else:
                temporary.write_text(reach_text(suffix, reach, built), "utf-8", "replace")
    except OSError as error:
        raise unwritable(path, error) from None


def _with_attrs_as_columns(reach: Reach) -> "geopandas.GeoDataFrame":
    """A GeoPackage has no place for `attrs`, and a second layer would make readers ask which one is meant."""
    edges = [""] * (len(reach.areas) - 1) + ["" if reach.map_edge.is_empty else reach.map_edge.wkt]
    return reach_frame(reach).assign(cut_off=reach.cut_off, warnings=" ".join(reach.warnings), map_edge=edges)
