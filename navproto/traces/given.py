"""One trip as a program gives it: rows of (lat, lon, time), a table or a file."""

import contextlib
import datetime
import math
import numbers
import os
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias
from zoneinfo import ZoneInfo

import numpy as np

from ..base.arrays import Array
from ..errors import InputError
from .trips import LATEST_S, Trips, one_trip

if TYPE_CHECKING:
    import pandas as pd

FixLike: TypeAlias = Sequence[float | datetime.datetime | np.datetime64 | str | None]
TripLike: TypeAlias = "Iterable[FixLike] | pd.DataFrame | str | os.PathLike[str]"

_FORM = "Give a list of (lat, lon, time) or (lat, lon)."


def given_trip(given: TripLike, time_zone: str) -> tuple[Trips, Array, list[str]]:
    """The trip in order of time, where each of its fixes stood as given, and notes on what was skipped."""
    if isinstance(given, str | os.PathLike) or hasattr(given, "columns"):
        trip, notes = _read_one(given, time_zone)
        return trip, np.arange(len(trip.lat)), notes
    lat, lon, times = _columns(given)
    time = _seconds(times, time_zone)
    order = np.arange(len(lat))
    if (time[1:] < time[:-1]).any() and not np.isnan(time).any():
        order = np.argsort(time, kind="stable")
        lat, lon, time = lat[order], lon[order], time[order]
    return one_trip(lat, lon, time), order, []


def _read_one(source: Any, time_zone: str) -> tuple[Trips, list[str]]:
    from .reading import read_traces

    with read_traces(source, time_zone) as traces:
        if traces.trip_count > 1:
            raise InputError(
                f"There are {traces.trip_count:,} trips, and `match` takes one. Choose it, or run `navproto match`."
            )
        return next(traces.chunks()), traces.notes


def _columns(given: Any) -> tuple[Array, Array, Sequence[Any]]:
    try:
        rows = given.tolist() if isinstance(given, np.ndarray) else list(given)
        widths = {len(row) for row in rows}
        if not widths <= {2, 3} or (rows and isinstance(rows[0], str)):
            raise ValueError
        lat, lon = np.array([row[0] for row in rows], float), np.array([row[1] for row in rows], float)
    except (TypeError, ValueError, LookupError, OverflowError):
        raise InputError(f"{given!r:.80} is not a trace. {_FORM}") from None
    if len(rows) < 2:
        raise InputError(f"A trace needs at least two fixes, not {len(rows)}. {_FORM}")
    if (wrong := (np.abs(lat) > 90) | (np.abs(lon) > 180)).any():
        row = rows[wrong.argmax()]
        raise InputError(f"Fix {wrong.argmax()} ({row[0]}, {row[1]}) is not on the globe. Latitude comes first.")
    return lat, lon, [row[2] if len(row) > 2 else None for row in rows]


def _seconds(times: Sequence[Any], time_zone: str) -> Array:
    """The plainest forms need no pandas, which takes longer than the match."""
    zone = ZoneInfo(time_zone)
    with contextlib.suppress(ValueError, TypeError, OverflowError, OSError):
        seconds = np.array([_plain_seconds(time, zone) for time in times])
        if not (seconds > LATEST_S).any():
            return seconds
    import pandas as pd

    from .times import TimeReader

    column = pd.Series(times)
    return TimeReader("the trace", time_zone, lambda: [column]).seconds(column, np.zeros(len(times), int))


def _plain_seconds(time: Any, zone: ZoneInfo) -> float:
    if isinstance(time, float | int):
        return time + 0.0
    if time is None:
        return math.nan
    if isinstance(time, numbers.Real):
        return float(time)
    if isinstance(time, str) and ":" in time:
        time = datetime.datetime.fromisoformat(time)
    if not isinstance(time, datetime.datetime):
        raise TypeError
    return (time if time.tzinfo else datetime.datetime.combine(time.date(), time.time(), zone)).timestamp()
