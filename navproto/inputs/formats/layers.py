"""The geometry files that GDAL reads: GeoPackage, shapefile, GeoJSON and KML. Each is read whole."""

import json
import re
import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from ...errors import InputError
from ..text_tables import open_text
from .frames import frame_table
from .table import Table, Wanted
from .typed import reading_as

# GDAL gives every placemark these, which say only how it is drawn.
_KML_STYLE = ["altitudeMode", "tessellate", "extrude", "visibility", "drawOrder", "icon"]


def layer_tables(path: Path | str, kind: str, wanted: Wanted) -> Iterator[tuple[str, Table]]:
    for name, frame in _layers(path, kind, wanted).items():
        yield name, frame_table(frame, wanted)


def geojson_table(path: Path, wanted: Wanted) -> Table:
    text = _text(path, wanted)
    if re.search(r'"crs"\s*:\s*\{.{0,400}?"type"\s*:\s*"(link|url)"', text, re.IGNORECASE | re.DOTALL):
        raise InputError(f"{wanted.source} gives its CRS as a link, which is not followed. Save it in WGS 84.")
    driver = "GeoJSONSeq" if re.match(r'\x1e|\{.*\}\s*\n\s*\{\s*"', text) else "GeoJSON"
    with tempfile.TemporaryDirectory() as folder:
        (copy := Path(folder, "layer.geojson")).write_text(text, "utf-8")
        options = {"DATE_AS_STRING": "YES"} if driver == "GeoJSON" else {}
        [frame] = _layers(f"{driver}:{copy}", "GeoJSON", wanted, **options).values()
    if (lost := _feature_count(text, driver) - len(frame)) > 0:
        raise InputError(
            f'Features of {wanted.source} that are not sound GeoJSON: {lost:,}. Each needs "type": "Feature". '
            "Mend them, or export it again."
        )
    return frame_table(frame, wanted)


def _feature_count(text: str, driver: str) -> int:
    """As written, since GDAL skips in silence those that it does not like. 0 if that cannot be told."""
    if driver == "GeoJSONSeq":
        return sum(bool(record.strip()) for record in text.split("\x1e" if text[0] == "\x1e" else "\n"))

    def count(members: dict[str, object]) -> int:
        return len(features) if isinstance(features := members.get("features"), list) else 0

    try:
        return int(json.loads(text, object_hook=count, strict=False))
    except (ValueError, RecursionError):
        return 0


def kml_table(path: Path, wanted: Wanted) -> Table:
    """Its folders make one table."""
    text = re.sub(r"^<\?xml[^>]*\?>", "", _text(path, wanted))
    with tempfile.TemporaryDirectory() as folder:
        (copy := Path(folder, "layer.kml")).write_text(f'<?xml version="1.0" encoding="UTF-8"?>{text}', "utf-8")
        layers = [frame for frame in _layers(copy, "KML", wanted).values() if len(frame)]
    if not layers:
        raise InputError(f"{wanted.source} is KML with no placemarks. Export the places or tracks themselves.")
    frame = pd.concat(layers, ignore_index=True)
    unused = [name for name in frame if name != "geometry" and (name in _KML_STYLE or frame[name].isna().all())]
    return frame_table(frame.drop(columns=unused), wanted)


def _text(path: Path, wanted: Wanted) -> str:
    """GDAL takes only UTF-8 that is not compressed."""
    with open_text(path, wanted.known_words) as file:
        return file.read().lstrip("\ufeff \t\r\n").rstrip("\x1a\0")


def _layers(path: Path | str, kind: str, wanted: Wanted, **options: str) -> dict[str, pd.DataFrame]:
    import pyogrio
    from pyogrio.errors import DataLayerError, DataSourceError
    from pyproj.exceptions import CRSError
    from shapely.errors import ShapelyError

    errors = DataLayerError, DataSourceError, CRSError, ShapelyError
    with reading_as(wanted.source, kind, *errors), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # GDAL remarks on the file's name and version.
        names = [name for name, _ in pyogrio.list_layers(path)]
        return {name: pyogrio.read_dataframe(path, layer=name, **options) for name in names}
