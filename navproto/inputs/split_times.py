"""A date in one column and a time of day in another, as the text of one moment."""

import datetime
import re
from collections.abc import Callable, Iterable
from typing import Literal

import numpy as np
import pandas as pd

from ..base.time_spellings import SHEET_DAYS, SHEET_EPOCH, calendar_day
from .cells import as_numbers, as_text

# What the numbers in a column of times of day count: 121500, 1215, a share of the day, or seconds since midnight.
Counting = Literal["hhmmss", "hhmm", "day", "seconds"]

SIX_DIGITS = re.compile(r"\d{6}")
_DAY_S = 86400
_NUMBER = re.compile(r"'?\d{1,6}(?:[.,]\d+)?")
# What stands before a time of day that a spreadsheet or a frame has given a type.
_NO_DAY = re.compile(r"^(?:0 days|1899-12-3[01]|1900-01-01|1970-01-01)[ T]")
_CLOCK = re.compile(r"'?\d\d?(?:[:.hH]\d\d|\s*[APap]\.?[Mm])")


def counting_of(columns: Iterable[pd.Series], *, has_date: bool) -> Counting | None:
    """None if the numbers are no times of day. Without a date they may be elapsed seconds, so digits must prove it."""
    numbers, widths = np.empty(0), set[int]()
    for column in columns:
        text = as_text(column.drop_duplicates()).str.lstrip("'")
        values = as_numbers(text)
        if (values >= 240_000).any() or (values < 0).any():
            return None
        numbers = np.union1d(numbers, values[np.isfinite(values)].round(7))[:1_000_000]
        widths |= set(text[text.str.match(r"0\d")].str.extract(r"(\d+)")[0].str.len())
    if not len(numbers):
        return None
    fit_digits = (numbers % 100 < 60).all() and (numbers // 100 % 100 < 60).all()
    if fit_digits and (6 in widths or (has_date and numbers[-1] > 2400)):
        return "hhmmss"
    if fit_digits and 4 in widths:
        return "hhmm"
    if not has_date:
        is_proven = fit_digits and numbers[0] >= 10_000 and len(np.unique(numbers[numbers % 100 > 0] // 100)) > 3
        return "hhmmss" if is_proven and len(np.unique(numbers % 100)) > 3 else None
    if numbers[-1] < 1:
        return "day"
    if fit_digits and numbers[0] >= 100 and not (numbers % 1).any():
        return "hhmm"
    return "seconds" if numbers[0] >= 3600 and numbers[-1] <= _DAY_S else None


def clock_text(cell: str, counting: Callable[[], Counting | None]) -> str | None:
    """The cell as a time of day; None if it is something else, such as a whole moment."""
    cell = _NO_DAY.sub("", cell)
    if _NUMBER.fullmatch(cell) and (counted := counting()):
        number = float(cell.lstrip("'").replace(",", ".")) * {"hhmm": 100, "day": _DAY_S}.get(counted, 1)
        base = 100 if counted.startswith("hh") else 60
        minutes, second = divmod(round(number, 2), base)
        hour, minute = divmod(int(minutes), base)
        return f"{hour:02}:{minute:02}:{second:05.2f}"
    return cell if _CLOCK.match(cell) and not re.match(r"\d+\.\d+\.\d{4}|[\d.]+ \d|\d+[.,]\d{3}", cell) else None


def six_digit_days(cells: Iterable[str]) -> list[dict[str, datetime.date]]:
    """What a column's dates such as 260302 can be, with the year first in all or last in all.

    The likelier reading comes first: the one with the days closer together, or else the latest so far.
    """
    pairs = {cell: (int(cell[:2]), int(cell[2:4]), int(cell[4:])) for cell in cells if SIX_DIGITS.fullmatch(cell)}
    year_first = {cell: day for cell, (y, m, d) in pairs.items() if (day := calendar_day(2000 + y, m, d))}
    year_last = {cell: day for cell, (d, m, y) in pairs.items() if (day := calendar_day(2000 + y, m, d))}
    readings = [year_first] if year_first == year_last else [year_first, year_last]
    most = max(map(len, readings))
    return sorted((days for days in readings if days and len(days) == most), key=_unlikeliness)


def _unlikeliness(days: dict[str, datetime.date]) -> tuple[datetime.timedelta, bool, int]:
    first, last = min(days.values()), max(days.values())
    return last - first, (last - datetime.date.today()).days > 366, -last.toordinal()


def day_text(cell: str) -> str:
    """Without any time of day, and with a spreadsheet's count of days written out."""
    cell = re.sub(r"[ T]\d\d?:\d\d.*$|(?<=^\d{8})\.0$|(?<=^\d{6})\.0$|(?<=^\d{5})[.,]\d+$", "", cell.lstrip("'"))
    if re.fullmatch(r"\d{5}", cell) and SHEET_DAYS[0] < int(cell) < SHEET_DAYS[1]:
        return str(datetime.date(1970, 1, 1) + datetime.timedelta(int(cell) - SHEET_EPOCH))
    return cell
