"""Reading a log of trips that were made: a table of trips, with each one's arrival or duration."""

import datetime
import math
from collections.abc import Collection, Iterator
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

import shapely

from ..base.clock import Departure
from ..base.encoding import KnownWords
from ..base.progress import log
from ..errors import InputError
from .cells import spelled_seconds
from .formats import Record, Table, open_tables
from .locations import geometry_in, has_place
from .roles import HOW_TO_NAME, NamedColumns, SharedColumns, end_spellings, find_roles, folded, shown
from .synonyms import ENDS
from .text_tables import parse_id, parse_number
from .times import TimeReader
from .traces.columns import TRACES
from .trips import TRIPS, Trip, read_trips, settle_trips

_ARRIVING = (
    *ENDS["destination"],
    *("arrive", "arrival", "arrived", "tripend", "ended", "finish", "delivered", "tpepdropoff", "lpepdropoff"),
)
_WHEN = end_spellings("", _ARRIVING, ["time", "date"])
_OWN_ROLES = {
    "arrive": (
        *("arrive", "arrival", "arrived", "arrivedat", "endedat", "finishedat", "deliveredat", "completedat"),
        *("droppedoffat", "stoptime", "ankunft", "ankunftszeit", "arrivee", "llegada", "chegada", "arrivo", "도착시간"),
        *_WHEN["time"],
    ),
    "arrive_date": _WHEN["date"],
    "duration": (
        *("duration", "tripduration", "rideduration", "traveltime", "triptime", "drivetime", "elapsed", "elapsedtime"),
        *("tripseconds", "tripminutes", "seconds", "minutes", "dauer", "fahrzeit", "duree", "duracion", "duracao"),
    ),
}
_UNIT_S = {"s": 1.0, "seconds": 1.0, "min": 60.0, "minutes": 60.0, "ms": 1e-3}
# No trip is this short, so 1,234 seconds is a number with its thousands marked.
_TOO_FEW_SECONDS = 20.0
_DAY = datetime.timedelta(days=1)


def _is_log(columns: Collection[str]) -> bool:
    is_drawn = "geometry" in columns and any(role in columns for role in _OWN_ROLES)
    return is_drawn or all(has_place(end, columns) for end in ENDS)


_LOG = TRIPS._replace(
    spellings={role: headers for role, headers in TRIPS.spellings.items() if role != "arrive_by"} | _OWN_ROLES,
    guesses={**TRIPS.guesses, "arrive": ("end", "dropoff", "finish", "stop")},
    suffice=_is_log,
)


class LoggedTrip(NamedTuple):
    """`start` is in Unix seconds, and NaN without a date. `seconds` is NaN if the row does not say."""

    trip: Trip
    start: float
    seconds: float


def open_logs(source: object, known_words: KnownWords, columns: NamedColumns) -> list[Table]:
    """The source's sheets that are logs, with their roles settled. There are none if it should be read as traces."""
    roles = {*_LOG.spellings, *_LOG.guesses}
    own = {role: header for role, header in columns.items() if role in roles}
    if own != columns and not isinstance(columns, SharedColumns):
        if own.keys() <= TRACES.spellings.keys():
            return []
        own = dict(columns)  # This is a log, and opening it will say which role is wrong.
    try:
        tables = open_tables(source, _LOG, known_words, type(columns)(own))  # type: ignore[call-arg]
    except InputError:
        if isinstance(columns, SharedColumns) or own.keys() <= TRACES.spellings.keys():
            return []
        raise
    logs = [table for table in tables.values() if not _has_traces(table)]
    for table in logs:
        _settle_times(table)
        settle_trips(table)
    return logs


def _has_traces(table: Table) -> bool:
    """Rows of fixes, and lines, may name their trip's ends too."""
    if {"lat", "lon"} <= find_roles(table.names, TRACES, {})[0].keys():
        return True
    if "geometry" not in table.columns:
        return False
    try:
        shapes = [geometry_in(row[table.columns["geometry"]]) for row in table.sample]
    except InputError:
        shapes = []
    most_points = max(shapely.get_num_coordinates(shapes), default=0) if shapes else 0
    return most_points > 2 or (most_points < 2 and not all(has_place(end, table.columns) for end in ENDS))


