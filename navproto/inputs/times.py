"""Columns of times, in the forms that people save, as Unix seconds."""

import datetime
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from ..base.arrays import Array
from ..base.clock import Departure, departure_of
from ..base.progress import log
from ..base.time_spellings import (
    COMPACT_MOMENTS,
    DATE_AND_CLOCK,
    ISO_START,
    SHEET_DAYS,
    SHEET_EPOCH,
    UNIX_UNITS,
    UTC_NAMES,
    DateDoubts,
    parse_date,
    tells_day_first,
)
from ..errors import InputError
from .cells import as_numbers, as_text
from .formats.frames import frame_table
from .formats.table import Record, Table, Wanted
from .local_clock import as_seconds, from_local_clock
from .roles import Layout, spellings
from .split_times import SIX_DIGITS, Counting, clock_text, counting_of, day_text, six_digit_days
from .traces.trips import LATEST_S

_ENDS_IN_ZONE = r"(?:[zZ]|[T ][\d:.]+ ?[-+]\d\d:?\d*)$"
_ISO_ADVICE = "Write times as 2026-03-02 08:15:00, or as Unix seconds."
_ELAPSED_ADVICE = f"If they are elapsed seconds, end their header in (s). {_ISO_ADVICE}"
_COUNTED = {"seconds": "seconds since midnight", "day": "shares of the day"}
_DATES_SAMPLED = 2000
_DAY_S, _HOUR_S = 86400, 3600


def column_seconds(times: Sequence[Any], source: str, time_zone: str) -> Array:
    """The times of one trip, as `TimeReader.seconds` gives them."""
    frame = pd.DataFrame({"time": pd.Series(times)})
    table = frame_table(frame, Wanted(source, Layout(spellings("time"), bool, ""), {}, None))
    return TimeReader(table, time_zone).seconds(frame)


