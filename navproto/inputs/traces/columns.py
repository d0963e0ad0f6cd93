"""Which column of a table of fixes is which."""

from collections.abc import Collection

from ..roles import TIME, VEHICLE, Layout, find_roles, spellings
from ..synonyms import SYNONYMS
from ..text_tables import Row, parse_number

_WITHOUT_HEADER = {"trip": 0, "time": 1, "lat": 2, "lon": 3}


def has_positions(columns: Collection[str]) -> bool:
    return "lat" in columns and "lon" in columns


def _headless(rows: list[list[str]]) -> tuple[int, dict[str, int]] | None:
    is_fix = len(rows[0]) == len(_WITHOUT_HEADER) and None not in map(parse_number, rows[0][2:])
    return (0, _WITHOUT_HEADER) if is_fix else None


FIXES = Layout(
    {
        "trip": (*SYNONYMS["trip"], *SYNONYMS["vehicle"], "id"),
        **spellings("time", "date"),
        "lat": (*SYNONYMS["lat"], "y"),
        "lon": (*SYNONYMS["lon"], "x"),
    },
    lambda columns: has_positions(columns) or "geometry" in columns,
    "its fixes: no columns lat and lon. Give a GPX file, or a table with the header trip_id, time, lat, lon.",
    watched=(TIME, VEHICLE),
    headless=_headless,
)


def fix_columns(header: Row) -> dict[str, int]:
    """The places of those of trip, time, lat and lon that the row heads."""
    columns = find_roles(header.cells, FIXES, {})[0]
    if "date" in columns and "time" not in columns:
        columns["time"] = columns.pop("date")
    return columns
