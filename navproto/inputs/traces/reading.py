"""Reading GPS traces from files and tables."""

import functools
import os
from collections.abc import Iterable
from pathlib import Path
from typing import TypeAlias

import numpy as np
import pandas as pd

from ...errors import InputError
from ..cells import as_numbers, as_text
from ..formats import Table, index_as_columns, open_table
from ..roles import NamedColumns
from ..text_tables import reading
from ..times import TimeReader
from .columns import FIXES
from .frames import fix_blocks
from .spool import FIX_ROW, Traces

OneSource: TypeAlias = "str | os.PathLike[str] | pd.DataFrame"
TraceSource: TypeAlias = "OneSource | Iterable[OneSource]"

_SUFFIXES = {".gpx", ".csv", ".tsv", ".parquet"}


def read_traces(sources: TraceSource, time_zone: str, columns: NamedColumns | None = None) -> Traces:
    """Read files, folders of them or (Geo)DataFrames to the end. Close the result, or use it in a `with`.

    Trips of different sources are different trips, even with one id.
    """
    listed = (
        list(sources) if isinstance(sources, Iterable) and not isinstance(sources, str | pd.DataFrame) else [sources]
    )
    traces, taken = Traces(), set[str]()
    try:
        for given in listed:
            for table, only_trip in _tables(given, columns):
                _read(table, only_trip, time_zone, traces, taken)
        if not traces.fix_count:
            raise InputError(" ".join([*traces.notes[:3], "There are no fixes. Give rows of trip_id, time, lat, lon."]))
    except BaseException:
        traces.close()
        raise
    return traces


def _tables(given: object, columns: NamedColumns | None) -> list[tuple[Table, str]]:
    if isinstance(given, pd.DataFrame):
        if isinstance(given.index, pd.DatetimeIndex) and given.index.name is None:
            given = given.rename_axis("t")
        return [(open_table(index_as_columns(given), FIXES, columns=columns), "1")]
    if not isinstance(given, str | os.PathLike):
        raise InputError(f"Traces must be files or a DataFrame, not {type(given).__name__}.")
    path = Path(os.path.expanduser(given))
    with reading(path):
        files = sorted(file for file in path.iterdir() if _is_trace(file)) if path.is_dir() else [path]
    return [(open_table(file, FIXES, columns=columns), file.name.partition(".")[0] or "1") for file in files]


def _is_trace(path: Path) -> bool:
    return not path.name.startswith(".") and not _SUFFIXES.isdisjoint(suffix.lower() for suffix in path.suffixes)


def _read(table: Table, only_trip: str, time_zone: str, traces: Traces, taken: set[str]) -> None:
    """`only_trip` names the one trip of a table with no ids. `taken` holds the ids of all trips so far."""
    times = TimeReader(table, time_zone)

    @functools.cache
    def number_of(trip: str) -> int:
        while trip in taken:
            trip = f"{Path(table.source).name}:{trip}"
        taken.add(trip)
        traces.ids.append(trip)
        return traces.trip_count - 1

    unplaced = unnamed = untimed = timed = 0
    for block in fix_blocks(table):
        lat, lon = as_numbers(block["lat"]), as_numbers(block["lon"])
        ids = as_text(block["trip"]) if "trip" in block else pd.Series(only_trip, block.index)
        placed, named = (np.abs(lat) <= 90) & (np.abs(lon) <= 180), (ids != "").to_numpy(bool)
        unplaced, unnamed = unplaced + int((named & ~placed).sum()), unnamed + int((placed & ~named).sum())
        kept = placed & named
        codes, trips = pd.factorize(ids[kept])
        rows = np.empty(len(codes), FIX_ROW)
        rows["trip"] = np.array([number_of(trip) for trip in trips.tolist()], np.int32)[codes]
        rows["lat"], rows["lon"] = lat[kept], lon[kept]
        rows["time"] = times.seconds(block[kept], rows["trip"])
        missing = int(np.isnan(rows["time"]).sum())
        untimed, timed = untimed + missing, timed + len(rows) - missing
        traces.add(rows)
    for count, note in (
        (unplaced, "Rows of {} skipped, with no latitude and longitude in degrees"),
        (unnamed, "Rows of {} skipped, with no trip id"),
        (timed and untimed, "Rows of {} with no readable time"),
    ):
        if count:
            traces.notes.append(f"{note.format(table.source)}: {count:,}.")
