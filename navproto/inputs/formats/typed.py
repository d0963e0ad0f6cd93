"""Files whose cells have types: workbooks and Parquet."""

import contextlib
import fnmatch
import functools
import importlib.util
import itertools
import re
import zipfile
import zlib
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from ...base.limits import MAX_TABLE_BYTES
from ...base.progress import log
from ...errors import InputError, missing_extra
from ..text_tables import Row
from .frames import frame_table, held_table, index_as_columns
from .table import BLOCK_ROWS, MOST_TITLE_ROWS, Table, Wanted

_ERROR_CELL = re.compile(rb'c r="([A-Z]{1,3}[0-9]{1,7})"[^<>]{0,100} t="e"')


@contextlib.contextmanager
def reading_as(source: str, kind: str, *errors: type[Exception]) -> Iterator[None]:
    expected: tuple[type[Exception], ...] = (OSError, ValueError, *errors)
    try:
        yield
    except InputError:
        raise
    except expected as error:
        raise InputError(f"Cannot read {source} as {kind} ({error!s:.200}). Save it again, or as CSV.") from None


def workbook_tables(path: Path, wanted: Wanted) -> Iterator[tuple[str, Table]]:
    """Each sheet, by its name."""
    from python_calamine import CalamineError, CalamineWorkbook

    if path.stat().st_size > MAX_TABLE_BYTES:
        raise InputError(
            f"{wanted.source} is larger than a workbook's limit of {MAX_TABLE_BYTES >> 20} MB. Save it as CSV."
        )
    with reading_as(wanted.source, "a workbook", CalamineError), path.open("rb") as file:
        workbook = CalamineWorkbook.from_filelike(file)
        if error := _first_error_cell(path):
            log.warning(
                "Warning: %s has cells with an error, such as %s. They are read as empty.", wanted.source, error
            )
        for name in workbook.sheet_names:
            yield name, _sheet_table(workbook.get_sheet_by_name(name).to_python(skip_empty_area=False), wanted)


def _first_error_cell(path: Path) -> str:
    """Such as "C3" in an .xlsx file, or "". Calamine gives these cells as empty ones."""
    with contextlib.suppress(zipfile.BadZipFile, zlib.error, EOFError, RuntimeError), zipfile.ZipFile(path) as archive:
        for name in fnmatch.filter(archive.namelist(), "xl/worksheets/*.xml"):
            with archive.open(name) as sheet:
                text = b""
                while more := sheet.read(1 << 20):
                    text = text[-200:] + more
                    if b' t="e"' in text and (found := _ERROR_CELL.search(text)):
                        return found[1].decode()
    return ""


def _sheet_table(rows: list[list[Any]], wanted: Wanted) -> Table:
    tidied = ((line, [_workbook_cell(cell) for cell in row]) for line, row in enumerate(rows, 1))
    filled = {line: cells for line, cells in tidied if any(cell is not None for cell in cells)}
    head = [
        Row(line, ["" if cell is None else str(cell) for cell in cells], len(cells))
        for line, cells in itertools.islice(filled.items(), MOST_TITLE_ROWS)
    ]
    header = wanted.header_among(head)
    body = {line: cells for line, cells in filled.items() if line > header.line and cells != filled.get(header.line)}
    frame = pd.DataFrame(list(body.values()), dtype=object).reindex(columns=range(len(header.names)))
    return held_table(frame.set_axis(header.names, axis=1), pd.Index(list(body)), header, wanted)


def _workbook_cell(cell: Any) -> Any:
    """A workbook keeps every number as a float."""
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 2**53:
        return int(cell)
    return (cell.strip() or None) if isinstance(cell, str) else cell


def parquet_table(path: Path, wanted: Wanted) -> Table:
    """It is streamed, unless it has geometry or columns that only pandas' own notes describe."""
    if importlib.util.find_spec("pyarrow") is None:
        raise missing_extra("Parquet", "parquet")
    import pyarrow.parquet
    from pyproj.exceptions import CRSError

    reading = functools.partial(reading_as, wanted.source, "Parquet", pyarrow.ArrowException, CRSError, KeyError)
    exact = {"integer_object_nulls": True}  # Otherwise a long id beside an empty cell would be rounded.
    with reading(), pyarrow.parquet.ParquetFile(path) as file:
        schema = file.schema_arrow
        names = list(index_as_columns(schema.empty_table().to_pandas()).columns)
    has_geometry = b"geo" in (schema.metadata or {})

    def whole() -> pd.DataFrame:
        with reading(), path.open("rb") as file:
            if has_geometry:
                import geopandas

                return index_as_columns(geopandas.read_parquet(file, to_pandas_kwargs=exact))
            return index_as_columns(pyarrow.parquet.ParquetFile(file).read().to_pandas(**exact))

    def read(positions: Sequence[int], _numeric: Collection[int]) -> Iterator[pd.DataFrame]:
        with reading(), pyarrow.parquet.ParquetFile(path) as file:
            row = 1
            for batch in file.iter_batches(BLOCK_ROWS, columns=[names[at] for at in positions]):
                block = pd.DataFrame({at: batch[names[at]].to_pandas(**exact) for at in positions}, range(len(batch)))
                yield block.set_axis(block.index + row)
                row += len(batch)

    notes = (schema.pandas_metadata or {}).get("index_columns", [])
    if has_geometry or not set(names) <= set(schema.names) or any(isinstance(n, dict) and n["name"] for n in notes):
        return frame_table(whole(), wanted)
    return Table(wanted, wanted.header(names), read, whole)
