"""Writing a batch's rows as CSV, GeoPackage or GeoParquet, a part at a time."""

import csv
import json
import re
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

from ..base.geo import ATTRIBUTION
from ..export.geodata import write_geopackage
from .job import COLUMNS, Chunk

_TYPES = (
    dict.fromkeys(COLUMNS, "string")
    | {"rank": "int32"}
    | dict.fromkeys(["duration_s", "distance_m", "overlap"], "float64")
)
_ROWS_PER_PART = 4000
_FORMULA = re.compile(r"[\t\r]|\s*[-=+@＝＋－＠](?![0-9]+(\.[0-9]+)?\Z)|\s*[=@]")


def _as_text(cell: Any) -> Any:
    """An apostrophe keeps a spreadsheet from running a cell as a formula."""
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell


def _write_csv(path: Path, chunks: Iterable[Chunk]) -> None:
    with path.open("w", encoding="utf-8", errors="replace", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(COLUMNS)
        writer.writerows(map(_as_text, row) for chunk in chunks for row in chunk.rows)


def _parts(chunks: Iterable[Chunk]) -> Iterator[dict[str, list[Any]]]:
    """By column, with `geometry`. There is always at least one."""

    def by_column() -> dict[str, list[Any]]:
        return {name: [row[i] for row in rows] for i, name in enumerate(COLUMNS)} | {
            "geometry": [line or None for line in lines]
        }

    rows: list[list[Any]] = []
    lines: list[bytes] = []
    for chunk in chunks:
        if len(rows) >= _ROWS_PER_PART:
            yield by_column()
            rows, lines = [], []
        rows += chunk.rows
        lines += chunk.lines
    yield by_column()


def _write_geopackage(path: Path, chunks: Iterable[Chunk]) -> None:
    import geopandas

    for i, part in enumerate(_parts(chunks)):
        lines = geopandas.GeoSeries.from_wkb(part.pop("geometry"), crs="EPSG:4326")
        write_geopackage(
            geopandas.GeoDataFrame(part, geometry=lines).astype(_TYPES | {"rank": "Int32"}), path, append=i > 0
        )


def _write_geoparquet(path: Path, chunks: Iterable[Chunk]) -> None:
    import pyarrow.parquet

    # With no crs, GeoParquet means longitude and latitude on WGS 84.
    geo = {
        "version": "1.0.0",
        "primary_column": "geometry",
        "columns": {"geometry": {"encoding": "WKB", "geometry_types": ["LineString"]}},
    }
    schema = pyarrow.schema(
        [*_TYPES.items(), ("geometry", "binary")], {"geo": json.dumps(geo), "attribution": ATTRIBUTION}
    )
    with pyarrow.parquet.ParquetWriter(path, schema, write_statistics=list(COLUMNS)) as writer:
        for part in _parts(chunks):
            writer.write_table(pyarrow.table(part, schema))


WRITERS: dict[str, Callable[[Path, Iterable[Chunk]], None]] = {
    ".csv": _write_csv,
    ".gpkg": _write_geopackage,
    ".parquet": _write_geoparquet,
    ".geoparquet": _write_geoparquet,
}
