"""Columns of times, in the forms that people save, as Unix seconds."""

import contextlib
import datetime
import re
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from ..base.arrays import Array
from ..base.clock import Departure, checked_departure
from ..errors import InputError
from .cells import as_numbers, as_text
from .formats.frames import frame_table
from .formats.table import Record, Table, Wanted
from .roles import Layout, spellings
from .traces.trips import LATEST_S

_ENDS_IN_ZONE = r"(?:[zZ]|[T ][\d:.]+ ?[-+]\d\d:?\d*)$"
_DATE_AND_CLOCK = (
    r"^'?(?P<date>.*?)[\sT,_]*(?P<hour>\d{1,2}):(?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))?\s*"
    r"(?:(?P<half>[AP])\.?M\.?)?\s*(?P<zone>[A-Z]{1,5})?(?:(?P<sign>[-+])(?P<east_h>\d\d?):?(?P<east_min>\d\d)?)?$"
)
_YEAR_LAST = re.compile(r"(\d{1,2})([-/.]) ?(\d{1,2})[-/.] ?(\d{4}|\d\d)\.?")
_YEAR_FIRST = re.compile(r"(\d{4})\D{0,2}(\d\d?)\D{0,2}(\d\d?)\D?")
_ISO_ADVICE = "Write times as 2026-03-02 08:15:00, or as Unix seconds."
_DAY_S, _HOUR_S = 86400, 3600
# A spreadsheet counts days, and its day 25569 is 1 January 1970.
_SHEET_EPOCH, _SHEET_DAYS = 25569, (30_000, 80_000)


def column_seconds(times: Sequence[Any], source: str, time_zone: str) -> Array:
    """The times of one trip, as `TimeReader.seconds` gives them."""
    frame = pd.DataFrame({"time": pd.Series(times)})
    table = frame_table(frame, Wanted(source, Layout(spellings("time"), bool, ""), {}, None))
    return TimeReader(table, time_zone).seconds(frame)


