"""Reading a table of trips."""

import datetime
import numbers
from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

import numpy as np

from ..base.clock import Departure, checked_departure
from ..base.limits import MAX_VIA
from ..errors import InputError
from ..places.coordinates import parse_coordinates
from ..places.place import PlaceLike
from .cells import is_empty
from .formats import Record, Table
from .locations import Locator, has_place
from .roles import Layout, end_spellings, spellings
from .synonyms import ENDS

_STOPS = ["via", *(f"via{number}" for number in range(1, MAX_VIA + 1))]
_SPELLINGS = {
    "id": ("id", "tripid"),
    "depart": ("depart", "departure", "departtime", "departuretime"),
    "geometry": ("geometry", "geom", "wkt"),
    **spellings("crs"),
    **end_spellings("origin", ENDS["origin"]),
    **end_spellings("destination", ENDS["destination"]),
    **{role: headings for stop in _STOPS for role, headings in end_spellings(stop, [stop]).items()},
}


def _names_both_ends(columns: Collection[str]) -> bool:
    return "geometry" in columns or all(has_place(end, columns) for end in ENDS)


TRIPS = Layout(
    _SPELLINGS,
    _names_both_ends,
    "the trips' ends. It needs the columns origin and destination, or origin_lat, origin_lon, destination_lat and "
    "destination_lon, or lines as its geometry.",
)


class Trip(NamedTuple):
    """`error` is set if the row could not be read. Without its own `via` or `depart`, a trip takes the request's."""

    origin: PlaceLike
    destination: PlaceLike
    via: tuple[PlaceLike, ...] = ()
    depart: Departure | None = None
    error: str = ""


def read_trips(sheet: Table, crs: object) -> Iterator[Trip]:
    """One for each record."""
    locator = Locator(sheet, crs)
    named = [end for end in ENDS if has_place(end, sheet.columns)]
    stops = [stop for stop in _STOPS if end_spellings(stop, [stop]).keys() & sheet.columns.keys()]
    for record in sheet.records():
        try:
            if record.fault:
                raise InputError(record.fault)
            origin, destination = _ends(locator, record, named)
            via = tuple(place for stop in stops for place in _stops(locator, record, stop, sheet.columns.get(stop)))
            yield Trip(origin, destination, via, _departure(locator.cell(record, "depart")))
        except InputError as error:
            yield Trip("", "", error=record.unreadable(error))


def _ends(locator: Locator, record: Record, named: list[str]) -> tuple[PlaceLike, PlaceLike]:
    """The table's geometry gives the ends that have no columns of their own."""
    ends = {end: locator.place(record, end, end) for end in named}
    if len(ends) < 2:
        drawn = locator.places(record, "", "geometry")
        if len(drawn) + len(ends) < 2:
            raise InputError("it lacks an end; give origin and destination, or a line as the geometry")
        ends = {"origin": drawn[0], "destination": drawn[-1]} | ends
    return ends["origin"], ends["destination"]


def _stops(locator: Locator, record: Record, role: str, column: int | None) -> list[PlaceLike]:
    items = _listed(locator.cell(record, role))
    if column is None or items is None:
        return locator.places(record, role, "via point")
    return [place for item in items if not is_empty(item) for place in locator.read(item, record, column)]


def _listed(cell: Any) -> list[Any] | None:
    """The stops of a cell that lists them, as a list or with | or ; between them; None for any other cell."""
    if isinstance(cell, list | tuple | np.ndarray):
        return [cell] if len(cell) and isinstance(cell[0], numbers.Real) else list(cell)
    if not isinstance(cell, str):
        return None
    parts = [part.strip() for part in cell.split("|")]
    return [stop.strip() for part in parts for stop in ([part] if _is_one_point(part) else part.split(";"))]


def _is_one_point(text: str) -> bool:
    return text.upper().startswith("SRID=") or parse_coordinates(text) is not None


def _departure(cell: Any) -> Departure | None:
    if type(cell) is datetime.date:  # as a workbook gives midnight
        return datetime.datetime.combine(cell, datetime.time())
    return checked_departure(cell)
