"""One view of a user's table, be it a frame, a text file, a workbook, Parquet or a GeoPackage."""

import itertools
import os
from collections.abc import Callable, Collection, Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from ..base.encoding import KnownWords
from ..base.progress import log
from ..errors import InputError
from . import typed_files
from .text_tables import Row, header_columns, read_rows

_MOST_TITLE_ROWS = 20


class Layout(NamedTuple):
    """The columns that mean something, whether those found `suffice`, and what to say if not."""

    spellings: Mapping[str, Collection[str]]
    suffice: Callable[[Collection[str]], bool]
    lack: str


class Record(NamedTuple):
    """`cells` are as many as the header's, and None where empty. `fault` says why they cannot be trusted."""

    where: str
    cells: list[Any]
    fault: str = ""

    def unreadable(self, error: InputError) -> str:
        return f"{self.where} cannot be read: {str(error).removesuffix('.')}."


class Sheet(NamedTuple):
    """`columns` gives the position of each column that the layout knows. `records` may be called again.

    `frame` holds the same rows with their types, and is None for a text file, which is never held whole.
    """

    names: list[Any]
    columns: dict[str, int]
    records: Callable[[], Iterator[Record]]
    frame: pd.DataFrame | None = None


def open_sheet(table: object, layout: Layout, known_words: KnownWords) -> Sheet:
    if isinstance(table, pd.DataFrame):
        name, sheet = "The frame", _frame_sheet(table, layout)
    elif isinstance(table, str | os.PathLike) and "\0" not in str(table):
        name, sheet = str(table), _file_sheet(Path(table), layout, known_words)
    else:
        raise InputError(f"Expected a DataFrame or the name of a file, not {type(table).__name__}.")
    if sheet is None:
        raise InputError(f"{name} has no header that names {layout.lack}")
    return sheet


def _file_sheet(path: Path, layout: Layout, known_words: KnownWords) -> Sheet | None:
    if path.exists() and not path.is_file():
        raise InputError(f"{path} is not a plain file, and it is read more than once. Save the table to a file.")
    kind = typed_files.typed_format(path)
    if kind is None:
        return _text_sheet(path, layout, known_words)
    if kind == typed_files.PARQUET:
        return _frame_sheet(_index_as_columns(typed_files.read_parquet(path)), layout)
    if kind == typed_files.WORKBOOK:
        parts = {name: _workbook_sheet(rows, layout) for name, rows in typed_files.workbook_sheets(path)}
    else:
        parts = {name: _frame_sheet(frame, layout) for name, frame in typed_files.geopackage_layers(path)}
    fitting = [name for name, sheet in parts.items() if sheet]
    if len(fitting) > 1:
        log.warning("Note: %s holds %d such tables. Only the first, %r, is read.", path, len(fitting), fitting[0])
    return parts[fitting[0]] if fitting else None


def _index_as_columns(frame: pd.DataFrame) -> pd.DataFrame:
    named = [name for name in frame.index.names if name is not None and name not in frame.columns]
    return frame.reset_index(named) if named else frame


def _known_columns(line: int, names: list[Any], layout: Layout) -> dict[str, int]:
    return header_columns(Row(line, [str(name) for name in names]), layout.spellings)


def _text_sheet(path: Path, layout: Layout, known_words: KnownWords) -> Sheet | None:
    for header in itertools.islice(read_rows(path, known_words, bounded=False), _MOST_TITLE_ROWS):
        if layout.suffice(columns := _known_columns(header.line, header.cells, layout)):
            break
    else:
        return None

    def records() -> Iterator[Record]:
        for row in read_rows(path, known_words, bounded=False):
            if row.line > header.line and row.cells != header.cells:
                cells = [row.cell(column) or None for column in range(len(header.cells))]
                fault = "it has more cells than the header; put text that has commas in quotes"
                yield Record(f"Line {row.line}", cells, fault if len(row.cells) > header.width else "")

    return Sheet(header.cells, columns, records)


def _workbook_sheet(rows: list[list[Any]], layout: Layout) -> Sheet | None:
    tidied = ((line, [_workbook_cell(cell) for cell in row]) for line, row in enumerate(rows, 1))
    filled = (row for row in tidied if any(cell is not None for cell in row[1]))
    for line, header in itertools.islice(filled, _MOST_TITLE_ROWS):
        names = ["" if cell is None else str(cell) for cell in header]
        if layout.suffice(columns := _known_columns(line, names, layout)):
            records = [Record(f"Row {number}", cells) for number, cells in filled if cells != header]
            frame = pd.DataFrame([record.cells for record in records], columns=names, dtype=object)
            return Sheet(names, columns, records.__iter__, frame)
    return None


def _workbook_cell(cell: Any) -> Any:
    """A workbook keeps every number as a float."""
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 2**53:
        return int(cell)
    return (cell.strip() or None) if isinstance(cell, str) else cell


def _frame_sheet(frame: pd.DataFrame, layout: Layout) -> Sheet | None:
    names = list(frame.columns)
    columns = _known_columns(1, names, layout)
    if (active := getattr(frame, "active_geometry_name", None)) in names and names.index(
        active
    ) not in columns.values():
        columns["geometry"] = names.index(active)
    if not layout.suffice(columns):
        return None

    def records() -> Iterator[Record]:
        for number, cells in enumerate(frame.itertuples(index=False, name=None), 1):
            yield Record(f"Row {number}", [None if is_empty(cell) else cell for cell in cells])

    return Sheet(names, columns, records, frame)


def is_empty(cell: Any) -> bool:
    if isinstance(cell, str):
        return not cell.strip()
    return pd.isna(cell) is True or getattr(cell, "is_empty", False) is True
