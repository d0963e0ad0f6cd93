"""Matched traces, in the form that learning reads again and again."""

import datetime
import os
import pickle
from collections.abc import Iterable, Sequence
from typing import IO, NamedTuple
from zoneinfo import ZoneInfo

import numpy as np

from ..base.arrays import Array
from ..base.clock import hour_of_week
from ..inputs.traces.trips import Trips
from ..matching.matches import Matches
from ..network.network import Network
from ..routing.experience import ANY_HOUR

# An earlier time is a count of seconds, and tells no date.
FIRST_DATE, _LAST_DATE = 1e8, 3e10
# The time between two fixes is no driving time if it is longer than this, or the car faster.
LONGEST_HOP_S, _FASTEST_M_PER_S = 300.0, 50.0
# Standing this long, within this distance, is a stop and not a queue.
_STOP_S, _STOP_M = 240.0, 30.0
_FEWEST_ARCS = 3


class Drives(NamedTuple):
    """Some trips, end to end. A step drives one edge, and the arc after it unless that is -1."""

    # By step. `hour` is of the week, on the city's clock, or ANY_HOUR.
    edge: Array
    arc: Array
    hour: Array
    # By fix: its step, its share of the way along that, and the seconds of driving to the next fix, or NaN.
    fix_step: Array
    fix_share: Array
    hop_s: Array
    # Rows of (first node, first step, last step): the stretches that were driven with no stop or break.
    paths: Array


def read_drives(network: Network, trips: Trips, matches: Matches) -> Drives:
    matched = matches.fixes["piece"] >= 0
    fixes, time = matches.fixes[matched], trips.time[matched]
    step_m = network.roads.edge_m[matches.edges]
    at_m = (np.cumsum(step_m) - step_m)[fixes["step"]] + fixes["at_m"]
    hop_m, hop_s = np.diff(at_m, append=np.nan), np.diff(time, append=np.nan)
    is_driving = (np.diff(fixes["piece"], append=-1) == 0) & (hop_s <= LONGEST_HOP_S)
    is_driving &= (hop_m <= _FASTEST_M_PER_S * hop_s) & ~_is_stop(at_m, np.where(is_driving, hop_s, 0))

    steps = np.arange(len(step_m))
    fix_before = np.maximum(np.searchsorted(fixes["step"], steps, "right") - 1, 0)
    return Drives(
        edge=matches.edges,
        arc=matches.arcs,
        hour=hours_of_week(time, network.roads.region.time_zone)[fix_before],
        fix_step=fixes["step"],
        fix_share=fixes["at_m"] / np.maximum(step_m[fixes["step"]], 1e-9),
        hop_s=np.where(is_driving, hop_s, np.nan),
        paths=_paths(network, matches),
    )


def _is_stop(at_m: Array, hop_s: Array) -> Array:
    """By hop: whether it is part of a long stand."""
    clock = np.append(0, np.cumsum(hop_s))
    moved_on = np.searchsorted(at_m, at_m + _STOP_M) - 1
    begins = np.flatnonzero(clock[moved_on] - clock[:-1] >= _STOP_S)
    changes = np.bincount(begins, minlength=len(at_m)) - np.bincount(moved_on[begins], minlength=len(at_m))
    standing: Array = np.cumsum(changes) > 0
    return standing


def hours_of_week(time: Array, time_zone: str) -> Array:
    """On the zone's clock, or ANY_HOUR. Clocks change, and zones differ, by whole quarters of an hour."""
    zone, dated = ZoneInfo(time_zone), (time >= FIRST_DATE) & (time < _LAST_DATE)
    quarters, quarter_of_fix = np.unique(time[dated] // 900 * 900, return_inverse=True)
    moments = (datetime.datetime.fromtimestamp(quarter, zone) for quarter in quarters.tolist())
    hours = np.full(len(time), ANY_HOUR, np.int16)
    hours[dated] = np.array([hour_of_week(moment) for moment in moments], np.int16)[quarter_of_fix]
    return hours


def _paths(network: Network, matches: Matches) -> Array:
    heads = network.graph.out.links["node"][matches.arcs]
    last = np.flatnonzero((matches.arcs < 0) | (heads != np.roll(matches.nodes, -1)))
    first = np.append(0, last + 1)[:-1]
    paths: Array = np.column_stack([matches.nodes[first], first, last])[last - first >= _FEWEST_ARCS]
    return paths


class DriveFile(Sequence[Drives]):
    """Keeps drives in a temporary file of this process's own, so that memory does not grow with them."""

    def __init__(self, file: IO[bytes], starts: Iterable[int] = ()) -> None:
        self._file, self.starts = file, list(starts)

    def add(self, drives: Drives) -> None:
        self.starts.append(self._file.seek(0, os.SEEK_END))
        pickle.dump(drives, self._file)

    def joined(self, other: "DriveFile") -> "DriveFile":
        """Both must be in the same file."""
        return DriveFile(self._file, sorted([*self.starts, *other.starts]))

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, index: int) -> Drives:  # type: ignore[override]
        self._file.seek(self.starts[index])
        drives: Drives = pickle.load(self._file)
        return drives
