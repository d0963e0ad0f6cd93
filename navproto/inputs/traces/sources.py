"""The fixes of one file or frame, gathered by vehicle and trip but still in the order saved."""

import json
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ...base.arrays import Array
from ...errors import InputError
from ..cells import as_text
from ..formats import FAULT, Table, index_as_columns, open_tables
from ..roles import NamedColumns, folded
from ..times import TimeReader
from .columns import TRACES, settle_roles
from .positions import positions
from .spool import FIX_ROW, Traces

# The sheet or layer, the vehicle and the trip. What a row lacks is "".
_Key = tuple[str, str, str]

# Porto's taxi data gives only each trip's start. Its publishers state the time between fixes.
_PORTO_HEADERS, _PORTO_STEP_S = {"calltype", "taxiid", "timestamp", "polyline"}, 15.0
_NOTES = {
    "unplaced": "Rows of {} skipped, with no latitude and longitude in degrees",
    "no fix": "Rows of {} skipped, at 0,0, which means no fix",
    "unnamed": "Rows of {} skipped, with no trip id",
    "untimed": "Rows of {} with no readable time",
    "wide": "Rows of {} with more cells than the header, which were read from the left",
    "porto": "Lines of {} taken to have a fix every 15 s, as in Porto's taxi data",
    "started": "Lines of {} with one time, which was taken for their start",
}


def name_of(source: Path | pd.DataFrame) -> str:
    return str(source) if isinstance(source, Path) else "the table"


def fixes_of(source: Path | pd.DataFrame, time_zone: str, columns: NamedColumns | None, told: set[str]) -> Traces:
    """There is at least one. Close the result. `told` has the headers whose roles the user has been told already."""
    name, only_trip = name_of(source), (isinstance(source, Path) and source.name.partition(".")[0]) or "1"
    if isinstance(source, pd.DataFrame):
        is_timeline = isinstance(source.index, pd.DatetimeIndex) and source.index.name is None
        source = index_as_columns(source.rename_axis("t") if is_timeline else source)
    tables = open_tables(source, TRACES, columns=columns)
    are_lines = {layer: settle_roles(table) for layer, table in tables.items()}
    gatherer = _Gatherer(time_zone, only_trip)
    fixes = gatherer.fixes
    try:
        for layer, table in tables.items():
            if any(are_lines.values()) and not are_lines[layer] and "time" not in table.columns:
                fixes.notes.append(f"Skipped the layer {layer!r:.60} of {name}, which has no lines and no times.")
                continue
            # A recording has no columns to tell of.
            if not table.time_zone and (header := repr((table.names, table.columns))) not in told:
                told.add(header)
                table.report()
            table.note = fixes.notes.append
            gatherer.add(table, layer, are_lines=are_lines[layer])
        fixes.ids = _ids(list(gatherer.numbers))
        fixes.notes += [f"{note.format(name)}: {n:,}." for kind, note in _NOTES.items() if (n := gatherer.counts[kind])]
        if not fixes.fix_count:
            raise InputError(" ".join([*fixes.notes, f"There are no fixes in {name}. Give rows of time, lat and lon."]))
    except BaseException:
        fixes.close()
        raise
    return fixes


