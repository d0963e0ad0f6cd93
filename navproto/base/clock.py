"""Departure times, as people type them and on a city's clock."""

import contextlib
import datetime
import re
from typing import Literal
from zoneinfo import ZoneInfo

from ..errors import InputError

# A time of day means today's. Today and now are the city's, so they are settled only once it is known.
Departure = datetime.datetime | datetime.time | Literal["now"]

_TIME_OF_DAY = r"(?P<hour>\d{1,2})(?:[:.h](?P<minute>\d\d)(?::(?P<second>\d\d))?)? ?(?P<half>[ap]\.?m\.?)?"
_DATE = r"(?P<year>\d{4})[-/.] ?(?P<month>\d{1,2})[-/.] ?(?P<day>\d{1,2})\.?[ t,]+"
_FORMS = 'Give "2026-03-02 08:15", 08:15 or now.'
_YEARS = range(1900, 3000)


def checked_departure(value: object) -> Departure | None:
    if isinstance(value, str):
        return _parsed(value)
    if value is None or isinstance(value, datetime.time):
        return value
    if isinstance(value, datetime.datetime) and value.year in _YEARS:
        return datetime.datetime.combine(value.date(), value.timetz())  # a plain one, where pandas gave its own
    if getattr(getattr(value, "dtype", None), "kind", "") == "M":  # NumPy's
        return _parsed(str(value))
    raise InputError(f"{value!r:.60} is not a departure time. {_FORMS}")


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


def hour_of_week(moment: datetime.datetime) -> int:
    """0 is Monday's first hour."""
    return 24 * moment.weekday() + moment.hour


def _parsed(typed: str) -> Departure:
    text = " ".join(typed[:100].lower().split())
    if text == "now":
        return "now"
    text = _year_first(text, typed)
    with contextlib.suppress(ValueError):
        if (found := re.fullmatch(f"(?:{_DATE})?{_TIME_OF_DAY}", text)) and (found["minute"] or found["half"]):
            time = _time_of_day(found)
            if not found["year"]:
                return time
            text = f"{found['year']}-{found['month']:0>2}-{found['day']:0>2} {time}"
        if ":" in text and (moment := datetime.datetime.fromisoformat(text.upper())).year in _YEARS:
            return moment
    raise InputError(f"{typed!r:.60} is not a departure time. {_FORMS}")


def _year_first(text: str, typed: str) -> str:
    """Dots mean that the day comes first. With slashes or hyphens, only a number over 12 can tell."""
    found = re.fullmatch(r"(\d{1,2})([-/.]) ?(\d{1,2})\2 ?(\d{4})(.*)", text)
    if not found:
        return text
    first, mark, second, year, rest = found.groups()
    if mark != "." and int(first) != int(second) and max(int(first), int(second)) <= 12:
        raise InputError(f"The date in {typed!r:.60} is ambiguous: the day or the month may come first. {_FORMS}")
    day, month = (first, second) if mark == "." or int(second) <= 12 else (second, first)
    return f"{year}-{month}-{day}{rest}"


def _time_of_day(found: re.Match[str]) -> datetime.time:
    hour = int(found["hour"])
    if found["half"] and hour <= 12:
        hour = hour % 12 + 12 * found["half"].startswith("p")
    return datetime.time(hour, int(found["minute"] or 0), int(found["second"] or 0))
