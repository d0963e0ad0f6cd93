"""The roles of the columns in a table of fixes or of lines, by their headers and then by their cells."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from ..cells import as_numbers, as_text
from ..formats import Table
from ..roles import TIME, VEHICLE, Layout, folded, kind_of, spellings
from ..synonyms import SYNONYMS
from ..text_tables import parse_number
from .positions import has_lines
from .trips import FIRST_DATED_S

_WITHOUT_HEADER = {"trip": 0, "time": 1, "lat": 2, "lon": 3}
# Columns with these headers number the rows as often as they name a trip or a vehicle.
_MAYBE_ROW_NUMBERS = ("id", "uid", "tid", "orderid", "orderno", "ordernumber")
_ROWS_LOOKED_AT = 50


def has_positions(roles: Collection[str]) -> bool:
    return "geometry" in roles or {"lat", "lon"} <= {*roles} or {"x", "y"} <= {*roles}


def _headless(rows: list[list[str]]) -> tuple[int, dict[str, int]] | None:
    is_fix = len(rows[0]) == len(_WITHOUT_HEADER) and None not in map(parse_number, rows[0][2:])
    return (0, _WITHOUT_HEADER) if is_fix else None


TRACES = Layout(
    spellings("trip", "vehicle", "time", "date", "lat", "lon", "north_south", "east_west", "x", "y")
    | {"geometry": (*SYNONYMS["line"], *SYNONYMS["geometry"])},
    has_positions,
    "the columns lat and lon, or a line for each trip. Give a recording such as GPX, or trip_id, time, lat, lon.",
    guesses={"trip": SYNONYMS["id"]},
    watched=(TIME, VEHICLE),
    headless=_headless,
)


def settle_roles(table: Table) -> bool:
    """Corrects `table.columns` by the first rows. Returns whether each row is a line, and not a fix."""
    columns = table.columns
    if "lat" not in columns or "lon" not in columns:
        for axis, role in (("x", "lon"), ("y", "lat")):
            if axis in columns:
                columns[role] = columns.pop(axis)
    for axis in ("x", "y"):
        columns.pop(axis, None)
    if _may_be_shared(table):
        table.guessed.add("trip")
    doubtful = [role for role in ("trip", "vehicle") if _may_number_rows(table, role)]
    lacks_time = "time" not in columns and "time" not in table.wanted.named
    if table.time_zone or not (doubtful or lacks_time or "geometry" in columns):
        return False
    rows = next(table.read(range(len(table.names)), ()), pd.DataFrame())
    if rows.empty:
        return False
    are_lines = "geometry" in columns and has_lines(rows[columns["geometry"]].iloc[:_ROWS_LOOKED_AT])
    if "geometry" in columns:
        is_used = are_lines or rows[columns["geometry"]].dtype.name == "geometry" or not {"lat", "lon"} <= {*columns}
        for role in ("lat", "lon") if is_used else ("geometry",):
            columns.pop(role, None)
    for role in [] if are_lines else doubtful:
        if _numbers_rows(rows, columns, role):
            del columns[role]
    if lacks_time and (at := _time_by_cells(table, rows.iloc[:_ROWS_LOOKED_AT])) is not None:
        columns["time"] = at
        table.guessed.add("time")
    return are_lines


def _may_be_shared(table: Table) -> bool:
    """Many vehicles drive one route, so its id alone may not tell a trip."""
    is_ours = "trip" in table.columns and "trip" not in table.wanted.named and "vehicle" not in table.columns
    return is_ours and folded(table.names[table.columns["trip"]]).startswith("route")


def _may_number_rows(table: Table, role: str) -> bool:
    is_ours = role in table.columns and role not in table.wanted.named
    return is_ours and folded(table.names[table.columns[role]]) in _MAYBE_ROW_NUMBERS


def _numbers_rows(rows: pd.DataFrame, columns: dict[str, int], role: str) -> bool:
    """Nearly every row has a value of its own. The numbers may begin again for each vehicle."""
    keys = rows[[columns[key] for key in {role, "vehicle"} if key in columns]].astype("string")
    return len(rows) > 1 and bool(keys.duplicated().mean() < 0.1)


def _time_by_cells(table: Table, rows: pd.DataFrame) -> int | None:
    """The first free column that holds moments or times of day, or Unix times under a header that hints at one."""
    for at, name in enumerate(table.names):
        if at in table.columns.values() or rows[at].dtype.name == "geometry" or (cells := rows[at].dropna()).empty:
            continue
        is_hinted = kind_of(name) == TIME
        clock = r"(?:^|[\sT])\d\d?:\d\d" + ("" if is_hinted else r":\d\d")
        if cells.dtype.kind == "M" or as_text(cells).str.contains(clock).mean() > 0.8:
            return at
        if is_hinted and np.all(as_numbers(cells) > FIRST_DATED_S):
            return at
    return None
