"""Matches as a table: a row for each unbroken drive, and one for each trip that has none."""

import datetime
import itertools
from collections.abc import Iterable, Iterator
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import shapely

from ..base.arrays import Array
from ..inputs.traces.trips import FIRST_DATED_S, Trips
from ..network.roads import Roads
from ..network.speeds import Speeds
from ..routing.leg import time_path
from .matches import Matches
from .reasons import left_out, status_counts, why_unmatched
from .shapes import drive_shapes

_TYPES = {
    "trip_id": "string",
    "piece": "Int64",
    "first_fix": "Int64",
    "last_fix": "Int64",
    "start_time": "string",
    "observed_s": "float64",
    "duration_s": "float64",
    "distance_m": "float64",
    "off_m": "float64",
    "warning": "string",
    "error": "string",
    "osm_nodes": "string",
    "geometry": "object",
}


def match_tables(roads: Roads, speeds: Speeds, chunks: Iterable[tuple[Trips, Matches]]) -> Iterator[pd.DataFrame]:
    """One for each chunk. Geometry is WKB."""
    # What these speeds take for closed was open when it was driven.
    edge_s, turn_s = np.where(np.isinf(speeds.edge_s), roads.seconds, speeds.edge_s), speeds.turn_s
    all_open = Speeds(edge_s, np.where(np.isinf(turn_s), 0, turn_s))
    return (_table(roads, all_open, trips, matches) for trips, matches in chunks)


def _table(roads: Roads, speeds: Speeds, trips: Trips, matches: Matches) -> pd.DataFrame:
    trip = matches.trip_of_drive
    failed = np.setdiff1d(np.arange(trips.size), trip)
    errors = [_error(roads, trips, matches, number) for number in failed.tolist()]
    drives = pd.DataFrame(_measures(roads, speeds, trips, matches) | _shapes(roads, matches), index=trip)
    drives["warning"] = _warnings(trips, matches)
    table = drives.reindex(columns=list(_TYPES)).astype(_TYPES)
    if errors:
        failures = pd.DataFrame({"error": errors, "geometry": None}, failed).reindex(columns=list(_TYPES))
        table = pd.concat([table, failures.astype(_TYPES)]).sort_index(kind="stable")
    table["trip_id"] = pd.array([trips.ids[number] for number in table.index], "string")
    return table.reset_index(drop=True)


def _measures(roads: Roads, speeds: Speeds, trips: Trips, matches: Matches) -> dict[str, object]:
    trip, drive = matches.trip_of_drive, matches.drive_of_piece
    matched = np.flatnonzero(matches.fixes["piece"] >= 0)
    drive_of_fix = matches.drive_of_fix[matched]
    counts = np.bincount(drive_of_fix)
    first, last = matched[np.cumsum(counts) - counts], matched[np.cumsum(counts) - 1]
    timings = [time_path(roads, speeds, path) for path in matches.paths(matches.pieces)]
    zone = ZoneInfo(roads.region.time_zone)
    return {
        "piece": np.arange(len(trip)) - np.searchsorted(trip, trip) + 1,
        "first_fix": first - trips.first[trip],
        "last_fix": last - trips.first[trip],
        "start_time": [_on_clock(moment, zone) for moment in trips.time[first].tolist()],
        "observed_s": (trips.time[last] - trips.time[first]).round(2),
        "duration_s": np.bincount(drive, [timing.duration_s for timing in timings]).round(2),
        "distance_m": np.bincount(drive, [timing.distance_m for timing in timings]).round(2),
        "off_m": (np.bincount(drive_of_fix, matches.fixes["off_m"][matched]) / counts).round(1),
    }


def _on_clock(unix_s: float, zone: ZoneInfo) -> str | None:
    return datetime.datetime.fromtimestamp(round(unix_s), zone).isoformat() if unix_s > FIRST_DATED_S else None


def _shapes(roads: Roads, matches: Matches) -> dict[str, object]:
    rows, first_row, osm_nodes, first_node = drive_shapes(roads, matches)
    lines = shapely.linestrings(rows, indices=np.repeat(np.arange(len(first_row) - 1), np.diff(first_row)))
    words = list(map(str, osm_nodes.tolist()))
    return {
        "osm_nodes": [" ".join(words[start:stop]) for start, stop in itertools.pairwise(first_node.tolist())],
        "geometry": shapely.to_wkb(lines),
    }


def _warnings(trips: Trips, matches: Matches) -> list[str | None]:
    """By drive; each is about its whole trip."""
    trip = matches.trip_of_drive
    pieces = np.bincount(trip, minlength=trips.size).tolist()
    lost = np.bincount(trips.trip_of_fix, matches.fixes["piece"] < 0, trips.size).tolist()
    warnings: list[str | None] = []
    for number in trip.tolist():
        broken = f"The trip is in {pieces[number]} pieces, which no likely route joins. " * (pieces[number] > 1)
        skipped = left_out(status_counts(_statuses(trips, matches, number))) if lost[number] else ""
        warnings.append((broken + skipped).strip() or None)
    return warnings


def _statuses(trips: Trips, matches: Matches, trip: int) -> Array:
    return matches.fixes["status"][trips.first[trip] : trips.first[trip + 1]]


def _error(roads: Roads, trips: Trips, matches: Matches, trip: int) -> str:
    fixes = slice(trips.first[trip], trips.first[trip + 1])
    return why_unmatched(roads, trips.lat[fixes], trips.lon[fixes], _statuses(trips, matches, trip))
