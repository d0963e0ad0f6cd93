"""Unix seconds, from what a local clock showed."""

from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from ..base.arrays import Array

_HOUR_S = 3600


def from_local_clock(clock_s: Array, trip: Array, zone: ZoneInfo) -> Array:
    """In autumn the clocks show one hour twice. A trip's other fixes tell which it was."""
    shown = pd.DatetimeIndex(np.floor(clock_s).astype("datetime64[s]"))
    earlier, later = (
        as_seconds(pd.Series(shown.tz_localize(zone, np.full(len(shown), summer), pd.Timedelta(hours=1))))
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


def as_seconds(moments: pd.Series) -> Array:
    """Naive ones as if in UTC."""
    plain = moments if moments.dt.tz is None else moments.dt.tz_convert(None)
    seconds: Array = (plain.to_numpy("datetime64[us]") - np.datetime64(0, "us")) / np.timedelta64(1, "s")
    return seconds
