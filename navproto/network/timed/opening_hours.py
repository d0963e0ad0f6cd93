"""When the hours of a condition hold, by the opening-hours library."""

import datetime
import functools
import re
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

import numpy as np

from ...base.arrays import Array
from ...base.geo import Point
from ...osm.region import Region
from .public_holidays import NOT_KNOWN, Verdict, is_holiday
from .seasons import with_months

MINUTES_A_DAY = 24 * 60

# Slips that mappers often make, each with what was meant.
_MENDS = (
    (r"[–—]", "-"),
    (r"\b(\d\d?)[.h](\d\d)\b", r"\1:\2"),
    (r"\b(\d\d?:\d\d):\d\d\b", r"\1"),
    (r"\b24 ?h\b", "00:00-24:00"),
    (r"\b(Mo|Tu|We|Th|Fr|Sa|Su)(?:n|es?|d|u|i|t|(?:n|es|dnes|rs|i|tur)day)\b", r"\1"),
    (r"\bSo\b", "Su"),
    # After a semicolon a rule replaces the one before, but these are meant to add to it.
    (r"(?<=:\d\d) ?; ?(?=\d\d?:)", ","),
    (r"((?:^|; ?)([A-Z][A-Za-z,-]+) [^;A-Za-z]+); ?\2 (?=\d)", r"\1,"),
)
_WEEKDAYS = ("Mo", "Tu", "We", "Th", "Fr", "Sa", "Su")
_WEEKDAY = f"(?:{'|'.join(_WEEKDAYS)})"
# A kind of holiday, a shift in days, and the weekdays that it must fall on.
_HOLIDAY = re.compile(rf"\b([PS]H)\b(?: ([+-]\d{{1,3}}) days?)?(?: ({_WEEKDAY}(?:[-,]{_WEEKDAY})*))?")
# Nobody can say on what day a season begins, so it may hold for this many months more at either end.
_SEASON_MARGIN = 1
_READINGS_KEPT = 256
_SUN = re.compile("sunrise|sunset|dawn|dusk")
_FORESEEN = datetime.timedelta(days=5 * 366)


class Minutes(NamedTuple):
    """By minute of a day: whether the hours may hold, and whether they may not. Both are true where it is not known."""

    may_hold: Array
    may_fail: Array


class Hours:
    """Where holidays or seasons are in doubt, the text is read in each way that it may be meant."""

    def __init__(self, text: str, region: Region, subdivisions: Sequence[str], centre: Point) -> None:
        from opening_hours import validate

        for slip, meant in _MENDS:
            text = re.sub(slip, meant, text)
        self._texts = {with_months(text, centre[0], margin) for margin in (0, _SEASON_MARGIN)}
        self._region, self._subdivisions, self._centre = region, subdivisions, centre
        self.is_readable = bool(text) and not text.startswith('"') and all(map(validate, self._with_holidays_on("Su")))

    def on(self, day: datetime.date) -> Minutes:
        midnight = datetime.datetime.combine(day, datetime.time())
        minutes = Minutes(*np.full((2, MINUTES_A_DAY), not self.is_readable))
        texts = {
            _HOLIDAY.sub(functools.partial(self._as_weekdays, day, counts), text)
            for text in self._texts
            for counts in (all, any)
        }
        for reading in self._readings(texts):
            for begin, end, state, comment in reading.intervals(midnight, midnight + datetime.timedelta(days=1)):
                first, stop = (_minutes_between(midnight, moment) for moment in (begin, end))
                is_closed = state == type(state).CLOSED
                minutes.may_hold[first:stop] |= not is_closed
                minutes.may_fail[first:stop] |= is_closed or bool(comment) or state == type(state).UNKNOWN
        return minutes

    def changes_after(self, day: datetime.date) -> bool:
        midnight = datetime.datetime.combine(day, datetime.time())
        horizon = midnight + _FORESEEN
        readings = self._readings(self._with_holidays_on("Su") | self._with_holidays_on("Mo"))
        first_spans = (next(iter(reading.intervals(midnight, horizon))) for reading in readings)
        return any(end.replace(tzinfo=None) < horizon for _, end, *_ in first_spans)

    def _with_holidays_on(self, weekday: str) -> set[str]:
        return {_HOLIDAY.sub(weekday, text) for text in self._texts}

    def _as_weekdays(self, day: datetime.date, counts: Callable[[Verdict], bool], term: re.Match[str]) -> str:
        """Weekdays that mean the same as a holiday term, on this day and in hours that run on from its eve."""
        kind, shift, only_on = term.groups()
        dates = [day.toordinal() - 1, day.toordinal()]
        holidays = [date for date in dates if counts(self._verdict(kind, date - int(shift or 0)))]
        if only_on and dates[-1] in holidays:
            return str(only_on)
        # With no holiday, any weekday stands in that is too far off to matter.
        stand_ins = holidays if holidays and not only_on else [day.toordinal() + 3]
        return ",".join(_WEEKDAYS[(date - 1) % 7] for date in stand_ins)

    def _verdict(self, kind: str, ordinal: int) -> Verdict:
        if kind == "SH" or not 1 <= ordinal <= datetime.date.max.toordinal():
            return NOT_KNOWN
        return is_holiday(datetime.date.fromordinal(ordinal), self._region.country, self._subdivisions)

    def _readings(self, texts: set[str]) -> list[Any]:
        return [_reading(text, self._region.time_zone, self._centre) for text in texts] if self.is_readable else []


def _minutes_between(midnight: datetime.datetime, moment: datetime.datetime) -> int:
    return (moment.replace(tzinfo=None) - midnight) // datetime.timedelta(minutes=1)


@functools.lru_cache(_READINGS_KEPT)
def _reading(text: str, time_zone: str, centre: Point) -> Any:
    from opening_hours import OpeningHours

    place: dict[str, Any] = {"timezone": ZoneInfo(time_zone), "coords": centre} if _SUN.search(text) else {}
    return OpeningHours(text, auto_country=False, **place)
