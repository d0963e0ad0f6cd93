"""The origins or destinations of a matrix, from a list, a frame or a file."""

import itertools
import numbers
import os
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..base.encoding import KnownWords
from ..errors import InputError
from ..places.place import Place, PlaceLike
from .roles import NamedColumns

_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods", ".parquet", ".gpkg")
_ROLE_WORDS = ("", "place", "address", "location", "coordinates", "origin", "destination")


class Listed(NamedTuple):
    """One place of a list. `label` names it in a table, and `given` is how the list has it.

    Where it could not be read, the InputError stands for the `place`. A `doubt` says what was guessed in reading it.
    """

    label: Any
    given: str
    place: PlaceLike | InputError
    doubt: str = ""


def listed_places(
    given: Any, crs: object, known_words: KnownWords, columns: NamedColumns | None = None
) -> list[Listed]:
    """Text is one place, unless it names a table's file. Different places never share a label."""
    return _told_apart(_listed(given, crs, known_words, columns))


def _told_apart(places: list[Listed]) -> list[Listed]:
    """Two places called Jones become "Jones (1)" and "Jones (2)", so that a join on the bare name fits neither."""
    bearers = defaultdict[str, list[int]](list)
    for at, listed in enumerate(places):
        bearers["" if listed.label is None else str(listed.label)].append(at)
    for name, positions in bearers.items():
        if len({(places[at].given, str(places[at].place)) for at in positions}) > 1:
            numbered = (f"{name} ({number})".lstrip() for number in itertools.count(1))
            for at, label in zip(positions, (label for label in numbered if label not in bearers), strict=False):
                places[at] = places[at]._replace(label=label)
    return places


def _listed(given: Any, crs: object, known_words: KnownWords, columns: NamedColumns | None) -> list[Listed]:
    if isinstance(given, str) and given.lower().endswith(_TABLE_SUFFIXES):
        given = Path(given)
    if isinstance(given, os.PathLike):
        return _from_table(given, crs, known_words, columns)
    if hasattr(given, "to_frame") and hasattr(given, "iloc"):  # a Series or GeoSeries
        return _from_table(given.to_frame("place"), crs, known_words)
    if hasattr(given, "columns") and hasattr(given, "iloc"):
        return _from_table(given, crs, known_words, columns)
    if isinstance(given, Mapping):
        return _labelled(given, _from_cells(list(given.values()), crs, known_words))
    if getattr(given, "crs", None):  # what a GeoSeries holds
        crs = given.crs
    places = _as_list(given)
    labels = [
        place if isinstance(place, str) else place.label if isinstance(place, Place) else None for place in places
    ]
    return _labelled(range(len(places)) if None in labels else labels, _from_cells(places, crs, known_words))


def _labelled(labels: Iterable[Any], places: list[Listed]) -> list[Listed]:
    return [listed._replace(label=label) for label, listed in zip(labels, places, strict=True)]


def _spelled(place: Any) -> str:
    if isinstance(place, tuple | list | np.ndarray):
        return ", ".join(map(str, place))
    return place.label if isinstance(place, Place) else place.hex() if isinstance(place, bytes) else str(place)


def _as_list(given: Any) -> list[Any]:
    if isinstance(given, str | Place) or hasattr(given, "__geo_interface__"):
        return [given]
    if not isinstance(given, Iterable) or (isinstance(given, np.ndarray) and not given.ndim):
        raise InputError(f"Expected a list of places, a GeoSeries or a frame, not {given!r:.60}.")
    places = given.tolist() if isinstance(given, np.ndarray) else list(given)
    is_point = len(places) == 2 and all(isinstance(item, numbers.Real) for item in places)
    return [tuple(places)] if is_point else places


def _from_cells(cells: list[Any], crs: object, known_words: KnownWords) -> list[Listed]:
    if crs is None and all(isinstance(cell, tuple | list | Place) for cell in cells):
        return [Listed(None, _spelled(cell), cell) for cell in cells]  # which spares loading pandas
    import pandas as pd

    return _from_table(pd.Series(cells, dtype=object).to_frame("place"), crs, known_words)


def _from_table(table: Any, crs: object, known_words: KnownWords, columns: NamedColumns | None = None) -> list[Listed]:
    """A place is called by its id, or else by a frame's index, or a file's name or text, or its number from 1."""
    from .formats import open_table
    from .locations import Locator, has_place
    from .roles import Layout, end_spellings, spellings

    def suffice(columns: Collection[str]) -> bool:
        return has_place("", columns) or "name" in columns

    headers = spellings("id", "name", "crs") | end_spellings("", _ROLE_WORDS)
    lack = "its places. It needs a column place or address, or lat and lon, or geometry."
    sheet = open_table(table, Layout(headers, suffice, lack), known_words, columns)
    if not has_place("", sheet.columns):
        sheet.columns["place"] = sheet.columns["name"]
    locator, found = Locator(sheet, crs), list[Listed]()
    for number, record in enumerate(sheet.records(), 1):
        texts = (locator.cell(record, role) for role in ("name", "place"))
        name = next((text for text in texts if isinstance(text, str)), str(number))
        label = locator.cell(record, "id") if "id" in sheet.columns else name
        given = ", ".join(map(_spelled, locator.given(record, "")))
        try:
            if record.fault:
                raise InputError(record.fault)
            found.append(Listed(label, given, locator.place(record, "", "place")))
        except InputError as error:
            found.append(Listed(label, given, InputError(record.unreadable(error))))
    return found if isinstance(table, os.PathLike) or "id" in sheet.columns else _labelled(table.index, found)
