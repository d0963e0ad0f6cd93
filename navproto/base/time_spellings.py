"""The ways that people write dates and times. Single values and whole columns are read by these same rules."""

import contextlib
import datetime
import re
from collections.abc import Callable, Collection
from typing import NamedTuple

from ..errors import InputError

# A date, which may be empty, and a time on the clock, in upper case.
DATE_AND_CLOCK = re.compile(
    r"^'?(?!\d\d?\.\d\d\.\d\d(?:$|[-+]))(?P<date>.*?)[\sT,_]*(?P<hour>\d{1,2})"
    r"(?:(?P<mark>[:.H])(?P<minute>\d\d)(?:(?::|(?P=mark))(?P<second>\d\d(?:[.,]\d+)?))?|(?=\s*[AP]\.?M))\s*"
    r"(?:(?P<half>[AP])\.?M\.?)?\s*(?P<zone>[A-Z]{1,5})?(?:(?P<sign>[-+])(?P<east_h>\d\d?):?(?P<east_min>\d\d)?)?$"
)
ISO_START = r"^\d{4}-?\d\d-?\d\d[T ]\d\d(?:$|[:\dZz+-])"
UTC_NAMES = ("Z", "UTC", "GMT")
# A spreadsheet counts days, and its day 25569 is 1 January 1970.
SHEET_EPOCH, SHEET_DAYS = 25569, (30_000, 80_000)
# Numbers between these are digits such as 20260302081500.
COMPACT_MOMENTS = (1.9e13, 2.2e13)
# A Unix time under each bound has so many units to the second.
UNIX_UNITS = {1e11: 1, 1e14: 1e3, 1e17: 1e6, float("inf"): 1e9}

_WEEKDAY = re.compile(r"^(?:MO|TU|WE|TH|FR|SA|SU|DI|MI|DO|SO)[A-Z]*\.?,? *")
_YEAR_LAST = re.compile(r"(\d{1,2})([-/.]) ?(\d{1,2})[-/.] ?(\d{4}|\d\d)\.?")
_YEAR_FIRST = re.compile(r"(\d{4})[\W_年년]{0,2}(\d\d?)[\W_月월]{0,2}(\d\d?)\D?")
_ISO_WEEK = re.compile(r"(\d{4})-?W(\d\d)-?(\d)")
_MONTHS = (
    "JAN|JÄN|ENE|GEN", "FEB|F[EÉ]V", "MAR|MÄR|MRZ|MRT|MAA", "APR|AVR|ABR", "MA[YIG]|MEI", "JUN|JUIN|GIU",
    "JUL|JUIL|LUG",
    "AUG|AO[UÛ]|AGO", "SE[PT]", "O[CKUT]T", "NOV", "D[EÉI][CZ]",
)  # fmt: skip


class DateDoubts(NamedTuple):
    """What a reader does about a date that can be read in two ways. Either may raise an InputError."""

    # Is given a date such as 02/03/2026, and says whether its day comes first.
    day_first: Callable[[str], bool]
    # Is told of a date such as 26-03-02, whose year may come first, and of the day that it is with the year last.
    short_year: Callable[[str, datetime.date], None]
    # Whether other dates of the same column, such as 03.25.2026, show that its dots follow the month.
    dots_month_first: Callable[[], bool] = bool


def tells_day_first(date: str) -> bool | None:
    """What a date such as 25/03/2026 shows by a number over 12. None for any other."""
    found = _YEAR_LAST.fullmatch(_WEEKDAY.sub("", date))
    return int(found[1]) > 12 if found and (int(found[1]) > 12) != (int(found[3]) > 12) else None


