"""`Fix`: one reading of a receiver, checked."""

import math
from typing import Any, NamedTuple

from ..errors import InputError
from ..inputs.traces.given import unix_seconds
from ..inputs.traces.trips import LATEST_S

# A fix that may be farther off than this comes from a mast or a guess, and tells no street from the next.
_USELESS_ACCURACY_M = 150.0
_TOP_SPEED = 90.0


class Fix(NamedTuple):
    """`time` is in Unix seconds, or in seconds from any start. The last three are NaN where they are not known."""

    lat: float
    lon: float
    time: float
    heading: float = math.nan
    speed: float = math.nan
    accuracy: float = math.nan

    @property
    def is_usable(self) -> bool:
        """Receivers give NaN or 0,0 for no position."""
        is_on_globe = abs(self.lat) <= 90 and abs(self.lon) <= 180 and (self.lat, self.lon) != (0, 0)
        return is_on_globe and 0 <= self.time < LATEST_S and not self.accuracy > _USELESS_ACCURACY_M


def checked_fix(lat: Any, lon: Any, time: Any, heading: Any, speed: Any, accuracy: Any, time_zone: str) -> Fix:
    """What is no number is an error. A number that makes no sense is taken for unknown, as receivers use -1."""
    heading, speed, accuracy = _number("heading", heading), _number("speed", speed), _number("accuracy", accuracy)
    return Fix(
        _number("lat", lat),
        _number("lon", lon),
        _seconds(time, time_zone),
        heading if 0 <= heading <= 360 else math.nan,
        speed if 0 <= speed <= _TOP_SPEED else math.nan,
        accuracy if accuracy > 0 else math.nan,
    )


def _number(name: str, value: Any) -> float:
    try:
        return math.nan if value is None else float(value)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must be a number, not {value!r:.60}.") from None


def _seconds(time: Any, time_zone: str) -> float:
    if isinstance(time, float | int) and not LATEST_S <= time < 1e19:  # a larger count is of milliseconds or less
        return _number("time", time)
    seconds: float = unix_seconds([time], time_zone).item(0)
    if math.isnan(seconds):
        raise InputError(f"{time!r:.60} is not a time. Give a datetime, ISO text or Unix seconds.")
    return seconds
