"""When in the week each row of a traffic table holds."""

import re

import numpy as np

from ...base.arrays import Array, pair_keys, pairs_of
from ...errors import InputError
from .cells import is_blank
from .coded import Coded
from .week import number_of_monday, slot_minutes, week_minutes

WEEK_ROLES, STAMP_ROLES = ("weekday", "hour", "end_hour", "minute"), ("time", "date")
# A row with no stamp; the others have an hour of the week.
_UNDATED = 168
_WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_LEAST_STAMP_S = 10**8


def is_history(road: Array, stamp: Array) -> bool:
    """Whether most rows are of roads with several stamps. Otherwise a stamp only says when a feed was written."""
    some_stamp = np.zeros(road.max(initial=0) + 1, stamp.dtype)
    some_stamp[road] = stamp
    has_several = np.zeros(len(some_stamp), np.bool_)
    has_several[road[stamp != some_stamp[road]]] = True
    return bool(2 * np.count_nonzero(has_several[road]) >= max(len(road), 1))


def timings(
    weeks: Coded, stamps: Coded | None, kept: Array | slice, line: Array, name: str, zones: tuple[str, str]
) -> tuple[Array, Array]:
    """For the rows that are `kept`: each one's timing, and each timing's minutes in each hour of the week.

    `zones` are those of stamps that state none, and of the city.
    """
    week, cells = weeks.codes[kept], list(weeks.distinct())
    stamp_hour = np.full(1, _UNDATED)
    if stamps:
        stamp_hour = _hours_of_week(stamps, name, zones)[stamps.codes[kept]]
        if (stamp_hour < 0).any():
            raise InputError(
                f"Line {line[np.argmin(stamp_hour)]} of {name} has a time stamp that cannot be read. "
                "Write it as 2026-03-02 08:15."
            )
    keys, timing = _numbered_from_the_end(pair_keys(week, stamp_hour))
    used = [(cells[code], hour) for code, hour in zip(*(part.tolist() for part in pairs_of(keys)), strict=True)]
    monday = number_of_monday({when.get("weekday", "") for when, _ in used})
    slot = slot_minutes({when.get("hour", "") for when, _ in used})
    minutes = np.zeros((len(used), 168), np.uint8)
    for number, (when, hour) in enumerate(used):
        weekday, hours = when.get("weekday", ""), "-".join(filter(None, (when.get("hour"), when.get("end_hour"))))
        if stamps and hour != _UNDATED:
            weekday, hours = _WEEKDAYS[hour // 24], str(hour % 24) if "time" in stamps.roles else hours
        try:
            minutes[number] = week_minutes(weekday, hours, monday, slot)
        except InputError as error:
            raise InputError(f"In line {line[np.argmax(timing == number)]} of {name}, {error}") from None
        if hour != _UNDATED or not is_blank(when.get("minute", "")):
            minutes[number] = minutes[number] > 0  # Each such row is one sample of its hour, and all weigh the same.
    return timing, minutes


def _numbered_from_the_end(keys: Array) -> tuple[Array, Array]:
    """The distinct keys, from the last row's back, and each row's number among them. Digests depend on the order."""
    distinct = np.unique(keys)
    at, last = np.searchsorted(distinct, keys), np.zeros(len(distinct), np.intc)
    np.maximum.at(last, at, np.arange(len(keys), dtype=np.intc))
    order = np.argsort(-last)
    return distinct[order], np.argsort(order).astype(np.intc)[at]


def _hours_of_week(stamps: Coded, name: str, zones: tuple[str, str]) -> Array:
    """By code, on the city's clock; -1 where a stamp is unreadable."""
    import pandas as pd

    from ..times import column_seconds

    texts = [cells.get("time") or cells.get("date", "") for cells in stamps.distinct()]
    is_dated = np.array([not is_blank(text) for text in texts])
    # A workbook gives midnight as a bare date.
    texts = [f"{text} 00:00" if re.search(r"^\d{8}$|^[^:]+[-/. ][^:]+[-/. ][^:]+$", text) else text for text in texts]
    seconds = column_seconds(texts, name, zones[0])
    is_sound = seconds > _LEAST_STAMP_S
    moments = pd.to_datetime(np.where(is_sound, seconds, 0), unit="s", utc=True).tz_convert(zones[1])
    return np.select([~is_dated, is_sound], [_UNDATED, 24 * moments.day_of_week + moments.hour], -1).astype(np.int16)
