"""Reading GPS traces from files and tables, as trips."""

import os
from collections import Counter
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TypeAlias

import numpy as np
import pandas as pd

from ...base.geo import distance_m
from ...errors import InputError
from ..roles import NamedColumns, checked_columns
from ..text_tables import reading
from .clocks import in_order
from .paired import Paired, in_pairs
from .sources import fixes_of, name_of
from .spool import Traces
from .trips import LONG_WAIT_S, Trips
from .waits import cut_at_waits, without_drift

OneSource: TypeAlias = "str | os.PathLike[str] | pd.DataFrame"
TraceSource: TypeAlias = "OneSource | Iterable[OneSource]"

# What is read of a folder. A GeoPackage there is more likely the result of an earlier match than a trace.
_SUFFIXES = {
    *(".gpx", ".tcx", ".fit", ".kml", ".kmz", ".nmea", ".nma", ".log", ".geojson", ".json", ".shp"),
    *(".csv", ".tsv", ".txt", ".parquet", ".xlsx", ".xls", ".ods"),
}
_MOST_FILES_NAMED = 20
# No car covers this much more than its top speed allows, as often as this.
_LEAP_M, _TOP_M_PER_S, _FEWEST_LEAPS, _SHARE_OF_LEAPS = 100.0, 55.0, 5, 0.3


def read_traces(
    sources: TraceSource,
    time_zone: str,
    columns: NamedColumns | None = None,
    *,
    cut: bool = True,
    pairs: bool = False,
    read_other: Callable[[Path | pd.DataFrame, NamedColumns], bool] | None = None,
) -> Traces:
    """Read files, folders of them or (Geo)DataFrames to the end. Close the result, or use it in a `with`.

    Trips of different sources are different trips, even with one id. If `cut`, so are the drives between long waits.
    With `pairs`, so are the pairs of fixes of an id that has only the ends of its trips.
    Of several files, one that cannot be read is named in the notes and skipped.
    `read_other` is offered each source first, and says whether it took it. If it takes any, there may be no fixes.
    """
    listed = (
        list(sources) if isinstance(sources, Iterable) and not isinstance(sources, str | pd.DataFrame) else [sources]
    )
    traces, taken, told, has_others = Traces(), set[str](), set[str](), False
    try:
        found = [source for given in listed for source in _sources(given, traces.notes)]
        named = checked_columns(columns, shared=len(found) > 1)
        for source in found:
            try:
                if read_other and read_other(source, named):
                    has_others = True
                    continue
                fixes = fixes_of(source, time_zone, named, told)
            except InputError as error:
                if len(found) == 1:
                    raise
                traces.notes.append(
                    f"Skipped {'a file' if name_of(source) in str(error) else name_of(source)}: {error}"
                )
                continue
            with fixes:
                _add_trips(fixes, name_of(source), traces, taken, cut=cut, pairs=pairs)
        if not traces.fix_count and not has_others:
            raise InputError(" ".join([*traces.notes[:3], "There are no fixes. Give rows of trip_id, time, lat, lon."]))
    except BaseException:
        traces.close()
        raise
    return traces


def _sources(given: object, notes: list[str]) -> list[Path | pd.DataFrame]:
    if isinstance(given, pd.DataFrame):
        return [given]
    if not isinstance(given, str | os.PathLike):
        raise InputError(f"Traces must be files or a DataFrame, not {type(given).__name__}.")
    path = Path(os.path.expanduser(given))
    with reading(path):
        path.stat()  # A mistyped name stops everything.
        if not path.is_dir():
            return [path]
        entries = sorted(entry for entry in path.iterdir() if not entry.name.startswith("."))
        is_trace = {entry: entry.is_file() and bool(_SUFFIXES & {*map(str.lower, entry.suffixes)}) for entry in entries}
    if others := [entry.name for entry in entries if not is_trace[entry]]:
        named = ", ".join(others[:_MOST_FILES_NAMED]) + ", ..." * (len(others) > _MOST_FILES_NAMED)
        notes.append(f"Skipped in {path}, as not named like trace files: {named}. To read one, give its own path.")
    return [entry for entry in entries if is_trace[entry]]


def _add_trips(fixes: Traces, name: str, traces: Traces, taken: set[str], *, cut: bool, pairs: bool) -> None:
    """Make trips of one source's fixes. `taken` holds the ids of all trips so far."""

    def unused(trip: str) -> str:
        while trip in taken:
            trip = f"{Path(name).name}:{trip}"
        taken.add(trip)
        return trip

    jumps = untimed = waiting = cuts = mixed = paired = unclear = 0
    for given in fixes.chunks():
        saved, doubted = in_pairs(given) if pairs else Paired(given)
        paired += sum(count for count in Counter(saved.ids).values() if count > 1)
        unclear, waiting = unclear + doubted, waiting + len(given.lat) - len(saved.lat)
        ordered = in_order(saved)
        trips = cut_at_waits(ordered.trips) if cut else without_drift(ordered.trips)
        jumps, cuts = jumps + ordered.jumps, cuts + trips.size - saved.size
        untimed += len(saved.lat) - len(ordered.place)
        waiting += len(ordered.place) - len(trips.lat)
        mixed += _count_mixed(trips)
        traces.add_trips(trips._replace(ids=[unused(trip) for trip in _numbered(trips.ids)]))
    traces.notes += fixes.notes
    for count, note in (
        (untimed, f"Rows of {name} skipped, being out of order with no time"),
        (paired, f"Pairs of fixes in {name} that share an id, and were each taken for the ends of a trip"),
        (
            unclear,
            f"Ids of {name} with sparse fixes, not in pairs (if those are trips' ends, give each its own id)",
        ),
        (jumps, f"Jumps of the clock in {name}, which were taken out of its times"),
        (cuts, f"Trips of {name} were cut at waits of {LONG_WAIT_S / 60:.0f} minutes or more, or a new start. Cuts"),
        (waiting, f"Fixes of {name} skipped, in long waits"),
        (mixed, f"Trips of {name} that leap about, from bad fixes or mixed vehicles (try --column vehicle=HEADER)"),
    ):
        if count:
            traces.notes.append(f"{note}: {count:,}.")


def _count_mixed(trips: Trips) -> int:
    trip, lat, lon = trips.trip_of_fix, trips.lat, trips.lon
    is_leap = distance_m(lat[:-1], lon[:-1], lat[1:], lon[1:]) > _LEAP_M + _TOP_M_PER_S * np.diff(trips.time)
    leaps = np.bincount(trip[1:][is_leap & (np.diff(trip) == 0)], minlength=trips.size)
    return int(np.count_nonzero(leaps >= np.maximum(_FEWEST_LEAPS, _SHARE_OF_LEAPS * np.diff(trips.first))))


def _numbered(ids: list[str]) -> list[str]:
    """The trips that were cut from one are ID#1, ID#2 and so on."""
    counts, seen, numbered = Counter(ids), Counter[str](), []
    for trip in ids:
        seen[trip] += 1
        numbered.append(f"{trip}#{seen[trip]}" if counts[trip] > 1 else trip)
    return numbered
