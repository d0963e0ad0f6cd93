"""The parts of the week that a table's `weekday` and `hour` cells stand for."""

import contextlib
import datetime
import math
import re
from collections.abc import Collection

import numpy as np

from ...base.arrays import Array
from ...base.clock import checked_departure
from ...errors import InputError
from .rows import WHOLE_HOUR

_DAYS = (
    ("monday", "montag", "월요일"),
    ("tuesday", "dienstag", "화요일"),
    ("wednesday", "mittwoch", "수요일"),
    ("thursday", "donnerstag", "목요일"),
    ("friday", "freitag", "금요일"),
    ("saturday", "samstag", "토요일"),
    ("sunday", "sonntag", "일요일"),
)
_DAY_GROUPS = dict.fromkeys(["weekday", "weekdays", "workday", "workdays", "평일"], "mo-fr")
_DAY_GROUPS |= dict.fromkeys(["weekend", "weekends", "주말"], "sa-su")
_ALWAYS = ("", "*", "all", "any", "daily", "nan", "none", "<na>")
_LIST, _RANGE = r"\s*[,;|]\s*", r"\s*(?:[-–~]|\bto\b)\s*"
_DAY_MINUTES = 24 * WHOLE_HOUR
_HOUR = r"([0-9]{1,2})(?:[:.]00?){0,2} ?(h|am|pm)?"


def number_of_monday(cells: Collection[str]) -> int | None:
    """0 or 1, by whether the numbered days have a 0 or a 7; None if that does not tell."""
    numbers = {number for cell in cells for number in re.findall(r"(?<![.0-9])[0-9]", cell)}
    return None if ("0" in numbers) == ("7" in numbers) else int("7" in numbers)


def slot_minutes(cells: Collection[str]) -> int:
    """How long a lone time of day lasts in a column: 15 where there are quarter-hours, and else a whole hour."""
    starts = []
    for item in {item for cell in cells for item in re.split(_LIST, cell.casefold())}:
        with contextlib.suppress(InputError):
            starts.append(_minute(item))
    return math.gcd(WHOLE_HOUR, *starts)


def week_minutes(weekday: str, hour: str, monday: int | None, slot: int) -> Array:
    """How many minutes of each of 168 hours are meant, from Monday's first on. A range may end on the next day."""
    flags, spans = np.zeros(9 * _DAY_MINUTES, np.bool_), _spans(hour.casefold(), slot)
    for day in _days(weekday.casefold(), monday):
        for start, length in spans:
            flags[day * _DAY_MINUTES + start :][:length] = True
    week, next_week = np.split(flags, [7 * _DAY_MINUTES])
    week[: len(next_week)] |= next_week
    minutes: Array = week.reshape(168, WHOLE_HOUR).sum(axis=1, dtype=np.uint8)
    return minutes


def _days(cell: str, monday: int | None) -> list[int]:
    if cell in _ALWAYS:
        return list(range(7))
    days = []
    for item in re.split(_LIST, cell):
        ends = [_day(end, monday) for end in re.split(_RANGE, _DAY_GROUPS.get(item, item), maxsplit=1)]
        days += [(ends[0] + later) % 7 for later in range((ends[-1] - ends[0]) % 7 + 1)]
    return days


def _day(text: str, monday: int | None) -> int:
    if re.fullmatch(r"[0-7](\.0)?", text):
        if monday is None:
            raise InputError(f"the weekday {text!r} is ambiguous, since Monday may be 0 or 1. Write Mon to Sun.")
        return int(text[0]) - monday
    days = [day for day, names in enumerate(_DAYS) if any(name.startswith(text.rstrip(".")) for name in names)]
    if len(days) != 1:
        raise InputError(f"{text!r:.40} is not a weekday. Write Mon, Mon-Fri or weekend.")
    return days[0]


def _spans(cell: str, slot: int) -> list[tuple[int, int]]:
    """Each span's first minute of the day, and its length. A range stops before its end: 7-9 is over at 09:00."""
    if cell in _ALWAYS:
        return [(0, _DAY_MINUTES)]
    spans = []
    for item in re.split(_LIST, re.sub(r",0$", "", cell)):
        start, *stop = (_minute(end) for end in re.split(_RANGE, item, maxsplit=1))
        if stop:
            end = stop[0] + (stop[0] % WHOLE_HOUR == WHOLE_HOUR - 1)  # 08:59 is the last minute of its hour.
            spans.append((start, (end - start) % _DAY_MINUTES or _DAY_MINUTES))
        else:
            spans.append((start, WHOLE_HOUR if re.fullmatch(r"[0-9]{1,2}(\.0)?", item) else slot))
    return spans


def _minute(text: str) -> int:
    """Of the day. 8.30 is refused, since it may be a decimal."""
    text = text.lstrip("'")
    if (found := re.fullmatch(_HOUR, text)) and int(found[1]) <= 24:
        return WHOLE_HOUR * (
            int(found[1]) % 12 + 12 * (found[2] == "pm") if found[2] in ("am", "pm") else int(found[1])
        )
    with contextlib.suppress(InputError):
        time = None if re.match(r"\d+\.", text) else checked_departure(re.sub(r"^(\d\d)(\d\d)$", r"\1:\2", text))
        if isinstance(time, datetime.time):
            return WHOLE_HOUR * time.hour + time.minute
    raise InputError(f"{text!r:.40} is not a time of day. Write 8, 08:15 or 7-9.")
