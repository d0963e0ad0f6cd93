"""A user's own columns, on their way from the table of trips to the table of routes."""

import itertools
from collections.abc import Collection
from typing import Any

import pandas as pd
import shapely

from .cells import is_empty
from .formats import Table
from .text_tables import parse_number

# A GeoPackage keeps the last two for itself.
_RESERVED = ("id", "geometry", "geom", "fid")
_AXES = ("lat", "lon", "x", "y")


class OwnColumns:
    """Hands out the sheet's rows in order, with `id` first. A name that is `taken` gets the prefix `input_`.

    `for_file` settles each column on a type that every format holds, and numbers trips from 1 where they
    have no id. Otherwise columns keep their types, and the frame's index stands in for an id.
    """

    def __init__(self, sheet: Table, taken: Collection[str], *, for_file: bool) -> None:
        self._sheet, self._records, self._given = sheet, sheet.records(), 0
        self._names = _free_names(sheet, {*taken, *_RESERVED})
        self._whole: pd.DataFrame | None = None
        if sheet.frame is not None:
            columns = [_plain(sheet.frame.iloc[:, at]) for at in range(len(sheet.names))]
            if for_file:
                self._whole = self._arranged([_storable(column) for column in columns], _numbered(0, len(sheet.frame)))
            else:
                self._whole = self._arranged(columns, pd.Series(sheet.frame.index.to_flat_index()))

    def take(self, count: int) -> pd.DataFrame:
        start, self._given = self._given, self._given + count
        if self._whole is not None:
            return self._whole.iloc[start : start + count]
        rows = [record.cells for record in itertools.islice(self._records, count)]
        columns = [pd.Series([row[at] for row in rows], dtype="string") for at in range(len(self._sheet.names))]
        for role, at in self._sheet.columns.items():
            if role.rpartition("_")[2] in _AXES:
                columns[at] = pd.Series([parse_number(row[at] or "") for row in rows], dtype="float64")
        return self._arranged(columns, _numbered(start, count))

    def _arranged(self, columns: list[pd.Series], default_ids: pd.Series) -> pd.DataFrame:
        ids = columns[self._sheet.columns["id"]] if "id" in self._sheet.columns else default_ids
        return pd.DataFrame({"id": ids} | {name: columns[at] for at, name in self._names.items()})


def _numbered(before: int, count: int) -> pd.Series:
    return pd.Series(range(before + 1, before + count + 1)).astype("string")


def _free_names(sheet: Table, taken: set[str]) -> dict[int, Any]:
    """By position. Names differ in more than case, as a GeoPackage needs. A column with no heading is left out."""
    names = {}
    for at, heading in enumerate(sheet.names):
        name = heading
        if name == "" or (at == sheet.columns.get("id") and str(name).casefold() == "id"):
            continue
        while str(name).casefold() in taken:
            name = f"input_{name}"
        taken.add(str(name).casefold())
        names[at] = name
    return names


def _plain(column: pd.Series) -> pd.Series:
    """Geometry becomes WKT in degrees, since most formats hold only one, and that is the route."""
    if column.dtype.name != "geometry":
        return column.reset_index(drop=True)
    shapes = column.array
    if shapes.crs is not None and shapes.crs.geodetic_crs is not None:
        shapes = shapes.to_crs("EPSG:4326")
    return pd.Series(shapely.to_wkt(shapes.to_numpy(), rounding_precision=7), dtype="string")


def _storable(column: pd.Series) -> pd.Series:
    """Numbers, truth values and moments stay so, and all else becomes text."""
    if column.dtype == object:
        column = column.convert_dtypes()
    if column.dtype.kind in "biufM":
        return column
    return pd.Series([None if is_empty(cell) else _text(cell) for cell in column], dtype="string")


def _text(cell: Any) -> str:
    return cell.hex() if isinstance(cell, bytes) else str(cell.tolist() if hasattr(cell, "tolist") else cell)
