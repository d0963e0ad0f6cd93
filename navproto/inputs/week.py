"""The hours of the week that a table's `weekday` and `hour` cells stand for."""

import re
from collections.abc import Collection

import numpy as np

from ..base.arrays import Array
from ..errors import InputError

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
_HOUR = r"([0-9]{1,2})(?:[:.]00?){0,2} ?(h|am|pm)?"


def number_of_monday(cells: Collection[str]) -> int | None:
    """0 or 1, by whether the numbered days have a 0 or a 7; None if that does not tell."""
    numbers = {number for cell in cells for number in re.findall(r"(?<![.0-9])[0-9]", cell)}
    return None if ("0" in numbers) == ("7" in numbers) else int("7" in numbers)


def week_hours(weekday: str, hour: str, monday: int | None) -> Array:
    """168 flags, from Monday's first hour on. Hours that run past midnight end on the next day."""
    flags = np.zeros(168, np.bool_)
    for day in _days(weekday.casefold(), monday):
        flags[(24 * day + np.array(_hours(hour.casefold()))) % 168] = True
    return flags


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


def _hours(cell: str) -> list[int]:
    """A range stops before its last hour: 7-9 is 7 and 8."""
    if cell in _ALWAYS:
        return list(range(24))
    hours: list[int] = []
    for item in re.split(_LIST, re.sub(r",0$", "", cell)):
        first, *stop = (_hour(end) for end in re.split(_RANGE, item, maxsplit=1))
        hours += range(first, first + ((stop[0] - first) % 24 or 24 if stop else 1))
    return hours


def _hour(text: str) -> int:
    found = re.fullmatch(_HOUR, text)
    if not found or int(found[1]) > 24:
        raise InputError(f"{text!r:.40} is not a whole hour of the day. Write 8, 08:00 or 7-9.")
    return int(found[1]) % 12 + 12 * (found[2] == "pm") if found[2] in ("am", "pm") else int(found[1])
