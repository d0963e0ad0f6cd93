"""Writing a batch's rows as CSV, GeoPackage or GeoParquet, a part at a time."""

import csv
import itertools
import json
import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from ..analysis.choice_sets import with_lines
from ..base.geo import ATTRIBUTION
from ..export.geodata import write_geopackage

_FORMULA = re.compile(r"[\t\r]|\s*[-=+@＝＋－＠](?![0-9]+(\.[0-9]+)?\Z)|\s*[=@]")


def as_text(cell: Any) -> Any:
    """An apostrophe keeps a spreadsheet from running a cell as a formula."""
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell


def _write_csv(path: Path, parts: Iterator[pd.DataFrame]) -> None:
    with path.open("w", encoding="utf-8", errors="replace", newline="") as file:
        writer = csv.writer(file)
        for i, part in enumerate(parts):
            cells = part.drop(columns="geometry").astype(object)
            header = [] if i else [cells.columns]
            writer.writerows(map(as_text, row) for row in [*header, *cells.where(cells.notna(), None).to_numpy()])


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
    ".csv": _write_csv,
    ".gpkg": _write_geopackage,
    ".parquet": _write_geoparquet,
    ".geoparquet": _write_geoparquet,
}