def parse_date(text: str, doubts: DateDoubts) -> datetime.date | None:
    """Of text in upper case. Those who write dots put the day first, unless their other dates show otherwise."""
    date, numbers = _WEEKDAY.sub("", text), re.findall(r"\d+", text)
    if found := _ISO_WEEK.fullmatch(date):
        with contextlib.suppress(ValueError):
            return datetime.date.fromisocalendar(*map(int, found.groups()))
        return None
    if found := _YEAR_LAST.fullmatch(date):
        day, month, year = int(found[1]), int(found[3]), int(found[4])
        is_open = day <= 12 and day != month
        if month > 12 or (is_open and (doubts.dots_month_first() if found[2] == "." else not doubts.day_first(date))):
            day, month = month, day
        if len(found[4]) == len(found[1]) == 2:
            year_last, year_first = (
                calendar_day(2000 + year, month, day),
                calendar_day(2000 + int(found[1]), int(found[3]), year),
            )
            if year_last and year_first not in (None, year_last):
                doubts.short_year(date, year_last)
    elif found := _YEAR_FIRST.fullmatch(date):
        year, month, day = map(int, found.groups())
    elif len(numbers) == 2 and (months := _months_named(date)):
        # The Spanish and French for Tuesday begin as March does.
        month, (day, year) = min(months, key=lambda month: month == 3), map(int, sorted(numbers, key=_is_year))
    else:
        return None
    return calendar_day(year + 2000 * (year < 100 and not text.startswith("000")), month, day)


def _months_named(date: str) -> list[int]:
    return [month for month, names in enumerate(_MONTHS, 1) if re.search(f"(?<![A-Z])(?:{names})", date)]


def calendar_day(year: int, month: int, day: int) -> datetime.date | None:
    with contextlib.suppress(ValueError, OverflowError):
        return datetime.date(year, month, day)
    return None


def _is_year(digits: str) -> bool:
    return len(digits) > 2


def parse_moment(
    typed: str, doubts: DateDoubts, own_zones: Collection[str] = ()
) -> datetime.datetime | datetime.time | None:
    """A moment or a time of day, or None. `own_zones` are names of the local clock, such as CET."""
    text = " ".join(typed[:80].upper().split())
    try:
        if re.fullmatch(r"\d{5,19}(?:[.,]\d+)?", text):
            return _numbered_moment(float(text.replace(",", ".")))
        found = DATE_AND_CLOCK.match(text)
        if found and (not found["date"] or (day := parse_date(found["date"], doubts))):
            if found["zone"] not in (None, *UTC_NAMES, *own_zones) and not found["sign"]:
                return None
            since, zone = _since_midnight(found), _zone(found)
            if found["date"] and day:
                return datetime.datetime.combine(day, datetime.time(), zone) + since
            return None if since.days else (datetime.datetime.min + since).time().replace(tzinfo=zone)
        return datetime.datetime.fromisoformat(text) if re.match(ISO_START, text) else None
    except InputError:
        raise
    except (ValueError, OverflowError):
        return None


def _numbered_moment(number: float) -> datetime.datetime | None:
    """A spreadsheet's day counts only with a fraction, since a whole one has no time."""
    if SHEET_DAYS[0] < number < SHEET_DAYS[1] and number % 1:
        return datetime.datetime(1970, 1, 1) + datetime.timedelta(seconds=round((number - SHEET_EPOCH) * 86400, 2))
    if COMPACT_MOMENTS[0] < number < COMPACT_MOMENTS[1]:
        return datetime.datetime.strptime(str(int(number)), "%Y%m%d%H%M%S")
    seconds = number / next(units for bound, units in UNIX_UNITS.items() if number < bound)
    epoch = datetime.datetime(1970, 1, 1, tzinfo=datetime.UTC)
    return epoch + datetime.timedelta(seconds=seconds) if 6e8 < seconds < 7.3e9 else None


def _since_midnight(found: re.Match[str]) -> datetime.timedelta:
    hour, minute, second = (float((found[part] or "0").replace(",", ".")) for part in ("hour", "minute", "second"))
    if found["half"] and hour <= 12:
        hour = hour % 12 + 12 * (found["half"] == "P")
    if hour > 24 or minute > 59 or second >= 61:
        raise ValueError
    return datetime.timedelta(hours=hour, minutes=minute, seconds=second)


def _zone(found: re.Match[str]) -> datetime.timezone | None:
    if not found["sign"]:
        return datetime.UTC if found["zone"] in UTC_NAMES else None
    east = datetime.timedelta(hours=int(found["east_h"]), minutes=int(found["east_min"] or 0))
    return datetime.timezone(-east if found["sign"] == "-" else east)
