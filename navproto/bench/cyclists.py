"""The bicycle's routes against real rides, and its times against the medians between pairs of stations.

A quarter of each is held out: rides by id, and pairs by their ends. The profile's figures were chosen on the rest.
"""

from pathlib import Path

import numpy as np
import pandas as pd

from ..engine.engine import Engine
from ..errors import InputError
from ..inputs.traces.reading import read_traces
from ..learning.examination import is_held_out, propose
from ..learning.learn import learn
from ..learning.scoring import RealTrip, real_trips, score, without_waits
from ..store.catalog import in_mode
from .drivers import as_frame
from .measure import Record, Subject

_QUICK_FIXES, _QUICK_PAIRS = 5000, 100
_COLUMNS = ["origin_lat", "destination_lat", "origin_lon", "destination_lon", "median_s"]

Given = tuple[Subject, Path]


def run(rides: Given | None, times: Given | None, *, quick: bool) -> Record:
    if not rides and not times:
        raise InputError("There is nothing to measure. Give --rides, --times or both.")
    return {
        "tables": {"rides": _rides(*rides, quick) if rides else [], "times": _times(*times, quick) if times else []}
    }


def _untaught(city: Subject) -> Engine:
    """It changes nothing in the store when it learns."""
    return Engine(city.name, in_mode(city.built, "bicycle")._replace(experience=None, path=None))


def _rides(city: Subject, path: Path, quick: bool) -> list[Record]:
    engine = _untaught(city)
    with read_traces([path], engine.roads.region.time_zone) as read:
        trips = next(read.chunks(_QUICK_FIXES if quick else read.fix_count))
    held = is_held_out(trips.ids)
    exam = [trip for _, trip in real_trips(without_waits(trips.take(np.flatnonzero(held))), needs_times=False)]
    if not exam:
        raise InputError("No held-out ride is fit for scoring, which takes 8 fixes and ends 1 km apart.")

    def row(name: str, optimize: str) -> Record:
        scores = score(exam, propose(engine, exam, optimize))
        return {"engine": name, "trips": len(exam), "first": scores.first, "among": scores.among}

    rows = [row("navproto, by distance", "distance"), row("navproto", "time")]
    learn(engine, as_frame(trips.take(np.flatnonzero(~held))).dropna(axis="columns", how="all"))
    return [*rows, row("navproto, learned, usual", "usual")]


def _times(city: Subject, path: Path, quick: bool) -> list[Record]:
    try:
        pairs = pd.read_csv(path, nrows=_QUICK_PAIRS if quick else None)[_COLUMNS].to_numpy(float)
    except (KeyError, ValueError):
        raise InputError(f"{path} must be a CSV file with numbers in the columns {', '.join(_COLUMNS)}.") from None
    # The way there and the way back lie on one side.
    held = is_held_out([str(sorted(row[:4].tolist())) for row in pairs]) & (pairs[:, 4] > 0)
    exam = [RealTrip(row[:2], row[2:4], np.array([0, row[4]]), np.ones(2), 0.0, row[4]) for row in pairs[held]]
    proposals = propose(_untaught(city), exam, "time")
    if not any(proposals):
        raise InputError(f"No held-out pair of {path} has a route in {city.name}.")
    scores, answered = score(exam, proposals), sum(map(bool, proposals))
    return [{"engine": "navproto", "trips": answered, "time_error": scores.time_error, "time_ratio": scores.time_ratio}]
