"""The origins or destinations of a matrix, from a list, a frame or a file."""

import numbers
import os
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..base.encoding import KnownWords
from ..errors import InputError
from ..places.place import Place, PlaceLike

_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods", ".parquet", ".gpkg")
_ROLE_WORDS = ("", "place", "address", "location", "coordinates", "origin", "destination")


class PlaceList(NamedTuple):
    """`labels` name the places in a table. Where a place could not be read, the InputError stands for it."""

    labels: list[Any]
    places: list[PlaceLike | InputError]


def listed_places(given: Any, crs: object, known_words: KnownWords) -> PlaceList:
    """Text is one place, unless it names a table's file."""
    if isinstance(given, str) and given.lower().endswith(_TABLE_SUFFIXES):
        given = Path(given)
    if isinstance(given, os.PathLike):
        return _from_table(given, crs, known_words)
    if hasattr(given, "to_frame") and hasattr(given, "iloc"):  # a Series or GeoSeries
        return _from_table(given.to_frame("place"), crs, known_words)
    if hasattr(given, "columns") and hasattr(given, "iloc"):
        return _from_table(given, crs, known_words)
    if isinstance(given, Mapping):
        return PlaceList(list(given), _from_cells(list(given.values()), crs, known_words))
    if getattr(given, "crs", None):  # what a GeoSeries holds
        crs = given.crs
    places = _as_list(given)
    labels = [
        place if isinstance(place, str) else place.label if isinstance(place, Place) else None for place in places
    ]
    return PlaceList(list(range(len(places))) if None in labels else labels, _from_cells(places, crs, known_words))


def _as_list(given: Any) -> list[Any]:
    if isinstance(given, str | Place) or hasattr(given, "__geo_interface__"):
        return [given]
    if not isinstance(given, Iterable) or (isinstance(given, np.ndarray) and not given.ndim):
        raise InputError(f"Expected a list of places, a GeoSeries or a frame, not {given!r:.60}.")
    places = given.tolist() if isinstance(given, np.ndarray) else list(given)
    is_point = len(places) == 2 and all(isinstance(item, numbers.Real) for item in places)
    return [tuple(places)] if is_point else places


def _from_cells(cells: list[Any], crs: object, known_words: KnownWords) -> list[PlaceLike | InputError]:
    if crs is None and all(isinstance(cell, tuple | list | Place) for cell in cells):
        return cells  # which spares loading pandas
    import pandas as pd

    return _from_table(pd.Series(cells, dtype=object).to_frame("place"), crs, known_words).places


def _from_table(table: Any, crs: object, known_words: KnownWords) -> PlaceList:
    """A place is called by its id, or else by a frame's index, or a file's name or text, or its number from 1."""
    from .locations import CRS_SPELLINGS, Locator, has_place, place_spellings
    from .sheets import Layout, open_sheet

    def suffice(columns: Collection[str]) -> bool:
        return has_place("", columns) or "name" in columns

    spellings = {"id": ("id",), "name": ("name", "label"), **CRS_SPELLINGS, **place_spellings("", _ROLE_WORDS)}
    lack = "its places. It needs a column place or address, or lat and lon, or geometry."
    sheet = open_sheet(table, Layout(spellings, suffice, lack), known_words)
    if not has_place("", sheet.columns):
        sheet.columns[""] = sheet.columns["name"]
    locator, found = Locator(sheet, crs), PlaceList([], [])
    for number, record in enumerate(sheet.records(), 1):
        texts = (locator.cell(record, role) for role in ("name", ""))
        name = next((text for text in texts if isinstance(text, str)), str(number))
        found.labels.append(locator.cell(record, "id") if "id" in sheet.columns else name)
        try:
            if record.fault:
                raise InputError(record.fault)
            found.places.append(locator.place(record, "", "place"))
        except InputError as error:
            found.places.append(InputError(record.unreadable(error)))
    if not isinstance(table, os.PathLike) and "id" not in sheet.columns:
        return found._replace(labels=list(table.index))
    return found
