"""Departure times, as people type them and on a city's clock."""

import datetime
import numbers
from collections.abc import Collection
from typing import Literal
from zoneinfo import ZoneInfo

from ..errors import InputError
from .time_spellings import SHEET_DAYS, DateDoubts, parse_moment

# A time of day means today's. Today and now are the city's, so they are settled only once it is known.
Departure = datetime.datetime | datetime.time | Literal["now"]

_FORMS = 'Give "2026-03-02 08:15", 08:15 or now.'
_DEADLINE_FORMS = 'Give "2026-03-02 09:00" or 09:00.'
_YEARS = range(1900, 3000)


def checked_departure(value: object) -> Departure | None:
    return departure_of(value, DateDoubts(_refuse_ambiguous, _refuse_short_year))


def checked_deadline(value: object) -> Departure | None:
    try:
        deadline = checked_departure(value)
    except InputError as error:
        reason = str(error).replace("a departure time", "a time to arrive by")
        raise InputError(reason.replace(_FORMS, _DEADLINE_FORMS)) from None
    if deadline == "now":
        raise InputError(f"It is too late to arrive by now. {_DEADLINE_FORMS}")
    return deadline


def departure_of(value: object, doubts: DateDoubts, own_zones: Collection[str] = ()) -> Departure | None:
    """`checked_departure`, for a caller that knows the order of day and month, and the names of the local clock."""
    moment = value
    if isinstance(value, str) and value.strip().lower() == "now":
        return "now"
    if value is None:
        return None
    is_numpys = getattr(getattr(value, "dtype", None), "kind", "") == "M"
    if isinstance(value, str) or is_numpys or (isinstance(value, numbers.Real) and not value < SHEET_DAYS[0]):
        moment = parse_moment(
            str(int(value) if isinstance(value, float) and value.is_integer() else value), doubts, own_zones
        )
    if isinstance(moment, datetime.time):
        return moment
    if isinstance(moment, datetime.datetime) and moment.year in _YEARS:
        return datetime.datetime.combine(moment.date(), moment.timetz())  # a plain one, where pandas gave its own
    raise InputError(f"{value!r:.60} is not a departure time. {_FORMS}")


def _refuse_ambiguous(date: str) -> bool:
    raise InputError(f"The date {date!r} is ambiguous: the day or the month may come first. {_FORMS}")


def _refuse_short_year(date: str, _day: datetime.date) -> None:
    raise InputError(f"The date {date!r} is ambiguous: the year may come first or last. {_FORMS}")


def this_moment() -> datetime.datetime:
    return datetime.datetime.now(datetime.UTC).replace(microsecond=0)


def on_clock(departure: Departure, time_zone: str, now: datetime.datetime | None = None) -> datetime.datetime:
    """The moment, in the zone. A time that the clocks skip in spring is read as the hour after.

    Work that may outlast the day passes the moment at which it began as `now`.
    """
    zone, now = ZoneInfo(time_zone), now or this_moment()
    if departure == "now":
        return now.astimezone(zone)
    if isinstance(departure, datetime.time):
        departure = datetime.datetime.combine(now.astimezone(departure.tzinfo or zone).date(), departure)
    return later(departure.replace(tzinfo=departure.tzinfo or zone), 0).astimezone(zone)


def later(moment: datetime.datetime, seconds: float) -> datetime.datetime:
    """Real seconds later, whatever the clocks do meanwhile."""
    return (moment.astimezone(datetime.UTC) + datetime.timedelta(seconds=seconds)).astimezone(moment.tzinfo)


def as_text(moment: datetime.datetime | None) -> str | None:
    """As JSON has it."""
    return moment.isoformat(timespec="seconds") if moment else None


def hour_of_week(moment: datetime.datetime) -> int:
    """0 is Monday's first hour."""
    return 24 * moment.weekday() + moment.hour
