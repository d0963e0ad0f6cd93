"""When the hours of a condition hold, by the opening-hours library."""

import datetime
import re
from collections.abc import Iterator
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

import numpy as np

from ...base.arrays import Array
from ...base.geo import Point
from ...osm.region import Region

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
_HOLIDAY = r"\b{}\b(?: [+-]\d+ days?)?"
_SUN = re.compile("sunrise|sunset|dawn|dusk")
_FORESEEN = datetime.timedelta(days=5 * 366)


class Minutes(NamedTuple):
    """By minute of a day: whether the hours may hold, and whether they may not. Both are true where it is not known."""

    may_hold: Array
    may_fail: Array


class Hours:
    def __init__(self, text: str, region: Region, centre: Point) -> None:
        for slip, meant in _MENDS:
            text = re.sub(slip, meant, text)
        self._readings = list(_readings(text, region, centre))

    @property
    def is_readable(self) -> bool:
        return bool(self._readings)

    def on(self, day: datetime.date) -> Minutes:
        midnight = datetime.datetime.combine(day, datetime.time())
        minutes = Minutes(*np.full((2, MINUTES_A_DAY), not self.is_readable))
        for reading in self._readings:
            for begin, end, state, comment in reading.intervals(midnight, midnight + datetime.timedelta(days=1)):
                first, stop = (_minutes_between(midnight, moment) for moment in (begin, end))
                is_closed = state == type(state).CLOSED
                minutes.may_hold[first:stop] |= not is_closed
                minutes.may_fail[first:stop] |= is_closed or bool(comment) or state == type(state).UNKNOWN
        return minutes

    def changes_after(self, day: datetime.date) -> bool:
        midnight = datetime.datetime.combine(day, datetime.time())
        horizon = midnight + _FORESEEN
        first_spans = (next(iter(reading.intervals(midnight, horizon))) for reading in self._readings)
        return any(end.replace(tzinfo=None) < horizon for _, end, *_ in first_spans)


def _minutes_between(midnight: datetime.datetime, moment: datetime.datetime) -> int:
    return (moment.replace(tzinfo=None) - midnight) // datetime.timedelta(minutes=1)


def _readings(text: str, region: Region, centre: Point) -> Iterator[Any]:
    """None if the text cannot be read. Where holidays are not known, one reading has none and one has nothing else."""
    from opening_hours import OpeningHours, validate

    country = region.country if "PH" in text and _has_holidays(region.country) else None
    unknown = _HOLIDAY.format("SH" if country else "[SP]H")
    always_holiday = re.sub(unknown, "Mo-Su", re.sub(unknown + r" (?=Mo|Tu|We|Th|Fr|Sa|Su)", "", text))
    texts = {text, always_holiday}
    if text and not text.startswith('"') and all(map(validate, texts)):
        place: dict[str, Any] = {"timezone": ZoneInfo(region.time_zone), "coords": centre} if _SUN.search(text) else {}
        for reading in texts:
            yield OpeningHours(reading, country=country, auto_country=False, **place)


def _has_holidays(country: str) -> bool:
    from opening_hours import OpeningHours

    try:
        OpeningHours("PH", country=country)
    except Exception:  # the library's error for an unknown country has no stable name
        return False
    return True
