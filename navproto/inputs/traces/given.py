"""One trip as a program gives it: rows of (lat, lon, time), a table or a file."""

import contextlib
import datetime
import itertools
import math
import numbers
import os
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias
from zoneinfo import ZoneInfo

import numpy as np

from ...base.arrays import Array
from ...errors import InputError
from ..roles import NamedColumns
from .clocks import in_order
from .trips import LATEST_S, LONG_WAIT_S, Trips, one_trip
from .waits import without_drift

if TYPE_CHECKING:
    import pandas as pd

FixLike: TypeAlias = Sequence[float | datetime.datetime | np.datetime64 | str | None]
TripLike: TypeAlias = "Iterable[FixLike] | pd.DataFrame | str | os.PathLike[str]"

_FORM = "Give a list of (lat, lon, time) or (lat, lon)."
_LARGEST_DEGREES = np.array([[90], [180]])
_HALF_HOUR_S = 1800
_NUMBERS = {int, float, np.int64, np.float64, type(None)}


def given_trip(given: TripLike, time_zone: str, columns: NamedColumns | None = None) -> tuple[Trips, Array, list[str]]:
    """The trip in order of time, where each of its fixes stood as given, and notes on what was skipped."""
    if isinstance(given, str | os.PathLike) or hasattr(given, "columns"):
        trip, notes = _read_one(given, time_zone, columns)
        return trip, np.arange(len(trip.lat)), notes + _on_waits(trip)
    lat, lon, time = _columns(given, time_zone)
    # A receiver with no fix says 0,0.
    trip, order, jumps = in_order(one_trip(np.where((lat == 0) & (lon == 0), np.nan, lat), lon, time))
    notes = [f"Jumps of the clock, which were taken out of the times: {jumps:,}."] if jumps else []
    if lost := len(lat) - len(order):
        notes.append(f"Fixes skipped, being out of order with no time: {lost:,}.")
    return without_drift(trip), order, notes + _on_waits(trip)


def _on_waits(trip: Trips) -> list[str]:
    if len(trip.time) < 3 or not np.count_nonzero(trip.time[1:] - trip.time[:-1] >= LONG_WAIT_S):
        return []
    return ["The trace has a long wait, but is one route under the rules of its first hour. `navproto match` cuts it."]


def _read_one(source: Any, time_zone: str, columns: NamedColumns | None) -> tuple[Trips, list[str]]:
    from .reading import read_traces

    with read_traces(source, time_zone, columns, cut=False) as traces:
        if traces.trip_count > 1:
            raise InputError(
                f"There are {traces.trip_count:,} trips, and `match` takes one. Choose it, or run `navproto match`."
            )
        return next(traces.chunks()), traces.notes


def _columns(given: Any, time_zone: str) -> tuple[Array, Array, Array]:
    try:
        rows = given.tolist() if isinstance(given, np.ndarray) else list(given)
        if not set(map(len, rows)) <= {2, 3} or (rows and isinstance(rows[0], str | dict)):
            raise ValueError
        columns = list(itertools.zip_longest(*rows))
        points = np.array(columns[:2], float)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{given!r:.80} is not a trace. {_FORM}") from None
    if len(rows) < 2:
        raise InputError(f"A trace needs at least two fixes, not {len(rows)}. {_FORM}")
    if np.count_nonzero(wrong := np.abs(points) > _LARGEST_DEGREES):
        fix = wrong.any(axis=0).argmax()
        raise InputError(f"Fix {fix} {tuple(points[:, fix].tolist())} is not on the globe. Latitude comes first.")
    return points[0], points[1], unix_seconds(columns[2], time_zone) if len(columns) > 2 else np.full(len(rows), np.nan)


def unix_seconds(times: Sequence[Any], time_zone: str) -> Array:
    """The plainest forms need no pandas, which takes longer than the match."""
    with contextlib.suppress(ValueError, TypeError, OverflowError, OSError):
        zone, are_numbers = ZoneInfo(time_zone), set(map(type, times)) <= _NUMBERS
        seconds = np.array(times if are_numbers else [_plain_seconds(time, zone) for time in times], float)
        # A step this long may be the hour that local clocks show twice.
        may_repeat = not are_numbers and np.count_nonzero(np.abs(np.diff(seconds)) > _HALF_HOUR_S)
        # Numbers of this size may be a spreadsheet's days, or digits such as 121500.
        may_be_no_seconds = len(seconds) > 1 and 10_000 <= seconds[0] < 240_000
        if not np.count_nonzero(seconds > LATEST_S) and not may_repeat and not may_be_no_seconds:
            return seconds
    from ..times import column_seconds

    return column_seconds(times, "the trace", time_zone)


def _plain_seconds(time: Any, zone: ZoneInfo) -> float:
    if time is None:
        return math.nan
    if isinstance(time, numbers.Real):
        return float(time)
    if isinstance(time, str) and ":" in time:
        time = datetime.datetime.fromisoformat(time)
    if not isinstance(time, datetime.datetime):
        raise TypeError
    # A plain datetime is much quicker at this than pandas' own.
    return datetime.datetime.combine(time.date(), time.time(), time.tzinfo or zone).timestamp()