def _settle_times(table: Table) -> None:
    columns = table.columns
    if "arrive_date" in columns and "arrive" not in columns:
        columns["arrive"] = columns.pop("arrive_date")
    has_arrival = "arrive" in columns and bool(columns.keys() & {"depart", "date"})
    if "duration" not in columns and not has_arrival:
        raise InputError(
            f"{table.source} gives each trip's ends, but not how long it took. It needs depart and either arrive or "
            f"duration_s, and has {shown(table.names)}. If they have other names, {HOW_TO_NAME}"
        )
    if "duration" not in columns or _unit_s(table):
        return
    if has_arrival and "duration" not in table.wanted.named:
        del columns["duration"]
    elif any(parse_number(str(row[columns["duration"]])) is not None for row in table.sample):
        log.warning(
            "Warning: it is a guess that %r in %s is in seconds. End its header in _s or _min to be sure.",
            *(table.names[columns["duration"]], table.source),
        )


def _unit_s(table: Table) -> float | None:
    header = folded(table.names[table.columns["duration"]])
    return _UNIT_S.get(table.unit("duration") or header.removeprefix("trip"))


def read_log(table: Table, crs: object, time_zone: str) -> Iterator[LoggedTrip]:
    """One for each record of a table from `open_logs`. A stated duration counts before an arrival.

    A trip with no departure began that long before its arrival.
    """
    zone, duration = ZoneInfo(time_zone), table.columns.get("duration")
    arrivals = TimeReader(table, time_zone, time="arrive", date="arrive_date")
    unit_s = 1.0 if duration is None else _unit_s(table) or 1.0
    for trip, record in zip(read_trips(table, crs, time_zone), table.records(), strict=True):
        try:
            if duration is not None and record.cells[duration] is not None:
                seconds = _duration_s(record.cells[duration], unit_s)
            else:
                seconds = _seconds_between(trip.depart, _arrival(arrivals, record), zone)
            start = _unix_s(trip.depart, zone) if trip.depart else _unix_s(_arrival(arrivals, record), zone) - seconds
        except InputError as error:
            yield LoggedTrip(trip._replace(error=trip.error or record.unreadable(error)), math.nan, math.nan)
            continue
        yield LoggedTrip(trip, start, seconds)


def _arrival(arrivals: TimeReader, record: Record) -> Departure | None:
    try:
        return arrivals.departure(record)
    except InputError as error:
        raise InputError(str(error).replace("a departure time", "an arrival time")) from None


def _duration_s(cell: Any, unit_s: float) -> float:
    text = str(cell)
    number = parse_number(text)
    if number is None or (unit_s <= 1 and number < _TOO_FEW_SECONDS and isinstance(cell, str)):
        number = parse_id(text) or number
    if number is not None:
        return number * unit_s
    if (seconds := spelled_seconds(text)) is None:
        raise InputError(f"{text!r:.40} is not a duration; give a number, or hours, minutes and seconds")
    return seconds


def _zoned(moment: datetime.datetime, zone: datetime.tzinfo) -> datetime.datetime:
    return moment if moment.tzinfo else moment.replace(tzinfo=zone)


def _unix_s(moment: Departure | None, zone: ZoneInfo) -> float:
    return _zoned(moment, zone).timestamp() if isinstance(moment, datetime.datetime) else math.nan


def _seconds_between(depart: Departure | None, arrive: Departure | None, zone: ZoneInfo) -> float:
    """An arrival with no date is the one nearest to the departure, so a trip may pass midnight."""
    if depart is None or arrive is None or isinstance(depart, str) or isinstance(arrive, str):
        return math.nan
    if isinstance(depart, datetime.time):
        depart, arrive = datetime.datetime.combine(datetime.date(2000, 1, 1), depart), _time_of_day(arrive)
    depart = _zoned(depart, zone)
    if isinstance(arrive, datetime.time):
        days = (depart.date() + shift * _DAY for shift in (-1, 0, 1))
        moments = (_zoned(datetime.datetime.combine(day, arrive), depart.tzinfo or zone) for day in days)
        arrive = min(moments, key=lambda moment: abs(moment - depart))
    arrive = _zoned(arrive, zone)
    # In autumn the clocks show one hour twice.
    arrive = arrive.replace(fold=int(arrive.timestamp() < depart.timestamp()))
    return arrive.timestamp() - depart.timestamp()


def _time_of_day(moment: datetime.datetime | datetime.time) -> datetime.time:
    return moment.timetz() if isinstance(moment, datetime.datetime) else moment
