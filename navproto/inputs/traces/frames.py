"""Tables of fixes, from text, Parquet or a (Geo)DataFrame, as blocks of rows.

A block has the columns lat and lon, and perhaps trip and time. Its cells are still as they were saved.
"""

import itertools
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TextIO

import pandas as pd

from ...errors import InputError, missing_extra
from ..text_tables import HEAD_LINES, Row, clean_line, delimiter_of, open_text, parse_number, split_rows
from .cells import as_text
from .columns import fix_columns, has_positions, no_positions

BLOCK_ROWS = 200_000
_WITHOUT_HEADER = {"trip": 0, "time": 1, "lat": 2, "lon": 3}


def text_blocks(path: Path) -> Iterator[pd.DataFrame]:
    """The shared reader finds the header, and pandas reads the rest at speed."""
    with open_text(path, None, bounded=False) as text:
        head = [clean_line(line, path) for line in itertools.islice(text, HEAD_LINES)]
        header, columns, skipped = _header(list(split_rows(iter(head), path)), path)
        text.seek(0)
        for _ in range(skipped):
            text.readline()
        if not any(line.strip() for line in head[skipped:]):
            return
        try:
            for block in pd.read_csv(
                _Headed(text, delimiter_of(head), max(columns.values()) + 1),
                sep=delimiter_of(head),
                usecols=[str(column) for column in columns.values()],
                index_col=False,
                dtype={str(columns[name]): str for name in ("trip", "date") if name in columns},
                keep_default_na=False,
                na_values=[""],
                skipinitialspace=True,
                low_memory=False,
                chunksize=BLOCK_ROWS,
            ):
                yield _named({name: block[str(column)] for name, column in columns.items()}, header, columns)
        except pd.errors.ParserError as error:
            raise InputError(f"Cannot read {path} as a table ({str(error).strip()}). Look for an open quote.") from None


class _Headed:
    """The rest of a text file under a header of column numbers, so that rows of any width fit."""

    def __init__(self, text: TextIO, delimiter: str, width: int) -> None:
        self._text, self._header = text, delimiter.join(map(str, range(width))) + "\n"

    def read(self, size: int = -1) -> str:
        header, self._header = self._header, ""
        return header + self._text.read(size).replace("\ufeff", "").replace("\x1a", "")

    def __iter__(self) -> Iterator[str]:
        return iter(self._text)


def _header(rows: list[Row], path: Path) -> tuple[Row, dict[str, int], int]:
    """The header, its columns, and how many lines come before the fixes."""
    if not rows:
        raise InputError(f"{path} is empty. Give a table with the columns trip_id, time, lat and lon.")
    for row in rows:
        if has_positions(columns := fix_columns(row)):
            return row, columns, row.line
    first = rows[0]
    if len(first.cells) == len(_WITHOUT_HEADER) and None not in map(parse_number, first.cells[2:]):
        return Row(0, []), _WITHOUT_HEADER, first.line - 1
    raise no_positions(str(path), first.cells)


def parquet_blocks(path: Path) -> Iterator[pd.DataFrame]:
    try:
        import pyarrow
        import pyarrow.parquet
    except ImportError:
        raise missing_extra("Reading Parquet", "parquet") from None
    try:
        with pyarrow.parquet.ParquetFile(path) as file:
            header = Row(1, file.schema_arrow.names)
            columns = fix_columns(header)
            if not has_positions(columns) and b"geo" in (file.schema_arrow.metadata or {}):
                import geopandas

                yield from frame_blocks(geopandas.read_parquet(path), str(path))
                return
            if not has_positions(columns):
                raise no_positions(str(path), header.cells)
            names = {name: header.cells[column] for name, column in columns.items()}
            for batch in file.iter_batches(BLOCK_ROWS, columns=list(names.values())):
                yield _named({name: batch[saved].to_pandas() for name, saved in names.items()}, header, columns)
    except (pyarrow.ArrowException, OSError) as error:
        raise InputError(f"Cannot read {path} as Parquet ({error!s:.200}). Copy or save it again.") from None


def frame_blocks(frame: pd.DataFrame, source: str) -> Iterator[pd.DataFrame]:
    """Named levels of the index count as columns, and an index of moments as the time."""
    if isinstance(frame.index, pd.DatetimeIndex) and frame.index.name is None:
        frame = frame.rename_axis("t")
    levels = [name for name in frame.index.names if name is not None and name not in frame.columns]
    frame = frame.reset_index(levels) if levels else frame
    header = Row(1, [str(name) for name in frame.columns])
    columns = fix_columns(header)
    has_geometry = getattr(frame, "active_geometry_name", None) is not None
    if not has_geometry and not has_positions(columns):
        raise no_positions(source, header.cells)
    for start in range(0, len(frame), BLOCK_ROWS):
        rows = frame.iloc[start : start + BLOCK_ROWS].reset_index(drop=True)
        block = _named({name: rows.iloc[:, column] for name, column in columns.items()}, header, columns)
        yield _with_geometry(block, rows.geometry, start) if has_geometry else block


def _with_geometry(block: pd.DataFrame, geometry: Any, start: int) -> pd.DataFrame:
    """A point is a fix, and a line is a trip with no times."""
    geometry = geometry if geometry.crs is None else geometry.to_crs(4326)
    if geometry.geom_type.isin(["LineString", "MultiLineString"]).any():
        trip = block["trip"] if "trip" in block else pd.Series(geometry.index + start)
        points = geometry.get_coordinates()
        return pd.DataFrame({"trip": trip.to_numpy()[points.index], "lat": points["y"].array, "lon": points["x"].array})
    points = geometry.where(geometry.geom_type == "Point")
    return block.assign(lat=points.y, lon=points.x)


def _named(cells: dict[str, pd.Series], header: Row, columns: dict[str, int]) -> pd.DataFrame:
    """Joins a date to its time of day, and heeds a header that says UTC."""
    date = cells.pop("date", None)
    if "time" in cells and cells["time"].dtype.kind == "O":
        time = as_text(cells["time"])
        if date is not None:
            day = as_text(date).str.replace(r"[ T]00:00:00$", "", regex=True)
            time = time.mask(time.str.match(r"\d\d?:\d\d"), day + " " + time)
        if "utc" in header.cell(columns["time"]).lower():
            time = time.mask(time.str.contains(r"[ T]\d\d?:[\d:.,]+$"), time + "Z")
        cells["time"] = time
    elif "time" in cells and cells["time"].dtype.kind == "M" and "utc" in header.cell(columns["time"]).lower():
        cells["time"] = pd.to_datetime(cells["time"], utc=True)
    return pd.DataFrame(cells)