class TimeReader:
    """Reads the times of one table, from its columns with the roles `time` and `date`, of which either may be missing.

    Times with no zone are on the clock of `time_zone`, unless the header or the format says UTC.
    """

    def __init__(self, table: Table, time_zone: str, time: str = "time", date: str = "date") -> None:
        is_utc = "utc" in (table.unit(time), table.unit(date))
        self._table, self._source, self._time, self._date = table, table.source, time, date
        self._zone = ZoneInfo(table.time_zone or ("UTC" if is_utc else time_zone))

    def seconds(self, block: pd.DataFrame, trip: Array | None = None) -> Array:
        """Unix seconds for a block's rows, and NaN where a time is missing or unreadable.

        A time with no date lies on 1 January 1970. `trip` numbers each row's trip.
        """
        if self._time not in block and self._date not in block:
            return np.full(len(block), np.nan)
        return self._seconds(self._joined(block), np.zeros(len(block), int) if trip is None else trip)

    def departure(self, record: Record) -> Departure | None:
        """A row's moment, time of day or "now"; None if it has none. Raises an InputError if it is unreadable."""
        columns = self._table.columns
        time, date = (record.cells[columns[role]] if role in columns else None for role in (self._time, self._date))
        cell = " ".join(str(part) for part in (date, time) if part is not None) if date else time
        if type(cell) is datetime.date:  # A workbook gives midnight so.
            return datetime.datetime.combine(cell, datetime.time())
        return checked_departure(cell)

    def _columns(self) -> Iterable[pd.Series]:
        return map(self._joined, self._table.blocks((self._time, self._date)))

    def _joined(self, block: pd.DataFrame) -> pd.Series:
        if self._time not in block:
            return block[self._date]
        if self._date not in block or block[self._time].dtype.kind != "O":
            return block[self._time]
        time, day = as_text(block[self._time]), as_text(block[self._date]).str.replace(r"[ T]00:00:00$", "", regex=True)
        return time.mask(time.str.match(r"\d\d?:\d\d"), day + " " + time)

    def _seconds(self, column: pd.Series, trip: Array) -> Array:
        if column.dtype.kind == "M":
            seconds, naive = _unix(column), np.full(len(column), column.dt.tz is None)
        elif column.dtype.kind == "m":
            return np.array(column.dt.total_seconds(), float)
        elif column.dtype.kind in "iuf":
            seconds, naive = _from_numbers(as_numbers(column))
        else:
            seconds, naive = self._from_text(as_text(column))
        seconds[~((seconds >= 0) & (seconds < LATEST_S))] = np.nan
        naive &= seconds > 2 * _DAY_S
        if naive.any():
            seconds[naive] = self._from_clock(seconds[naive], trip[naive])
        return seconds

    def _from_text(self, text: pd.Series) -> tuple[Array, Array]:
        seconds, naive = np.full(len(text), np.nan), ~text.str.contains(_ENDS_IN_ZONE).to_numpy(bool)
        iso = text.str.contains(r"^\d{4}-?\d\d-?\d\d[T ]\d\d").to_numpy(bool)
        for chosen in (iso & naive, iso & ~naive):
            if chosen.any():
                seconds[chosen] = _unix(pd.to_datetime(text[chosen], format="ISO8601", utc=True, errors="coerce"))
        filled = (text != "").to_numpy(bool)
        if (rest := np.isnan(seconds) & filled).any():
            has_clock = text.str.contains(":", regex=False).to_numpy(bool)
            if (chosen := rest & has_clock).any():
                seconds[chosen], naive[chosen] = self._from_parts(_parts(text[chosen]))
            if (chosen := rest & ~has_clock).any():
                seconds[chosen], naive[chosen] = _from_numbers(as_numbers(text[chosen]))
        if filled.any() and np.isnan(seconds).all() and text.str.contains(r"\d").any():
            raise InputError(f"{text[filled].iloc[0]!r:.60} in {self._source} is not a date and time. {_ISO_ADVICE}")
        return seconds, naive

    def _from_parts(self, parts: pd.DataFrame) -> tuple[Array, Array]:
        hour, minute, second, east_h, east_min = (
            as_numbers(parts[name]) for name in ("hour", "minute", "second", "east_h", "east_min")
        )
        half, sign, zone = (parts[name].to_numpy(str) for name in ("half", "sign", "zone"))
        hour = np.where(half == "", hour, hour % 12 + 12 * (half == "P"))
        codes, dates = pd.factorize(parts["date"])
        seconds = np.array([self._midnight(date) for date in dates])[codes]
        seconds += _HOUR_S * hour + 60 * minute + np.nan_to_num(second)
        east_s = np.nan_to_num(_HOUR_S * east_h + 60 * np.nan_to_num(east_min))
        seconds -= np.where(sign == "-", -east_s, east_s)
        aware = (sign != "") | np.isin(zone, ["Z", "UTC", "GMT"])
        own_names = [datetime.datetime(2020, month, 1, tzinfo=self._zone).tzname() for month in (1, 7)]
        unknown_zone = ~aware & ~np.isin(zone, ["", *map(str, own_names)])
        seconds[unknown_zone | (hour > 24) | (minute > 59)] = np.nan
        return seconds, ~aware

    def _midnight(self, date: str) -> float:
        """As if in UTC."""
        if not date:
            return 0.0
        with contextlib.suppress(OverflowError, _NoDateError):
            return self._day(date).replace(tzinfo=datetime.UTC).timestamp()
        return np.nan

    def _day(self, date: str) -> datetime.datetime:
        if found := _YEAR_LAST.fullmatch(date):
            day, month, year = int(found[1]), int(found[3]), int(found[4])
            # Those who write dots put the day first.
            if day != month and found[2] != "." and not self._day_comes_first:
                day, month = month, day
            date = f"{year + 2000 * (year < 100)}-{month}-{day}"
        try:
            if found := _YEAR_FIRST.fullmatch(date):
                return datetime.datetime(int(found[1]), int(found[2]), int(found[3]))
            if re.search(r"[A-Z]{3}.*\d\d", date):
                day_named: datetime.datetime = pd.Timestamp(date).to_pydatetime()
                return day_named
        except ValueError:
            pass
        raise _NoDateError

    @cached_property
    def _day_comes_first(self) -> bool:
        """A number over 12 tells."""
        example, orders = "", set()
        for column in self._columns():
            for date in _parts(as_text(column))["date"].unique():
                if (found := _YEAR_LAST.fullmatch(date)) and found[1] != found[3]:
                    example = example or date
                    if max(int(found[1]), int(found[3])) > 12:
                        orders.add(int(found[1]) > 12)
            if orders:
                break
        if len(orders) == 1:
            return orders.pop()
        raise InputError(
            f"The date {example!r} in {self._source} is ambiguous: the day or the month may come first. {_ISO_ADVICE}"
        )

    def _from_clock(self, clock_s: Array, trip: Array) -> Array:
        """In autumn the clocks show one hour twice. A trip's other fixes tell which it was."""
        shown = pd.DatetimeIndex(np.floor(clock_s).astype("datetime64[s]"))
        earlier, later = (
            _unix(pd.Series(shown.tz_localize(self._zone, np.full(len(shown), summer), pd.Timedelta(hours=1))))
            for summer in (True, False)
        )
        for number in np.unique(trip[earlier != later]):
            fixes = np.flatnonzero(trip == number)
            steps = np.diff(earlier[fixes])
            if (went_back := np.flatnonzero(steps < -_HOUR_S / 2)).size == 1:
                fixes = fixes[went_back[0] + 1 :]
            elif np.ptp(later[fixes]) >= np.ptp(earlier[fixes]):
                continue
            earlier[fixes] = later[fixes]
        seconds: Array = earlier + clock_s % 1
        return seconds


class _NoDateError(Exception):
    pass


def _parts(text: pd.Series) -> pd.DataFrame:
    return text.str.slice(0, 80).str.upper().str.extract(_DATE_AND_CLOCK).fillna("")


def _unix(moments: pd.Series) -> Array:
    """Naive ones as if in UTC."""
    plain = moments if moments.dt.tz is None else moments.dt.tz_convert(None)
    seconds: Array = (plain.to_numpy("datetime64[us]") - np.datetime64(0, "us")) / np.timedelta64(1, "s")
    return seconds


def _from_numbers(numbers: Array) -> tuple[Array, Array]:
    """Unix time in any unit, 20260302081500, or a spreadsheet's days. Also says which are on a local clock."""
    known = np.unique(numbers[np.isfinite(numbers)])
    in_days = len(known) > 1 and _SHEET_DAYS[0] < known[0] < known[-1] < _SHEET_DAYS[1]
    if in_days and np.median(np.diff(known)) < 0.01:
        return np.round((numbers - _SHEET_EPOCH) * _DAY_S, 2), np.ones(len(numbers), bool)
    seconds = numbers / np.select([numbers < 1e11, numbers < 1e14, numbers < 1e17], [1, 1e3, 1e6], 1e9)
    if (compact := (numbers > 1.9e13) & (numbers < 2.2e13)).any():
        digits = pd.Series(numbers[compact].astype(np.int64)).astype(str)
        seconds[compact] = _unix(pd.to_datetime(digits, format="%Y%m%d%H%M%S", errors="coerce"))
    return seconds, compact
