"""What cycle computers and GPS loggers write: FIT and NMEA 0183."""

import datetime
import math
import re
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import IO, Any

from ...errors import InputError

# Unix seconds or a time of day, lat and lon. What is not known is NaN.
LoggedFix = tuple[float, float, float]

# A logger may put its own words before a sentence, or after it.
NMEA_SENTENCE = re.compile(r"\$[A-Z]{2}(?:RMC|GGA|GLL|ZDA),[^*$\s]*(?:\*\w\w)?")
_DEGREES_PER_SEMICIRCLE = 180 / 2**31
_DAY_S = 86400


def fit_fixes(file: IO[bytes], path: Path, note: Callable[[str], None]) -> Iterator[LoggedFix]:
    """A file that is cut off or damaged is read as far as it goes."""
    import fitdecode

    count = 0
    try:
        for frame in fitdecode.FitReader(
            file, check_crc=fitdecode.CrcCheck.RAISE, error_handling=fitdecode.ErrorHandling.IGNORE
        ):
            if isinstance(frame, fitdecode.FitDataMessage) and frame.name == "record":
                time, lat, lon = (
                    frame.get_value(field, fallback=None) for field in ("timestamp", "position_lat", "position_long")
                )
                seconds = time.timestamp() if isinstance(time, datetime.datetime) else _number(time)
                count += 1
                yield seconds, _number(lat) * _DEGREES_PER_SEMICIRCLE, _number(lon) * _DEGREES_PER_SEMICIRCLE
    # On damaged bytes the library raises errors of many kinds beside its own.
    except Exception as error:
        if not count:
            raise InputError(f"{path} is not a sound FIT file ({error!s:.200}). Export it again.") from None
        note(f"{path} is cut off or damaged ({error!s:.200}). Its {count:,} fixes up to there were read.")


def _number(value: object) -> float:
    return float(value) if isinstance(value, int | float) else math.nan


def nmea_fixes(lines: Iterable[str], path: Path, note: Callable[[str], None]) -> Iterator[LoggedFix]:
    """One fix for each moment, whichever sentences tell of it. Only RMC and ZDA sentences have the date."""
    undated: list[LoggedFix] = []
    midnight, clock_before, last_s, damaged = math.nan, 0.0, math.nan, 0
    for text in (found for line in lines for found in NMEA_SENTENCE.findall(line)):
        try:
            day, clock, place = _told(text)
        except (ValueError, TypeError, AttributeError, OverflowError):
            damaged += 1
            continue
        if clock is None:
            continue
        if day is not None:
            midnight = day
            yield from ((day + time - _DAY_S * (time > clock), lat, lon) for time, lat, lon in undated)
            undated = []
        elif clock < clock_before - _DAY_S / 2:
            midnight += _DAY_S
        clock_before = clock
        if place and clock != last_s:
            last_s = clock
            if math.isnan(midnight):
                undated.append((clock, *place))
            else:
                yield midnight + clock, *place
    yield from undated
    if damaged:
        note(f"Sentences of {path} skipped, as damaged: {damaged:,}.")


def _told(text: str) -> tuple[float | None, float | None, tuple[float, float] | None]:
    """A sentence's midnight, its time of day and its place. A receiver with no fix is not believed."""
    import pynmea2

    sentence: Any = pynmea2.parse(text)
    has_place = sentence.sentence_type != "ZDA"
    if not sentence.timestamp or (has_place and not sentence.is_valid):
        return None, None, None
    if has_place and (sentence.lat_dir not in ("N", "S") or sentence.lon_dir not in ("E", "W")):
        raise ValueError
    time, date = sentence.timestamp, getattr(sentence, "datestamp", None)
    return (
        datetime.datetime.combine(date, datetime.time(), datetime.UTC).timestamp() if date else None,
        3600 * time.hour + 60 * time.minute + time.second + time.microsecond / 1e6,
        (sentence.latitude, sentence.longitude) if has_place else None,
    )