class _Gatherer:
    """`numbers` has each trip's number in `fixes`, and `counts` the count for each of the notes."""

    def __init__(self, time_zone: str, only_trip: str) -> None:
        self.fixes, self.numbers, self.counts = Traces(), dict[_Key, int](), Counter[str]()
        self._time_zone, self._only_trip = time_zone, only_trip

    def add(self, table: Table, layer: str, *, are_lines: bool) -> None:
        times, rows_before = TimeReader(table, self._time_zone), 0
        for block in table.blocks(numbers=("lat", "lon", "time")):
            if are_lines and "trip" not in block:
                block["trip"] = rows_before + np.arange(len(block))
            elif "trip" not in block and "vehicle" not in block:
                block["trip"] = self._only_trip
            rows_before += len(block)
            codes, keys = _trip_keys(block, layer)
            row, lat, lon = positions(block, are_lines=are_lines)
            kept = self._usable(lat, lon, np.array([any(key[1:]) for key in keys], bool)[codes[row]])
            trip, met = pd.factorize(codes[row[kept]])
            rows = np.empty(len(trip), FIX_ROW)
            numbers = [self.numbers.setdefault(keys[key], len(self.numbers)) for key in met.tolist()]
            rows["trip"], rows["lat"], rows["lon"] = np.array(numbers, np.int32)[trip], lat[kept], lon[kept]
            if are_lines:
                rows["time"] = self._along_lines(table, times, block, row)[kept]
            else:
                rows["time"] = times.seconds(block.iloc[row[kept]], rows["trip"])
                self.counts["untimed"] += int(np.isnan(rows["time"]).sum()) * _has_times(table, rows["time"])
            self.counts["wide"] += int((block[FAULT] != "").sum()) if FAULT in block else 0
            self.fixes.add(rows)

    def _usable(self, lat: Array, lon: Array, named: Array) -> Array:
        on_globe, at_zero = (np.abs(lat) <= 90) & (np.abs(lon) <= 180), (lat == 0) & (lon == 0)
        for kind, lost in (("unplaced", ~on_globe), ("no fix", at_zero), ("unnamed", on_globe & ~at_zero & ~named)):
            self.counts[kind] += int(lost.sum())
        usable: Array = on_globe & ~at_zero & named
        return usable

    def _along_lines(self, table: Table, times: TimeReader, block: pd.DataFrame, row: Array) -> Array:
        """By fix. A line has a list with a time for each point, or else its time is that of its start."""
        nth = np.arange(len(row)) - np.searchsorted(row, row)
        lists = [_time_list(cell) for cell in block.get("time", [])]
        if any(lists):
            counts = np.bincount(row).tolist()
            fitting = (own if len(own) == n else [None] * n for own, n in zip(lists, counts, strict=True))
            seconds = times.seconds(pd.DataFrame({"time": [time for own in fitting for time in own]}), row)
            self.counts["untimed"] += len(np.unique(row[np.isnan(seconds)]))
            return seconds
        start = times.seconds(block, np.arange(len(block)))
        is_porto = {*map(folded, table.names)} >= _PORTO_HEADERS
        self.counts["porto" if is_porto else "started"] += int(np.isfinite(start).sum())
        return start[row] + _PORTO_STEP_S * nth if is_porto else np.where(nth == 0, start[row], np.nan)


def _has_times(table: Table, seconds: Array) -> bool:
    """A recording has a column for them even if it has none."""
    return not np.isnan(seconds).all() if table.time_zone else "time" in table.columns or "date" in table.columns


def _time_list(cell: Any) -> list[Any]:
    try:
        cell = json.loads(cell) if isinstance(cell, str) and cell.startswith("[") else cell
    except (ValueError, RecursionError):
        return []
    return list(cell) if isinstance(cell, list | np.ndarray) else []


def _trip_keys(block: pd.DataFrame, layer: str) -> tuple[Array, list[_Key]]:
    """By row, an index into the list."""
    (vehicle, vehicles), (trip, trips) = (
        pd.factorize(as_text(block[role])) if role in block else (np.zeros(len(block), int), pd.Index([""]))
        for role in ("vehicle", "trip")
    )
    codes, pairs = pd.factorize(vehicle * len(trips) + trip)
    vehicle, trip = np.divmod(pairs, max(len(trips), 1))
    return codes, [(layer, *pair) for pair in zip(vehicles[vehicle].tolist(), trips[trip].tolist(), strict=True)]


def _ids(keys: list[_Key]) -> list[str]:
    """A trip's number, or else its vehicle. Where those are shared, VEHICLE/NUMBER, and then LAYER/VEHICLE/NUMBER."""
    ids = [trip or vehicle for _, vehicle, trip in keys]
    for first in (1, 0):
        if len(set(ids)) < len(ids):
            ids = ["/".join(filter(None, key[first:])) for key in keys]
    return ids