class TimeReader:
    """Reads the times of one table, from its columns with the roles `time` and `date`, of which either may be missing.

    Times with no zone are on the clock of `time_zone`, unless the header or the format says UTC. With `are_clocks`,
    small numbers are known to be times of day, as they are beside a date.
    """

    def __init__(
        self, table: Table, time_zone: str, time: str = "time", date: str = "date", *, are_clocks: bool = False
    ) -> None:
        self._are_clocks = are_clocks
        is_utc = "utc" in (table.unit(time), table.unit(date))
        self._table, self._source, self._time, self._date = table, table.source, time, date
        self._zone = ZoneInfo(table.time_zone or ("UTC" if is_utc else time_zone))
        self._own_zones = [str(datetime.datetime(2020, month, 1, tzinfo=self._zone).tzname()) for month in (1, 7)]
        self._is_utc, self._in_sheet_days, self._has_guessed_year = is_utc or table.time_zone == "UTC", False, False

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
        cell = date if time is None else time
        if time is not None and (clock := clock_text(str(time), lambda: self._counting)):
            cell = clock if date is None else f"{self._day_text(str(date))} {clock}"
        elif type(cell) is datetime.date and (time is not None or self._time not in columns):
            cell = datetime.datetime.combine(cell, datetime.time())  # A workbook gives midnight so.
        moment = departure_of(cell, self._doubts, self._own_zones)
        if self._is_utc and isinstance(moment, datetime.datetime | datetime.time) and not moment.tzinfo:
            return moment.replace(tzinfo=datetime.UTC)
        return moment

    def _joined(self, block: pd.DataFrame) -> pd.Series:
        if self._time not in block:
            return block[self._date]
        column, has_date = block[self._time], self._date in block
        if (
            has_date
            and column.dtype.kind in "iufm"
            and not as_text(block[self._date][:100]).str.contains(r"\d\d.*\d").any()
        ):
            return column  # The other column holds weekdays, or numbers the days.
        if column.dtype.kind in "iuf":
            if not (column < 240_000).any() or not self._counting:
                return column
        elif column.dtype.kind == "M":
            if not has_date or not (column.dt.year <= 1970).any():
                return column
        elif not has_date and (
            column.dtype.kind == "m" or not as_text(column[:100]).str.fullmatch(r"[\d.]{4,9}").any()
        ):
            return column
        text = as_text(column)
        clocks = _each(text, lambda cell: clock_text(cell, lambda: self._counting) or "")
        days = _each(as_text(block[self._date]), self._day_text) + " " if has_date else ""
        return text.mask(clocks != "", days + clocks)

    def _day_text(self, cell: str) -> str:
        cell = day_text(cell)
        if not SIX_DIGITS.fullmatch(cell) or not (readings := self._six_digit_days) or cell not in readings[0]:
            return cell
        if len(readings) > 1:
            self._warn_of_year(cell, readings[0][cell])
        return str(readings[0][cell])

    @cached_property
    def _six_digit_days(self) -> list[dict[str, datetime.date]]:
        columns = (as_text(block[self._date].drop_duplicates()) for block in self._table.blocks([self._date]))
        return six_digit_days(day_text(cell) for column in columns for cell in column)

    def _warn_of_year(self, date: str, day: datetime.date) -> None:
        if not self._has_guessed_year:
            self._has_guessed_year = True
            log.warning("Warning: it is a guess that the date %s in %s is %s. %s", date, self._source, day, _ISO_ADVICE)

    @cached_property
    def _counting(self) -> Counting | None:
        has_date, unit = self._are_clocks or self._date in self._table.columns, self._table.unit(self._time)
        if unit in ("s", "ms", "min"):
            return None
        counting = counting_of((block[self._time] for block in self._table.blocks([self._time])), has_date=has_date)
        if self._are_clocks and counting in ("hhmmss", "seconds"):
            return None  # Numbers so large are a spreadsheet's days.
        if counting:
            counted = _COUNTED.get(counting, f"times of day, as {counting}")
            log.warning(
                "Warning: it is a guess that the times in %s are %s. %s", self._source, counted, _ELAPSED_ADVICE
            )
        return counting

    def _seconds(self, column: pd.Series, trip: Array) -> Array:
        if column.dtype.kind == "M":
            seconds, naive = as_seconds(column), np.full(len(column), column.dt.tz is None)
        elif column.dtype.kind == "m":
            return np.array(column.dt.total_seconds(), float)
        elif column.dtype.kind in "iuf":
            seconds, naive = self._from_numbers(as_numbers(column))
        else:
            seconds, naive = self._from_text(as_text(column))
        seconds[~((seconds >= 0) & (seconds < LATEST_S))] = np.nan
        naive &= seconds > 2 * _DAY_S
        if naive.any():
            seconds[naive] = from_local_clock(seconds[naive], trip[naive], self._zone)
        return seconds

    def _from_text(self, text: pd.Series) -> tuple[Array, Array]:
        seconds, naive = np.full(len(text), np.nan), ~text.str.contains(_ENDS_IN_ZONE).to_numpy(bool)
        iso = text.str.contains(ISO_START).to_numpy(bool)
        for chosen in (iso & naive, iso & ~naive):
            if chosen.any():
                seconds[chosen] = as_seconds(pd.to_datetime(text[chosen], format="ISO8601", utc=True, errors="coerce"))
        filled = (text != "").to_numpy(bool)
        if (rest := np.isnan(seconds) & filled).any():
            has_clock = text.str.contains(r":|\d[hH]\d|[APap]\.?[Mm]|[ T]\d\d?\.\d\d").to_numpy(bool)
            if (chosen := rest & has_clock).any():
                seconds[chosen], naive[chosen] = self._from_parts(_parts(text[chosen]))
            if (chosen := rest & ~has_clock).any():
                seconds[chosen], naive[chosen] = self._from_numbers(as_numbers(text[chosen]))
        if filled.any() and np.isnan(seconds).all() and text.str.contains(r"\d").any():
            raise InputError(f"{text[filled].iloc[0]!r:.60} in {self._source} is not a date and time. {_ISO_ADVICE}")
        return seconds, naive

    def _from_parts(self, parts: pd.DataFrame) -> tuple[Array, Array]:
        hour, minute, second, east_h, east_min = (
            as_numbers(parts[name]) for name in ("hour", "minute", "second", "east_h", "east_min")
        )
        half, sign, zone = (parts[name].to_numpy(str) for name in ("half", "sign", "zone"))
        hour = np.where((half == "") | (hour > 12), hour, hour % 12 + 12 * (half == "P"))
        codes, dates = pd.factorize(parts["date"])
        seconds = np.array([self._midnight(date) for date in dates])[codes]
        seconds += _HOUR_S * hour + 60 * np.nan_to_num(minute) + np.nan_to_num(second)
        east_s = np.nan_to_num(_HOUR_S * east_h + 60 * np.nan_to_num(east_min))
        seconds -= np.where(sign == "-", -east_s, east_s)
        aware = (sign != "") | np.isin(zone, UTC_NAMES)
        unknown_zone = ~aware & ~np.isin(zone, ["", *self._own_zones])
        seconds[unknown_zone | (hour > 24) | (minute > 59) | (second >= 61)] = np.nan
        return seconds, ~aware

    def _midnight(self, date: str) -> float:
        """As if in UTC."""
        day = parse_date(date, self._doubts) if date else datetime.date(1970, 1, 1)
        return (day - datetime.date(1970, 1, 1)).total_seconds() if day else np.nan

    @property
    def _doubts(self) -> DateDoubts:
        return DateDoubts(self._day_first, self._warn_of_year, lambda: self._first_orders == {False})

    def _day_first(self, date: str) -> bool:
        if len(self._orders) != 1:
            raise InputError(
                f"The date {date!r} in {self._source} is ambiguous: the day or the month may come first. {_ISO_ADVICE}"
            )
        return True in self._orders

    @cached_property
    def _orders(self) -> set[bool]:
        """Whether the day comes first, by the first block with dates that tell."""
        return next(filter(None, map(self._orders_in, self._table.blocks((self._time, self._date)))), set())

    @cached_property
    def _first_orders(self) -> set[bool]:
        """The same by a sample of the first block, which spares a pass over a file whose dates are as usual."""
        for block in self._table.blocks((self._time, self._date)):
            return self._orders_in(block[:: len(block) // _DATES_SAMPLED + 1])
        return set()

    def _orders_in(self, block: pd.DataFrame) -> set[bool]:
        dates = set[str]()
        for role in {self._time, self._date} & set(block):
            text = as_text(block[role].drop_duplicates()).str.upper()
            dates |= {*_parts(text)["date"], *map(day_text, text if role == self._date else ())}
        return {order for order in map(tells_day_first, dates) if order is not None}

    def _from_numbers(self, numbers: Array) -> tuple[Array, Array]:
        """Unix time in any unit, 20260302081500, or a spreadsheet's days. Also says which are on a local clock."""
        known = np.unique(numbers[np.isfinite(numbers)])
        if len(known) and SHEET_DAYS[0] < known[0] <= known[-1] < SHEET_DAYS[1]:
            # Seconds of the day lie in this range too, but further apart.
            self._in_sheet_days |= len(known) > 1 and bool(np.median(np.diff(known)) < 0.01)
            if self._in_sheet_days:
                return np.round((numbers - SHEET_EPOCH) * _DAY_S, 2), np.ones(len(numbers), bool)
        seconds = numbers / np.select([numbers < bound for bound in UNIX_UNITS], list(UNIX_UNITS.values()), np.nan)
        if (per_unit := {"ms": 1e-3, "min": 60}.get(self._table.unit(self._time))) is not None:
            seconds = np.where(numbers < 1e8, numbers * per_unit, seconds)
        if (compact := (numbers > COMPACT_MOMENTS[0]) & (numbers < COMPACT_MOMENTS[1])).any():
            digits = pd.Series(numbers[compact].astype(np.int64)).astype(str)
            seconds[compact] = as_seconds(pd.to_datetime(digits, format="%Y%m%d%H%M%S", errors="coerce"))
        return seconds, compact


def _each(text: pd.Series, change: Callable[[str], str]) -> pd.Series:
    codes, cells = pd.factorize(text)
    return pd.Series(pd.array([change(cell) for cell in cells.tolist()], "string").take(codes), text.index)


def _parts(text: pd.Series) -> pd.DataFrame:
    return text.str.slice(0, 80).str.upper().astype(object).str.extract(DATE_AND_CLOCK).fillna("")
