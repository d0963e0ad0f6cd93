"""The origins or destinations of a matrix, from a list, a frame or a file."""

import itertools
import numbers
import os
from collections import defaultdict
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ..base.encoding import KnownWords
from ..errors import InputError
from ..places.place import Place
from .listed import Listed, spelled
from .roles import NamedColumns

_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".gz", ".zip", ".xlsx", ".xlsm", ".xls", ".ods", ".parquet", ".geoparquet",
                   ".gpkg", ".geojson", ".json", ".shp", ".kml", ".kmz", ".gpx")  # fmt: skip


def listed_places(
    given: Any, crs: object, known_words: KnownWords, columns: NamedColumns | None = None, visits_in: str | None = None
) -> list[Listed]:
    """Text is one place, unless it names a table's file. Different places never share a label.

    With `visits_in`, the name of a time zone, a table's windows and stays are read too.
    """
    if isinstance(given, str) and given.lower().endswith(_TABLE_SUFFIXES):
        given = Path(given)
    if isinstance(given, list | tuple) and given and all(map(_is_row, given)):
        import pandas as pd

        given = pd.DataFrame(list(given))
    if isinstance(given, os.PathLike) or (hasattr(given, "columns") and hasattr(type(given), "itertuples")):
        return _told_apart(_from_table(given, crs, known_words, columns or {}, visits_in))
    return _told_apart(_listed(given, crs, known_words))


def _is_row(item: object) -> bool:
    """A dict of a table's cells, rather than of GeoJSON."""
    return isinstance(item, dict) and not ("type" in item and item.keys() & {"coordinates", "geometry", "geometries"})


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


def _listed(given: Any, crs: object, known_words: KnownWords) -> list[Listed]:
    if hasattr(given, "to_frame") and hasattr(given, "iloc"):  # a Series or GeoSeries
        return _from_table(given.to_frame("place"), crs, known_words, {})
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
        return [Listed(None, spelled(cell), cell) for cell in cells]  # which spares loading pandas
    import pandas as pd

    return _from_table(pd.Series(cells, dtype=object).to_frame("place"), crs, known_words, {})


def _from_table(
    table: Any, crs: object, known_words: KnownWords, columns: NamedColumns, visits_in: str | None = None
) -> list[Listed]:
    from .place_tables import table_places  # It loads pandas.

    return table_places(table, crs, known_words, columns, visits_in)
