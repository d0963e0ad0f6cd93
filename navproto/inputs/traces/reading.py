"""Reading GPS traces from files and tables."""

import functools
import os
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from ...base.compression import open_unpacked
from ...base.encoding import marked_encoding
from ...errors import InputError
from ..text_tables import reading
from .cells import as_numbers, as_text
from .frames import frame_blocks, parquet_blocks, text_blocks
from .gpx import gpx_fixes
from .spool import FIX_ROW, Traces
from .times import TimeReader

OneSource: TypeAlias = "str | os.PathLike[str] | pd.DataFrame"
TraceSource: TypeAlias = "OneSource | Iterable[OneSource]"

_SUFFIXES = {".gpx", ".csv", ".tsv", ".parquet"}


class _Source(NamedTuple):
    """`trip` names the one trip of a table with no ids. Times with no zone are in `time_zone`."""

    name: str
    trip: str
    time_zone: str
    blocks: Callable[[], Iterator[pd.DataFrame]]


def read_traces(sources: TraceSource, time_zone: str) -> Traces:
    """Read files, folders of them or (Geo)DataFrames to the end. Close the result, or use it in a `with`.

    Trips of different sources are different trips, even with one id.
    """
    listed = (
        list(sources) if isinstance(sources, Iterable) and not isinstance(sources, str | pd.DataFrame) else [sources]
    )
    traces, taken = Traces(), set[str]()
    try:
        for given in listed:
            for source in _sources(given, time_zone):
                _read(source, traces, taken)
        if not traces.fix_count:
            raise InputError(" ".join([*traces.notes[:3], "There are no fixes. Give rows of trip_id, time, lat, lon."]))
    except BaseException:
        traces.close()
        raise
    return traces


def _sources(given: object, time_zone: str) -> list[_Source]:
    if isinstance(given, pd.DataFrame):
        return [_Source("the table", "1", time_zone, functools.partial(frame_blocks, given, "The table"))]
    if not isinstance(given, str | os.PathLike):
        raise InputError(f"Traces must be files or a DataFrame, not {type(given).__name__}.")
    path = Path(os.path.expanduser(given))
    with reading(path):
        files = sorted(file for file in path.iterdir() if _is_trace(file)) if path.is_dir() else [path]
    return [_file_source(file, time_zone) for file in files]


def _is_trace(path: Path) -> bool:
    return not path.name.startswith(".") and not _SUFFIXES.isdisjoint(suffix.lower() for suffix in path.suffixes)


def _file_source(path: Path, time_zone: str) -> _Source:
    """The content tells the format."""
    with reading(path), open_unpacked(path) as file:
        head = file.read(400)
    blocks = text_blocks
    if head.startswith(b"PAR1"):
        blocks = parquet_blocks
    elif head.decode(marked_encoding(head) or "latin-1", "ignore").lstrip().startswith("<"):
        blocks, time_zone = _gpx_blocks, "UTC"
    return _Source(str(path), path.name.partition(".")[0] or "1", time_zone, functools.partial(blocks, path))


def _gpx_blocks(path: Path) -> Iterator[pd.DataFrame]:
    for fixes in gpx_fixes(path):
        yield pd.DataFrame(fixes, columns=["trip", "time", "lat", "lon"])


def _read(source: _Source, traces: Traces, taken: set[str]) -> None:
    """`taken` holds the ids of all trips so far."""
    times = TimeReader(source.name, source.time_zone, lambda: (block["time"] for block in source.blocks()))

    @functools.cache
    def number_of(trip: str) -> int:
        while trip in taken:
            trip = f"{Path(source.name).name}:{trip}"
        taken.add(trip)
        traces.ids.append(trip)
        return traces.trip_count - 1

    unplaced = unnamed = untimed = timed = 0
    for block in source.blocks():
        lat, lon = as_numbers(block["lat"]), as_numbers(block["lon"])
        ids = as_text(block["trip"]) if "trip" in block else pd.Series(source.trip, block.index)
        placed, named = (np.abs(lat) <= 90) & (np.abs(lon) <= 180), (ids != "").to_numpy(bool)
        unplaced, unnamed = unplaced + int((named & ~placed).sum()), unnamed + int((placed & ~named).sum())
        kept = placed & named
        codes, trips = pd.factorize(ids[kept])
        rows = np.empty(len(codes), FIX_ROW)
        rows["trip"] = np.array([number_of(trip) for trip in trips.tolist()], np.int32)[codes]
        rows["lat"], rows["lon"] = lat[kept], lon[kept]
        rows["time"] = times.seconds(block["time"][kept], rows["trip"]) if "time" in block else np.nan
        missing = int(np.isnan(rows["time"]).sum())
        untimed, timed = untimed + missing, timed + len(rows) - missing
        traces.add(rows)
    for count, note in (
        (unplaced, "Rows of {} skipped, with no latitude and longitude in degrees"),
        (unnamed, "Rows of {} skipped, with no trip id"),
        (timed and untimed, "Rows of {} with no readable time"),
    ):
        if count:
            traces.notes.append(f"{note.format(source.name)}: {count:,}.")
