"""Asking a city for the trips that it has not seen."""

import datetime
import zlib
from collections.abc import Sequence

import numpy as np

from ..base.arrays import Array
from ..base.progress import progress_bar
from ..directions.lines import joined_line
from ..engine.engine import Engine
from ..engine.request import Request
from ..errors import NavprotoError
from .drives import FIRST_DATE, hours_of_week
from .scoring import Proposal, RealTrip

# Fewer held-out trips than this give scores that are mostly chance, and no range of their own.
FEWEST_SCORED = 30


def is_held_out(ids: Sequence[str], share: float = 0.25) -> Array:
    """By its id alone, so that a trip stays on its side. Any share up to 0.25 is part of each larger one."""
    hashes = np.array([zlib.crc32(trip.encode("utf-8", "replace")) for trip in ids], np.int64)
    held: Array = (hashes % 4 == 0) & (hashes < 4 * share * 2**32)
    return held


def propose(
    engine: Engine, trips: Sequence[RealTrip], optimize: str, *, k: int = 5, timed: bool = True
) -> list[Proposal | None]:
    """The city's routes for each trip's ends, and if `timed` for its start time."""
    starts = np.array([trip.start for trip in trips])
    proposals: list[Proposal | None] = [None] * len(trips)
    with progress_bar("Scoring", "trips", len(trips)) as bar:
        # Trips of one hour share their costs.
        for index in np.argsort(hours_of_week(starts, engine.roads.region.time_zone)).tolist():
            trip = trips[index]
            dated = timed and trip.start >= FIRST_DATE
            depart = datetime.datetime.fromtimestamp(trip.start, datetime.UTC) if dated else None
            bar.update()
            try:
                answer = engine.answer(
                    Request(mode=engine.mode, k=k if trip.is_traced else 1, optimize=optimize, depart=depart),
                    *trip.ends,
                )
            except NavprotoError:
                continue
            lines = [joined_line(engine.roads, legs) for legs in answer.comparison.routes]
            proposals[index] = Proposal(answer.routes[0].duration_s, lines, answer.routes[0].duration_range_s)
    return proposals
