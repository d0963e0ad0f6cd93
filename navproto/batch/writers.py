"""Writing a batch's rows as CSV, Excel, GeoJSON, GeoPackage or GeoParquet, a part at a time."""

import itertools
import json
import math
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import pandas as pd
import shapely

from ..analysis.choice_sets import with_lines
from ..base.geo import ATTRIBUTION
from ..export.cells import plain_cells, write_csv
from ..export.geodata import write_geopackage
from ..export.workbook import write_workbook


def _write_geojson(path: Path, parts: Iterator[pd.DataFrame]) -> None:
    """A feature a line. GDAL would read the whole file again to add each part."""
    with path.open("w", encoding="utf-8", errors="replace") as file:
        file.write(f'{{"type": "FeatureCollection", "attribution": {json.dumps(ATTRIBUTION)}, "features": [')
        for i, feature in enumerate(feature for part in parts for feature in _features(part)):
            file.write(",\n" if i else "\n")
            file.write(json.dumps(feature, ensure_ascii=False, allow_nan=False))
        file.write("\n]}\n")


def _features(part: pd.DataFrame) -> Iterator[dict[str, Any]]:
    names, rows = plain_cells(part)
    for row, line in zip(rows, part["geometry"], strict=True):
        geometry = None
        if line is not None:
            geometry = {"type": "LineString", "coordinates": shapely.get_coordinates(shapely.from_wkb(line)).tolist()}
        properties = dict(zip(names, map(_json_value, row), strict=True))
        yield {"type": "Feature", "properties": properties, "geometry": geometry}


def _json_value(cell: Any) -> Any:
    if isinstance(cell, pd.Timestamp):
        return cell.isoformat()
    return str(cell) if isinstance(cell, float) and not math.isfinite(cell) else cell


def _write_geopackage(path: Path, parts: Iterator[pd.DataFrame]) -> None:
    for i, part in enumerate(parts):
        write_geopackage(with_lines(part), path, append=i > 0)


def _write_geoparquet(path: Path, parts: Iterator[pd.DataFrame]) -> None:
    import pyarrow.parquet

    # With no crs, GeoParquet means longitude and latitude on WGS 84.
    geo = {
        "version": "1.0.0",
        "primary_column": "geometry",
        "columns": {"geometry": {"encoding": "WKB", "geometry_types": ["LineString"]}},
    }
    first = next(parts)
    inferred = pyarrow.Schema.from_pandas(first.drop(columns="geometry"), preserve_index=False)
    fields = [(field.name, "string" if field.type == "large_string" else field.type) for field in inferred]
    schema = pyarrow.schema([*fields, ("geometry", "binary")], {"geo": json.dumps(geo), "attribution": ATTRIBUTION})
    with pyarrow.parquet.ParquetWriter(path, schema, write_statistics=inferred.names) as writer:
        for part in itertools.chain([first], parts):
            writer.write_table(pyarrow.Table.from_pandas(part, schema, preserve_index=False))


# Each takes at least one part, as `route_table` makes them.
WRITERS: dict[str, Callable[[Path, Iterator[pd.DataFrame]], None]] = {
    ".csv": write_csv,
    ".xlsx": write_workbook,
    ".geojson": _write_geojson,
    ".gpkg": _write_geopackage,
    ".parquet": _write_geoparquet,
    ".geoparquet": _write_geoparquet,
}
