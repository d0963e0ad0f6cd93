"""Which column of a table of fixes is which."""

from collections.abc import Iterable

from ...errors import InputError
from ..text_tables import Row, header_columns

# The likelier name comes first.
_TRIPS = ("trip", "track", "trace", "trajectory", "traj", "journey", "ride", "route", "order", "session")
_VEHICLES = ("vehicle", "taxi", "car", "cab", "device", "driver", "user")
_SPELLINGS = {
    "trip": [
        *(kind + ending for kind in _TRIPS for ending in ("id", "no", "number", "fid")),
        *("trip", "track", "trace", "trajectory", "tid"),
        *(kind + ending for kind in _VEHICLES for ending in ("id", "")),
        *("uid", "id"),
    ],
    "time": [
        *("timestamp", "datetime", "time", "timeutc", "utctime", "timestamputc", "datetimeutc", "localtime"),
        *("timelocal", "gpstime", "fixtime", "recordedat", "unixtime", "unix", "epoch", "timestampms", "timems"),
        *("times", "ts", "t", "utc", "seconds"),
    ],
    "date": ["date", "day"],
    "lat": ["lat", "latitude", "latdeg", "latitudedeg", "gpslat", "gpslatitude", "positionlat", "y"],
    "lon": [
        *("lon", "lng", "long", "longitude", "londeg", "longitudedeg", "gpslon", "gpslng", "gpslongitude"),
        *("positionlong", "x"),
    ],
}


def fix_columns(header: Row) -> dict[str, int]:
    """The places of those of trip, time, date, lat and lon that the row heads."""
    columns = header_columns(header, _SPELLINGS)
    if "date" in columns and "time" not in columns:
        columns["time"] = columns.pop("date")
    return columns


def has_positions(columns: dict[str, int]) -> bool:
    return "lat" in columns and "lon" in columns


def no_positions(source: str, found: Iterable[str]) -> InputError:
    return InputError(
        f"{source} has no columns lat and lon; it begins {', '.join(found)!r:.120}. "
        "Give a GPX file, or a table with one row a fix and the header trip_id, time, lat, lon."
    )
