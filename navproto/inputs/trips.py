"""Reading a table of trips."""

import numbers
import re
from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

import numpy as np

from ..base.clock import Departure, checked_deadline
from ..base.encoding import KnownWords
from ..base.limits import MAX_VIA
from ..errors import InputError
from ..places.coordinates import parse_coordinates
from ..places.place import PlaceLike
from .addresses import ADDRESS_FORMS, number_guesses, settle_address
from .cells import is_empty
from .formats import Record, Table, open_table
from .locations import Locator, has_place
from .roles import ADDRESS, PLACE_FORMS, TIME, Layout, NamedColumns, end_role, end_spellings, spellings
from .synonyms import ENDS, SYNONYMS
from .times import TimeReader

_STOPS = ["via", *(f"via{number}" for number in range(1, MAX_VIA + 1))]
_SETTING_OFF = (*ENDS["origin"], "depart", "departure", "trip", "tripstart", "started", "tpeppickup", "lpeppickup")
_WHEN = {form: headers for form in ("time", "date") for headers in end_spellings("", _SETTING_OFF, [form]).values()}
_SPELLINGS = {
    "id": ("id", "tripid"),
    "depart": (*SYNONYMS["depart"], "startedat", *(header for header in _WHEN["time"] if header != "triptime")),
    **spellings("arrive_by"),
    "date": (*_WHEN["date"], "abfahrtsdatum", "traveldate", *SYNONYMS["date"]),
    **spellings("geometry", "crs"),
    **end_spellings("origin", ENDS["origin"], (*ADDRESS_FORMS, *PLACE_FORMS)),
    **end_spellings("destination", ENDS["destination"], (*ADDRESS_FORMS, *PLACE_FORMS)),
    **{role: headings for stop in _STOPS for role, headings in end_spellings(stop, [stop]).items()},
}
_GUESSES = {
    "depart": (*SYNONYMS["time"], "start", "pickup", "when", "leave"),
    **number_guesses("origin", ENDS["origin"]),
    **number_guesses("destination", ENDS["destination"]),
}
_CLOCK = re.compile(r"\d[:h]\d\d|\d ?[ap]\.?m\b", re.IGNORECASE)
_DIGIT_CLOCK = re.compile(r"(?:[01]?\d|2[0-3])\.?[0-5]\d(?:[0-5]\d)?")


def _names_both_ends(columns: Collection[str]) -> bool:
    return "geometry" in columns or all(has_place(end, columns) for end in ENDS)


TRIPS = Layout(
    _SPELLINGS,
    _names_both_ends,
    "the trips' ends. It needs the columns origin and destination, or origin_lat, origin_lon, destination_lat and "
    "destination_lon, or lines as its geometry.",
    _GUESSES,
    watched=(TIME, ADDRESS),
)


class Trip(NamedTuple):
    """`error` is set if the row could not be read. Without its own `via` or time, a trip takes the request's.

    `doubts` say what was guessed in reading its ends.
    """

    origin: PlaceLike
    destination: PlaceLike
    via: tuple[PlaceLike, ...] = ()
    depart: Departure | None = None
    error: str = ""
    doubts: tuple[str, ...] = ()
    arrive_by: Departure | None = None


def open_trips(source: object, known_words: KnownWords, columns: NamedColumns | None = None) -> Table:
    return settle_trips(open_table(source, TRIPS, known_words, columns))


def settle_trips(table: Table) -> Table:
    """Settles the columns' roles, and tells the user of them."""
    for end in ENDS:
        settle_address(table, end)
        if "geometry" in table.columns and not has_place(end, table.columns.keys() - _areas(end)):
            for role in _areas(end):  # The geometry is more exact.
                table.columns.pop(role, None)
    _settle_departure(table)
    table.report()
    return table


def _areas(end: str) -> set[str]:
    return {end_role(end, form) for form in ("postcode", "town")}


def _settle_departure(table: Table) -> None:
    """A bare `time` may be how long the trip took, and a date with no time of day is no departure."""
    columns = table.columns
    if "depart" in table.guessed:
        has_day = "date" in columns and not _has_clock(table, "date")
        if has_day and _has_clock(table, "depart"):
            table.guessed.remove("depart")
        elif not _has_clock(table, "depart", digits=has_day):
            del columns["depart"]
    if "date" in columns and not columns.keys() & {"depart", "arrive_by"}:
        date = columns["date"]
        if _has_clock(table, "date"):
            columns["depart"] = date
            if "date" not in table.wanted.named:
                table.guessed.add("depart")
        del columns["date"]


def _has_clock(table: Table, role: str, *, digits: bool = False) -> bool:
    """Whether any of the first cells shows a time of day. With `digits`, one such as 1715 does."""
    for row in table.sample:
        text = str(row[table.columns[role]]).removesuffix(" 00:00:00")
        if _CLOCK.search(text) or (digits and _DIGIT_CLOCK.fullmatch(text)):
            return True
    return False


def read_trips(sheet: Table, crs: object, time_zone: str) -> Iterator[Trip]:
    """One for each record of a table from `open_trips`."""
    locator, times = Locator(sheet, crs), TimeReader(sheet, time_zone, time="depart")
    deadlines = TimeReader(sheet, time_zone, time="arrive_by")
    named = [end for end in ENDS if has_place(end, sheet.columns)]
    stops = [stop for stop in _STOPS if any(end_role(stop, form) in sheet.columns for form in PLACE_FORMS)]
    for record in sheet.records():
        try:
            if record.fault:
                raise InputError(record.fault)
            origin, destination = _ends(locator, record, named)
            via = tuple(place for stop in stops for place in _stops(locator, record, stop, sheet.columns.get(stop)))
            doubts = tuple(f"{end.title()}: {doubt}" for end in named if (doubt := locator.doubt(record, end)))
            depart, arrive_by = _times(sheet, record, times, deadlines)
            if depart and arrive_by:
                doubts += ("It has both a departure and a time to arrive by, and leaves at the departure.",)
            yield Trip(origin, destination, via, depart, doubts=doubts, arrive_by=arrive_by)
        except InputError as error:
            yield Trip("", "", error=record.unreadable(error))


def _times(
    sheet: Table, record: Record, departures: TimeReader, deadlines: TimeReader
) -> tuple[Departure | None, Departure | None]:
    """A row's departure and its time to arrive by. A date is that of whichever the row has."""

    def has(role: str) -> bool:
        return role in sheet.columns and not is_empty(record.cells[sheet.columns[role]])

    if not has("arrive_by"):
        return departures.departure(record), None
    return departures.departure(record) if has("depart") else None, checked_deadline(deadlines.departure(record))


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
