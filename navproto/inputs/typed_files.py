"""Tables whose cells have types: workbooks, Parquet and GeoPackage. Each is read whole."""

import contextlib
import importlib.util
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..base.limits import MAX_TABLE_BYTES
from ..errors import InputError, missing_extra

if TYPE_CHECKING:
    import pandas

WORKBOOK, PARQUET, GEOPACKAGE = "a workbook", "Parquet", "a GeoPackage"
_SIGNATURES = {
    b"PK\x03\x04": WORKBOOK,
    b"\xd0\xcf\x11\xe0": WORKBOOK,
    b"PAR1": PARQUET,
    b"SQLite format 3": GEOPACKAGE,
}


def typed_format(path: Path) -> str | None:
    """By the file's first bytes, whatever its name. None stands for text, or for a file that cannot be opened."""
    with contextlib.suppress(OSError), path.open("rb") as file:
        head = file.read(16)
        return next((kind for signature, kind in _SIGNATURES.items() if head.startswith(signature)), None)
    return None


@contextlib.contextmanager
def _reading(path: Path, kind: str, *errors: type[Exception]) -> Iterator[None]:
    expected: tuple[type[Exception], ...] = (OSError, ValueError, *errors)
    try:
        yield
    except expected as error:
        raise InputError(f"Cannot read {path} as {kind} ({error!s:.200}). Save it again, or as CSV.") from None


def workbook_sheets(path: Path) -> Iterator[tuple[str, list[list[Any]]]]:
    """Each sheet's name, and its rows from the first. An empty cell is ""."""
    from python_calamine import CalamineError, CalamineWorkbook

    if path.stat().st_size > MAX_TABLE_BYTES:
        raise InputError(f"{path} is larger than a workbook's limit of {MAX_TABLE_BYTES >> 20} MB. Save it as CSV.")
    with _reading(path, WORKBOOK, CalamineError), path.open("rb") as file:
        workbook = CalamineWorkbook.from_filelike(file)
        for name in workbook.sheet_names:
            yield name, workbook.get_sheet_by_name(name).to_python(skip_empty_area=False)


def geopackage_layers(path: Path) -> Iterator[tuple[str, "pandas.DataFrame"]]:
    import pyogrio
    from pyogrio.errors import DataLayerError, DataSourceError

    with _reading(path, GEOPACKAGE, DataLayerError, DataSourceError), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # GDAL's remarks on the file's name and version
        layers = [(name, pyogrio.read_dataframe(path, layer=name)) for name, _ in pyogrio.list_layers(path)]
    yield from layers


def read_parquet(path: Path) -> "pandas.DataFrame":
    """A GeoDataFrame if the file is GeoParquet."""
    if importlib.util.find_spec("pyarrow") is None:
        raise missing_extra("Parquet", "parquet")
    import geopandas
    import pyarrow.parquet
    from pyproj.exceptions import CRSError

    with _reading(path, PARQUET, pyarrow.ArrowException, CRSError), path.open("rb") as file:
        table = pyarrow.parquet.ParquetFile(file)
        exact = {"integer_object_nulls": True}  # or a long id beside an empty cell would be rounded
        if b"geo" in (table.schema_arrow.metadata or {}):
            return geopandas.read_parquet(file, to_pandas_kwargs=exact)
        return table.read().to_pandas(**exact)
