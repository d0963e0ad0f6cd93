"""Writing a matrix as CSV or Parquet, with a row a pair. A pair with no route has empty figures."""

import csv
import itertools
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ..analysis.located import PLACE_COLUMNS
from ..analysis.travel_table import Block
from ..base.arrays import Array
from ..base.geo import ATTRIBUTION
from ..export.cells import as_text

_COLUMNS = ["origin", "destination", "duration_s", "distance_m"]
_DECIMALS = 2
# Long labels are spelled out for this many rows at a time.
_ROWS_PER_GROUP = 1 << 20


def write_places(path: Path, rows: list[list[Any]]) -> None:
    """`Matrix.places`, as CSV."""
    with path.open("w", encoding="utf-8", errors="replace", newline="") as file:
        csv.writer(file).writerows(map(as_text, row) for row in [list(PLACE_COLUMNS), *rows])


def _write_csv(path: Path, origins: list[Any], destinations: list[Any], blocks: Iterator[Block]) -> None:
    def cells(figures: Array) -> Array:
        return np.where(np.isnan(figures), np.array(None), figures.round(_DECIMALS))

    rows = (row for block in blocks for row in zip(block.seconds, block.metres, strict=True))
    destinations = [as_text(label) for label in destinations]
    with path.open("w", encoding="utf-8", errors="replace", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(_COLUMNS)
        for origin, (seconds, metres) in zip(origins, rows, strict=True):
            writer.writerows(zip(itertools.repeat(as_text(origin)), destinations, cells(seconds), cells(metres)))


def _write_parquet(path: Path, origins: list[Any], destinations: list[Any], blocks: Iterator[Block]) -> None:
    import pyarrow.parquet

    labels = [_label_array(origins), _label_array(destinations)]
    types = [labels[0].type, labels[1].type, pyarrow.float64(), pyarrow.float64()]
    schema = pyarrow.schema(zip(_COLUMNS, types, strict=True), {"attribution": ATTRIBUTION})
    written = 0
    with pyarrow.parquet.ParquetWriter(path, schema, use_dictionary=_COLUMNS[:2]) as writer:
        for block in blocks:
            figures = block.seconds.round(_DECIMALS).ravel(), block.metres.round(_DECIMALS).ravel()
            for first in range(0, block.seconds.size, _ROWS_PER_GROUP):
                values = [
                    pyarrow.array(column[first : first + _ROWS_PER_GROUP], from_pandas=True) for column in figures
                ]
                rows, columns = np.divmod(written + np.arange(len(values[0])), len(destinations))
                writer.write_table(
                    pyarrow.table([labels[0].take(rows), labels[1].take(columns), *values], schema=schema)
                )
                written += len(rows)


def _label_array(labels: list[Any]) -> Any:
    """Whole numbers stay so, to join with the table that they came from. Anything else is text."""
    import pyarrow

    if labels and all(label is None or (type(label) is int and abs(label) < 2**63) for label in labels):
        return pyarrow.array(labels, pyarrow.int64())
    return pyarrow.array([None if label is None else str(label) for label in labels], pyarrow.string())


WRITERS: dict[str, Callable[[Path, list[Any], list[Any], Iterator[Block]], None]] = {
    ".csv": _write_csv,
    ".parquet": _write_parquet,
}
